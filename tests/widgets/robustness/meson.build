if not driver_dep.found()
  subdir_done()
endif

foreach name : ['widget-extremes', 'widget-rounds']
  test(name, executable('test-' + name, 'test-@0@.c'.format(name),
      dependencies: [volumex_gtk_dep, driver_dep, robustness_dep]),
    env: robustness_env, protocol: 'tap', suite: 'robustness', timeout: 180)
endforeach

test('study-stress',
  executable('test-study-stress', 'test-study-stress.c', 'stress-jobs.c', 'stress-models.c',
    dependencies: [volumex_gtk_dep, driver_dep, robustness_dep, computed_source_dep]),
  env: test_env, protocol: 'tap', suite: 'robustness', timeout: 180)

viewer_tests = {}
foreach name : ['viewer-audit', 'viewer-stress']
  viewer_tests += {name: executable('test-' + name, 'test-@0@.c'.format(name), 'audit.c',
    '../view/viewer-fixture.c', include_directories: '../view', link_with: view_fixture,
    link_depends: format_helpers, dependencies: [viewer_dep, driver_dep])}
endforeach
test('viewer-stress', viewer_tests['viewer-stress'], env: test_env, protocol: 'tap',
  suite: 'robustness', timeout: 300)

audits = {'light': [{}, ['--keyboard']]}
# The others run the same code, and would show a sanitizer nothing new.
if get_option('b_sanitize') == 'none'
  audits += {
    'dark-right-to-left': [{'GTK_THEME': 'Adwaita:dark'}, ['--keyboard', '--right-to-left']],
    'high-contrast-scale-2': [{'GTK_THEME': 'HighContrast', 'GDK_SCALE': '2'}, []],
  }
endif
foreach name, variant : audits
  test('viewer-audit-' + name, viewer_tests['viewer-audit'], env: test_env + variant[0],
    args: variant[1], protocol: 'tap', suite: 'robustness', timeout: 300)
endforeach

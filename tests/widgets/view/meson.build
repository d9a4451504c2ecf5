python_tests += {'files': files('test_viewer_program.py'), 'suite': 'viewer'}
if is_variable('gladeui_dep') and gladeui_dep.found()
  # Glade itself logs a critical message for every button that has an action name.
  python_tests += {'files': files('test_viewer_glade.py'), 'suite': 'viewer', 'gi': true,
    'env': {'G_DEBUG': ''}}
endif

if not driver_dep.found()
  subdir_done()
endif

view_fixture = static_library('view-fixture', 'fixture.c',
  dependencies: [volumex_gtk_dep, driver_dep])
foreach name : ['properties', 'input', 'overlays', 'operations', 'frames', 'light', 'stress']
  exe = executable('test-' + name, 'test-@0@.c'.format(name), link_with: view_fixture,
    dependencies: [widget_private_dep, driver_dep])
  test('view-' + name, exe, env: test_env, protocol: 'tap', suite: 'view', timeout: 180)
  if name in ['input', 'operations']
    test('view-@0@-hidpi'.format(name), exe, env: test_env + {'GDK_SCALE': '2'},
      protocol: 'tap', suite: 'view', timeout: 180)
  endif
endforeach

viewer_fixture = static_library('viewer-fixture', 'viewer-fixture.c', link_with: view_fixture,
  dependencies: [viewer_dep, driver_dep])
foreach name : ['viewer-pages', 'viewer-files', 'viewer-keys', 'viewer-labels', 'viewer-looks', 'viewer-volumes',
    'viewer-slices', 'viewer-study', 'viewer-measure', 'viewer-movies', 'viewer-undo', 'viewer-scenes']
  exe = executable('test-' + name, 'test-@0@.c'.format(name),
    link_with: viewer_fixture, link_depends: format_helpers, dependencies: [viewer_dep, driver_dep])
  test(name, exe, depends: viewer_exe,
    env: test_env + {'VOLUMEX_VIEWER': viewer_exe.full_path(), 'VOLUMEX_SOURCE_DIR': source_dir},
    protocol: 'tap', suite: 'viewer', timeout: 300)
  if name == 'viewer-pages'
    test(name + '-hidpi', exe, args: ['-p', '/viewer/pages/copy-the-picture'],
      env: test_env + {'GDK_SCALE': '2'}, protocol: 'tap', suite: 'viewer', timeout: 300)
  endif
endforeach

if not driver_dep.found()
  subdir_done()
endif

slice_view_test = executable('test-slice-view', 'test-slice-view.c', 'test-slice-input.c',
  'fixture.c', dependencies: [volumex_gtk_dep, driver_dep, common_dep])
test('slice-view', slice_view_test, env: test_env, protocol: 'tap', suite: 'slice', timeout: 180)
test('source-views',
  executable('test-source-views', 'test-source-views.c',
    dependencies: [volumex_gtk_dep, driver_dep, computed_source_dep]),
  env: test_env, protocol: 'tap', suite: 'source', timeout: 600)
test('slice-view-hidpi', slice_view_test, env: test_env + {'GDK_SCALE': '2'}, protocol: 'tap',
  suite: 'slice', timeout: 180)

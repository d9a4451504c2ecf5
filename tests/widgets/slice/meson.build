if not driver_dep.found()
  subdir_done()
endif

slice_view_test = executable('test-slice-view', 'test-slice-view.c', 'test-slice-input.c',
  'fixture.c', dependencies: [volumex_gtk_dep, driver_dep, common_dep])
test('slice-view', slice_view_test, env: test_env, protocol: 'tap', suite: 'slice', timeout: 180)
test('slice-view-hidpi', slice_view_test, env: test_env + {'GDK_SCALE': '2'}, protocol: 'tap',
  suite: 'slice', timeout: 180)

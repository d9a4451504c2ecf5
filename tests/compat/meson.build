test('vlxtf', executable('test-vlxtf', 'test-vlxtf.c', dependencies: volumex_dep),
  env: test_env + {'G_TEST_SRCDIR': meson.current_source_dir()}, protocol: 'tap', suite: 'compat')

test('vlxtf', executable('test-vlxtf', 'test-vlxtf.c', dependencies: [volumex_dep, common_dep]),
  env: test_env + {'G_TEST_SRCDIR': meson.current_source_dir()}, protocol: 'tap', suite: 'compat')

python_tests += {'files': files('test_interface.py', 'test_ui.py'), 'suite': 'compat', 'gi': true}
python_tests += {'files': files('test_vlxscene.py'), 'suite': 'compat', 'gi': true,
  'env': {'VOLUMEX_LEFT_OUT': archive_dep.found() ? '' : 'archive'}}
python_tests += {'files': files('test_abi.py'), 'suite': 'packaging', 'timeout': 900}

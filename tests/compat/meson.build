test('vlxtf', executable('test-vlxtf', 'test-vlxtf.c', dependencies: [volumex_dep, common_dep]),
  env: test_env + {'G_TEST_SRCDIR': meson.current_source_dir()}, protocol: 'tap', suite: 'compat')

python_tests += {'files': files('test_interface.py', 'test_ui.py'), 'suite': 'compat', 'gi': true}
left_out = (archive_dep.found() ? [] : ['archive']) + (gdcm_dep.found() ? [] : ['dicom'])
python_tests += {'files': files('test_vlxscene.py'), 'suite': 'compat', 'gi': true,
  'env': {'VOLUMEX_LEFT_OUT': ' '.join(left_out)}}
released_examples = [
  executable('released-render', 'examples/c/render.c', dependencies: volumex_dep),
  executable('released-viewer', 'examples/c/viewer.c', dependencies: volumex_gtk_dep),
  executable('released-builder', 'examples/c/builder.c', dependencies: volumex_gtk_dep),
]
python_tests += {'files': files('test_released_examples.py'), 'suite': 'compat', 'gi': true,
  'depends': released_examples}
python_tests += {'files': files('test_web_interface.py'), 'suite': ['packaging', 'web'], 'gi': true}
python_tests += {'files': files('test_abi.py'), 'suite': 'packaging', 'timeout': 900}

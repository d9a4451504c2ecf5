python_tests += {
  'files': files('test_arrays.py', 'test_examples.py', 'test_numpy.py', 'test_scenes.py', 'test_surroundings.py',
    'test_values.py'),
  'suite': 'python',
  'gi': true,
  'depends': c_examples,
}
if is_variable('gladeui_dep') and gladeui_dep.found()
  python_tests += {'files': files('test_glade.py'), 'suite': 'python', 'gi': true}
endif
python_tests += {'files': files('test_wayland.py'), 'suite': 'packaging', 'gi': true}
python_tests += {
  'files': files('test_any_value.py', 'test_show.py', 'test_show_window.py'),
  'suite': 'python',
  'env': {'PYTHONWARNINGS': 'error::RuntimeWarning'},
  'gi': true,
}
if is_variable('python_stubs')
  python_tests += {'files': files('test_stubs.py'), 'suite': 'packaging', 'gi': true,
    'depends': python_stubs}
endif

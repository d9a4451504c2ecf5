python_tests += {'files': files('test_numpy.py', 'test_values.py'), 'suite': 'python', 'gi': true}

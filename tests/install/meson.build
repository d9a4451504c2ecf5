python_tests += {'files': files('test_layout.py'), 'suite': 'layout'}

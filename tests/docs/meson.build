python_tests += {'files': files('test_links.py', 'test_names.py'), 'suite': 'docs'}
python_tests += {'files': files('test_reference.py', 'test_tables.py'), 'suite': 'docs', 'gi': true}
python_tests += {'files': files('test_guides.py'), 'suite': 'docs', 'gi': true}

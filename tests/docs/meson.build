if fs.exists('test_guides.py')
  python_tests += {'files': files('test_guides.py'), 'suite': 'docs', 'gi': true}
endif

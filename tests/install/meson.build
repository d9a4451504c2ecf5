python_tests += {'files': files('test_layout.py'), 'suite': 'layout'}
python_tests += {
  'files': files('test_install.py', 'test_browser.py', 'test_debian.py'),
  'suite': 'packaging',
  'timeout': 900,
}

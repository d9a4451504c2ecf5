test('web-page',
  executable('test-web-page', 'test-web-page.c', dependencies: [volumex_dep, common_dep]),
  env: test_env,
  protocol: 'tap',
  suite: 'web',
  timeout: 300,
)
python_tests += {'files': files('test_export.py'), 'suite': 'web'}

if driver_dep.found()
  test('tools',
    executable('test-tools', 'test-tools.c', dependencies: [volumex_gtk_dep, driver_dep]),
    env: test_env,
    protocol: 'tap',
    suite: 'measure',
    timeout: 300,
  )
endif

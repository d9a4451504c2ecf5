test('phantom', executable('test-phantom', 'test-phantom.c', dependencies: volumex_dep),
  env: test_env, protocol: 'tap', suite: 'phantom')

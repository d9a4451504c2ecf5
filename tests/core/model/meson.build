foreach name : ['aliases', 'buffer', 'camera', 'renderer', 'scene', 'task', 'transfer-function',
  'views', 'volume']
  test(name, executable('test-' + name, 'test-' + name + '.c',
      dependencies: [core_private_dep, common_dep]),
    env: test_env, protocol: 'tap', suite: 'model', timeout: 120)
endforeach

foreach name : ['analysis', 'classifier', 'first-picture']
  test(name, executable('test-' + name, 'test-' + name + '.c', 'volumes.c',
      dependencies: [volumex_dep, common_dep]),
    env: test_env, protocol: 'tap', suite: 'classifier', timeout: 300)
endforeach

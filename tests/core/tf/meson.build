foreach name : ['tf-file', 'tf-formats', 'tf-looks', 'tf-native']
  test(name, executable('test-' + name, 'test-' + name + '.c', 'support.c',
      dependencies: [core_private_dep, common_dep]),
    env: test_env, protocol: 'tap', suite: 'tf', timeout: 300)
endforeach

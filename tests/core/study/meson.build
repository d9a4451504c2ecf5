foreach name : ['sequence', 'study-reader']
  test(name, executable('test-' + name, 'test-@0@.c'.format(name),
      dependencies: [core_private_dep, common_dep]),
    env: test_env, protocol: 'tap', suite: 'study', timeout: 120)
endforeach

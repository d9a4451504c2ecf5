foreach name : ['bars', 'marks', 'planes']
  test('figure-' + name,
    executable('test-' + name, 'test-@0@.c'.format(name), 'pictures.c',
      dependencies: geometry_support),
    env: test_env,
    protocol: 'tap',
    suite: 'figure',
    timeout: 300,
  )
endforeach

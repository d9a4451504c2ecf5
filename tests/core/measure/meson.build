foreach name : ['history', 'measurements', 'regions', 'scene-history']
  test('measure-' + name,
    executable('test-' + name, 'test-@0@.c'.format(name),
      dependencies: [core_private_dep, common_dep]),
    env: test_env,
    protocol: 'tap',
    suite: 'measure',
    timeout: 120,
  )
endforeach

python_tests += {
  'files': files('test_markups.py', 'test_statistics.py'),
  'suite': 'measure',
  'gi': true,
}

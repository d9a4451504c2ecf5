slice_support = static_library('slice-support', 'support.c',
  dependencies: [core_private_dep, common_dep])

foreach name : ['sampling', 'fusion', 'label-looks', 'straightened', 'slice-renderer']
  test('slice-' + name,
    executable('test-' + name, 'test-@0@.c'.format(name), link_with: slice_support,
      dependencies: [core_private_dep, common_dep]),
    env: test_env,
    protocol: 'tap',
    suite: 'slice',
    timeout: 180,
  )
endforeach

geometry_support = declare_dependency(
  link_with: static_library('geometry-support', 'meshes.c', 'support.c',
    dependencies: core_private_dep),
  include_directories: include_directories('.'),
  dependencies: [core_private_dep, common_dep],
)

foreach name : ['clips', 'markers', 'mesh-files', 'progressive', 'segments', 'shapes', 'surfaces',
  'terrain']
  test('geometry-' + name,
    executable('test-' + name, 'test-@0@.c'.format(name), dependencies: geometry_support),
    env: test_env,
    protocol: 'tap',
    suite: 'geometry',
    timeout: 300,
  )
endforeach

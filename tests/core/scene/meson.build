scene_support = static_library('scene-support', 'support.c', dependencies: [volumex_dep, common_dep])
foreach name : ['scene-pictures', 'scene-file']
  test(name,
    executable('test-' + name, 'test-@0@.c'.format(name), link_with: scene_support,
      c_args: '-DHAVE_ARCHIVE=@0@'.format(archive_dep.found().to_int()),
      dependencies: [volumex_dep, common_dep]),
    env: test_env, protocol: 'tap', suite: 'scene', timeout: 300)
endforeach

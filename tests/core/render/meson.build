# The benchmark uses the reference renderer and the scenes too.
reference_lib = static_library('reference',
  'reference.c', 'reference-clips.c', 'reference-grid.c', 'reference-scene.c',
  'reference-shadows.c', 'scenes.c',
  dependencies: volumex_dep,
)
reference_dep = declare_dependency(link_with: reference_lib, include_directories: '.',
  dependencies: volumex_dep)

backends_dep = declare_dependency(
  link_with: static_library('test-backends', 'backends.c', 'panorama.c', 'reference-paths.c',
    dependencies: [reference_dep, common_dep]),
  dependencies: [reference_dep, common_dep],
)

foreach name : ['answers', 'conformance', 'edits', 'effects', 'film', 'gl', 'sampling', 'shadows',
                'volumes', 'paths', 'paths-picture', 'environment']
  test('render-' + name,
    executable('test-' + name, 'test-@0@.c'.format(name), dependencies: backends_dep),
    env: test_env,
    protocol: 'tap',
    suite: 'render',
    timeout: 900,
  )
endforeach
test('render-gl-device',
  executable('test-gl-device', 'test-gl-device.c', 'gl-spy.c',
    dependencies: [backends_dep, dependency('epoxy')]),
  env: test_env,
  protocol: 'tap',
  suite: 'render',
  timeout: 900,
)

denoise_test = executable('test-denoise', 'test-denoise.c', dependencies: core_private_dep)
test('render-denoise', denoise_test, env: test_env, protocol: 'tap', suite: 'render')
# `tests/run --packaging` installs the library, and names it in VOLUMEX_OIDN.
test('open-image-denoise', denoise_test, args: ['-p', '/denoise/open-image-denoise'],
  protocol: 'tap', suite: 'packaging', timeout: 120)

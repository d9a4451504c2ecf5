# The views' tests and the benchmark use the computed source too.
computed_source_dep = declare_dependency(
  link_with: static_library('computed-source', 'computed-source.c', dependencies: volumex_dep),
  include_directories: '.',
  dependencies: volumex_dep,
)

foreach name : ['source', 'source-slices', 'source-pictures']
  test(name,
    executable('test-' + name, 'test-@0@.c'.format(name),
      dependencies: [computed_source_dep, backends_dep]),
    env: test_env,
    protocol: 'tap',
    suite: 'source',
    timeout: 600,
  )
endforeach

# tests/bench/run builds these and calls them through bench.py.
bench_support = declare_dependency(include_directories: '.',
  link_with: static_library('bench-support', 'setup.c', 'timing.c', dependencies: reference_dep),
  dependencies: reference_dep)

foreach name : ['orbit', 'figures', 'paths']
  executable('bench-' + name, name + '.c', dependencies: bench_support)
endforeach
executable('bench-surfaces', 'surfaces.c', dependencies: [bench_support, geometry_support])
executable('bench-drag', 'drag.c', dependencies: volumex_gtk_dep)
subdir('slices')
subdir('playback')
subdir('streaming')

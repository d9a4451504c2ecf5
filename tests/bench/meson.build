# tests/bench/run builds these and calls them through bench.py.
foreach name : ['orbit', 'figures', 'paths']
  executable('bench-' + name, name + '.c', 'setup.c', 'timing.c', dependencies: reference_dep)
endforeach
executable('bench-surfaces', 'surfaces.c', 'timing.c', dependencies: geometry_support)
executable('bench-drag', 'drag.c', dependencies: volumex_gtk_dep)
subdir('slices')
subdir('playback')
subdir('streaming')

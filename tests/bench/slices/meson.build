# compare.py calls these.
executable('bench-reslice', 'reslice.c', '../setup.c', '../timing.c', include_directories: '..',
  dependencies: reference_dep)
executable('bench-scroll', 'scroll.c', '../timing.c', include_directories: '..',
  dependencies: volumex_gtk_dep)

# compare.py calls these.
executable('bench-explore', 'explore.c', 'store.c', '../timing.c', include_directories: '..',
  dependencies: volumex_gtk_dep)
executable('bench-store-slice', 'slice.c', 'store.c', '../timing.c', include_directories: '..',
  dependencies: volumex_dep)

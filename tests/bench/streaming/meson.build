# compare.py calls these.
executable('bench-explore', 'explore.c', 'store.c',
  dependencies: [bench_support, volumex_gtk_dep])
executable('bench-store-slice', 'slice.c', 'store.c', dependencies: bench_support)

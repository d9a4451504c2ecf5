# compare.py calls these.
executable('bench-reslice', 'reslice.c', dependencies: bench_support)
executable('bench-scroll', 'scroll.c', dependencies: [bench_support, volumex_gtk_dep])

executable('bench-playback', 'playback.c', dependencies: [bench_support, volumex_gtk_dep])
executable('bench-stepping', 'stepping.c', dependencies: bench_support)

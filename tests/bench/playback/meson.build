executable('bench-playback', 'playback.c', '../timing.c', include_directories: '..',
  dependencies: volumex_gtk_dep)
executable('bench-stepping', 'stepping.c', '../timing.c', include_directories: '..',
  dependencies: volumex_dep)

# A project of its own: copy this folder anywhere to start from it.
project('volumex-examples', 'c', default_options: ['buildtype=release'])

volumex = dependency('volumex-1')
volumex_gtk = dependency('volumex-gtk3-1')

executable('render', 'render.c', dependencies: volumex)
executable('viewer', 'viewer.c', dependencies: volumex_gtk)
executable('builder', 'builder.c', dependencies: volumex_gtk)

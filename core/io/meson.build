core_headers += [
  'io/vlx-buffer-save.h',
  'io/vlx-channel-color.h',
  'io/vlx-raw-reader.h',
  'io/vlx-reader.h',
  'io/vlx-units.h',
  'io/vlx-volume-reader.h',
]
core_api_sources += files(
  'vlx-buffer-save.c',
  'vlx-channel-color.c',
  'vlx-raw-reader.c',
  'vlx-reader.c',
  'vlx-volume-reader.c',
)
core_sources += files('vlx-contents.c', 'vlx-origin.c', 'vlx-recipe.c', 'vlx-replace.c',
  'vlx-text.c')
core_types += ['vlx_raw_reader', 'vlx_volume_reader']
core_deps += dependency('gio-unix-2.0')

subdir('json')
subdir('archive')
subdir('catalog')
subdir('volume')
subdir('picture')
subdir('tf')
subdir('study')
subdir('zarr')
subdir('mesh')
subdir('markups')
subdir('scene')

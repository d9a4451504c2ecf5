core_sources += files(
  'vlx-picture-png.c',
  'vlx-picture-rows.c',
  'vlx-picture-tiff.c',
  'vlx-picture-write.c',
)

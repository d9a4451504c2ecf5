core_headers += 'geometry/vlx-terrain.h'
core_api_sources += files('vlx-height-map.c', 'vlx-level-map.c', 'vlx-terrain.c')
core_sources += files(
  'vlx-bins.c',
  'vlx-mesh-view.c',
  'vlx-raster.c',
  'vlx-selection.c',
  'vlx-simplify.c',
)

subdir('phantom')
subdir('segments')

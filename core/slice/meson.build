core_headers += ['slice/vlx-slice-enums.h', 'slice/vlx-slice-renderer.h']
core_api_sources += files(
  'vlx-slice-places.c',
  'vlx-slice-render.c',
  'vlx-slice-renderer.c',
  'vlx-slice-settings.c',
)
core_sources += files(
  'vlx-label-layer.c',
  'vlx-reslice.c',
  'vlx-ribbon.c',
  'vlx-sampler.c',
  'vlx-slice-image.c',
  'vlx-slice-layout.c',
  'vlx-slice-marks.c',
  'vlx-slice-streams.c',
  'vlx-slice-tiles.c',
)
core_types += ['vlx_slice_renderer']

subdir('kernel')

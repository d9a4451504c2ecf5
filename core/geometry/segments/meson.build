core_headers += ['geometry/segments/vlx-label-surface.h', 'geometry/segments/vlx-segments.h']
core_api_sources += files('vlx-label-surface.c', 'vlx-segments.c')
core_sources += files(
  'vlx-contour-fill.c',
  'vlx-contours.c',
  'vlx-layers.c',
  'vlx-painter.c',
  'vlx-shell-cubes.c',
  'vlx-shell-smooth.c',
  'vlx-slabs.c',
)

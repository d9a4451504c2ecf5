core_headers += [
  'model/shapes/vlx-clip.h',
  'model/shapes/vlx-marker.h',
  'model/shapes/vlx-mesh.h',
  'model/shapes/vlx-stretch.h',
  'model/shapes/vlx-surface.h',
]
core_api_sources += files(
  'vlx-clip.c',
  'vlx-marker.c',
  'vlx-mesh-solid.c',
  'vlx-shape-getters.c',
  'vlx-shapes.c',
  'vlx-stretch.c',
  'vlx-surface.c',
)
core_sources += files('vlx-mesh-edges.c', 'vlx-mesh.c', 'vlx-placement.c')
core_types += ['vlx_clip', 'vlx_marker', 'vlx_surface']

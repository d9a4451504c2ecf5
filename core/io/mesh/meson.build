core_headers += ['io/mesh/vlx-mesh-file.h', 'io/mesh/vlx-surface-save.h']
core_api_sources += files(
  'vlx-clip-text.c',
  'vlx-mesh-file.c',
  'vlx-shape-loaders.c',
  'vlx-surface-save.c',
)
core_sources += files('vlx-ase.c', 'vlx-mesh-draft.c', 'vlx-obj.c', 'vlx-ply.c', 'vlx-stl.c')

core_headers += ['io/tf/vlx-tf-file.h', 'io/tf/vlx-tf-presets.h']
core_api_sources += files('vlx-tf-file-save.c', 'vlx-tf-file.c', 'vlx-tf-presets.c')
core_sources += files(
  'vlx-tf-clut.c',
  'vlx-tf-formats.c',
  'vlx-tf-labels.c',
  'vlx-tf-lut.c',
  'vlx-tf-native.c',
  'vlx-tf-nodes.c',
  'vlx-tf-paraview.c',
  'vlx-tf-reading.c',
  'vlx-tf-slicer.c',
  'vlx-tf-spaces.c',
  'vlx-tf-table.c',
)
core_sources += gnome.compile_resources('vlx-tf-resources',
  '../../../data/presets/presets.gresource.xml',
  source_dir: '../../../data/presets',
  c_name: 'vlx_presets',
)
core_types += ['vlx_tf_file']

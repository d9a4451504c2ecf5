widget_headers += ['editor/vlx-tf-editor.h']
widget_api_sources += files('vlx-tf-editor.c', 'vlx-tf-editor-row.c', 'vlx-tf-editor-volume.c')
widget_sources += files(
  'vlx-draft.c',
  'vlx-editor-style.c',
  'vlx-label-controls.c',
  'vlx-volume-facts.c',
)
widget_sources += gnome.compile_resources('vlx-editor-resources', 'resources.xml', c_name: 'vlx_editor')
widget_types += ['vlx_tf_editor']

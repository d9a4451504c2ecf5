widget_headers += ['tf-select-color/vlx-tf-select-color.h']
widget_api_sources += files('vlx-tf-select-color.c')
widget_sources += gnome.compile_resources('vlx-tf-select-color-resources', 'resources.xml',
  c_name: 'vlx_tf_select_color')
widget_types += ['vlx_tf_select_color']

widget_headers += ['tf-gradient/vlx-tf-gradient.h']
widget_api_sources += files('vlx-tf-gradient.c')
widget_sources += files('vlx-color-bar.c')
widget_sources += gnome.compile_resources('vlx-tf-gradient-resources', 'resources.xml',
  c_name: 'vlx_tf_gradient')
widget_types += ['vlx_tf_gradient']

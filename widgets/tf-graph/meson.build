widget_headers += ['tf-graph/vlx-tf-graph.h']
widget_api_sources += files('vlx-tf-graph.c')
widget_sources += files('vlx-graph-axes.c', 'vlx-graph-color.c', 'vlx-graph-draw.c',
  'vlx-graph-fields.c', 'vlx-graph-input.c')
widget_sources += gnome.compile_resources('vlx-tf-graph-resources', 'resources.xml',
  c_name: 'vlx_tf_graph')
widget_types += ['vlx_tf_graph']

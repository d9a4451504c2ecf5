widget_headers += ['tools/vlx-tool.h']
widget_api_sources += files('vlx-tool.c')
widget_sources += files(
  'vlx-pointer-tool.c',
  'vlx-tool-drag.c',
  'vlx-tool-grip.c',
  'vlx-tool-sketch.c',
)
widget_types += ['vlx_tool']

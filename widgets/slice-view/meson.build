widget_headers += ['slice-view/vlx-slice-view.h']
widget_api_sources += files('vlx-slice-view-capture.c', 'vlx-slice-view.c')
widget_sources += files(
  'vlx-slice-input.c',
  'vlx-slice-keys.c',
  'vlx-slice-loop.c',
  'vlx-slice-painter.c',
  'vlx-slice-readout.c',
  'vlx-slice-viewport.c',
)
widget_types += ['vlx_slice_view']

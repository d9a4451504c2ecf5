widget_headers += ['slice-view/vlx-slice-view.h']
widget_api_sources += files(
  'vlx-slice-view-capture.c',
  'vlx-slice-view-frames.c',
  'vlx-slice-view-moves.c',
  'vlx-slice-view.c',
)
widget_sources += files(
  'vlx-slice-view-input.c',
  'vlx-slice-view-keys.c',
  'vlx-slice-view-paint.c',
  'vlx-slice-view-readout.c',
)
widget_types += ['vlx_slice_view']

widget_headers += ['volume-view/vlx-volume-view.h']
widget_api_sources += files(
  'vlx-volume-view-capture.c',
  'vlx-volume-view-scene.c',
  'vlx-volume-view.c',
)
widget_sources += files(
  'vlx-frame-loop.c',
  'vlx-model-watch.c',
  'vlx-volume-capturer.c',
  'vlx-volume-input.c',
  'vlx-volume-painter.c',
  'vlx-volume-status.c',
  'vlx-volume-viewport.c',
)
widget_types += ['vlx_volume_view']

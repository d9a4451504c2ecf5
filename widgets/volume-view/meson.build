widget_headers += ['volume-view/vlx-volume-view.h']
widget_api_sources += files(
  'vlx-volume-view-capture.c',
  'vlx-volume-view-scene.c',
  'vlx-volume-view-tools.c',
  'vlx-volume-view.c',
)
widget_sources += files(
  'vlx-canvas.c',
  'vlx-frame-loop.c',
  'vlx-volume-view-input.c',
  'vlx-volume-view-mirror.c',
  'vlx-volume-view-models.c',
  'vlx-volume-view-paint.c',
  'vlx-volume-view-status.c',
)
widget_types += ['vlx_volume_view']

# What the volume view and the slice view share.
widget_sources += files(
  'vlx-figure-style.c',
  'vlx-mirror.c',
  'vlx-picture.c',
  'vlx-pointer.c',
  'vlx-view.c',
)

core_headers += ['figure/vlx-figure.h']
core_api_sources += files('vlx-annotations.c', 'vlx-figure.c')
core_sources += files(
  'vlx-captions.c',
  'vlx-ink.c',
  'vlx-layer.c',
  'vlx-legends.c',
  'vlx-marker-image.c',
  'vlx-marks.c',
  'vlx-orientation.c',
  'vlx-round-numbers.c',
  'vlx-scale-bar.c',
  'vlx-sheet.c',
  'vlx-tracing.c',
)
core_types += ['vlx_figure']

core_headers += ['model/measurements/vlx-measurement.h']
core_api_sources += files(
  'vlx-measurement-geometry.c',
  'vlx-measurement-points.c',
  'vlx-measurement.c',
  'vlx-scene-measurements.c',
)
core_sources += files(
  'vlx-caption-watch.c',
  'vlx-caption.c',
  'vlx-solid.c',
  'vlx-spline.c',
  'vlx-tally.c',
)
core_types += ['vlx_measurement']

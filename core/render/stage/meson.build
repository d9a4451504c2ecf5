core_sources += files(
  'vlx-stage-clips.c',
  'vlx-stage-lines.c',
  'vlx-stage-markers.c',
  'vlx-stage-marks.c',
  'vlx-stage-planes.c',
  'vlx-stage-surfaces.c',
  'vlx-stage.c',
  'vlx-tile.c',
)

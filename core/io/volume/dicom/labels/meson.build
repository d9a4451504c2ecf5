core_sources += files(
  'vlx-dicom-labels.c',
  'vlx-label-reading.c',
  'vlx-rtstruct.c',
  'vlx-seg-frames.c',
  'vlx-seg-grid.c',
  'vlx-seg.c',
)

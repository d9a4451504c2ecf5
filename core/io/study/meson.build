core_headers += ['io/study/vlx-label-tables.h', 'io/study/vlx-study-reader.h']
core_api_sources += files(
  'vlx-label-tables.c',
  'vlx-study-reader-contents.c',
  'vlx-study-reader-convert.c',
  'vlx-study-reader.c',
)
core_sources += files(
  'vlx-study-convert.c',
  'vlx-study-filling.c',
  'vlx-study-labels.c',
  'vlx-study-looks.c',
  'vlx-study-reach.c',
  'vlx-study-related.c',
  'vlx-study-store.c',
  'vlx-study.c',
)
core_types += ['vlx_study_reader']

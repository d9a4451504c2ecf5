core_headers += ['io/study/vlx-study-reader.h']
core_api_sources += files('vlx-study-looks.c', 'vlx-study-reader.c')
core_sources += files('vlx-study-filling.c', 'vlx-study-labels.c', 'vlx-study-related.c',
  'vlx-study.c')
core_types += ['vlx_study_reader']

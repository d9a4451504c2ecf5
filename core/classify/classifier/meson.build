core_headers += [
  'classify/classifier/vlx-analysis.h',
  'classify/classifier/vlx-software-classifier.h',
]
core_api_sources += files('vlx-automatic.c', 'vlx-histogram.c', 'vlx-software-classifier.c')
core_sources += files('vlx-classify-memo.c', 'vlx-classify.c', 'vlx-survey.c')
core_types += ['vlx_software_classifier']

core_headers += 'classify/vlx-analysis.h'
core_api_sources += files('vlx-automatic.c', 'vlx-histogram.c')
core_sources += files('vlx-gradients.c', 'vlx-labels.c', 'vlx-palette.c', 'vlx-survey.c')

subdir('classifier')

core_headers += 'classify/vlx-analysis.h'
core_api_sources += files('vlx-automatic.c', 'vlx-label-check.c', 'vlx-histogram.c',
  'vlx-look-check.c', 'vlx-overlay.c', 'vlx-survey.c')
core_sources += files('vlx-gradients.c', 'vlx-labels.c', 'vlx-palette.c', 'vlx-survey-samples.c')

subdir('classifier')
subdir('colormap')
subdir('labels')

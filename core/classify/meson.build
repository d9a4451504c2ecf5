core_sources += files('vlx-gradients.c', 'vlx-labels.c', 'vlx-palette.c')

subdir('classifier')

core_headers += ['classify/classifier/vlx-analysis.h']
core_api_sources += files('vlx-automatic.c', 'vlx-histogram.c')
core_sources += files('vlx-survey.c')

core_headers += ['model/time/vlx-sequence.h']
core_api_sources += files('vlx-sequence.c')
core_sources += files('vlx-frames.c', 'vlx-survey.c')
core_types += ['vlx_sequence']

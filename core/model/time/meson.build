core_headers += ['model/time/vlx-sequence.h']
core_api_sources += files('vlx-sequence-buffers.c', 'vlx-sequence.c')
core_sources += files('vlx-frames.c', 'vlx-overview.c')
core_types += ['vlx_sequence']

core_headers += ['model/source/vlx-volume-source.h']
core_api_sources += files('vlx-source-read.c', 'vlx-volume-source.c')
core_sources += files('vlx-feed.c')
core_types += ['vlx_volume_source']

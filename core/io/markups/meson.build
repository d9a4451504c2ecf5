core_headers += ['io/markups/vlx-markups.h', 'io/markups/vlx-statistics-file.h']
core_api_sources += files('vlx-markups.c', 'vlx-statistics-file.c')
core_sources += files('vlx-markups-read.c', 'vlx-markups-write.c')

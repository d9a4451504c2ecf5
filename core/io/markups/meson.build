core_headers += ['io/markups/vlx-statistics-file.h']
core_api_sources += files('vlx-statistics-file.c')
core_sources += files('vlx-json-text.c')

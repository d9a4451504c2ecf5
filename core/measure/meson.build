core_headers += ['measure/vlx-statistics-table.h']
core_api_sources += files('vlx-statistics-table.c', 'vlx-volume-statistics.c')
core_sources += files('vlx-label-tally.c')
core_types += ['vlx_statistics_row', 'vlx_statistics_table']

core_headers += [
  'io/catalog/vlx-series-kind.h',
  'io/catalog/vlx-series-reader.h',
  'io/catalog/vlx-series.h',
]
core_api_sources += files('vlx-series-reader.c', 'vlx-series-thumbnail.c', 'vlx-series.c')
core_sources += files(
  'vlx-catalog-choice.c',
  'vlx-catalog-files.c',
  'vlx-catalog-open.c',
  'vlx-catalog-read.c',
  'vlx-catalog-relations.c',
  'vlx-catalog.c',
  'vlx-folder.c',
)
core_types += ['vlx_series', 'vlx_series_reader']

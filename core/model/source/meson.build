core_headers += ['model/source/vlx-detail.h', 'model/source/vlx-volume-source.h']
core_api_sources += files('vlx-detail.c', 'vlx-source-read.c', 'vlx-volume-source.c')
core_sources += files(
  'vlx-chunk-cache.c',
  'vlx-chunk-read.c',
  'vlx-feed.c',
  'vlx-parts.c',
  'vlx-pyramid-overview.c',
  'vlx-pyramid.c',
  'vlx-streamer.c',
  'vlx-supply.c',
)
core_types += ['vlx_detail', 'vlx_volume_source']

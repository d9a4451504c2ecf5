core_sources += files(
  'vlx-json-build.c',
  'vlx-json-parse.c',
  'vlx-json-print.c',
  'vlx-json-read.c',
)

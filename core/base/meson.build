core_headers += ['base/vlx-common.h', 'base/vlx-producer.h']
core_api_sources += files('vlx-common.c', 'vlx-producer.c')
core_sources += files(
  'vlx-error.c',
  'vlx-i18n.c',
  'vlx-job.c',
  'vlx-math.c',
  'vlx-memory.c',
  'vlx-parallel.c',
  'vlx-task.c',
)

# A header rather than a flag, so that builds for different prefixes can share their other objects.
configure_file(output: 'vlx-locale-config.h', configuration: {
  'VLX_LOCALE_DIR': '"@0@"'.format(get_option('prefix') / get_option('localedir')),
})

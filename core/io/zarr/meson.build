core_sources += files(
  'vlx-fetch.c',
  'vlx-staging.c',
  'vlx-store.c',
  'vlx-zarr-array.c',
  'vlx-zarr-axes.c',
  'vlx-zarr-catalog.c',
  'vlx-zarr-codecs.c',
  'vlx-zarr-image.c',
  'vlx-zarr-load.c',
  'vlx-zarr-node.c',
  'vlx-zarr-read.c',
  'vlx-zarr-shard.c',
  'vlx-zarr-source.c',
  'vlx-zarr-values.c',
  'vlx-zarr-writer-metadata.c',
  'vlx-zarr-writer-reduce.c',
  'vlx-zarr-writer-slab.c',
  'vlx-zarr-writer.c',
)

blosc_dep = dependency('blosc', version: '>= 1.21', required: get_option('blosc'))
zstd_dep = dependency('libzstd', required: get_option('zstd'))
isal_dep = dependency('libisal', required: get_option('isal'))
soup_dep = dependency('libsoup-3.0', version: '>= 3.2', required: get_option('http'))

zarr_config = configuration_data()
zarr_config.set10('VLX_HAVE_BLOSC', blosc_dep.found())
zarr_config.set10('VLX_HAVE_ZSTD', zstd_dep.found())
zarr_config.set10('VLX_HAVE_ISAL', isal_dep.found())
zarr_config.set10('VLX_HAVE_HTTP', soup_dep.found())
configure_file(output: 'vlx-zarr-config.h', configuration: zarr_config)

# libsoup is loaded only when a URL is opened, so just its headers are used, and by two files.
core_deps += [blosc_dep, zstd_dep, isal_dep]
core_parts += static_library('volumex-http', 'vlx-http.c', 'vlx-soup.c',
  c_args: core_args,
  include_directories: core_inc,
  dependencies: [gio_dep, soup_dep.partial_dependency(compile_args: true, includes: true)],
  gnu_symbol_visibility: 'hidden',
  pic: true,
)

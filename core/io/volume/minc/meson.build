core_sources += files(
  'vlx-minc-dimensions.c',
  'vlx-minc-scaling.c',
  'vlx-minc.c',
  'vlx-minc1.c',
  'vlx-minc2.c',
)

hdf5_dep = dependency('hdf5', language: 'c', version: '>= 1.10', include_type: 'system',
  required: get_option('hdf5'))
io_config.set10('VLX_HAVE_HDF5', hdf5_dep.found())

minc_helper = []
if hdf5_dep.found()
  minc_helper = executable('volumex-minc-helper', 'helper.c',
    c_args: get_option('b_sanitize') != 'none' ? ['-DVLX_SANITIZED'] : [],
    dependencies: hdf5_dep,
    install: true,
    install_dir: helper_folder,
  )
  programs += minc_helper
endif

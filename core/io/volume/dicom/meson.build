core_sources += files(
  'vlx-dicom-catalog.c',
  'vlx-dicom-charset.c',
  'vlx-dicom-classes.c',
  'vlx-dicom-describe.c',
  'vlx-dicom-file.c',
  'vlx-dicom-fill.c',
  'vlx-dicom-frames.c',
  'vlx-dicom-geometry.c',
  'vlx-dicom-helper.c',
  'vlx-dicom-mosaic.c',
  'vlx-dicom-order.c',
  'vlx-dicom-passes.c',
  'vlx-dicom-pet.c',
  'vlx-dicom-pixels.c',
  'vlx-dicom-planes.c',
  'vlx-dicom-series.c',
  'vlx-dicom-set.c',
  'vlx-dicom-sniff.c',
  'vlx-dicom-stacks.c',
  'vlx-dicom-suv.c',
  'vlx-dicom-tables.c',
  'vlx-dicom-values.c',
  'vlx-dicom-volume.c',
)
core_deps += dependency('dl')
subdir('labels')

# GDCM has no pkg-config file, and Debian's CMake files for it refer to packages that few install.
gdcm_dep = dependency('', required: false)
if add_languages('cpp', native: false, required: get_option('dicom'))
  cpp = meson.get_compiler('cpp')
  foreach prefix : [get_option('prefix'), '/usr/local', '/usr']
    foreach version : ['3.2', '3.0']
      folder = prefix / 'include/gdcm-' + version
      if not gdcm_dep.found() and import('fs').exists(folder / 'gdcmReader.h')
        libraries = []
        foreach name : ['MSFF', 'DICT', 'DSED', 'Common']
          libraries += cpp.find_library('gdcm' + name, dirs: prefix / 'lib')
        endforeach
        gdcm_dep = declare_dependency(compile_args: '-isystem' + folder, dependencies: libraries)
      endif
    endforeach
    # conda-forge's GDCM has no headers, but the copy in its ITK has.
    folder = prefix / 'include/ITK-5.4'
    if not gdcm_dep.found() and import('fs').exists(folder / 'gdcmReader.h')
      libraries = []
      foreach name : ['MSFF', 'DICT', 'DSED', 'Common']
        libraries += prefix / 'lib/libitkgdcm@0@-5.4.so.1'.format(name)
      endforeach
      gdcm_dep = declare_dependency(compile_args: '-isystem' + folder, link_args: libraries)
    endif
  endforeach
  if not gdcm_dep.found()
    gdcm_dep = dependency('GDCM', method: 'cmake', modules: 'gdcmMSFF', include_type: 'system',
      required: get_option('dicom'))
  endif
endif

io_config.set10('VLX_HAVE_DICOM', gdcm_dep.found())

dicom_helper = []
if gdcm_dep.found()
  dicom_helper = executable('volumex-dicom-helper', 'helper.cpp',
    'helper-header.cpp', 'helper-pixels.cpp',
    cpp_args: get_option('b_sanitize') != 'none' ? ['-DVLX_SANITIZED'] : [],
    dependencies: gdcm_dep,
    install: true,
    install_dir: helper_folder,
  )
  programs += dicom_helper
endif

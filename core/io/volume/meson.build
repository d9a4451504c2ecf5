core_sources += files(
  'vlx-caret.c',
  'vlx-channels.c',
  'vlx-child.c',
  'vlx-decoder.c',
  'vlx-formats.c',
  'vlx-grid.c',
  'vlx-header.c',
  'vlx-label-table.c',
  'vlx-layout-read.c',
  'vlx-layout-steps.c',
  'vlx-layout.c',
  'vlx-load.c',
  'vlx-metaimage.c',
  'vlx-mgh.c',
  'vlx-mrc.c',
  'vlx-nifti-write.c',
  'vlx-nifti.c',
  'vlx-nrrd-segments.c',
  'vlx-nrrd-write.c',
  'vlx-nrrd.c',
  'vlx-ome.c',
  'vlx-png.c',
  'vlx-raw.c',
  'vlx-resume.c',
  'vlx-sample.c',
  'vlx-session.c',
  'vlx-slices.c',
  'vlx-source.c',
  'vlx-stack.c',
  'vlx-tiff-pages.c',
  'vlx-tiff.c',
  'vlx-unwrap.c',
  'vlx-writers.c',
)

bzip2_dep = cc.find_library('bz2', has_headers: 'bzlib.h', required: get_option('bzip2'))
tiff_dep = dependency('libtiff-4', version: '>= 4.5', required: get_option('tiff'))
archive_dep = dependency('libarchive', version: '>= 3.4', required: get_option('archive'))
lz4_dep = dependency('liblz4', required: get_option('lz4'))
lzma_dep = dependency('liblzma', required: get_option('lzma'))
core_deps += [archive_dep, bzip2_dep, lz4_dep, lzma_dep, tiff_dep, dependency('libpng')]

io_config = configuration_data()
io_config.set10('VLX_HAVE_ARCHIVE', archive_dep.found())
io_config.set10('VLX_HAVE_BZIP2', bzip2_dep.found())
io_config.set10('VLX_HAVE_LZ4', lz4_dep.found())
io_config.set10('VLX_HAVE_LZMA', lzma_dep.found())
io_config.set10('VLX_HAVE_TIFF', tiff_dep.found())

# Helper programs lie beside the library, so that an installation can be moved.
helper_folder = get_option('libdir') / 'volumex-1'
io_config.set_quoted('VLX_HELPERS_BESIDE', fs.name(helper_folder))
io_config.set_quoted('VLX_HELPERS', get_option('prefix') / helper_folder)
subdir('dicom')
subdir('minc')
subdir('vti')
format_helpers = [dicom_helper, minc_helper]  # which a program that reads volumes needs built
configure_file(input: 'vlx-io-config.h.in', output: 'vlx-io-config.h', configuration: io_config)

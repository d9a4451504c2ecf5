# Each folder adds to these lists.
core_headers = []  # public; relative to this folder
core_api_sources = []  # hold the public doc comments
core_sources = []
core_types = []  # prefixes of the get_type functions that vlx_init() calls
cairo_dep = dependency('cairo')
core_deps = [gio_dep, m_dep, json_dep, dependency('gdk-pixbuf-2.0'), dependency('pangocairo'),
  dependency('gmodule-no-export-2.0')]
core_args = ['-DG_LOG_DOMAIN="Volumex"']
core_parts = []  # static libraries that need flags of their own
core_inc = include_directories('.')

subdir('base')
subdir('simd')
subdir('model')
subdir('classify')
subdir('geometry')
subdir('io')
subdir('measure')
subdir('figure')
subdir('render')
subdir('slice')
subdir('web')
subdir('movie')

core_enums = gnome.mkenums('vlx-enum-types',
  sources: core_headers,
  c_template: 'vlx-enum-types.c.in',
  h_template: 'vlx-enum-types.h.in',
  install_header: true,
  install_dir: get_option('includedir') / 'volumex-1',
)

version = meson.project_version().split('.')
core_version = configure_file(input: 'vlx-version.h.in', output: 'vlx-version.h',
  configuration: {'MAJOR': version[0], 'MINOR': version[1], 'MICRO': version[2]},
  install_dir: get_option('includedir') / 'volumex-1')

core_lists = {'INCLUDES': '', 'TYPES': ''}
foreach header : core_headers
  core_lists += {'INCLUDES': core_lists['INCLUDES'] + '#include "@0@"\n'.format(header)}
endforeach
foreach type : core_types
  core_lists += {'TYPES': core_lists['TYPES'] + '  g_type_ensure(@0@_get_type());\n'.format(type)}
endforeach
configure_file(input: 'volumex.h.in', output: 'volumex.h', configuration: core_lists,
  install_dir: get_option('includedir') / 'volumex-1')
core_api_sources += configure_file(input: 'vlx-init.c.in', output: 'vlx-init.c',
  configuration: core_lists)
install_headers(core_headers, subdir: 'volumex-1', preserve_path: true)

# Linked whole into the shared library, so that tests can reach private code.
core_static = static_library('volumex-private', core_api_sources, core_sources, core_enums,
  c_args: core_args,
  dependencies: core_deps,
  link_whole: core_parts,
  gnu_symbol_visibility: 'hidden',
  pic: true,
)
core_private_dep = declare_dependency(link_with: core_static, sources: core_enums[1],
  include_directories: core_inc, dependencies: core_deps)

core_lib = shared_library('volumex-1', link_whole: core_static, dependencies: core_deps,
  soversion: 0, install: true)
volumex_dep = declare_dependency(link_with: core_lib, sources: core_enums[1],
  include_directories: core_inc, dependencies: [gio_dep, cairo_dep, m_dep])
meson.override_dependency('volumex-1', volumex_dep)

pkgconfig.generate(core_lib, name: 'Volumex', filebase: 'volumex-1', subdirs: 'volumex-1',
  description: 'Medical volume rendering with GObject', requires: [gio_dep, cairo_dep],
  libraries: m_dep)

if build_gir
  core_gir = gnome.generate_gir(core_lib,
    sources: [core_headers, core_version, core_api_sources, core_enums],
    namespace: 'Volumex',
    nsversion: '1.0',
    identifier_prefix: 'Vlx',
    symbol_prefix: 'vlx',
    header: 'volumex.h',
    export_packages: 'volumex-1',
    includes: ['Gio-2.0', 'cairo-1.0'],
    fatal_warnings: true,
    install: true,
  )
endif
if build_vapi
  core_vapi = gnome.generate_vapi('volumex-1', sources: core_gir[0],
    packages: ['gio-2.0', 'cairo'], metadata_dirs: '.', install: true)
endif

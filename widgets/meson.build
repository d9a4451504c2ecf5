# Each folder adds to these lists, as in core/.
widget_headers = ['vlx-gtk-init.h']
widget_api_sources = []
widget_sources = []
widget_types = []
widget_inc = include_directories('.')

subdir('view')
subdir('tools')
subdir('volume-view')
subdir('slice-view')
subdir('editor')
subdir('tf-graph')
subdir('tf-select-color')
subdir('tf-gradient')

widget_lists = {'INCLUDES': '', 'TYPES': ''}
foreach header : widget_headers
  widget_lists += {'INCLUDES': widget_lists['INCLUDES'] + '#include "@0@"\n'.format(header)}
endforeach
foreach type : widget_types
  widget_lists += {
    'TYPES': widget_lists['TYPES'] + '  g_type_ensure(@0@_get_type());\n'.format(type),
  }
endforeach
configure_file(input: 'volumex-gtk.h.in', output: 'volumex-gtk.h', configuration: widget_lists,
  install_dir: get_option('includedir') / 'volumex-1')
widget_api_sources += configure_file(input: 'vlx-gtk-init.c.in', output: 'vlx-gtk-init.c',
  configuration: widget_lists)
install_headers(widget_headers, subdir: 'volumex-1', preserve_path: true)

widget_deps = [volumex_dep, gtk_dep]
widget_static = static_library('volumex-gtk3-private', widget_api_sources, widget_sources,
  c_args: ['-DG_LOG_DOMAIN="VolumexGtk"'],
  dependencies: widget_deps,
  gnu_symbol_visibility: 'hidden',
  pic: true,
)
widget_private_dep = declare_dependency(link_whole: widget_static,
  include_directories: widget_inc, dependencies: widget_deps)

widget_lib = shared_library('volumex-gtk3-1', link_whole: widget_static,
  dependencies: widget_deps, soversion: 0, install: true)
volumex_gtk_dep = declare_dependency(link_with: widget_lib, include_directories: widget_inc,
  dependencies: widget_deps)
meson.override_dependency('volumex-gtk3-1', volumex_gtk_dep)

pkgconfig.generate(widget_lib, name: 'Volumex GTK', filebase: 'volumex-gtk3-1',
  subdirs: 'volumex-1', description: 'Medical volume rendering widgets for GTK 3',
  requires: [core_lib, gtk_dep])

if build_gir
  widget_gir = gnome.generate_gir(widget_lib,
    sources: [widget_headers, widget_api_sources],
    namespace: 'VolumexGtk',
    nsversion: '1.0',
    identifier_prefix: 'Vlx',
    symbol_prefix: 'vlx',
    header: 'volumex-gtk.h',
    export_packages: 'volumex-gtk3-1',
    includes: [core_gir[0], 'Gtk-3.0'],
    dependencies: volumex_dep,
    fatal_warnings: true,
    install: true,
  )
endif
if build_vapi
  gnome.generate_vapi('volumex-gtk3-1', sources: widget_gir[0], packages: [core_vapi, 'gtk+-3.0'],
    gir_dirs: build_dir / 'core', install: true)
endif

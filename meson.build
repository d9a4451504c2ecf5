project('volumex', 'c',
  version: '1.0.0',
  license: 'MIT',
  meson_version: '>= 1.0',
  default_options: ['buildtype=release', 'c_std=gnu11', 'warning_level=2'],
)

fs = import('fs')
gnome = import('gnome')
pkgconfig = import('pkgconfig')
cc = meson.get_compiler('c')

add_project_arguments(
  cc.get_supported_arguments([
    '-Wno-unused-parameter',
    '-Wno-missing-field-initializers',
    '-Wmissing-prototypes',
    '-Wshadow',
    '-fno-math-errno',
    '-pipe',
  ]),
  '-DVLX_COMPILATION',
  '-DGETTEXT_PACKAGE="volumex"',
  '-DGLIB_VERSION_MIN_REQUIRED=GLIB_VERSION_2_74',
  '-DGLIB_VERSION_MAX_ALLOWED=GLIB_VERSION_2_74',
  language: 'c',
)

gio_dep = dependency('gio-2.0', version: '>= 2.74')
gtk_dep = dependency('gtk+-3.0', version: '>= 3.24')
json_dep = dependency('json-glib-1.0')
m_dep = cc.find_library('m', required: false)
build_gir = find_program('g-ir-scanner', required: get_option('introspection')).found()
build_vapi = find_program('vapigen', required: get_option('vapi').require(build_gir,
  error_message: 'the Vala bindings are made from introspection data')).found()
programs = []  # Each folder adds the programs and modules that users run.
# PyGObject belongs to the system's Python, which need not be the first on the PATH.
python = find_program(get_option('python'), 'python3', required: false)

# What it takes to use the build without installing it: for the tests, and for `meson devenv`.
source_dir = meson.current_source_dir()
build_dir = meson.current_build_dir()
uninstalled_variables = {
  'VOLUMEX_SOURCE_DIR': source_dir,
  'VOLUMEX_BUILD_DIR': build_dir,
  'VOLUMEX_CLI': build_dir / 'demo/cli/volumex',
  'VOLUMEX_VIEWER': build_dir / 'demo/viewer/volumex-viewer',
  'PYTHONDONTWRITEBYTECODE': '1',
}
uninstalled_paths = {
  'LD_LIBRARY_PATH': [build_dir / 'core', build_dir / 'widgets'],
  'GI_TYPELIB_PATH': [build_dir / 'core', build_dir / 'widgets'],
  'PYTHONPATH': [source_dir / 'data/python'],
  'GLADE_CATALOG_SEARCH_PATH': [build_dir / 'data/glade'],
  'GLADE_MODULE_SEARCH_PATH': [build_dir / 'data/glade', build_dir / 'widgets'],
  'GLADE_ICON_THEME_PATH': [source_dir / 'data/glade/icons'],
}
devenv = environment(uninstalled_variables)
foreach name, folders : uninstalled_paths
  devenv.prepend(name, folders)
endforeach
meson.add_devenv(devenv)

subdir('core')
subdir('widgets')
subdir('data')
subdir('demo')
subdir('docs/api')

# What demo/run builds.
alias_target('programs', core_lib, widget_lib, programs)
if build_gir
  alias_target('typelibs', core_gir[1], widget_gir[1])
endif

if get_option('tests') and not meson.is_subproject()
  subdir('tests')
endif

project('volumex', 'c',
  version: '0.1.0',
  license: 'MIT',
  meson_version: '>= 1.0',
  default_options: ['buildtype=release', 'c_std=gnu11', 'warning_level=2'],
)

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
  ]),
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

subdir('core')
subdir('widgets')
subdir('data')
subdir('demo')
if get_option('tests')
  subdir('tests')
endif

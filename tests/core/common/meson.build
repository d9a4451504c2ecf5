common_dep = declare_dependency(
  link_with: static_library('test-common', 'common.c', dependencies: gio_dep),
  include_directories: '.',
)

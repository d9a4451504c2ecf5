demo_common_dep = declare_dependency(
  link_with: static_library('demo-common', 'arguments.c', 'terminal.c', 'values.c', 'volumes.c',
    dependencies: [volumex_dep, m_dep]),
  include_directories: '.',
)

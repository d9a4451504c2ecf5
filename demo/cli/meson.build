cli_commands = files('convert.c', 'export.c', 'info-scene.c', 'info.c', 'input.c', 'measure-print.c',
  'measure.c', 'movie.c', 'options.c', 'overwrite.c', 'picture.c', 'presets.c', 'render.c',
  'scene-file.c', 'scene.c', 'segments.c', 'series.c', 'shapes.c', 'slice.c', 'store.c', 'util.c',
  'views.c')
cli_exe = executable('volumex', cli_commands, 'main.c', 'terminal.c',
  c_args: '-DCLI_VERSION="@0@"'.format(meson.project_version()),
  dependencies: [volumex_dep, demo_common_dep, json_dep],
  link_depends: format_helpers,
  install: true,
  install_rpath: '$ORIGIN/..' / get_option('libdir'),
)

core_deps += dependency('epoxy', version: '>= 1.5')
core_sources += files(
  'vlx-gl.c',
  'vlx-gl-bricks.c',
  'vlx-gl-cache.c',
  'vlx-gl-canvas.c',
  'vlx-gl-context.c',
  'vlx-gl-device.c',
  'vlx-gl-film.c',
  'vlx-gl-gradients.c',
  'vlx-gl-grids.c',
  'vlx-gl-group.c',
  'vlx-gl-image.c',
  'vlx-gl-probe.c',
  'vlx-gl-program.c',
  'vlx-gl-shader.c',
  'vlx-gl-spans.c',
  'vlx-gl-tables.c',
  'vlx-gl-texture.c',
  'vlx-gl-uniforms.c',
)
core_sources += gnome.compile_resources('vlx-gl-resources', 'shaders/shaders.gresource.xml',
  source_dir: 'shaders', c_name: 'vlx_gl', extra_args: '--internal')

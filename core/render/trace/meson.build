core_sources += files(
  'vlx-bvh.c',
  'vlx-environment.c',
  'vlx-hdr.c',
  'vlx-majorants.c',
  'vlx-trace-film.c',
  'vlx-trace-meshes.c',
  'vlx-tracer.c',
)

# As the ray caster's kernel: vlx-cpu.c picks among the levels at run time.
foreach level, flags : simd_levels
  core_parts += static_library('volumex-wave-' + level, 'vlx-wave.c',
    c_args: [core_args, flags, '-DVLX_WAVE_NAME=vlx_wave_' + level, '-fno-strict-aliasing'],
    include_directories: core_inc,
    dependencies: gio_dep,
    gnu_symbol_visibility: 'hidden',
    pic: true,
  )
endforeach

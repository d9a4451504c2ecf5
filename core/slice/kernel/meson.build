# One source, compiled for each level; vlx-sampler.c picks among them at run time.
foreach level, flags : simd_levels
  core_parts += static_library('volumex-span-' + level, 'vlx-span.c',
    c_args: [core_args, flags, '-DVLX_SPAN_NAME=vlx_span_' + level, '-fno-strict-aliasing'],
    include_directories: core_inc,
    dependencies: gio_dep,
    gnu_symbol_visibility: 'hidden',
    pic: true,
  )
endforeach

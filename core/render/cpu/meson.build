core_sources += files('vlx-cpu.c', 'vlx-gradient-field.c')

# One source, compiled for each level; vlx-cpu.c picks among them at run time.
foreach level, flags : simd_levels
  core_parts += static_library('volumex-kernel-' + level, 'vlx-kernel.c',
    c_args: [core_args, flags, '-DVLX_KERNEL_NAME=vlx_kernel_' + level, '-fno-strict-aliasing'],
    include_directories: core_inc,
    dependencies: gio_dep,
    gnu_symbol_visibility: 'hidden',
    pic: true,
  )
endforeach

core_sources += files('vlx-cpu.c', 'vlx-gradient-field.c')

# One source, compiled for each level; vlx-cpu.c picks among them at run time.
simd_levels = {'baseline': []}
if host_machine.cpu_family() == 'x86_64'
  simd_levels += {
    'avx2': ['-DVLX_SIMD_AVX2', '-mavx2', '-mfma'],
    'avx512': ['-DVLX_SIMD_AVX512', '-mfma', '-mavx512f', '-mavx512bw', '-mavx512dq', '-mavx512vl',
      '-mavx512vbmi'],
  }
endif

foreach level, flags : simd_levels
  core_parts += static_library('volumex-kernel-' + level, 'vlx-kernel.c',
    c_args: [core_args, flags, '-DVLX_KERNEL_NAME=vlx_kernel_' + level, '-fno-strict-aliasing'],
    include_directories: core_inc,
    dependencies: gio_dep,
    gnu_symbol_visibility: 'hidden',
    pic: true,
  )
endforeach

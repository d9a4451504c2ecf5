# The flags for each level that code written in vlx-simd-private.h is compiled for.
simd_levels = {'baseline': []}
if host_machine.cpu_family() == 'x86_64'
  simd_levels += {
    'avx2': ['-DVLX_SIMD_AVX2', '-mavx2', '-mfma'],
    'avx512': ['-DVLX_SIMD_AVX512', '-mfma', '-mavx512f', '-mavx512bw', '-mavx512dq', '-mavx512vl',
      '-mavx512vbmi'],
  }
endif

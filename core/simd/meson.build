# The flags for each level that code written in vlx-simd-private.h is compiled for.
simd_levels = {'baseline': []}
if host_machine.cpu_family() == 'x86_64'
  avx2_flags = ['-mavx2', '-mfma', '-mbmi', '-mbmi2']
  simd_levels += {
    'avx2': ['-DVLX_SIMD_AVX2', avx2_flags],
    'avx512': ['-DVLX_SIMD_AVX512', avx2_flags, '-mavx512f', '-mavx512bw', '-mavx512dq',
      '-mavx512vl'],
  }
endif

/* Which of the levels that a kernel is compiled for is to run. */
#pragma once

#include <glib.h>

typedef enum {
  VLX_SIMD_LEVEL_BASELINE, /* SSE2 on x86-64, NEON on 64-bit Arm, and plain C elsewhere */
  VLX_SIMD_LEVEL_AVX2,
  VLX_SIMD_LEVEL_AVX512,
} VlxSimdLevel;

/* The best that the processor has and VOLUMEX_SIMD allows. */
static inline VlxSimdLevel
vlx_simd_level(void)
{
#ifdef __x86_64__
  const char *cap = g_getenv("VOLUMEX_SIMD");
  gboolean baseline = cap != NULL && g_ascii_strcasecmp(cap, "baseline") == 0;
  gboolean avx2 = cap != NULL && g_ascii_strcasecmp(cap, "avx2") == 0;

  if (baseline || !__builtin_cpu_supports("avx2") || !__builtin_cpu_supports("fma") ||
      !__builtin_cpu_supports("bmi") || !__builtin_cpu_supports("bmi2"))
    return VLX_SIMD_LEVEL_BASELINE;
  if (!avx2 && __builtin_cpu_supports("avx512bw") && __builtin_cpu_supports("avx512dq") &&
      __builtin_cpu_supports("avx512vl"))
    return VLX_SIMD_LEVEL_AVX512;
  return VLX_SIMD_LEVEL_AVX2;
#else
  return VLX_SIMD_LEVEL_BASELINE;
#endif
}

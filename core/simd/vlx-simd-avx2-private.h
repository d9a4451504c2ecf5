/* Eight lanes, with AVX2 and FMA. See vlx-simd-private.h. */
#pragma once

#include <immintrin.h>

VLX_INLINE vf
v_select(vm m, vf a, vf b)
{
  return _mm256_blendv_ps(b, a, (__m256)m);
}
VLX_INLINE gboolean
v_any(vm m)
{
  return _mm256_movemask_ps((__m256)m) != 0;
}
VLX_INLINE vf
v_min(vf a, vf b)
{
  return _mm256_min_ps(a, b);
}
VLX_INLINE vf
v_max(vf a, vf b)
{
  return _mm256_max_ps(a, b);
}
VLX_INLINE vf
v_round(vf x)
{
  return _mm256_round_ps(x, _MM_FROUND_TO_NEAREST_INT | _MM_FROUND_NO_EXC);
}
VLX_INLINE vi
v_dot_pairs(vi a, vi b)
{
  return (vi)_mm256_madd_epi16((__m256i)a, (__m256i)b);
}

VLX_INLINE float
v_least(vf x)
{
  __m128 half = _mm_min_ps(_mm256_castps256_ps128(x), _mm256_extractf128_ps(x, 1));
  half = _mm_min_ps(half, _mm_movehl_ps(half, half));
  return _mm_cvtss_f32(_mm_min_ss(half, _mm_movehdup_ps(half)));
}

VLX_INLINE vf
v_rsqrt(vf x)
{
  vf y = _mm256_rsqrt_ps(x);
  return y * (1.5F - 0.5F * x * y * y);
}

VLX_INLINE __m256i
load_spread(const guint8 *from)
{
  return _mm256_set1_epi32(load_word(from));
}

/* Not by the gather instruction, which is slower than this on many processors. */
VLX_INLINE vi
v_load(const guint8 *base, vi index, int size)
{
  vu at = (vu)(index * size);
  __m256i two[4];

  for (gsize i = 0; i < 4; i++)
    two[i] =
        _mm256_blend_epi32(load_spread(base + at[2 * i]), load_spread(base + at[2 * i + 1]), 0xAA);
  return (vi)_mm256_blend_epi32(_mm256_blend_epi32(two[0], two[1], 0xCC),
                                _mm256_blend_epi32(two[2], two[3], 0xCC), 0xF0);
}

VLX_INLINE __m128
load_two_pairs(const guint8 *a, const guint8 *b)
{
  return _mm_loadh_pi(_mm_castsi128_ps(_mm_loadl_epi64((const __m128i *)a)), (const __m64 *)b);
}

VLX_INLINE void
v_load_pairs(const guint8 *base, vi index, int size, vi *first, vi *second)
{
  vu at = (vu)(index * size);
  __m256 a = _mm256_set_m128(load_two_pairs(base + at[4], base + at[5]),
                             load_two_pairs(base + at[0], base + at[1]));
  __m256 b = _mm256_set_m128(load_two_pairs(base + at[6], base + at[7]),
                             load_two_pairs(base + at[2], base + at[3]));

  *first = (vi)_mm256_shuffle_ps(a, b, 0x88);
  *second = (vi)_mm256_shuffle_ps(a, b, 0xDD);
}

VLX_INLINE void
v_load_entries(const void *table, const guint32 offsets[LANES], vf out[4])
{
  const guint8 *t = table;
  __m256 r[4];

  for (int i = 0; i < 4; i++)
    r[i] = _mm256_loadu2_m128((const float *)(t + offsets[i + 4]), (const float *)(t + offsets[i]));

  __m256 a = _mm256_unpacklo_ps(r[0], r[1]), b = _mm256_unpacklo_ps(r[2], r[3]);
  __m256 c = _mm256_unpackhi_ps(r[0], r[1]), d = _mm256_unpackhi_ps(r[2], r[3]);
  out[0] = _mm256_shuffle_ps(a, b, 0x44);
  out[1] = _mm256_shuffle_ps(a, b, 0xEE);
  out[2] = _mm256_shuffle_ps(c, d, 0x44);
  out[3] = _mm256_shuffle_ps(c, d, 0xEE);
}

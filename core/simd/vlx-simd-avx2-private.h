/* Eight lanes, with AVX2 and FMA. See vlx-simd-private.h. */
#pragma once

#include <immintrin.h>

VLX_INLINE vf
v_select(vm m, vf a, vf b)
{
  return _mm256_blendv_ps(b, a, (__m256)m);
}
VLX_INLINE guint
v_bits(vm m)
{
  return _mm256_movemask_ps((__m256)m);
}
VLX_INLINE gboolean
v_any(vm m)
{
  return v_bits(m) != 0;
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
VLX_INLINE vi
v_max_bytes(vi a, vi b)
{
  return (vi)_mm256_max_epu8((__m256i)a, (__m256i)b);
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
  return _mm256_rsqrt_ps(x);
}

VLX_INLINE vi
v_widen_bytes(vi x, int n)
{
  const vu picks = (vu){0, 4, 8, 12, 0, 4, 8, 12} * 0x10001 + (0x80018000 + n * 0x10001);
  return (vi)_mm256_shuffle_epi8((__m256i)x, (__m256i)picks);
}

/* A load to all lanes takes no shuffle, and the blend that follows can run on any port. */
#define SPREAD_WORD(r, lane) _mm256_set1_epi32(load_word(rows[r] + (gsize)index[lane] * size))
#define BLEND_WORD(lane)          \
  for (int r = 0; r < count; r++) \
  out[r] = (vi)_mm256_blend_epi32((__m256i)out[r], SPREAD_WORD(r, lane), 1 << (lane))

VLX_INLINE void
v_gather(const guint8 *const rows[], int count, const guint32 index[LANES], int size, vi out[])
{
  for (int r = 0; r < count; r++)
    out[r] = (vi)SPREAD_WORD(r, 0);
  BLEND_WORD(1);
  BLEND_WORD(2);
  BLEND_WORD(3);
  BLEND_WORD(4);
  BLEND_WORD(5);
  BLEND_WORD(6);
  BLEND_WORD(7);
}

/* The pairs of lanes 0, 1, 4 and 5 of @index. */
VLX_INLINE __m256
load_four_pairs(const guint8 *row, const guint32 *index, int size)
{
  __m256i pairs[4];

  for (int i = 0; i < 4; i++)
    pairs[i] = _mm256_set1_epi64x(load_two_words(row + (gsize)index[i + (i & 2)] * size));
  return (__m256)_mm256_blend_epi32(_mm256_blend_epi32(pairs[0], pairs[1], 0x0C),
                                    _mm256_blend_epi32(pairs[2], pairs[3], 0xC0), 0xF0);
}

VLX_INLINE void
v_gather_pairs(const guint8 *const rows[], int count, const guint32 index[LANES], int size,
               vi out[])
{
  for (int r = 0; r < count; r++, out += 2) {
    __m256 a = load_four_pairs(rows[r], index, size), b = load_four_pairs(rows[r], index + 2, size);
    out[0] = (vi)_mm256_shuffle_ps(a, b, 0x88);
    out[1] = (vi)_mm256_shuffle_ps(a, b, 0xDD);
  }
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

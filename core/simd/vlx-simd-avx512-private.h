/* Sixteen lanes, with AVX-512 F, BW, DQ and VL. See vlx-simd-private.h. */
#pragma once

#include <immintrin.h>

typedef __mmask16 vm;

VLX_INLINE vm
v_less(vf a, vf b)
{
  return _mm512_cmp_ps_mask(a, b, _CMP_LT_OQ);
}
VLX_INLINE vm
v_less_equal(vf a, vf b)
{
  return _mm512_cmp_ps_mask(a, b, _CMP_LE_OQ);
}
VLX_INLINE vm
v_same(vi a, vi b)
{
  return _mm512_cmpeq_epi32_mask((__m512i)a, (__m512i)b);
}
VLX_INLINE vf
v_select(vm m, vf a, vf b)
{
  return _mm512_mask_blend_ps(m, b, a);
}
VLX_INLINE guint
v_bits(vm m)
{
  return m;
}
VLX_INLINE gboolean
v_any(vm m)
{
  return m != 0;
}
VLX_INLINE vf
v_min(vf a, vf b)
{
  return _mm512_min_ps(a, b);
}
VLX_INLINE vf
v_max(vf a, vf b)
{
  return _mm512_max_ps(a, b);
}
VLX_INLINE float
v_least(vf x)
{
  return _mm512_reduce_min_ps(x);
}
VLX_INLINE vf
v_rsqrt(vf x)
{
  return _mm512_rsqrt14_ps(x);
}
VLX_INLINE vi
v_max_bytes(vi a, vi b)
{
  return (vi)_mm512_max_epu8((__m512i)a, (__m512i)b);
}
VLX_INLINE vi
v_dot_pairs(vi a, vi b)
{
  return (vi)_mm512_madd_epi16((__m512i)a, (__m512i)b);
}

/* For the byte shuffle, which counts within 16 bytes: where each half of each lane starts. */
#define OWN_LANE ((vu){0, 4, 8, 12, 0, 4, 8, 12, 0, 4, 8, 12, 0, 4, 8, 12} * 0x10001)

VLX_INLINE vi
v_widen_bytes(vi x, int n)
{
  return (vi)_mm512_shuffle_epi8((__m512i)x, (__m512i)(OWN_LANE + (0x80018000 + n * 0x10001)));
}

/* Each quarter is filled on its own, so that six mask registers are enough. */
VLX_INLINE void
v_gather(const guint8 *const rows[], int count, const guint32 index[LANES], int size, vi out[])
{
  for (int q = 0; q < 4; q++, index += 4)
    for (int r = 0; r < count; r++) {
      __m512i quarter = _mm512_set1_epi32(load_word(rows[r] + (gsize)index[0] * size));
      for (int i = 1; i < 4; i++)
        quarter = _mm512_mask_set1_epi32(quarter, 0x1111 << i,
                                         load_word(rows[r] + (gsize)index[i] * size));
      out[r] =
          (vi)(q == 0 ? quarter : _mm512_mask_blend_epi32(0xF << 4 * q, (__m512i)out[r], quarter));
    }
}

VLX_INLINE void
v_gather_pairs(const guint8 *const rows[], int count, const guint32 index[LANES], int size,
               vi out[])
{
  const vi even = {0, 2, 4, 6, 8, 10, 12, 14, 16, 18, 20, 22, 24, 26, 28, 30};

  for (int r = 0; r < count; r++, out += 2) {
    __m512i halves[2];
    for (int i = 0; i < LANES; i++) {
      gint64 pair = load_two_words(rows[r] + (gsize)index[i] * size);
      halves[i / 8] = i % 8 == 0 ? _mm512_set1_epi64(pair)
                                 : _mm512_mask_set1_epi64(halves[i / 8], 1 << i % 8, pair);
    }
    out[0] = (vi)_mm512_permutex2var_epi32(halves[0], (__m512i)even, halves[1]);
    out[1] = (vi)_mm512_permutex2var_epi32(halves[0], (__m512i)(even + 1), halves[1]);
  }
}

/* Four runs of 16 bytes. */
VLX_INLINE __m512i
load_quarters(const guint8 *a, const guint8 *b, const guint8 *c, const guint8 *d)
{
  __m512i all = _mm512_castsi128_si512(_mm_loadu_si128((const __m128i *)a));
  all = _mm512_inserti32x4(all, _mm_loadu_si128((const __m128i *)b), 1);
  all = _mm512_inserti32x4(all, _mm_loadu_si128((const __m128i *)c), 2);
  return _mm512_inserti32x4(all, _mm_loadu_si128((const __m128i *)d), 3);
}

VLX_INLINE void
v_load_entries(const void *table, const guint32 offsets[LANES], vf out[4])
{
  const guint8 *t = table;
  __m512 r[4];

  for (int i = 0; i < 4; i++)
    r[i] = (__m512)load_quarters(t + offsets[i], t + offsets[i + 4], t + offsets[i + 8],
                                 t + offsets[i + 12]);

  __m512 a = _mm512_unpacklo_ps(r[0], r[1]), b = _mm512_unpacklo_ps(r[2], r[3]);
  __m512 c = _mm512_unpackhi_ps(r[0], r[1]), d = _mm512_unpackhi_ps(r[2], r[3]);
  out[0] = _mm512_shuffle_ps(a, b, 0x44);
  out[1] = _mm512_shuffle_ps(a, b, 0xEE);
  out[2] = _mm512_shuffle_ps(c, d, 0x44);
  out[3] = _mm512_shuffle_ps(c, d, 0xEE);
}

/* What vlx-kernel-block-private.h needs. */
#define VLX_SIMD_BLOCKS 1

/* Into ⌊x⌋ and the rest. */
VLX_INLINE void
v_split(vf x, vi *whole, vf *fraction)
{
  *whole = (vi)_mm512_cvt_roundps_epi32(x, _MM_FROUND_TO_NEG_INF | _MM_FROUND_NO_EXC);
  *fraction = _mm512_reduce_ps(x, _MM_FROUND_TO_NEG_INF | _MM_FROUND_NO_EXC);
}

VLX_INLINE vi
v_max_unsigned(vi a, vi b)
{
  return (vi)_mm512_max_epu32((__m512i)a, (__m512i)b);
}

/* Whether x ≥ @limit, as unsigned numbers. */
VLX_INLINE vm
v_reaches(vi x, int limit)
{
  return _mm512_cmpge_epu32_mask((__m512i)x, _mm512_set1_epi32(limit));
}

/* 4×4×4 bytes. */
VLX_INLINE vi
load_byte_block(const guint8 *from, gsize row, gsize slice)
{
  __m512i slices[4];

  for (int z = 0; z < 4; z++, from += slice) {
    slices[z] = _mm512_set1_epi32(load_word(from));
    for (int y = 1; y < 4; y++)
      slices[z] = _mm512_mask_set1_epi32(slices[z], 0x1111 << y, load_word(from + y * row));
  }
  return (vi)_mm512_shuffle_i32x4(_mm512_shuffle_i32x4(slices[0], slices[1], 0),
                                  _mm512_shuffle_i32x4(slices[2], slices[3], 0), 0x88);
}

/* Eight runs of 8 bytes: four rows from @first, and four from @second. */
VLX_INLINE vi
load_eighths(const guint8 *first, const guint8 *second, gsize row)
{
  __m512i halves[2];

  for (int h = 0; h < 2; h++)
    for (int y = 0; y < 4; y++) {
      gint64 run = load_two_words((h == 0 ? first : second) + y * row);
      halves[h] =
          y == 0 ? _mm512_set1_epi64(run) : _mm512_mask_set1_epi64(halves[h], 0x11 << y, run);
    }
  return (vi)_mm512_mask_blend_epi32(0xFF00, halves[0], halves[1]);
}

/* Four rows of 16 bytes. */
VLX_INLINE vi
load_rows(const guint8 *from, gsize row)
{
  return (vi)load_quarters(from, from + row, from + 2 * row, from + 3 * row);
}

/* Bytes @x and @x + 1 of the word @row of @block, as the halves of each lane. */
VLX_INLINE vi
v_pick_bytes(vi block, vi row, vi x)
{
  vu picks = (OWN_LANE + 0x80018000) + ((vu)x | (vu)x << 16);
  return (vi)_mm512_shuffle_epi8(_mm512_permutexvar_epi32((__m512i)row, (__m512i)block),
                                 (__m512i)picks);
}

/* Each half of @index picks one of the 64 halves in @first and @second. */
VLX_INLINE vi
v_pick_halves(vi first, vi second, vi index)
{
  return (vi)_mm512_permutex2var_epi16((__m512i)first, (__m512i)index, (__m512i)second);
}

/* Each lane of @index picks one of the 32 words. */
VLX_INLINE vi
v_pick_words(vi first, vi second, vi index)
{
  return (vi)_mm512_permutex2var_epi32((__m512i)first, (__m512i)index, (__m512i)second);
}

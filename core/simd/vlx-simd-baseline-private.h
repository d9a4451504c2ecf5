/* Four lanes, which every processor has: SSE2 on x86-64, and what the compiler makes of GNU vectors
 * on processors that have no file of their own here. See vlx-simd-private.h. */
#pragma once

VLX_INLINE vf
v_select(vm m, vf a, vf b)
{
  return (vf)((m & (vi)a) | (~m & (vi)b));
}
VLX_INLINE vf
v_rsqrt(vf x)
{
  return 1 / (vf){sqrtf(x[0]), sqrtf(x[1]), sqrtf(x[2]), sqrtf(x[3])};
}

#ifdef __SSE2__
#include <emmintrin.h>

VLX_INLINE guint
v_bits(vm m)
{
  return _mm_movemask_ps((__m128)m);
}
VLX_INLINE vf
v_min(vf a, vf b)
{
  return _mm_min_ps(a, b);
}
VLX_INLINE vf
v_max(vf a, vf b)
{
  return _mm_max_ps(a, b);
}
VLX_INLINE vi
v_max_bytes(vi a, vi b)
{
  return (vi)_mm_max_epu8((__m128i)a, (__m128i)b);
}
VLX_INLINE vi
v_dot_pairs(vi a, vi b)
{
  return (vi)_mm_madd_epi16((__m128i)a, (__m128i)b);
}
#else
VLX_INLINE guint
v_bits(vm m)
{
  return (m[0] & 1) | (m[1] & 2) | (m[2] & 4) | (m[3] & 8);
}
VLX_INLINE vf
v_min(vf a, vf b)
{
  return v_select(a < b, a, b);
}
VLX_INLINE vf
v_max(vf a, vf b)
{
  return v_select(a > b, a, b);
}

VLX_INLINE vi
v_max_bytes(vi a, vi b)
{
  typedef guint8 bytes __attribute__((vector_size(16)));
  vi greater = (vi)((bytes)a > (bytes)b);
  return (a & greater) | (b & ~greater);
}

VLX_INLINE vi
v_dot_pairs(vi a, vi b)
{
  return ((vi)((vu)a << 16) >> 16) * ((vi)((vu)b << 16) >> 16) + (a >> 16) * (b >> 16);
}
#endif

VLX_INLINE gboolean
v_any(vm m)
{
  return v_bits(m) != 0;
}

VLX_INLINE float
v_least(vf x)
{
  x = v_min(x, __builtin_shufflevector(x, x, 2, 3, 0, 1));
  return v_min(x, __builtin_shufflevector(x, x, 1, 0, 3, 2))[0];
}

VLX_INLINE vi
v_widen_bytes(vi x, int n)
{
  vu bytes = (vu)x >> 8 * n;
  return (vi)((bytes & 0xFF) | (bytes << 8 & 0xFF0000));
}

VLX_INLINE void
v_gather(const guint8 *const rows[], int count, const guint32 index[LANES], int size, vi out[])
{
  for (int r = 0; r < count; r++) {
    gint32 words[LANES];
    for (int i = 0; i < LANES; i++)
      words[i] = load_word(rows[r] + (gsize)index[i] * size);
    out[r] = (vi){words[0], words[1], words[2], words[3]};
  }
}

VLX_INLINE void
v_gather_pairs(const guint8 *const rows[], int count, const guint32 index[LANES], int size,
               vi out[])
{
  typedef gint64 two __attribute__((vector_size(16)));

  for (int r = 0; r < count; r++, out += 2) {
    gint64 pairs[LANES];
    for (int i = 0; i < LANES; i++)
      pairs[i] = load_two_words(rows[r] + (gsize)index[i] * size);
    vi a = (vi)(two){pairs[0], pairs[1]}, b = (vi)(two){pairs[2], pairs[3]};
    out[0] = __builtin_shufflevector(a, b, 0, 2, 4, 6);
    out[1] = __builtin_shufflevector(a, b, 1, 3, 5, 7);
  }
}

VLX_INLINE void
v_load_entries(const void *table, const guint32 offsets[LANES], vf out[4])
{
  vf r[4];

  for (int i = 0; i < 4; i++)
    memcpy(&r[i], (const guint8 *)table + offsets[i], sizeof r[i]);

  vf a = __builtin_shufflevector(r[0], r[1], 0, 4, 1, 5),
     b = __builtin_shufflevector(r[2], r[3], 0, 4, 1, 5);
  vf c = __builtin_shufflevector(r[0], r[1], 2, 6, 3, 7),
     d = __builtin_shufflevector(r[2], r[3], 2, 6, 3, 7);
  out[0] = __builtin_shufflevector(a, b, 0, 1, 4, 5);
  out[1] = __builtin_shufflevector(a, b, 2, 3, 6, 7);
  out[2] = __builtin_shufflevector(c, d, 0, 1, 4, 5);
  out[3] = __builtin_shufflevector(c, d, 2, 3, 6, 7);
}

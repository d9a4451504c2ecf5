/* Four lanes, which every processor has: SSE2 on x86-64, and what the compiler makes of GNU vectors
 * elsewhere, such as NEON on Arm. See vlx-simd-private.h. */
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

/* Adding 1.5 × 2^23 pushes the fraction out of a float. */
VLX_INLINE vf
v_round(vf x)
{
  return (x + 12582912.0F) - 12582912.0F;
}

#ifdef __SSE2__
#include <emmintrin.h>

VLX_INLINE gboolean
v_any(vm m)
{
  return _mm_movemask_ps((__m128)m) != 0;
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
v_dot_pairs(vi a, vi b)
{
  return (vi)_mm_madd_epi16((__m128i)a, (__m128i)b);
}
#else
VLX_INLINE gboolean
v_any(vm m)
{
  return (m[0] | m[1] | m[2] | m[3]) != 0;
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
v_dot_pairs(vi a, vi b)
{
  return ((vi)((vu)a << 16) >> 16) * ((vi)((vu)b << 16) >> 16) + (a >> 16) * (b >> 16);
}
#endif

VLX_INLINE float
v_least(vf x)
{
  x = v_min(x, __builtin_shufflevector(x, x, 2, 3, 0, 1));
  return v_min(x, __builtin_shufflevector(x, x, 1, 0, 3, 2))[0];
}

VLX_INLINE vi
v_load(const guint8 *base, vi index, int size)
{
  vu at = (vu)(index * size);
  return (vi){load_word(base + at[0]), load_word(base + at[1]), load_word(base + at[2]),
              load_word(base + at[3])};
}

VLX_INLINE void
v_load_pairs(const guint8 *base, vi index, int size, vi *first, vi *second)
{
  typedef gint64 two __attribute__((vector_size(16)));
  vu at = (vu)(index * size);
  gint64 runs[LANES];

  for (int i = 0; i < LANES; i++)
    memcpy(&runs[i], base + at[i], sizeof runs[i]);
  vi a = (vi)(two){runs[0], runs[1]}, b = (vi)(two){runs[2], runs[3]};
  *first = __builtin_shufflevector(a, b, 0, 2, 4, 6);
  *second = __builtin_shufflevector(a, b, 1, 3, 5, 7);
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

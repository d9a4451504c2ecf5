/* Packing moves the lanes of a mask to the front of a vector, in their order, so that a queue of
 * rays can drop those that are done. The lanes behind them hold anything. */
#pragma once

#include "simd/vlx-simd-private.h"

#if defined(VLX_SIMD_AVX512)
typedef vm Packing;

VLX_INLINE Packing
v_packing(vm lanes)
{
  return lanes;
}

/* Merging into @x spares AMD's processors a false dependency. */
VLX_INLINE vf
v_pack(Packing packing, vf x)
{
  return _mm512_mask_compress_ps(x, packing, x);
}
#elif defined(VLX_SIMD_AVX2)
typedef vi Packing;

VLX_INLINE Packing
v_packing(vm lanes)
{
  guint32 order = _pext_u32(0x76543210, _mm256_movemask_epi8((__m256i)lanes));

  return v_splat_int(order) >> (vi){0, 4, 8, 12, 16, 20, 24, 28};
}

VLX_INLINE vf
v_pack(Packing packing, vf x)
{
  return _mm256_permutevar8x32_ps(x, (__m256i)packing);
}
#else
typedef guint Packing; /* two bits for each lane, which say where it comes from */

VLX_INLINE Packing
v_packing(vm lanes)
{
  static const guint8 orders[16] = {0, 0, 1, 4, 2, 8, 9, 36, 3, 12, 13, 52, 14, 56, 57, 228};

  return orders[v_bits(lanes)];
}

VLX_INLINE vf
v_pack(Packing packing, vf x)
{
  return (vf){x[packing & 3], x[packing >> 2 & 3], x[packing >> 4 & 3], x[packing >> 6]};
}
#endif

VLX_INLINE guint
v_count(vm lanes)
{
  return __builtin_popcount(v_bits(lanes));
}

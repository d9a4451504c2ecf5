/* Four lanes, with the NEON of every 64-bit Arm processor. See vlx-simd-private.h. */
#pragma once

#include <arm_neon.h>

VLX_INLINE vf
v_select(vm m, vf a, vf b)
{
  return (vf)vbslq_f32((uint32x4_t)m, (float32x4_t)a, (float32x4_t)b);
}
VLX_INLINE guint
v_bits(vm m)
{
  return vaddvq_u32((uint32x4_t)(m & (vi){1, 2, 4, 8}));
}

/* Narrowing to one word is quicker than a reduction over the lanes. */
VLX_INLINE gboolean
v_any(vm m)
{
  return vget_lane_u64(vreinterpret_u64_u16(vmovn_u32((uint32x4_t)m)), 0) != 0;
}
VLX_INLINE vf
v_min(vf a, vf b)
{
  return (vf)vminnmq_f32((float32x4_t)a, (float32x4_t)b);
}
VLX_INLINE vf
v_max(vf a, vf b)
{
  return (vf)vmaxnmq_f32((float32x4_t)a, (float32x4_t)b);
}
VLX_INLINE float
v_least(vf x)
{
  return vminnmvq_f32((float32x4_t)x);
}

/* The estimate has 8 bits, and a step of Newton's method doubles them. */
VLX_INLINE vf
v_rsqrt(vf x)
{
  float32x4_t y = vrsqrteq_f32((float32x4_t)x);
  return (vf)(y * vrsqrtsq_f32((float32x4_t)x * y, y));
}

VLX_INLINE vi
v_max_bytes(vi a, vi b)
{
  return (vi)vmaxq_u8((uint8x16_t)a, (uint8x16_t)b);
}
VLX_INLINE vi
v_dot_pairs(vi a, vi b)
{
  int16x8_t x = (int16x8_t)a, y = (int16x8_t)b;
  return (vi)vpaddq_s32(vmull_s16(vget_low_s16(x), vget_low_s16(y)), vmull_high_s16(x, y));
}

VLX_INLINE vi
v_widen_bytes(vi x, int n)
{
  const vu picks = (vu){0, 4, 8, 12} * 0x10001 + (0x80018000 + n * 0x10001);
  return (vi)vqtbl1q_u8((uint8x16_t)x, (uint8x16_t)picks);
}

/* Loads into whole registers can add a scaled index themselves and do not wait for each other,
 * unlike loads into one lane. */
VLX_INLINE int32x4_t
load_into_low_lane(const guint8 *from)
{
  int32x4_t word;
  __asm__("ldr %s0, %1" : "=w"(word) : "m"(*(const gint32 __attribute__((aligned(1))) *)from));
  return word;
}

VLX_INLINE void
v_gather(const guint8 *const rows[], int count, const guint32 index[LANES], int size, vi out[])
{
  for (int r = 0; r < count; r++) {
    int32x4_t words[LANES];
    for (int i = 0; i < LANES; i++)
      words[i] = load_into_low_lane(rows[r] + (gsize)index[i] * size);
    out[r] = (vi)vzip1q_s32(vzip1q_s32(words[0], words[2]), vzip1q_s32(words[1], words[3]));
  }
}

VLX_INLINE void
v_gather_pairs(const guint8 *const rows[], int count, const guint32 index[LANES], int size,
               vi out[])
{
  for (int r = 0; r < count; r++, out += 2) {
    uint8x8_t pairs[LANES];
    for (int i = 0; i < LANES; i++)
      pairs[i] = vld1_u8(rows[r] + (gsize)index[i] * size);
    int32x4_t a = (int32x4_t)vcombine_u8(pairs[0], pairs[1]),
              b = (int32x4_t)vcombine_u8(pairs[2], pairs[3]);
    out[0] = (vi)vuzp1q_s32(a, b);
    out[1] = (vi)vuzp2q_s32(a, b);
  }
}

VLX_INLINE void
v_load_entries(const void *table, const guint32 offsets[LANES], vf out[4])
{
  float32x4_t r[4];

  for (int i = 0; i < 4; i++)
    r[i] = (float32x4_t)vld1q_u8((const guint8 *)table + offsets[i]);

  float32x4_t a = vzip1q_f32(r[0], r[2]), b = vzip1q_f32(r[1], r[3]);
  float32x4_t c = vzip2q_f32(r[0], r[2]), d = vzip2q_f32(r[1], r[3]);
  out[0] = (vf)vzip1q_f32(a, b);
  out[1] = (vf)vzip2q_f32(a, b);
  out[2] = (vf)vzip1q_f32(c, d);
  out[3] = (vf)vzip2q_f32(c, d);
}

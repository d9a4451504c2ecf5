/* The vector operations that the kernel is written in.
 *
 * vf, vi and vu are GNU vectors with a lane for each ray of a packet, so + − * & | << >> work on
 * them as on numbers. vm is a mask, for & | ~. The rest depends on the level:
 *
 *   v_less, v_less_equal, v_same   comparisons, giving masks
 *   v_select                       m ? a : b
 *   v_any, v_bits                  whether any lane of a mask is set; a bit for each lane
 *   v_min, v_max                   these give their second argument if the first is NaN
 *   v_least                        the minimum over the lanes
 *   v_rsqrt                        1/√x to 11 bits
 *   v_dot_pairs                    a.low × b.low + a.high × b.high, of signed 16-bit halves
 *   v_max_bytes                    the greater of each two unsigned bytes
 *   v_widen_bytes                  bytes n and n + 1 of each lane, as its two halves
 *   v_gather                       the 4 bytes at row + index × size, for each lane and each row
 *   v_gather_pairs                 likewise the 8 bytes, as two vectors for each row
 *   v_load_entries                 the four floats at table + offset, for each lane
 *
 * The last three take their indices from memory, and make one plain load for each. The processors'
 * own gather instructions are several times slower on AMD's, and on Intel's with the microcode of
 * 2023.
 */
#pragma once

#include <glib.h>
#include <math.h>
#include <string.h>

#define VLX_INLINE static inline __attribute__((always_inline))

#if defined(VLX_SIMD_AVX512)
#define PACKET_WIDTH 4
#define PACKET_HEIGHT 4
#elif defined(VLX_SIMD_AVX2)
#define PACKET_WIDTH 4
#define PACKET_HEIGHT 2
#else
#define PACKET_WIDTH 2
#define PACKET_HEIGHT 2
#endif
enum {
  LANES = PACKET_WIDTH * PACKET_HEIGHT
};

typedef float vf __attribute__((vector_size(4 * LANES)));
typedef gint32 vi __attribute__((vector_size(4 * LANES)));
typedef guint32 vu __attribute__((vector_size(4 * LANES)));

/* One x, y, z for the whole packet, at every level. */
typedef float xyz __attribute__((vector_size(16)));
typedef gint32 ijk __attribute__((vector_size(16)));

VLX_INLINE vf
v_splat(float x)
{
  return x - (vf){0};
}
VLX_INLINE vi
v_splat_int(int x)
{
  return x + (vi){0};
}
VLX_INLINE vf
v_float(vi x)
{
  return __builtin_convertvector(x, vf);
}
VLX_INLINE vi
v_trunc(vf x)
{
  return __builtin_convertvector(x, vi);
}

VLX_INLINE gint32
load_word(const guint8 *from)
{
  gint32 word;
  memcpy(&word, from, sizeof word);
  return word;
}

VLX_INLINE gint64
load_two_words(const guint8 *from)
{
  gint64 words;
  memcpy(&words, from, sizeof words);
  return words;
}

/* Without mask registers, a mask is a vector whose lanes are all ones or all zeros. */
#ifndef VLX_SIMD_AVX512
typedef vi vm;

VLX_INLINE vm
v_less(vf a, vf b)
{
  return a < b;
}
VLX_INLINE vm
v_less_equal(vf a, vf b)
{
  return a <= b;
}
VLX_INLINE vm
v_same(vi a, vi b)
{
  return a == b;
}
#endif

#if defined(VLX_SIMD_AVX512)
#include "simd/vlx-simd-avx512-private.h"
#elif defined(VLX_SIMD_AVX2)
#include "simd/vlx-simd-avx2-private.h"
#elif defined(__aarch64__) && G_BYTE_ORDER == G_LITTLE_ENDIAN
#include "simd/vlx-simd-neon-private.h"
#else
#include "simd/vlx-simd-baseline-private.h"
#endif

/* Stores @x where the compiler must load each lane back from, which is quicker than extracting. */
VLX_INLINE const guint32 *
v_spill(vi x, vi *memory)
{
  *memory = x;
  __asm__("" : "+m"(*memory));
  return (const guint32 *)memory;
}

/* The 4 bytes at @base + @index × @size, for each lane. */
VLX_INLINE vi
v_load(const guint8 *base, vi index, int size)
{
  vi memory, words;

  v_gather(&base, 1, v_spill(index, &memory), size, &words);
  return words;
}

/* Likewise the 8 bytes. */
VLX_INLINE void
v_load_pairs(const guint8 *base, vi index, int size, vi *first, vi *second)
{
  vi memory, words[2];

  v_gather_pairs(&base, 1, v_spill(index, &memory), size, words);
  *first = words[0];
  *second = words[1];
}

/* 0, 1, 2… */
VLX_INLINE vf
v_lane_numbers(void)
{
  vf numbers;
  for (int i = 0; i < LANES; i++)
    numbers[i] = i;
  return numbers;
}

#ifdef __SSE2__
VLX_INLINE xyz
xyz_min(xyz a, xyz b)
{
  return _mm_min_ps(a, b);
}
VLX_INLINE xyz
xyz_max(xyz a, xyz b)
{
  return _mm_max_ps(a, b);
}
#else
#define xyz_min v_min
#define xyz_max v_max
#endif

VLX_INLINE xyz
xyz_splat(float x)
{
  return x - (xyz){0};
}
VLX_INLINE ijk
xyz_trunc(xyz x)
{
  return __builtin_convertvector(x, ijk);
}
VLX_INLINE xyz
xyz_float(ijk x)
{
  return __builtin_convertvector(x, xyz);
}
VLX_INLINE xyz
xyz_select(ijk m, xyz a, xyz b)
{
  return (xyz)((m & (ijk)a) | (~m & (ijk)b));
}

VLX_INLINE float
xyz_least(xyz x)
{
  return xyz_min(xyz_min(x, __builtin_shufflevector(x, x, 1, 1, 1, 1)),
                 __builtin_shufflevector(x, x, 2, 2, 2, 2))[0];
}

VLX_INLINE vm
v_all_lanes(void)
{
  return v_same((vi){0}, (vi){0});
}
VLX_INLINE vm
v_no_lanes(void)
{
  return (vm){0};
}
VLX_INLINE vf
v_keep(vm m, vf x)
{
#ifdef VLX_SIMD_AVX512
  return v_select(m, x, (vf){0});
#else
  return (vf)(m & (vi)x);
#endif
}
VLX_INLINE vi
v_select_int(vm m, vi a, vi b)
{
  return (vi)v_select(m, (vf)a, (vf)b);
}
VLX_INLINE vi
v_keep_int(vm m, vi x)
{
  return (vi)v_keep(m, (vf)x);
}
VLX_INLINE vf
v_abs(vf x)
{
  return (vf)((vi)x & G_MAXINT32);
}
VLX_INLINE vm
v_finite(vf x)
{
  return v_less(v_abs(x), v_splat(INFINITY));
}
VLX_INLINE vf
v_mix(vf a, vf b, vf share)
{
  return a + (b - a) * share;
}
VLX_INLINE vf
v_dot(const vf a[3], const vf b[3])
{
  return a[0] * b[0] + a[1] * b[1] + a[2] * b[2];
}

/* NaN becomes @low. */
VLX_INLINE vf
v_clamp(vf x, float low, float high)
{
  return v_min(v_max(x, v_splat(low)), v_splat(high));
}
VLX_INLINE float
v_greatest(vf x)
{
  return -v_least(-x);
}

/* Adding this, 1.5 × 2^23, rounds a float to a whole number, which is then in its low bits. */
#define ROUNDER 12582912.0F

VLX_INLINE vf
v_round(vf x)
{
  return (x + ROUNDER) - ROUNDER;
}

/* For x ≤ 0. Exactly 1 at 0, and 1 − 2^x is good to four digits however small it is. */
VLX_INLINE vf
v_exp2(vf x)
{
  x = v_max(x, v_splat(-60));
  vf whole = x + ROUNDER, f = x - (whole - ROUNDER);
  vf square = f * f;
  vf power =
      (1 + f * 0.69312420F) + square * (0.24022349F + f * 0.05590643F + square * 0.00966636F);
  return (vf)((vu)power + ((vu)whole << 23));
}

/* For x > 0. Exactly 0 at 1. */
VLX_INLINE vf
v_log2(vf x)
{
  const int root_half = 0x3F3504F3;
  vi exponent = ((vi)x - root_half) >> 23;
  vf m = (vf)((vu)x - ((vu)exponent << 23));
  vf s = (m - 1) / (m + 1), q = s * s;
  return v_float(exponent) + s * (2.8853913F + q * (0.9614706F + q * 0.5989739F));
}

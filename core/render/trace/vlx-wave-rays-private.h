/* The CPU's path tracer: queues of rays, random numbers, and a little geometry. */
#pragma once

#include "render/trace/vlx-wave-private.h"
#include "simd/vlx-simd-pack-private.h"

#define ENDLESS 1e30F
#define PI ((float)G_PI)

/* The vector of a column that starts at element @i, a multiple of LANES. */
#define AT(column, i) (*(vf *)((column) + (i)))
#define INT_AT(column, i) (*(vi *)((column) + (i)))

#define FOR_EACH_VECTOR(i, count) for (guint i = 0; (i) < (count); (i) += LANES)
#define FOR_EACH_LANE(lane, lanes)                                                       \
  for (guint left = v_bits(lanes), lane; left != 0 && ((lane) = __builtin_ctz(left), 1); \
       left &= left - 1)

typedef struct {
  VlxWave *wave;
  const VlxTracePass *pass;
  const VlxTraceScene *scene;
  const VlxKernel *kernels;
  guint x, y; /* of the tile's first pixel */

  VlxRayQueue *rays;
  guint count;
  guint bounce; /* how often the paths have scattered */
} Tracing;

VLX_INLINE vm
lanes_below(guint count, guint first)
{
  return v_less(v_lane_numbers(), v_splat(count - first));
}

VLX_INLINE void
store_packed(float *to, Packing packing, vf x)
{
  vf packed = v_pack(packing, x);
  memcpy(to, &packed, sizeof packed);
}

VLX_INLINE void
load_three(const VlxRayColumn columns[3], guint i, vf out[3])
{
  for (int a = 0; a < 3; a++)
    out[a] = AT(columns[a], i);
}

VLX_INLINE vf
dot_with(const float row[3], const vf v[3])
{
  return row[0] * v[0] + row[1] * v[1] + row[2] * v[2];
}

/* @w is 1 for a point and 0 for a direction. */
VLX_INLINE void
apply_map(const VlxTraceMap *map, const vf v[3], float w, vf out[3])
{
  for (int a = 0; a < 3; a++)
    out[a] = dot_with(map->m[a], v) + w * map->m[a][3];
}

/* Carries a normal or a gradient back through a map. */
VLX_INLINE void
apply_transposed(const VlxTraceMap *map, const vf v[3], vf out[3])
{
  for (int a = 0; a < 3; a++)
    out[a] = map->m[0][a] * v[0] + map->m[1][a] * v[1] + map->m[2][a] * v[2];
}

VLX_INLINE vf
inverse_root(vf x)
{
  x = v_max(x, v_splat(1e-36F));
  vf guess = v_rsqrt(x);
  return guess * (1.5F - 0.5F * x * guess * guess);
}

VLX_INLINE vf
square_root(vf x)
{
  return v_max(x, (vf){0}) * inverse_root(x);
}

/* Returns the length that it had. */
VLX_INLINE vf
normalize(vf v[3])
{
  vf squared = v_dot(v, v), scale = inverse_root(squared);

  for (int a = 0; a < 3; a++)
    v[a] *= scale;
  return squared * scale;
}

VLX_INLINE vf
with_sign_of(vf magnitude, vf sign)
{
  return (vf)((vi)magnitude ^ ((vi)sign & G_MININT32));
}

/* So that one may divide by it. */
VLX_INLINE vf
not_zero(vf x)
{
  return v_select(v_less(v_abs(x), v_splat(1e-18F)), v_splat(1e-18F), x);
}

/* The point of the unit circle at @share of a turn. */
VLX_INLINE void
around_circle(vf share, vf *cosine, vf *sine)
{
  vf x = (share - 0.5F) * PI, q = x * x; /* half the angle */
  vf s = x * (1 + q * (-1 / 6.0F + q * (1 / 120.0F + q * (-1 / 5040.0F + q * (1 / 362880.0F)))));
  vf c = 1 + q * (-0.5F + q * (1 / 24.0F + q * (-1 / 720.0F + q * (1 / 40320.0F))));

  *cosine = 1 - 2 * s * s;
  *sine = 2 * s * c;
}

/* The unit vector at an angle with that @cosine from @axis, and @share of a turn around it. */
static void
around_axis(const vf axis[3], vf cosine, vf share, vf out[3])
{
  vf sign = with_sign_of(v_splat(1), axis[2]), sine = square_root(1 - cosine * cosine), x, y;

  around_circle(share, &x, &y);
  x *= sine;
  y *= sine;

  /* The mirroring that takes ∓z to the axis. */
  vf along = (x * axis[0] + y * axis[1]) / (sign + axis[2]);
  out[0] = x + axis[0] * sign * (sign * cosine - along);
  out[1] = y + axis[1] * sign * (sign * cosine - along);
  out[2] = axis[2] * cosine - sign * along * (sign + axis[2]);
  normalize(out);
}

/* As vlx_trace_hash(). */
VLX_INLINE vu
hash(vu x)
{
  x = (x ^ x >> 16) * 0x9E3779B1U;
  x = (x ^ x >> 15) * 0x85EBCA6BU;
  return x ^ x >> 16;
}

/* Above 0 and below 1. */
VLX_INLINE vf
to_share(vu bits)
{
  return v_float((vi)(bits >> 8 | 1)) * 0x1p-24F;
}

/* All of a path's random numbers follow from its pixel and its sample's number. */
typedef struct {
  vu pixel, sample;
} Dice;

VLX_INLINE Dice
dice_of(const Tracing *t, vi path)
{
  vu index = (vu)path;
  vu column = t->x + index % VLX_TILE, row = t->y + index / VLX_TILE % VLX_TILE;

  return (Dice){hash(row << 16 | column), t->pass->first_sample + index / VLX_TILE_PIXELS};
}

VLX_INLINE vu
roll_hashed(const Dice *dice, guint32 key)
{
  return hash(hash(dice->pixel + vlx_trace_hash(key + 1)) + dice->sample * 0x2C1B3C6DU);
}

VLX_INLINE vf
roll(const Dice *dice, guint bounce, VlxDraw draw)
{
  guint32 key = bounce * VLX_N_DRAWS + draw;

  if (bounce >= VLX_STRATIFIED_BOUNCES)
    return to_share(roll_hashed(dice, key));
  return to_share(hash(dice->pixel + vlx_trace_hash(key + 1)) +
                  dice->sample * vlx_trace_strides[key]);
}

/* A seed that differs between a path's rays, and for each @use of one ray. */
VLX_INLINE vu
seed_for_ray(const Tracing *t, const Dice *dice, guint i, guint use)
{
  vm shadow = v_less(AT(t->rays->density, i), (vf){0});

  return roll_hashed(dice, vlx_trace_hash(use + 1) + t->bounce) ^
         (vu)v_keep_int(shadow, v_splat_int(0x5BD1E995));
}

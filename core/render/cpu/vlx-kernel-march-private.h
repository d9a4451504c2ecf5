/* The kernel: taking a packet through a span, and past whatever cannot change it. */
#pragma once

#include "render/cpu/vlx-kernel-blend-private.h"

#define SLACK 0.01F /* voxels, against rounding */

VLX_INLINE vf
lane_columns(void)
{
  vf x;
  for (int i = 0; i < LANES; i++)
    x[i] = i % PACKET_WIDTH;
  return x;
}

VLX_INLINE vf
lane_rows(void)
{
  vf y;
  for (int i = 0; i < LANES; i++)
    y[i] = i / PACKET_WIDTH; /* NOLINT(bugprone-integer-division) */
  return y;
}

VLX_INLINE xyz
to_xyz(const double v[4])
{
  return (xyz){v[0], v[1], v[2], v[3]};
}

VLX_INLINE void
lay_track(const VlxGrid *grid, const Packet *p, Track *track)
{
  double first[2][4];

  for (int a = 0; a < 4; a++) {
    first[0][a] = grid->origin[0][a] + p->column * grid->origin[1][a] + p->row * grid->origin[2][a];
    first[1][a] = grid->step[0][a] + p->column * grid->step[1][a] + p->row * grid->step[2][a];
  }
  const xyz origin[3] = {to_xyz(first[0]), to_xyz(grid->origin[1]), to_xyz(grid->origin[2])};
  const xyz step[3] = {to_xyz(first[1]), to_xyz(grid->step[1]), to_xyz(grid->step[2])};
  for (int a = 0; a < 3; a++) {
    track->origin[a] = origin[0][a] + (lane_columns() * origin[1][a] + lane_rows() * origin[2][a]);
    track->step[a] = step[0][a] + (lane_columns() * step[1][a] + lane_rows() * step[2][a]);
  }

  /* Rays never cross in front of the eye, so the same ones are outermost at every depth. */
  track->low = origin[0] - SLACK;
  track->high = origin[0] + SLACK;
  track->low_step = track->high_step = step[0];
  const float reaches[3] = {0, PACKET_WIDTH - 1, PACKET_HEIGHT - 1};
  for (int i = 1; i <= 2; i++) {
    float reach = reaches[i];
    ijk falls = origin[i] + grid->t_in_view * step[i] < 0;
    track->low += xyz_select(falls, origin[i] * reach, xyz_splat(0));
    track->low_step += xyz_select(falls, step[i] * reach, xyz_splat(0));
    track->high += xyz_select(falls, xyz_splat(0), origin[i] * reach);
    track->high_step += xyz_select(falls, xyz_splat(0), step[i] * reach);
  }
}

VLX_INLINE void
normalise(vf v[3])
{
  vf squared = v_max(v_dot(v, v), v_splat(1e-30F)), scale = v_rsqrt(squared);

  scale *= 1.5F - 0.5F * squared * scale * scale;
  for (int a = 0; a < 3; a++)
    v[a] *= scale;
}

/* What only packets that meet something need. */
static void
make_ready(const VlxKernel *k, Packet *p)
{
  const VlxAffine *d = &k->frame->rays.direction;
  vf column = lane_columns() + p->column, row = lane_rows() + p->row, back[3];

  for (int a = 0; a < 3; a++)
    p->to_eye[a] = back[a] =
        -((float)d->m[a][3] + column * (float)d->m[a][0] + row * (float)d->m[a][1]);
  normalise(p->to_eye);
  p->step_length = v_dot(back, p->to_eye) * (float)k->frame->step;
  if (k->frame->light.specular) {
    for (int a = 0; a < 3; a++)
      p->halfway[a] = p->to_eye[a] + k->to_light[a];
    normalise(p->halfway);
  }
  if (k->prepared->labels != NULL && !k->shared_grid)
    lay_track(&k->labels, p, &p->labels);
  if (k->frame->openness != NULL)
    lay_track(&k->openness, p, &p->openness);
  p->ready = TRUE;
}

/* Narrows @enter..@leave to where the rays are within a box of the volume. */
VLX_INLINE void
cut_to_box(const Track *track, const vf per_step[3], const float low[3], const float high[3],
           vf *enter, vf *leave)
{
  for (int a = 0; a < 3; a++) {
    vf one = (low[a] - track->origin[a]) * per_step[a],
       other = (high[a] - track->origin[a]) * per_step[a];
    *enter = v_max(v_min(one, other), *enter);
    *leave = v_min(v_max(one, other), *leave);
  }
}

typedef struct {
  vf enter, leave;       /* the volume's box, between the near and far planes */
  vf busy_from, busy_to; /* the box around its occupied blocks */
} Crossing;

VLX_INLINE void
find_crossing(const VlxKernel *k, Packet *p, Crossing *c)
{
  const VlxOccupancy *occupancy = k->prepared != NULL ? k->prepared->occupancy : NULL;
  const int *n = k->volume.n;
  vf per_step[3];

  lay_track(&k->volume, p, &p->volume);
  for (int a = 0; a < 3; a++) {
    vf step = p->volume.step[a];
    per_step[a] = 1 / v_select(v_less(v_abs(step), v_splat(1e-20F)), v_splat(1e-20F), step);
  }
  c->enter = c->busy_from = v_splat(k->first_t);
  c->leave = c->busy_to = v_splat(k->last_t);
  cut_to_box(&p->volume, per_step, (const float[3]){-0.5F, -0.5F, -0.5F},
             (const float[3]){n[0] - 0.5F, n[1] - 0.5F, n[2] - 0.5F}, &c->enter, &c->leave);
  p->rim = v_select(v_less(v_splat(k->first_t), c->enter) & v_less(c->enter, c->leave), c->enter,
                    v_splat(-NOWHERE));
  if (occupancy != NULL) {
    const VlxVec3 *low = &occupancy->low, *high = &occupancy->high;
    cut_to_box(&p->volume, per_step,
               (const float[3]){low->x - SLACK, low->y - SLACK, low->z - SLACK},
               (const float[3]){high->x + SLACK, high->y + SLACK, high->z + SLACK}, &c->busy_from,
               &c->busy_to);
  }
}

/* Rays that miss get a span that is empty and yet near, so that they read harmless places. */
VLX_INLINE void
set_span(const VlxKernel *k, Packet *p, vf enter, vf leave)
{
  vm crosses = v_less(enter, leave);

  p->enter = v_select(crosses, enter, v_splat(k->last_t));
  p->leave = v_select(crosses, leave, v_splat(k->first_t));
}

/* What leaps need to know of a packet. */
typedef struct {
  xyz low, low_step, high, high_step;
  xyz per_fall, per_rise; /* steps for each voxel that the box's sides move outward */
  xyz last_block, last_voxel;
  xyz side, per_side; /* of a block, in voxels */
} Leaper;

VLX_INLINE Leaper
make_leaper(const VlxKernel *k, const Track *track)
{
  const gsize *size = k->prepared->occupancy->size;
  const xyz slowest = xyz_splat(1e-12F);

  return (Leaper){track->low,
                  track->low_step,
                  track->high,
                  track->high_step,
                  1 / xyz_max(-track->low_step, slowest),
                  1 / xyz_max(track->high_step, slowest),
                  xyz_float((ijk){size[0], size[1], size[2], 1} - 1),
                  xyz_float((ijk){k->volume.n[0], k->volume.n[1], k->volume.n[2], 1} - 1),
                  xyz_splat(k->prepared->occupancy->side),
                  1 / xyz_splat(k->prepared->occupancy->side)};
}

VLX_INLINE ijk
block_at(const Leaper *l, xyz voxel)
{
  return xyz_trunc(xyz_min(xyz_max(voxel * l->per_side, xyz_splat(0)), l->last_block));
}

VLX_INLINE gsize
block_index(const VlxOccupancy *o, ijk block)
{
  return ((guint)block[2] * o->size[1] + (guint)block[1]) * o->size[0] + (guint)block[0];
}

/* How many planes from @plane on have the whole packet in blocks whose distance is not 0. */
VLX_INLINE int
leap(const VlxOccupancy *o, const guint8 *distances, const Leaper *l, float plane)
{
  xyz low = l->low + (plane - 0.5F) * l->low_step, high = l->high + (plane - 0.5F) * l->high_step;
  ijk block = block_at(l, (low + high) * 0.5F);
  int distance = distances[block_index(o, block)];

  if (distance == 0)
    return 0;

  /* The empty cube around that block, which goes on for ever where it meets the volume's side. */
  xyz from = xyz_float(block - distance + 1) * l->side, to = xyz_float(block + distance) * l->side;
  xyz below = xyz_select(from <= 0, xyz_splat(1e9F), low - from);
  xyz above = xyz_select(to > l->last_voxel, xyz_splat(1e9F), to - high);
  float steps = xyz_least(xyz_min(below * l->per_fall, above * l->per_rise));
  return steps >= 1 ? (int)MIN(steps, 1e6F) : 0;
}

/* The blocks that the packet passes on @count planes from @plane: the first, and how many more. */
VLX_INLINE ijk
blocks_ahead(const Leaper *l, float plane, int count, ijk *extent)
{
  float start = plane - 0.5F, end = start + count;
  ijk first = block_at(l, l->low + xyz_min(start * l->low_step, end * l->low_step));

  *extent = block_at(l, l->high + xyz_max(start * l->high_step, end * l->high_step)) - first;
  return first;
}

/* Next to occupied blocks no leap fits, but those that the packet passes may still all be empty. */
VLX_INLINE gboolean
is_clear_ahead(const VlxOccupancy *o, const guint8 *distances, const Leaper *l, float plane,
               int count)
{
  ijk extent, first = blocks_ahead(l, plane, count, &extent);
  const guint8 *corner = distances + block_index(o, first);
  guint32 nonzero = G_MAXUINT32;

  if (extent[0] > 3 || extent[1] > 2 || extent[2] > 2)
    return FALSE;
  /* Four blocks at a time. Adding 127 sets the top bit of each distance that is not 0. */
  for (int z = 0; z < 3; z++)
    for (int y = 0; y < 3; y++)
      nonzero &= GUINT32_FROM_LE(load_word(
                     corner + (MIN(z, extent[2]) * o->size[1] + MIN(y, extent[1])) * o->size[0])) +
                 0x7F7F7F7F;
  return (~nonzero & 0x80808080U >> 8 * (3 - extent[0])) == 0;
}

/* How many planes from @plane on can be skipped. With @look_closely, it tries harder next to
 * occupied blocks, which pays except in the midst of tissue. */
VLX_INLINE int
count_empty_planes(const VlxOccupancy *o, const Leaper *l, int plane, gboolean look_closely)
{
  int skipped = leap(o, o->distance, l, plane);

  if (skipped < SHORT_BATCH && look_closely &&
      is_clear_ahead(o, o->distance, l, plane, SHORT_BATCH))
    return SHORT_BATCH;
  return skipped;
}

/* The greatest key that any sample on @count planes from @plane can have. */
VLX_INLINE float
bound_ahead(const VlxKernel *k, const Leaper *l, float plane, int count)
{
  typedef guint16 halves __attribute__((vector_size(16)));
  const VlxOccupancy *o = k->prepared->occupancy;
  ijk extent, first = blocks_ahead(l, plane, count, &extent);
  const guint16 *bounds = o->bound + 2 * block_index(o, first);
  ijk most = {0};

  /* Four blocks at a time, in the low halves of the words: the arrays have room past their ends. */
  for (int x = 0; x <= extent[0]; x += 4) {
    ijk wanted = ((ijk){0, 1, 2, 3} <= extent[0] - x) & 0xFFFF;
    for (int z = 0; z <= extent[2]; z++)
      for (int y = 0; y <= extent[1]; y++) {
        halves four;
        memcpy(&four, bounds + 2 * ((z * o->size[1] + y) * o->size[0] + x), sizeof four);
        most = (ijk)xyz_max((xyz)most, xyz_float((ijk)four & wanted));
      }
  }
  return o->bound_values[(int)MAX(-xyz_least(-(xyz)most), ((xyz)most)[3])] * k->sign;
}

/* `maximum` and `minimum` need only look where the blocks could beat what the rays have. */
static void
march_to_extremes(const VlxKernel *k, Packet *p, int plane, int last, Batch *batch)
{
  const VlxOccupancy *occupancy = k->prepared->occupancy;
  Leaper leaper = make_leaper(k, &p->volume);
  vm lanes = v_less(p->enter, p->leave);
  float weakest = v_least(v_select(lanes, p->best, v_splat(INFINITY)));
  int stride = 2 * VLX_BLOCK;

  while (plane <= last) {
    int count = MIN(stride, last + 1 - plane);
    if (bound_ahead(k, &leaper, plane, count) <= weakest) {
      plane += MAX(count, leap(occupancy, occupancy->distance, &leaper, plane));
      stride = 2 * VLX_BLOCK;
      continue;
    }
    int skipped = leap(occupancy, occupancy->distance, &leaper, plane);
    if (skipped > 0) {
      plane += skipped;
      continue;
    }
    count = MIN(count, VLX_BLOCK);
    sample_planes(k, p, plane, count, batch);
    reduce_values(k, p, batch);
    plane += count;
    stride = VLX_BLOCK;
    weakest = v_least(
        v_select(lanes & v_less(v_splat(plane - 0.5F), p->leave), p->best, v_splat(INFINITY)));
  }
}

/* Whether no label has a row of its own on *@count planes from @plane, which it may shorten to make
 * that so. *@until remembers how far that is known to hold. */
VLX_INLINE gboolean
keeps_to_default_row(const VlxOccupancy *o, const Leaper *l, int plane, int *count, int *until)
{
  if (plane + *count > *until)
    *until = plane + leap(o, o->to_own_rows, l, plane);
  if (*until - plane >= MIN(*count, SHORT_BATCH)) {
    *count = MIN(*count, *until - plane);
    return TRUE;
  }
  return *count <= SHORT_BATCH && is_clear_ahead(o, o->to_own_rows, l, plane, *count);
}

VLX_INLINE gboolean
rays_can_end(const VlxKernel *k)
{
  VlxBlendMode mode = k->settings->blend_mode;
  return mode == VLX_BLEND_MODE_COMPOSITE || mode == VLX_BLEND_MODE_FIRST_HIT;
}

/* The planes whose stretches reach between @from and @to, in any of @lanes. */
VLX_INLINE void
find_planes(vf from, vf to, vm lanes, int *first, int *last)
{
  *first = floorf(v_least(v_select(lanes, from, v_splat(NOWHERE))) + 0.5F);
  *last = ceilf(v_greatest(v_select(lanes, to, v_splat(-NOWHERE))) - 0.5F);
}

/* Crosses the span from p->enter to p->leave. @busy is the part that may hold anything. */
VLX_INLINE void
march(const VlxKernel *k, Packet *p, vf busy_from, vf busy_to, Batch *batch)
{
  const VlxOccupancy *occupancy = k->prepared->occupancy;
  VlxBlendMode mode = k->settings->blend_mode;
  gboolean can_end = rays_can_end(k);
  vf from = v_max(p->enter, busy_from), to = v_min(p->leave, busy_to);
  vm lanes = v_less(from, to);

  if (can_end)
    lanes &= v_less_equal(v_splat(FAINT), p->clearness);
  if (!v_any(lanes))
    return;

  int plane, last;
  find_planes(from, to, lanes, &plane, &last);
  if (occupancy != NULL && occupancy->bound != NULL) {
    if (!p->ready)
      make_ready(k, p);
    march_to_extremes(k, p, plane, last, batch);
    return;
  }

  Leaper leaper = occupancy != NULL ? make_leaper(k, &p->volume) : (Leaper){0};
  int stride = SHORT_BATCH, default_until = plane;
  while (plane <= last) {
    int skipped = occupancy != NULL
                      ? count_empty_planes(occupancy, &leaper, plane, stride == SHORT_BATCH)
                      : 0;
    if (skipped > 0) {
      plane += skipped;
      stride = SHORT_BATCH;
      continue;
    }

    int count = MIN(stride, last + 1 - plane);
    if (occupancy != NULL && occupancy->to_own_rows != NULL)
      batch->default_row = keeps_to_default_row(occupancy, &leaper, plane, &count, &default_until);
    sample_planes(k, p, plane, count, batch);
    plane += count;
    if (batch->end == 0) {
      stride = SHORT_BATCH;
      continue;
    }

    if (!p->ready)
      make_ready(k, p);
    if (vlx_blend_reduces_values(mode))
      reduce_values(k, p, batch);
    else
      blend_colors(k, p, batch);

    /* Longer batches run faster, but waste more where rays are about to end. */
    if (can_end && !v_any(v_less_equal(v_splat(FAINT), p->clearness) &
                          v_less(v_splat(plane - 0.5F), to) & lanes))
      return;
    stride = batch->end == count ? MIN(2 * stride, BATCH) : SHORT_BATCH;
  }
}

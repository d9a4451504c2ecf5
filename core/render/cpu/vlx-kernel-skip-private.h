/* The CPU kernel: empty-space skipping, and adaptive sampling.
 *
 * A beam is a square of a few packets, which share this work. Along it, the sample planes are taken
 * in slabs of 32. Far from anything visible, the occupancy's distance map says how many planes to
 * jump. Near it, the beam surveys a slab: each lane takes a pair of planes, and looks up the blocks
 * that the beam touches there. The survey is kept for the beam's other packets.
 *
 * From a survey, each packet plans its stretches. It leaves out the pairs that are empty, and takes
 * one sample for 2, 4 or 8 planes where they are too much alike for the difference to show. */
#pragma once

#include "render/cpu/vlx-kernel-packet-private.h"

#define SLAB 32
#define PAIRS (SLAB / 2)
#define NO_SLAB G_MAXINT
#define KEPT_SURVEYS 32
#define SHORTEST_JUMP 4 /* planes; a survey is quicker than jumps that are shorter */
#define WIDEST_SURVEY 6 /* blocks; across more, it is quicker to take every sample */

/* What a beam meets in a slab. Masks have a bit for each plane. */
typedef struct {
  /* For each pair of planes: the greatest contrast, per mm, or in `maximum` and `minimum` the
   * greatest index of a bound. */
  vf level[PAIRS / LANES];
  guint32 occupied;
  guint32 own_rows; /* where a label may have a row of its own */
  int slab;         /* its first plane is SLAB × this; NO_SLAB after the last */
  int asked_for;    /* all slabs from this one up to it are empty */
} Survey;

typedef struct {
  Survey surveys[KEPT_SURVEYS];
  Bounds bounds;
  xyz per_fall, per_rise; /* planes for each voxel that the bounds' sides move outward */
  xyz side, per_side;     /* of a block, in voxels */
  xyz last_block, last_voxel;
  VlxInterval occupied; /* the depths at which it touches the box around all occupied blocks */
  VlxInterval inner;    /* and at which it lies between the volume's outermost voxel centres */
  gboolean on_planes;   /* within those, no ray reads the volume between two planes of a slab */
  guint32 kept;         /* a bit for each of the surveys that belongs to this beam */
} Beam;

/* The stretches that are left of a slab, as masks of their first and their last planes. */
typedef struct {
  guint32 firsts, lasts;
  int first_plane; /* of the slab */
} Plan;

/* Narrows @depths to where all three components of @at_zero + t × @rate are at least 0. */
VLX_INLINE void
keep_positive(xyz at_zero, xyz rate, VlxInterval *depths)
{
  ijk falls = rate < 0;
  xyz root = at_zero / xyz_max(xyz_max(rate, -rate), xyz_splat(1e-20F));

  depths->low = MAX(depths->low, -xyz_least(xyz_select(falls, xyz_splat(NOWHERE), root)));
  depths->high = MIN(depths->high, xyz_least(xyz_select(falls, root, xyz_splat(NOWHERE))));
}

/* The depths at which the beam's low corner is at least @low, and its high one at most @high. */
VLX_INLINE VlxInterval
find_depths_within(const VlxKernel *k, const Bounds *b, xyz low, xyz high)
{
  VlxInterval depths = {k->first_t, k->last_t};

  keep_positive(b->low - low, b->low_step, &depths);
  keep_positive(high - b->high, -b->high_step, &depths);
  return depths;
}

/* Once, before the beam is first used. */
static void
init_beam(const VlxKernel *k, Beam *beam)
{
  const VlxOccupancy *o = k->prepared != NULL ? k->prepared->occupancy : NULL;

  beam->last_voxel = xyz_float((ijk){k->volume.n[0], k->volume.n[1], k->volume.n[2], 1} - 1);
  if (o == NULL)
    return;
  beam->last_block = xyz_float((ijk){o->size[0], o->size[1], o->size[2], 1} - 1);
  beam->side = xyz_splat(o->side);
  beam->per_side = 1 / beam->side;
}

/* Makes it the beam whose first pixel is (@x, @y). With @has_spans, rays may be cut anywhere. */
static void
start_beam(const VlxKernel *k, Beam *beam, guint x, guint y, gboolean has_spans)
{
  const VlxOccupancy *o = k->prepared->occupancy;
  xyz origin, step, low = xyz_splat(-0.5F), high = beam->last_voxel + 0.5F;

  find_pixel_ray(&k->volume, x + 0.5, y + 0.5, &origin, &step);
  const Bounds b = beam->bounds = bound_rays(&k->volume, origin, step, k->beam_side);
  if (o != NULL) {
    low = (xyz){o->low.x, o->low.y, o->low.z};
    high = (xyz){o->high.x, o->high.y, o->high.z};
  }
  /* With its corners swapped, a box is within another just where it touches it. */
  beam->occupied =
      find_depths_within(k, &(Bounds){b.high, b.high_step, b.low, b.low_step}, low, high);
  beam->inner = find_depths_within(k, &b, xyz_splat(0), beam->last_voxel);
  beam->per_fall = 1 / xyz_max(-b.low_step, xyz_splat(1e-12F));
  beam->per_rise = 1 / xyz_max(b.high_step, xyz_splat(1e-12F));
  beam->on_planes = !has_spans && !k->prepared->pre_integrated;
  beam->kept = 0;
}

/* How many planes from @plane on have the whole beam in the empty cube around its middle. */
VLX_INLINE int
count_empty_planes(const VlxOccupancy *o, const Beam *beam, int plane)
{
  const Bounds *b = &beam->bounds;
  float t = plane - 0.5F;
  xyz low = b->low + t * b->low_step, high = b->high + t * b->high_step;
  ijk block = xyz_trunc(
      xyz_min(xyz_max((low + high) * 0.5F * beam->per_side, xyz_splat(0)), beam->last_block));
  int distance =
      o->distance[((guint)block[2] * o->size[1] + (guint)block[1]) * o->size[0] + (guint)block[0]];

  if (distance == 0)
    return 0;

  /* The cube goes on for ever where it meets the volume's side. */
  xyz from = xyz_float(block - distance + 1) * beam->side;
  xyz to = xyz_float(block + distance) * beam->side;
  xyz below = xyz_select(from <= 0, xyz_splat(1e9F), low - from);
  xyz above = xyz_select(to > beam->last_voxel, xyz_splat(1e9F), to - high);
  float planes = xyz_least(xyz_min(below * beam->per_fall, above * beam->per_rise));
  return planes >= 1 ? (int)MIN(planes, 1e6F) : 0;
}

/* A box of blocks for each lane. */
typedef struct {
  vi first[3], last[3];
} BlockBoxes;

/* The blocks that the beam touches between the depths @near and @far. Behind the eye, where its
 * bounds are inside out, that is any one block. */
VLX_INLINE BlockBoxes
find_blocks(const Beam *beam, vf near, vf far)
{
  const Bounds *b = &beam->bounds;
  BlockBoxes boxes;

  for (int a = 0; a < 3; a++) {
    vf low = b->low[a] + v_min(near * b->low_step[a], far * b->low_step[a]);
    vf high = b->high[a] + v_max(near * b->high_step[a], far * b->high_step[a]);
    boxes.first[a] = v_trunc(v_clamp(low * beam->per_side[0], 0, beam->last_block[a]));
    boxes.last[a] = v_trunc(v_clamp(v_max(high, low) * beam->per_side[0], 0, beam->last_block[a]));
  }
  return boxes;
}

/* Adds @stride to the lanes of *@at that have not reached @last. FALSE if all have. */
VLX_INLINE gboolean
advance(vi *at, vi last, int stride)
{
  vm more = ~v_same(*at, last);

  *at += v_keep_int(more, v_splat_int(stride));
  return v_any(more);
}

/* The greatest contrast in each box, with VLX_CONTRAST_OWN_ROWS if any block has that; or with
 * @bounds, the greatest bound. Each load takes two neighbours along x, of which the second may lie
 * beyond the box. The arrays have room for that. */
VLX_INLINE vi
find_greatest(const VlxOccupancy *o, const BlockBoxes *boxes, gboolean bounds)
{
  const int row = o->size[0], layer = row * o->size[1];
  const vi first_y = boxes->first[1] * row, last_y = boxes->last[1] * row;
  const vi first_z = boxes->first[2] * layer, last_z = boxes->last[2] * layer;
  const vi last_x = boxes->first[0] + ((boxes->last[0] - boxes->first[0]) & ~1);
  const int first_half = G_BYTE_ORDER == G_LITTLE_ENDIAN ? 0 : 16;
  vi x = boxes->first[0], contrasts = {0}, flags = {0};
  vf bound = {0};

  do {
    const vm both = ~v_same(x, boxes->last[0]);
    const vi wanted =
        v_select_int(both, v_splat_int(GINT32_TO_LE(0xFFFF)), v_splat_int(GINT32_TO_LE(0xFF)));
    vi z = first_z, pair[2];
    do {
      vi y = first_y;
      do {
        if (bounds) {
          v_load_pairs((const guint8 *)o->bound, x + y + z, 4, &pair[0], &pair[1]);
          bound = v_max(v_max(v_float(pair[0] >> first_half & 0xFFFF),
                              v_keep(both, v_float(pair[1] >> first_half & 0xFFFF))),
                        bound);
        } else {
          vi codes = v_load(o->contrast, x + y + z, 1) & wanted;
          contrasts = v_max_bytes(codes & VLX_CONTRAST_UNBOUNDED * 0x01010101, contrasts);
          flags |= codes;
        }
      } while (advance(&y, last_y, row));
    } while (advance(&z, last_z, layer));
  } while (advance(&x, last_x, 2));

  if (bounds)
    return v_trunc(bound);
  contrasts >>= first_half;
  flags >>= first_half;
  return (v_max_bytes(contrasts, contrasts >> 8) & 0xFF) |
         ((flags | flags >> 8) & VLX_CONTRAST_OWN_ROWS);
}

/* Moves bit i of each half of @bits to bit 2i of that half. */
VLX_INLINE guint64
spread_bits(guint64 bits)
{
  bits = (bits | bits << 8) & 0x00FF00FF00FF00FF;
  bits = (bits | bits << 4) & 0x0F0F0F0F0F0F0F0F;
  bits = (bits | bits << 2) & 0x3333333333333333;
  return (bits | bits << 1) & 0x5555555555555555;
}

/* The plane whose stretch holds the depth @t. */
VLX_INLINE int
plane_at(float t)
{
  return floorf(t + 0.5F);
}

VLX_INLINE int
slab_of(int plane)
{
  return (plane & -SLAB) / SLAB;
}

/* The bits of @slab for the planes from @first to @last. */
VLX_INLINE guint32
planes_between(int slab, int first, int last)
{
  int from = CLAMP(first - slab * SLAB, 0, SLAB), to = CLAMP(last + 1 - slab * SLAB, 0, SLAB);
  return ((1ULL << to) - 1) & ~((1ULL << from) - 1);
}

/* Only the pairs with planes from @first to @last can be occupied. */
VLX_INLINE void
survey_slab(const VlxKernel *k, const Beam *beam, int first, int last, Survey *survey)
{
  const VlxOccupancy *o = k->prepared->occupancy;
  const guint32 planes = planes_between(survey->slab, first & ~1, last | 1);
  const float start = survey->slab * SLAB;
  guint64 pairs = 0; /* those that are occupied, and from bit 32 on those with own rows */

  survey->occupied = survey->own_rows = planes;
  for (int i = 0; i < PAIRS / LANES; i++)
    survey->level[i] = v_splat(INFINITY);
  if (o == NULL || xyz_least(WIDEST_SURVEY * beam->side - extent_at(&beam->bounds, start + SLAB) -
                             2 * xyz_max(beam->bounds.low_step, -beam->bounds.low_step)) < 0)
    return;

  for (int i = 0; i < PAIRS / LANES; i++) {
    if ((planes >> 2 * LANES * i & ((1ULL << 2 * LANES) - 1)) == 0)
      continue;

    /* A stretch that is cut short is sampled up to half a step from its plane. */
    vf plane = start + 2 * (v_lane_numbers() + (float)(LANES * i));
    vm whole = v_less_equal(v_splat(beam->on_planes ? beam->inner.low + 0.5F : NOWHERE), plane) &
               v_less_equal(plane, v_splat(beam->inner.high - 1.5F));
    vf margin = v_keep(~whole, v_splat(0.5F));
    BlockBoxes boxes = find_blocks(beam, plane - margin, plane + 1 + margin);
    if (o->bound != NULL) {
      survey->level[i] = v_float(find_greatest(o, &boxes, TRUE));
      continue;
    }

    vi codes = find_greatest(o, &boxes, FALSE), contrast = codes & VLX_CONTRAST_UNBOUNDED;
    survey->level[i] = v_select(v_same(contrast, v_splat_int(VLX_CONTRAST_UNBOUNDED)),
                                v_splat(INFINITY), v_float(contrast) * o->contrast_unit);
    pairs |= ((guint64)v_bits(~v_same(contrast, (vi){0})) |
              (guint64)v_bits(~v_same(codes, contrast)) << 32)
             << LANES * i;
  }
  if (o->bound == NULL) {
    pairs = spread_bits(pairs) * 3;
    survey->occupied &= pairs;
    survey->own_rows = pairs >> 32;
  }
}

static __attribute__((noinline)) void
survey_from(const VlxKernel *k, const Beam *beam, int slab, Survey *survey)
{
  const VlxOccupancy *o = k->prepared->occupancy;

  survey->asked_for = slab;
  survey->slab = NO_SLAB;
  if (!(beam->occupied.low <= beam->occupied.high))
    return;

  const int last = plane_at(beam->occupied.high);
  for (int plane = MAX(slab * SLAB, plane_at(beam->occupied.low)); plane <= last;) {
    int empty = o != NULL ? count_empty_planes(o, beam, plane) : 0;
    plane += empty;
    if (empty >= SHORTEST_JUMP || plane > last)
      continue;
    survey->slab = slab_of(plane);
    survey_slab(k, beam, plane, last, survey);
    if (survey->occupied != 0)
      return;
    plane = (survey->slab + 1) * SLAB;
  }
  survey->slab = NO_SLAB;
}

/* The first slab from @slab on in which the beam may meet anything. */
VLX_INLINE const Survey *
find_occupied_slab(const VlxKernel *k, Beam *beam, int slab)
{
  /* All that start before the occupied blocks ask the same question. */
  slab = MAX(slab, slab_of(plane_at(MIN(beam->occupied.low, k->last_t))));

  guint place = (guint)slab % KEPT_SURVEYS;
  Survey *survey = &beam->surveys[place];
  if (!(beam->kept >> place & 1) || survey->asked_for != slab)
    survey_from(k, beam, slab, survey);
  beam->kept |= 1U << place;
  return survey;
}

/* A bit for each pair whose level is at most @limit. */
VLX_INLINE guint64
pairs_up_to(const vf level[PAIRS / LANES], float limit)
{
  guint64 pairs = 0;

  for (int i = 0; i < PAIRS / LANES; i++)
    pairs |= (guint64)v_bits(v_less_equal(level[i], v_splat(limit))) << LANES * i;
  return pairs;
}

/* Covers @planes with stretches. One of n planes may miss what is on n − 1 of them, so it is taken
 * where n − 1 times the @contrast is at most @limit. */
VLX_INLINE Plan
plan_stretches(int slab, guint32 planes, const vf contrast[PAIRS / LANES], float limit)
{
  guint64 twos = limit > 0 ? pairs_up_to(contrast, limit) : 0;
  guint32 joined = 0; /* the planes that go with the one before them */

  if (twos != 0) {
    guint64 fours = pairs_up_to(contrast, limit / 3), eights = pairs_up_to(contrast, limit / 7);
    eights &= eights >> 1;
    guint64 second_halves = (fours & fours >> 1 & 0x5555) << 1 | (eights & eights >> 2 & 0x1111)
                                                                     << 2;
    guint64 spread = spread_bits(twos | second_halves << 32);
    joined = (spread << 1 | spread >> 32) & planes & planes << 1;
  }
  return (Plan){planes & ~joined, planes & ~(joined >> 1), slab * SLAB};
}

/* Takes up to @most stretches from the front of @plan, and returns the planes in them or between. */
VLX_INLINE guint32
take_stretches(Plan *plan, int most, Stretches *stretches)
{
  vi firsts[BATCH / LANES] = {0}, lasts[BATCH / LANES] = {0};
  guint32 from = plan->firsts & -plan->firsts;
  int count = 0, last;

  do {
    ((int *)firsts)[count] = __builtin_ctz(plan->firsts);
    ((int *)lasts)[count] = last = __builtin_ctz(plan->lasts);
    plan->firsts &= plan->firsts - 1;
    plan->lasts &= plan->lasts - 1;
  } while (++count < most && plan->firsts != 0);

  for (int i = 0; i < BATCH / LANES; i++) {
    ((vf *)stretches->middle)[i] = v_float(firsts[i] + lasts[i]) * 0.5F + (float)plan->first_plane;
    ((vf *)stretches->length)[i] = v_float(lasts[i] - firsts[i] + 1);
  }
  stretches->count = count;
  return (2U << last) - from;
}

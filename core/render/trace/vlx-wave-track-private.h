/* The CPU's path tracer: delta tracking through one volume.
 *
 * A ray draws an optical depth, and spends it on the majorants of the blocks that it crosses. Where
 * it runs out, the collision is real with the chance extinction / majorant. Otherwise the ray draws
 * again. So real collisions fall just where the extinction says, with no step and no bias. */
#pragma once

#include "render/trace/vlx-wave-matter-private.h"

#define MOST_STEPS 8 /* from block to block, between two rounds of collisions */
#define CARRIED_COLUMNS (G_STRUCT_OFFSET(VlxFlights, majorant) / sizeof(VlxFlightColumn))

typedef struct {
  const Tracing *tracing;
  const VlxKernel *kernel;
  const VlxTraceVolume *volume;
  int index; /* of the volume */
  guint use; /* a number for this volume and span */
  const float *from, *to;

  VlxFlights *flights;
  guint count;
} Tracker;

VLX_INLINE vf
draw_depth(vf share)
{
  return v_log2(share) * (float)-G_LN2;
}

/* Starts those of the rays from @i on that pass through the box around the visible blocks. */
static void
launch(Tracker *self, guint i)
{
  const Tracing *t = self->tracing;
  const VlxOccupancy *blocks = &self->volume->blocks;
  vf world[3], origin[3], direction[3];
  vf enter = AT(self->from, i), leave = v_min(AT(self->to, i), AT(t->rays->end, i));

  load_three(t->rays->origin, i, world);
  apply_map(&self->volume->to_voxel, world, 1, origin);
  load_three(t->rays->direction, i, world);
  apply_map(&self->volume->to_voxel, world, 0, direction);
  for (int a = 0; a < 3; a++) {
    direction[a] = not_zero(direction[a]);
    vf inverse = 1 / direction[a];
    vf low = ((float)blocks->low.v[a] - origin[a]) * inverse;
    vf high = ((float)blocks->high.v[a] - origin[a]) * inverse;
    enter = v_max(enter, v_min(low, high));
    leave = v_min(leave, v_max(low, high));
  }

  vm lanes = lanes_below(t->count, i) & v_less(enter, leave);
  if (!v_any(lanes))
    return;

  Dice dice = dice_of(t, INT_AT(t->rays->path, i));
  vu seed = seed_for_ray(t, &dice, i, self->use);
  vf share = to_share(hash(seed));
  if (self->use == 0 && t->bounce < VLX_STRATIFIED_BOUNCES)
    share = v_select(v_less(AT(t->rays->density, i), (vf){0}),
                     roll(&dice, t->bounce, VLX_DRAW_SHADOW_DISTANCE),
                     roll(&dice, t->bounce, VLX_DRAW_DISTANCE));

  VlxFlights *f = self->flights;
  Packing packing = v_packing(lanes);
  guint n = self->count;
  for (int a = 0; a < 3; a++) {
    store_packed(f->origin[a] + n, packing, origin[a] + enter * direction[a]);
    store_packed(f->direction[a] + n, packing, direction[a]);
  }
  store_packed(f->t + n, packing, (vf){0});
  store_packed(f->end + n, packing, leave - enter);
  store_packed(f->depth + n, packing, draw_depth(share));
  store_packed(f->seed + n, packing, (vf)seed);
  store_packed(f->ray + n, packing, (vf)(v_trunc(v_lane_numbers()) + (int)i));
  store_packed(f->entry + n, packing, enter);
  self->count += v_count(lanes);
}

/* Moves each flight that has not stopped to its collision, or else out of its block, or across the
 * empty cube around that. Returns how many can move on. */
static __attribute__((noinline)) guint
step(const Tracker *self, gboolean first)
{
  const VlxOccupancy *blocks = &self->volume->blocks;
  const int size[3] = {blocks->size[0], blocks->size[1], blocks->size[2]};
  const float side = blocks->side, densest = self->volume->densest;
  /* In blocks. It puts a ray on a wall into the block ahead, whatever the rounding. */
  const float nudge = MAX(MAX(size[0], size[1]), MAX(size[2], 1024)) * 0x1p-20F;
  VlxFlights *restrict f = self->flights;
  guint moving = 0;

  FOR_EACH_VECTOR (i, self->count) {
    vf t = AT(f->t, i), leave = AT(f->end, i), depth = AT(f->depth, i), cell[3];
    vf stopped_at = first ? (vf){0} : AT(f->majorant, i);
    vi index = {0};

    for (int a = 2; a >= 0; a--) {
      vf place = (AT(f->origin[a], i) + t * AT(f->direction[a], i)) * (1 / side) +
                 with_sign_of(v_splat(nudge), AT(f->direction[a], i));
      cell[a] = v_float(v_trunc(place + 2)) - 2;
      index = index * size[a] + v_trunc(v_clamp(cell[a], 0, size[a] - 1));
    }

    vi code = v_load(blocks->distance, index, 1) & (G_BYTE_ORDER == G_LITTLE_ENDIAN ? 0xFF : ~0);
    if (G_BYTE_ORDER == G_BIG_ENDIAN)
      code = (vi)((vu)code >> 24);
    vm empty = v_less(v_float(code), v_splat(VLX_FIRST_MAJORANT));
    vf reach = v_select(empty, v_float(code) - 0.5F, v_splat(0.5F));
    vf majorant = v_keep(~empty, densest * (vf)((code << VLX_MAJORANT_SHIFT) + VLX_MAJORANT_BIAS));
    for (int a = 0; a < 3; a++) {
      vf wall = (cell[a] + 0.5F + with_sign_of(reach, AT(f->direction[a], i))) * side;
      leave = v_min((wall - AT(f->origin[a], i)) / AT(f->direction[a], i), leave);
    }
    leave = v_max(leave, t * (1 + 0x1p-22F));

    vf spent = majorant * (leave - t);
    vm moves = v_less_equal(stopped_at, (vf){0}) & v_less(t, AT(f->end, i));
    vm stops = moves & v_less(depth, spent);
    AT(f->t, i) = v_select(stops, t + depth / majorant, v_select(moves, leave, t));
    AT(f->depth, i) = depth - v_keep(moves, spent);
    AT(f->majorant, i) = v_select(stops, majorant, stopped_at);
    moving += v_count(moves & ~stops & v_less(leave, AT(f->end, i)) & lanes_below(self->count, i));
  }
  return moving;
}

VLX_INLINE vm
find_collisions(const Tracker *self, guint i, GridRays *at)
{
  const VlxFlights *f = self->flights;
  vm lanes = lanes_below(self->count, i) & v_less((vf){0}, AT(f->majorant, i));
  vf point[3];

  for (int a = 0; a < 3; a++)
    point[a] = AT(f->origin[a], i) + AT(f->t, i) * AT(f->direction[a], i);
  *at = hold_points(point, lanes);
  return lanes;
}

/* The hottest loop. A cell whose corners are all too low to be seen, or all too high, is a block of
 * its own with the majorant 0, and the ray leaves it at once. */
VLX_INLINE void
read_plain_values(const Tracker *self, VlxElementType type)
{
  const VlxGrid *grid = &self->kernel->volume;
  const VlxInterval visible = self->kernel->visible_in_any_row;
  VlxFlights *restrict f = self->flights;

  FOR_EACH_VECTOR (i, self->count) {
    GridRays at;
    Cells cells;
    vi words[8];
    vf corners[8], low = v_splat(INFINITY), high = -low, clear = v_splat(ENDLESS);

    find_collisions(self, i, &at);
    find_cells(grid, &at, (vf){0}, &cells);
    vi index = cells.voxel[0] + (cells.voxel[1] + cells.voxel[2] * grid->n[1]) * grid->n[0];
    if (vlx_element_size(type) == 4)
      gather_words(grid, grid->data, &index, words);
    else
      gather_pairs(grid, grid->data, &index, vlx_element_size(type), words);
    for (int c = 0; c < 8; c++) {
      corners[c] = to_float(
          type, vlx_element_size(type) == 4 ? words[c] : (words[c / 2] >> 16 * (c & 1)) & 0xFFFF);
      low = v_min(low, corners[c]);
      high = v_max(high, corners[c]);
    }
    for (int a = 0; a < 3; a++) {
      vf wall =
          v_float(cells.voxel[a]) + 0.5F + with_sign_of(v_splat(0.5F), AT(f->direction[a], i));
      clear = v_min((wall - AT(f->origin[a], i)) / AT(f->direction[a], i), clear);
    }
    AT(f->value, i) = interpolate_corners(corners, cells.fraction);
    AT(f->clear, i) =
        v_keep(v_less(high, v_splat(visible.low)) | v_less(v_splat(visible.high), low), clear);
  }
}

static __attribute__((noinline)) void
read_values(const Tracker *self)
{
  const VlxKernel *k = self->kernel;

  switch (k->plain_values && !k->volume.is_huge ? (int)k->volume.type : -1) {
#define READ_PLAIN(type, T)        \
  case type:                       \
    read_plain_values(self, type); \
    break;
    VLX_FOR_ELEMENT_TYPES(READ_PLAIN)
#undef READ_PLAIN
  default:
    FOR_EACH_VECTOR (i, self->count) {
      GridRays at;
      vm lanes = find_collisions(self, i, &at);
      AT(self->flights->value, i) = v_any(lanes) ? read_any_value(k, &at) : (vf){0};
      AT(self->flights->clear, i) = (vf){0};
    }
  }
}

VLX_INLINE vf
find_extinction(const Tracker *self, guint i)
{
  const VlxPreparedVolume *prepared = self->kernel->prepared;
  const VlxPalette *palette = prepared->palette;
  vf value = AT(self->flights->value, i);

  if (prepared->scalars && prepared->labels == NULL && palette->optical && !prepared->non_finite) {
    const VlxLookup *row = &palette->slots[palette->n_slots - 1].value;
    vi entry = v_trunc(v_clamp(value * row->scale + row->bias, 0, row->last));
    return (vf)v_load((const guint8 *)&palette->entries[(gsize)row->first][3], entry << 2, 4) *
           (float)-G_LN2;
  }

  GridRays at;
  Matter matter = {0};
  vm lanes = find_collisions(self, i, &at);
  if (v_any(lanes))
    classify(self->kernel, self->volume, &at, value, lanes, &matter);
  return matter.extinction;
}

/* Decides the collisions, and keeps the flights that go on. */
static __attribute__((noinline)) void
collide(Tracker *self)
{
  VlxFlights *f = self->flights;
  VlxFlightColumn *columns = (VlxFlightColumn *)f;
  VlxRayQueue *rays = self->tracing->rays;
  guint kept = 0;

  FOR_EACH_VECTOR (i, self->count) {
    vm lanes = lanes_below(self->count, i), stopped = lanes & v_less((vf){0}, AT(f->majorant, i));
    vu seed = (vu)INT_AT(f->seed, i);
    vm real =
        stopped & v_less(to_share(hash(seed + 1)) * AT(f->majorant, i), find_extinction(self, i));

    FOR_EACH_LANE (lane, real) {
      int ray = INT_AT(f->ray, i)[lane];
      rays->end[ray] = f->entry[i + lane] + f->t[i + lane];
      memcpy(&rays->met[ray], &self->index, sizeof self->index);
    }
    AT(f->t, i) = v_max(AT(f->t, i), v_keep(stopped, AT(f->clear, i)));
    AT(f->depth, i) = v_select(stopped, draw_depth(to_share(hash(seed + 2))), AT(f->depth, i));
    INT_AT(f->seed, i) = (vi)(seed + (vu)v_keep_int(stopped, v_splat_int(2)));

    lanes &= ~real & v_less(AT(f->t, i), AT(f->end, i));
    Packing packing = v_packing(lanes);
    for (gsize c = 0; c < CARRIED_COLUMNS; c++)
      store_packed(columns[c] + kept, packing, AT(columns[c], i));
    kept += v_count(lanes);
  }
  self->count = kept;
}

/* Ends each ray at its first collision between @from and @to, if that comes before its end. Tracking
 * the volumes one after another gives the collisions of their summed extinction. */
static void
track(const Tracing *t, guint index, guint span, const float *from, const float *to)
{
  const VlxFrame *frame = t->pass->frame;
  Tracker self = {t,
                  &t->kernels[index],
                  &t->scene->volumes[index],
                  index,
                  span * frame->n_volumes + index,
                  from,
                  to,
                  &t->wave->flights};

  if (frame->volumes[index].tints || self.volume->blocks.low.x > self.volume->blocks.high.x)
    return;
  for (guint next = 0, round = 1; next < t->count || self.count > 0; round++) {
    for (; next < t->count && self.count + LANES <= VLX_WAVE_FLIGHTS; next += LANES)
      launch(&self, next);
    for (int i = 0; i < MOST_STEPS; i++)
      if (step(&self, i == 0) <= self.count / 2)
        break;
    read_values(&self);
    collide(&self);
    if (round % 32 == 0 && g_cancellable_is_cancelled(frame->cancellable))
      return;
  }
}

/* The kernel: the values, labels and colours that rays find in the volumes. */
#pragma once

#include "render/cpu/vlx-kernel-packet-private.h"

/* For the four voxels around a cell. */
VLX_INLINE void
cubic_weights(vf share, vf weights[4])
{
  for (int side = 0; side < 2; side++) {
    vf x = side == 0 ? share : 1 - share, rest = 1 - x;
    weights[1 + side] = VLX_MITCHELL_INNER(float, x);
    weights[side == 0 ? 0 : 3] = VLX_MITCHELL_OUTER(float, rest);
  }
}

/* As differences from one of the values, so that a constant stays exactly itself. */
static vf
mix_cubic(const vf values[64], const vf share[3])
{
  vf weights[3][4], sum = {0}, centre = values[21];

  for (int a = 0; a < 3; a++)
    cubic_weights(share[a], weights[a]);
  for (int i = 0; i < 16; i++) {
    vf row = {0};
    for (int x = 0; x < 4; x++)
      row += weights[0][x] * (values[4 * i + x] - centre);
    sum += weights[1][i & 3] * weights[2][i >> 2] * row;
  }
  return centre + sum;
}

/* The voxels that the scene's filter reads, as bits. Returns how many there are. */
static int
read_taps(const VlxKernel *k, const VlxGrid *grid, const Track *track, vf t, int component,
          Cells *cells, vi taps[64])
{
  if (k->settings->filter == VLX_FILTER_NEAREST) {
    find_nearest(grid, track, t, cells->voxel);
    taps[0] = read_voxels(grid, cells->voxel, component);
    return 1;
  }
  find_cells(grid, track, t, cells);
  if (k->settings->filter == VLX_FILTER_CUBIC) {
    read_surroundings(grid, cells, component, taps);
    return 64;
  }
  read_corners(grid, cells, component, taps);
  return 8;
}

VLX_INLINE vf
mix_taps(const vf *taps, int count, const Cells *cells)
{
  return count == 1   ? taps[0]
         : count == 8 ? mix_corners(taps, cells->share)
                      : mix_cubic(taps, cells->share);
}

/* One component's taps as numbers. Those that are not finite become the nearest voxel's, so the
 * result is not finite just where that one is not. */
static int
read_tap_values(const VlxKernel *k, const Packet *p, vf t, int component, Cells *cells,
                vf values[64])
{
  vi bits[64], voxel[3];
  int count = read_taps(k, &k->volume, &p->volume, t, component, cells, bits);

  for (int i = 0; i < count; i++)
    values[i] = to_float(k->volume.type, bits[i]);
  if (k->prepared->non_finite) {
    find_nearest(&k->volume, &p->volume, t, voxel);
    vf nearest = (vf)read_voxels(&k->volume, voxel, component);
    for (int i = 0; i < count; i++)
      values[i] = v_select(v_finite(values[i]) & v_finite(nearest), values[i], nearest);
  }
  return count;
}

static vf
read_value(const VlxKernel *k, const Packet *p, const Place *place)
{
  const VlxGrid *grid = &k->volume;
  Cells cells;
  vf values[64];

  if (k->plain_values) {
    Blocks blocks;
    plan_blocks(grid, &p->volume, place->plane, 1, find_footprint(grid, &p->volume, place->plane),
                &blocks);
    if (grid->element == 1)
      return read_linear(grid, &p->volume, place, &blocks, 0, 1);
    if (grid->element == 2)
      return read_linear(grid, &p->volume, place, &blocks, 0, 2);
    return read_linear(grid, &p->volume, place, &blocks, 0, 4);
  }
  int count = read_tap_values(k, p, place->t, 0, &cells, values);
  return mix_taps(values, count, &cells);
}

/* Cuts the stretch that @plane owns to the span. */
VLX_INLINE void
place_sample(const Packet *p, float plane, Place *place, vf *length)
{
  vf start = v_max(v_splat(plane - 0.5F), p->enter), end = v_min(v_splat(plane + 0.5F), p->leave);

  *length = end - start;
  *place = (Place){(start + end) * 0.5F, plane, v_less(start, end)};
}

VLX_INLINE vm
may_be_seen(const VlxKernel *k, const Batch *batch, vf low, vf high)
{
  const float *seen = k->seen[batch->default_row];
  return v_less_equal(v_splat(seen[0]), high) & v_less_equal(low, v_splat(seen[1]));
}

/* Gives sample @i its value, and returns its bit if anything can be seen of it. */
VLX_INLINE guint
set_value(const VlxKernel *k, Batch *batch, int i, vf value)
{
  Sample *s = &batch->samples[i];
  vm lanes = s->place.lanes & may_be_seen(k, batch, value, value);

  s->value = value;
  s->place.lanes = lanes;
  return (guint)v_any(lanes) << i;
}

/* The next three functions read the batch's planes, and add a bit to *@kept for each that may be
 * seen. They find the places in one loop and load in another, since the processor overlaps more
 * turns of a short loop. Those for blocks return a bit for each plane on which a ray fell outside.
 */
#ifdef VLX_SIMD_BLOCKS
VLX_INLINE guint
sample_small_blocks(const VlxKernel *restrict k, const Packet *restrict p, float plane, int size,
                    Batch *restrict batch, guint *kept)
{
  const int count = batch->end;
  guint missed = 0;

  for (int i = 0; i < count; i++) {
    Sample *s = &batch->samples[i];
    Place place;
    place_sample(p, plane + i, &place, &s->length);
    if (count > SHORT_BATCH)
      fetch_ahead(&k->volume, &batch->blocks, i, size, SMALL_BLOCK);
    missed |=
        (guint)v_any(find_in_small_block(&k->volume, &p->volume, &place, &batch->blocks, i, &s->in))
        << i;
    s->place = place;
  }
  for (int i = 0; i < count; i++)
    *kept |= set_value(k, batch, i, read_small_block(&k->volume, &batch->samples[i].in, size));
  return missed;
}

VLX_INLINE guint
sample_slices(const VlxKernel *restrict k, const Packet *restrict p, float plane, int size,
              Batch *restrict batch, guint *kept)
{
  const int count = batch->end, slices = batch->blocks.footprint;
  Cells cells[BATCH];
  guint missed = 0;

  for (int i = 0; i < count; i++) {
    Sample *s = &batch->samples[i];
    Place place;
    place_sample(p, plane + i, &place, &s->length);
    missed |= (guint)v_any(find_in_slices(&p->volume, &place, &batch->blocks, i, &cells[i])) << i;
    s->place = place;
    s->in.first = NOT_LOCATED;
  }
  for (int i = 0; i < count; i++) {
    fetch_ahead(&k->volume, &batch->blocks, i, size, slices);
    *kept |= set_value(k, batch, i,
                       read_slices(&k->volume, block_start(&k->volume, &batch->blocks, i), slices,
                                   &cells[i], size));
  }
  return missed;
}
#endif

VLX_INLINE void
sample_by_gathering(const VlxKernel *restrict k, const Packet *restrict p, float plane,
                    guint planes, int size, Batch *restrict batch, guint *kept)
{
  const VlxGrid *grid = &k->volume;

  for (guint left = planes; left != 0; left &= left - 1) {
    int i = __builtin_ctz(left);
    Sample *s = &batch->samples[i];
    Place place;
    Cells cells;
    place_sample(p, plane + i, &place, &s->length);
    find_cells(grid, &p->volume, place.t, &cells);
    s->place = place;
    s->in.first = grid->wide ? NOT_LOCATED : IN_WHOLE_GRID;
    s->in.index = (vi)((vu)cells.voxel[0] +
                       ((vu)cells.voxel[1] + (vu)cells.voxel[2] * grid->n[1]) * grid->n[0]);
    for (int a = 0; a < 3; a++)
      s->in.share[a] = cells.share[a];
  }
  for (guint left = planes; left != 0; left &= left - 1) {
    int i = __builtin_ctz(left);
    const Sample *s = &batch->samples[i];
    *kept |= set_value(k, batch, i,
                       grid->wide ? read_linear_slowly(grid, &p->volume, s->place.t)
                                  : gather_cells(grid, grid->data, s->in.index, s->in.share, size));
  }
}

VLX_INLINE void
sample_plain_values(const VlxKernel *restrict k, const Packet *restrict p, float plane, int count,
                    int size, Batch *restrict batch)
{
  guint kept = 0, missed = (1U << count) - 1;

#ifdef VLX_SIMD_BLOCKS
  int footprint = find_footprint(&k->volume, &p->volume, plane + count);
  plan_blocks(&k->volume, &p->volume, plane, count, footprint, &batch->blocks);
  if (footprint == SMALL_BLOCK)
    missed = sample_small_blocks(k, p, plane, size, batch, &kept);
  else if (footprint != GATHER && size < 4)
    missed = sample_slices(k, p, plane, size, batch, &kept);
#endif
  if (missed != 0) {
    kept &= ~missed;
    sample_by_gathering(k, p, plane, missed, size, batch, &kept);
  }
  keep_samples(batch, kept);
}

/* The hottest loops, compiled for each size of element. */
static __attribute__((noinline)) void
sample_plain(const VlxKernel *k, const Packet *p, float plane, int count, Batch *batch)
{
  if (k->volume.element == 1)
    sample_plain_values(k, p, plane, count, 1, batch);
  else if (k->volume.element == 2)
    sample_plain_values(k, p, plane, count, 2, batch);
  else
    sample_plain_values(k, p, plane, count, 4, batch);
}

/* The values at both ends of each stretch. A stretch that is not cut starts where the last ended.
 */
static void
sample_ends(const VlxKernel *k, const Packet *p, float plane, int count, Batch *batch)
{
  guint kept = 0;
  vf carried = {0};
  vm carried_lanes = v_no_lanes();

  for (int i = 0; i < count; i++) {
    Sample *s = &batch->samples[i];
    place_sample(p, plane + i, &s->place, &s->length);
    locate(&k->volume, &p->volume, &s->place, &s->in);
    Place start = {v_max(v_splat(plane + i - 0.5F), p->enter), plane + i - 0.5F, s->place.lanes};
    Place end = {v_min(v_splat(plane + i + 0.5F), p->leave), plane + i + 0.5F, s->place.lanes};
    s->earlier = v_any(start.lanes & ~carried_lanes) ? read_value(k, p, &start) : carried;
    s->value = carried = read_value(k, p, &end);
    carried_lanes = end.lanes;
    if (k->prepared->non_finite) {
      vf middle = read_value(k, p, &s->place);
      s->earlier = v_select(v_finite(s->earlier), s->earlier, middle);
      s->value = v_select(v_finite(s->value), s->value, middle);
      s->place.lanes &= v_finite(middle);
    }
    s->place.lanes &=
        may_be_seen(k, batch, v_min(s->earlier, s->value), v_max(s->earlier, s->value));
    kept |= (guint)v_any(s->place.lanes) << i;
  }
  keep_samples(batch, kept);
}

/* Premultiplied. */
static void
read_direct(const VlxKernel *k, const Packet *p, Sample *s)
{
  vf taps[4][64];
  Cells cells;
  int count = 8;

  if (k->volume.components == 1) { /* four bytes, read as one word */
    vi words[64];
    if (k->settings->filter == VLX_FILTER_LINEAR)
      read_corner_words(&k->volume, &p->volume, s->place.t, &s->in, cells.share, words);
    else
      count = read_taps(k, &k->volume, &p->volume, s->place.t, 0, &cells, words);
    for (int c = 0; c < 4; c++)
      for (int i = 0; i < count; i++)
        taps[c][i] = v_float(words[i] >> 8 * c & 0xFF) * (1.0F / 255);
  } else {
    for (int c = 0; c < k->volume.components; c++) {
      count = read_tap_values(k, p, s->place.t, c, &cells, taps[c]);
      s->place.lanes &= v_finite(taps[c][0]);
      for (int i = 0; i < count; i++)
        taps[c][i] = v_clamp(taps[c][i] * k->prepared->direct_scale, 0, 1);
    }
    for (int i = 0; i < count && k->volume.components == 3; i++)
      taps[3][i] = v_max(v_max(taps[0][i], taps[1][i]), taps[2][i]);
  }

  s->color[3] = v_clamp(mix_taps(taps[3], count, &cells), 0, 1);
  for (int c = 0; c < 3; c++) {
    for (int i = 0; i < count; i++)
      taps[c][i] *= taps[3][i];
    s->color[c] = v_min(v_max(mix_taps(taps[c], count, &cells), (vf){0}), s->color[3]);
  }
  s->value = v_max(v_max(s->color[0], s->color[1]), s->color[2]);
}

static void
sample_generally(const VlxKernel *k, const Packet *p, float plane, int count, Batch *batch)
{
  guint kept = 0;

  for (int i = 0; i < count; i++) {
    Sample *s = &batch->samples[i];
    place_sample(p, plane + i, &s->place, &s->length);
    locate(&k->volume, &p->volume, &s->place, &s->in);
    s->value = (vf){0};
    if (k->prepared->direct) {
      read_direct(k, p, s);
    } else if (k->prepared->scalars) {
      s->value = read_value(k, p, &s->place);
      s->place.lanes &= may_be_seen(k, batch, s->value, s->value) & v_finite(s->value);
    }
    kept |= (guint)v_any(s->place.lanes) << i;
  }
  keep_samples(batch, kept);
}

/* Fills @batch from @count planes, leaving out those on which nothing can be seen. */
VLX_INLINE void
sample_planes(const VlxKernel *k, const Packet *p, float plane, int count, Batch *batch)
{
  batch->blocks.footprint = GATHER;
  batch->first = 0;
  batch->end = count;
  if (k->prepared->pre_integrated)
    sample_ends(k, p, plane, count, batch);
  else if (k->plain_values)
    sample_plain(k, p, plane, count, batch);
  else
    sample_generally(k, p, plane, count, batch);
}

VLX_INLINE void
corner_weights(const vf share[3], float scale, vf weights[8])
{
  const vf z[2] = {scale - share[2] * scale, share[2] * scale};

  for (gsize i = 0; i < 4; i++) {
    vf yz = z[i >> 1] * (i & 1 ? share[1] : 1 - share[1]);
    weights[2 * i + 1] = yz * share[0];
    weights[2 * i] = yz * (1 - share[0]);
  }
}

/* The label with the most weight among the corners; of equals, the first. */
static vi
read_smooth_label(const VlxGrid *grid, const Track *track, vf t)
{
  Cells cells;
  vi corners[8];
  vf weights[8], most = v_splat(-1);
  vm mixed = v_no_lanes();

  find_cells(grid, track, t, &cells);
  read_corners(grid, &cells, 0, corners);
  for (int i = 1; i < 8; i++)
    mixed |= ~v_same(corners[i], corners[0]);

  vi winner = corners[0];
  corner_weights(cells.share, 1, weights);
  for (int i = 0; i < 8 && v_any(mixed); i++) {
    vf sum = {0};
    for (int j = i; j < 8; j++)
      sum += v_keep(v_same(corners[i], corners[j]), weights[j]);
    winner = v_select_int(v_less(most, sum), corners[i], winner);
    most = v_max(most, sum);
  }
  return winner;
}

VLX_INLINE vi
read_label(const VlxKernel *k, const Packet *p, const Sample *s)
{
  const VlxGrid *grid = &k->labels;
  const Track *track = k->shared_grid ? &p->volume : &p->labels;
  const Place *place = &s->place;
  InBlock own;
  vi slot;

  if (k->settings->smooth_labels) {
    slot = read_smooth_label(grid, track, place->t);
  } else {
    locate(grid, track, place, &own);
    slot = read_nearest(grid, track, place->t, &own);
  }
  for (int a = 0; a < 3 && !k->shared_grid; a++) {
    vf from_middle = v_abs(track_position(track, place->t, a) - (grid->n[a] - 1) * 0.5F);
    slot = v_select_int(v_less(v_splat(grid->n[a] * 0.5F), from_middle),
                        v_splat_int(k->prepared->labels->outside), slot);
  }
  return slot;
}

VLX_INLINE vi
default_slot(const VlxKernel *k)
{
  return v_splat_int((k->prepared->palette->n_slots - 1) * sizeof(VlxSlot));
}

static __attribute__((noinline)) void
sample_labels(const VlxKernel *restrict k, const Packet *restrict p, Batch *restrict batch)
{
  const int size = sizeof(VlxSlot);

  if (batch->default_row) {
    FOR_EACH_SAMPLE (s, batch)
      s->slot = default_slot(k);
  } else if (k->shared_grid && !k->settings->smooth_labels) {
    FOR_EACH_SAMPLE (s, batch)
      s->slot = read_nearest(&k->labels, &p->volume, s->place.t, &s->in) * size;
  } else {
    FOR_EACH_SAMPLE (s, batch)
      s->slot = read_label(k, p, s) * size;
  }
}

/* The CPU kernel: sampling. It finds the values, labels and colours on a batch's stretches. */
#pragma once

#include "render/cpu/vlx-kernel-packet-private.h"

/* For the four voxels around a cell. */
VLX_INLINE void
cubic_weights(vf fraction, vf weights[4])
{
  for (int side = 0; side < 2; side++) {
    vf x = side == 0 ? fraction : 1 - fraction, rest = 1 - x;
    weights[1 + side] = VLX_MITCHELL_INNER(float, x);
    weights[side == 0 ? 0 : 3] = VLX_MITCHELL_OUTER(float, rest);
  }
}

/* As differences from one of the values, so that a constant stays exactly itself. */
static vf
interpolate_cubic(const vf values[64], const vf fraction[3])
{
  vf weights[3][4], sum = {0}, centre = values[21];

  for (int a = 0; a < 3; a++)
    cubic_weights(fraction[a], weights[a]);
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
read_taps(const VlxKernel *k, const VlxGrid *grid, const GridRays *rays, vf t, int component,
          Cells *cells, vi taps[64])
{
  if (k->settings->filter == VLX_FILTER_NEAREST) {
    find_nearest(grid, rays, t, cells->voxel);
    taps[0] = read_voxels(grid, cells->voxel, component);
    return 1;
  }
  find_cells(grid, rays, t, cells);
  if (k->settings->filter == VLX_FILTER_CUBIC) {
    read_surroundings(grid, cells, component, taps);
    return 64;
  }
  read_corners(grid, cells, component, taps);
  return 8;
}

VLX_INLINE vf
interpolate_taps(const vf *taps, int count, const Cells *cells)
{
  return count == 1   ? taps[0]
         : count == 8 ? interpolate_corners(taps, cells->fraction)
                      : interpolate_cubic(taps, cells->fraction);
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

/* The stored value at @t, by the scene's filter. Most of @lanes are at the depth @plane. */
static vf
read_value(const VlxKernel *k, const Packet *p, vf t, float plane, vm lanes)
{
  const VlxGrid *grid = &k->volume;
  Cells cells;
  vf values[64];

  if (k->plain_values) {
    Location at;
    locate(grid, &p->volume, t, plane, lanes, &at);
    switch (grid->type) {
    case VLX_ELEMENT_TYPE_UINT8:
      return read_linear(grid, &p->volume, t, &at, VLX_ELEMENT_TYPE_UINT8);
    case VLX_ELEMENT_TYPE_UINT16:
      return read_linear(grid, &p->volume, t, &at, VLX_ELEMENT_TYPE_UINT16);
    case VLX_ELEMENT_TYPE_INT16:
      return read_linear(grid, &p->volume, t, &at, VLX_ELEMENT_TYPE_INT16);
    default:
      return read_linear(grid, &p->volume, t, &at, VLX_ELEMENT_TYPE_FLOAT32);
    }
  }
  int count = read_tap_values(k, p, t, 0, &cells, values);
  return interpolate_taps(values, count, &cells);
}

/* Cuts stretch @i to each ray's span, and returns the middle of what is left. */
VLX_INLINE vf
place_sample(const Packet *p, Batch *batch, int i, gboolean inside)
{
  vf t = v_splat(batch->stretches.middle[i]), length = v_splat(batch->stretches.length[i]);

  if (!inside) {
    vf near = v_max(t - 0.5F * length, p->near), far = v_min(t + 0.5F * length, p->far);
    t = (near + far) * 0.5F;
    length = v_max(far - near, (vf){0});
  }
  batch->samples[i].t = t;
  batch->samples[i].length = length;
  return t;
}

VLX_INLINE VlxInterval
visible_values(const VlxKernel *k, const Batch *batch)
{
  return batch->default_row ? k->visible_in_default_row : k->visible_in_any_row;
}

VLX_INLINE vm
may_be_visible(VlxInterval visible, vf low, vf high)
{
  return v_less_equal(v_splat(visible.low), high) & v_less_equal(low, v_splat(visible.high));
}

/* What the loops over plain values need to know of the transfer function. */
typedef struct {
  Lookup default_row;
  VlxInterval visible;
} Classifier;

/* Gives sample @i its value and its entry in the default row. Returns its bit if it may be seen. */
VLX_INLINE guint
set_value(const Classifier *c, Batch *batch, guint i, vf value)
{
  batch->samples[i].value = value;
  batch->samples[i].entry = look_up_in_row(&c->default_row, value);
  return bit_if_any(may_be_visible(c->visible, value, value), i);
}

/* The next functions are the hottest loops. They locate all samples in one loop and read them in
 * another, since the processor overlaps more turns of a short loop. */
#ifdef VLX_SIMD_BLOCKS
/* Returns the samples that do not fit in their blocks. */
VLX_INLINE guint
locate_in_blocks(const VlxGrid *restrict grid, const Packet *restrict p, gboolean inside,
                 Batch *restrict batch)
{
  Blocks blocks;
  guint misfits = 0;

  place_blocks(grid, &p->volume, *(const vf *)batch->stretches.middle, &blocks);
  FOR_EACH_SAMPLE (s, batch) {
    vf t = place_sample(p, batch, INDEX_OF(s), inside);
    vm outside = find_in_block(&p->volume, t, &blocks, INDEX_OF(s), &s->at.index, s->at.fraction);
    s->at.block = block_start(grid, &blocks, INDEX_OF(s));
    if (!inside)
      misfits |= bit_if_any(outside & rays_that_count(s), INDEX_OF(s));
  }
  return misfits;
}
#endif

VLX_INLINE void
locate_for_gathering(const VlxGrid *restrict grid, const Packet *restrict p, guint samples,
                     gboolean inside, Batch *restrict batch)
{
  FOR_EACH_BIT (i, samples)
    locate_in_whole_grid(grid, &p->volume, place_sample(p, batch, i, inside), inside,
                         &batch->samples[i].at);
}

VLX_INLINE void
sample_plain_type(const VlxKernel *restrict k, const Packet *restrict p, VlxElementType type,
                  Batch *restrict batch)
{
  const VlxGrid *grid = &k->volume;
  const VlxLookup *row = &default_slot(k)->value;
  const Classifier c = {{v_splat(row->scale), v_splat(row->bias), v_splat(row->last)},
                        visible_values(k, batch)};
  guint left = batch->live, visible = 0;

#ifdef VLX_SIMD_BLOCKS
  if (fits_in_block(grid, &p->volume, batch->stretches.middle[batch->stretches.count - 1])) {
    left = batch->stretches.inside ? locate_in_blocks(grid, p, TRUE, batch)
                                   : locate_in_blocks(grid, p, FALSE, batch);
    FOR_EACH_BIT (i, batch->live & ~left) {
      prefetch_below(grid, &batch->samples[i].at, TRUE, i, size_of(type));
      visible |= set_value(&c, batch, i, read_in_block(grid, &batch->samples[i].at, type));
    }
  }
#endif
  if (G_UNLIKELY(grid->is_huge)) {
    FOR_EACH_BIT (i, left) {
      vf t = place_sample(p, batch, i, FALSE);
      batch->samples[i].at.block = NOT_LOCATED;
      visible |= set_value(&c, batch, i, read_linear_slowly(grid, &p->volume, t));
    }
  } else if (left != 0) {
    if (batch->stretches.inside)
      locate_for_gathering(grid, p, left, TRUE, batch);
    else
      locate_for_gathering(grid, p, left, FALSE, batch);
    FOR_EACH_BIT (i, left) {
      prefetch_below(grid, &batch->samples[i].at, FALSE, i, size_of(type));
      visible |= set_value(&c, batch, i, read_in_whole_grid(grid, &batch->samples[i].at, type));
    }
  }
  batch->live = visible;
}

static __attribute__((noinline)) void
sample_plain(const VlxKernel *restrict k, const Packet *restrict p, Batch *restrict batch)
{
  if (k->volume.type == VLX_ELEMENT_TYPE_UINT8)
    sample_plain_type(k, p, VLX_ELEMENT_TYPE_UINT8, batch);
  else if (k->volume.type == VLX_ELEMENT_TYPE_INT16)
    sample_plain_type(k, p, VLX_ELEMENT_TYPE_INT16, batch);
  else if (k->volume.type == VLX_ELEMENT_TYPE_UINT16)
    sample_plain_type(k, p, VLX_ELEMENT_TYPE_UINT16, batch);
  else
    sample_plain_type(k, p, VLX_ELEMENT_TYPE_FLOAT32, batch);
}

/* For pre-integration: the values at both ends of each stretch. */
static void
sample_ends(const VlxKernel *k, const Packet *p, Batch *batch)
{
  guint visible = 0;
  /* A stretch mostly starts where the last one ended, whose value is then known. */
  float known_t = NOWHERE;
  vf known = {0};
  vm known_lanes = v_no_lanes();

  FOR_EACH_SAMPLE (s, batch) {
    float plane = batch->stretches.middle[INDEX_OF(s)], near = plane - 0.5F, far = plane + 0.5F;
    vf t = place_sample(p, batch, INDEX_OF(s), FALSE);
    vm lanes = rays_that_count(s);

    locate(&k->volume, &p->volume, t, plane, lanes, &s->at);
    s->near_value = near == known_t && !v_any(lanes & ~known_lanes)
                        ? known
                        : read_value(k, p, v_max(v_splat(near), p->near), near, lanes);
    s->value = known = read_value(k, p, v_min(v_splat(far), p->far), far, lanes);
    known_t = far;
    known_lanes = lanes;
    if (k->prepared->non_finite) {
      vf middle = read_value(k, p, t, plane, lanes);
      s->near_value = v_select(v_finite(s->near_value), s->near_value, middle);
      s->value = v_select(v_finite(s->value), s->value, middle);
      lanes &= v_finite(middle);
    }
    lanes &= may_be_visible(visible_values(k, batch), v_min(s->near_value, s->value),
                            v_max(s->near_value, s->value));
    s->length = v_keep(lanes, s->length);
    visible |= bit_if_any(lanes, INDEX_OF(s));
  }
  batch->live = visible;
}

/* The colour of RGB or RGBA data, premultiplied. */
static void
read_direct(const VlxKernel *k, const Packet *p, Sample *s)
{
  vf taps[4][64];
  Cells cells;
  int count = 8;

  if (k->volume.components == 1) { /* four bytes, read as one word */
    vi words[64];
    if (k->settings->filter == VLX_FILTER_LINEAR)
      read_corner_words(&k->volume, &p->volume, s->t, &s->at, cells.fraction, words);
    else
      count = read_taps(k, &k->volume, &p->volume, s->t, 0, &cells, words);
    for (int c = 0; c < 4; c++)
      for (int i = 0; i < count; i++)
        taps[c][i] = v_float(words[i] >> 8 * c & 0xFF) * (1.0F / 255);
  } else {
    for (int c = 0; c < k->volume.components; c++) {
      count = read_tap_values(k, p, s->t, c, &cells, taps[c]);
      s->length = v_keep(v_finite(taps[c][0]), s->length);
      for (int i = 0; i < count; i++)
        taps[c][i] = v_clamp(taps[c][i] * k->prepared->direct_scale, 0, 1);
    }
    for (int i = 0; i < count && k->volume.components == 3; i++)
      taps[3][i] = v_max(v_max(taps[0][i], taps[1][i]), taps[2][i]);
  }

  s->color[3] = v_clamp(interpolate_taps(taps[3], count, &cells), 0, 1);
  for (int c = 0; c < 3; c++) {
    for (int i = 0; i < count; i++)
      taps[c][i] *= taps[3][i];
    s->color[c] = v_min(v_max(interpolate_taps(taps[c], count, &cells), (vf){0}), s->color[3]);
  }
  s->value = v_max(v_max(s->color[0], s->color[1]), s->color[2]);
}

/* For colours, labels alone, other filters, and values that are not all finite. */
static void
sample_generally(const VlxKernel *k, const Packet *p, Batch *batch)
{
  guint visible = 0;

  FOR_EACH_SAMPLE (s, batch) {
    float plane = batch->stretches.middle[INDEX_OF(s)];
    vf t = place_sample(p, batch, INDEX_OF(s), FALSE);

    locate(&k->volume, &p->volume, t, plane, rays_that_count(s), &s->at);
    s->value = (vf){0};
    if (k->prepared->direct) {
      read_direct(k, p, s);
    } else if (k->prepared->scalars) {
      s->value = read_value(k, p, t, plane, rays_that_count(s));
      s->length =
          v_keep(may_be_visible(visible_values(k, batch), s->value, s->value) & v_finite(s->value),
                 s->length);
    }
    visible |= bit_if_any(rays_that_count(s), INDEX_OF(s));
  }
  batch->live = visible;
}

/* Fills the batch's live samples from its stretches, and drops those that show nothing. */
VLX_INLINE void
sample_stretches(const VlxKernel *k, const Packet *p, Batch *batch)
{
  if (k->prepared->pre_integrated)
    sample_ends(k, p, batch);
  else if (k->plain_values)
    sample_plain(k, p, batch);
  else
    sample_generally(k, p, batch);
}

/* The trilinear weights of a cell's corners, times @scale. */
VLX_INLINE void
corner_weights(const vf fraction[3], float scale, vf weights[8])
{
  const vf z[2] = {scale - fraction[2] * scale, fraction[2] * scale};

  for (gsize i = 0; i < 4; i++) {
    vf yz = z[i >> 1] * (i & 1 ? fraction[1] : 1 - fraction[1]);
    weights[2 * i + 1] = yz * fraction[0];
    weights[2 * i] = yz * (1 - fraction[0]);
  }
}

/* The label with the most weight among the corners; of equals, the first. */
static vi
read_smooth_label(const VlxGrid *grid, const GridRays *rays, vf t)
{
  Cells cells;
  vi corners[8];
  vf weights[8], most = v_splat(-1);
  vm mixed = v_no_lanes();

  find_cells(grid, rays, t, &cells);
  read_corners(grid, &cells, 0, corners);
  for (int i = 1; i < 8; i++)
    mixed |= ~v_same(corners[i], corners[0]);

  vi winner = corners[0];
  corner_weights(cells.fraction, 1, weights);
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
read_label(const VlxKernel *k, const Packet *p, const Sample *s, float plane)
{
  const VlxGrid *grid = &k->labels;
  const GridRays *rays = k->shared_grid ? &p->volume : &p->labels;
  Location own;
  vi slot;

  if (k->settings->smooth_labels) {
    slot = read_smooth_label(grid, rays, s->t);
  } else {
    locate(grid, rays, s->t, plane, rays_that_count(s), &own);
    slot = read_nearest(grid, rays, s->t, &own);
  }
  for (int a = 0; a < 3 && !k->shared_grid; a++) {
    vf from_middle = v_abs(position_at(rays, s->t, a) - (grid->n[a] - 1) * 0.5F);
    slot = v_select_int(v_less(v_splat(grid->n[a] * 0.5F), from_middle),
                        v_splat_int(k->prepared->labels->outside), slot);
  }
  return slot;
}

VLX_INLINE vi
default_slot_offset(const VlxKernel *k)
{
  return v_splat_int((k->prepared->palette->n_slots - 1) * sizeof(VlxSlot));
}

static __attribute__((noinline)) void
sample_labels(const VlxKernel *restrict k, const Packet *restrict p, Batch *restrict batch)
{
  const int size = sizeof(VlxSlot);

  if (batch->default_row) {
    FOR_EACH_SAMPLE (s, batch)
      s->slot = default_slot_offset(k);
  } else if (k->shared_grid && !k->settings->smooth_labels) {
    FOR_EACH_SAMPLE (s, batch)
      s->slot = read_nearest(&k->labels, &p->volume, s->t, &s->at) * size;
  } else {
    FOR_EACH_SAMPLE (s, batch)
      s->slot = read_label(k, p, s, batch->stretches.middle[INDEX_OF(s)]) * size;
  }
}

/* The CPU kernel: sampling. It finds the values, labels and colours on a batch's stretches. */
#pragma once

#include "render/cpu/vlx-kernel-filter-private.h"
#include "render/cpu/vlx-kernel-packet-private.h"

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
  int count = read_tap_values(k, &p->volume, t, 0, &cells, values);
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

static void
read_direct(const VlxKernel *k, const Packet *p, Sample *s)
{
  if (k->volume.components == 1 && k->settings->filter == VLX_FILTER_LINEAR) {
    Cells cells;
    vi words[8];
    vf taps[4][64];
    read_corner_words(&k->volume, &p->volume, s->t, &s->at, cells.fraction, words);
    unpack_colors(words, 8, taps);
    interpolate_colors(taps, 8, &cells, s->color);
  } else {
    s->length = v_keep(read_color(k, &p->volume, s->t, s->color), s->length);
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
  return k->shared_grid ? slot : mark_outside(k, rays, s->t, slot);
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

/* The CPU kernel: classification. The palette, which is the transfer function as a table, gives
 * each sample its colour and its opacity or extinction. */
#pragma once

#include "render/cpu/vlx-kernel-light-private.h"

/* Pre-integration: the mean over the entries between the values at the stretch's two ends. */
static void
classify_stretch(const VlxKernel *k, Sample *s)
{
  const VlxPalette *palette = k->prepared->palette;
  const Lookup lookup = read_lookup(k, s, G_STRUCT_OFFSET(VlxSlot, value));
  vi first = look_up(&lookup, v_min(s->near_value, s->value)),
     last = look_up(&lookup, v_max(s->near_value, s->value));
  vf before[4], through[4], sums[4];

  read_entries(palette->entries, first, s->color);
  read_entries(palette->sums, first, before);
  read_entries(palette->sums + 1, last, through);
  for (int c = 0; c < 4; c++)
    sums[c] = v_float((vi)((vu)through[c] - (vu)before[c]));

  vm single = v_same(first, last);
  vf per_weight = 1 / v_max(sums[3], v_splat(1));
  for (int c = 0; c < 3; c++)
    s->color[c] = v_select(single, s->color[c], v_min(sums[c] * per_weight, v_splat(1)));
  s->color[3] =
      v_select(single, s->color[3],
               sums[3] * read_slot_fields(k, s).sum_unit / v_float(((last - first) >> 4) + 1));
}

static void
apply_gradient_opacity(const VlxKernel *k, const Packet *p, Batch *batch)
{
  sample_normals(k, p, batch);
  FOR_EACH_SAMPLE (s, batch) {
    const Lookup lookup = read_lookup(k, s, G_STRUCT_OFFSET(VlxSlot, gradient));
    vf squared = v_dot(s->normal, s->normal), entry[4];
    vf length = squared * v_rsqrt(v_max(squared, v_splat(NO_NORMAL)));
    read_entries(k->prepared->palette->entries, look_up(&lookup, length * k->normal_length), entry);
    s->color[3] *= entry[0];
  }
}

static __attribute__((noinline)) void
find_entries_by_slots(const VlxKernel *restrict k, Batch *restrict batch)
{
  FOR_EACH_SAMPLE (s, batch) {
    const Lookup lookup = read_lookup(k, s, G_STRUCT_OFFSET(VlxSlot, value));
    s->entry = look_up(&lookup, s->value);
  }
}

/* Gives each sample its entry, and returns the table that they count from. */
VLX_INLINE const void *
find_entries(const VlxKernel *k, const Packet *p, Batch *batch)
{
  const VlxPalette *palette = k->prepared->palette;

  /* sample_plain() has found them. Slots are needed only for opacities that are yet to convert. */
  if (batch->default_row && k->plain_values && palette->optical)
    return palette->entries + (gsize)default_slot(k)->value.first;
  sample_labels(k, p, batch);
  find_entries_by_slots(k, batch);
  return palette->entries;
}

static __attribute__((noinline)) void
load_entries(const void *restrict table, Batch *restrict batch)
{
  FOR_EACH_SAMPLE (s, batch)
    v_load_entries(table, (const guint32 *)&s->entry, s->color);
}

static void
classify_direct(const VlxKernel *k, Batch *batch)
{
  FOR_EACH_SAMPLE (s, batch)
    straighten_color(k->settings, s->color);
}

/* Gives each sample its colour, with the fourth component as in the palette. */
static void
classify(const VlxKernel *k, Packet *p, Batch *batch)
{
  const VlxPreparedVolume *volume = k->prepared;

  if (volume->direct) {
    classify_direct(k, batch);
    return;
  }
  if (volume->pre_integrated) {
    sample_labels(k, p, batch);
    FOR_EACH_SAMPLE (s, batch)
      classify_stretch(k, s);
  } else {
    load_entries(find_entries(k, p, batch), batch);
  }
  if (volume->rim_cuts)
    find_rim_cuts(k, p, batch);
  if (volume->palette->gradient_opacity)
    apply_gradient_opacity(k, p, batch);
}

/* Turns opacities into extinctions, as log2(1 − a) per mm, where the palette has not. */
static void
convert_to_extinction(const VlxKernel *k, Batch *batch)
{
  if (!k->prepared->direct && k->prepared->palette->optical)
    return;
  FOR_EACH_SAMPLE (s, batch) {
    vf per_unit = k->prepared->direct ? v_splat(k->prepared->direct_per_unit)
                                      : read_slot_fields(k, s).per_unit;
    s->color[3] = log2_transmittance(s->color[3]) * per_unit;
  }
}

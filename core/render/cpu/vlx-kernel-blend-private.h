/* The kernel: classifying samples and blending them along the rays. */
#pragma once

#include "render/cpu/vlx-kernel-light-private.h"

/* The byte offsets of the entries that a VlxLookup, spread over the lanes, gives. */
VLX_INLINE vi
look_up(const vf lookup[4], vf number)
{
  vf place = v_min(v_max(number * lookup[0] + lookup[1], (vf){0}), lookup[2]);
  return (v_trunc(place) + v_trunc(lookup[3])) << 4;
}

VLX_INLINE void
read_entries(const void *table, vi offsets, vf out[4])
{
  guint32 at[LANES] __attribute__((aligned(sizeof(vi))));

  memcpy(at, &offsets, sizeof at);
  /* Makes the compiler read each offset from memory, rather than shuffle it out of the vector. */
  __asm__("" : "+m"(at));
  v_load_entries(table, at, out);
}

/* The mean over the entries between the two values. */
static void
classify_stretch(const VlxKernel *k, const vf lookup[4], Sample *s)
{
  const VlxPalette *palette = k->prepared->palette;
  vi first = look_up(lookup, v_min(s->earlier, s->value)),
     last = look_up(lookup, v_max(s->earlier, s->value));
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
               sums[3] * read_slot_field(k, s, SLOT_SUM_UNIT) / v_float(((last - first) >> 4) + 1));
}

static void
apply_gradient_opacity(const VlxKernel *k, const Packet *p, Batch *batch)
{
  sample_normals(k, p, batch);
  FOR_EACH_SAMPLE (s, batch) {
    vf squared = v_dot(s->normal, s->normal), lookup[4], entry[4];
    vf length = squared * v_rsqrt(v_max(squared, v_splat(NO_NORMAL)));
    read_slots(k, s, G_STRUCT_OFFSET(VlxSlot, gradient), lookup);
    read_entries(k->prepared->palette->entries, look_up(lookup, length * k->normal_length), entry);
    s->color[3] *= entry[0];
  }
}

/* A loop of its own, which finds the offsets in memory, where loads can take them one by one. */
static __attribute__((noinline)) void
load_entries(const void *restrict entries, Batch *restrict batch)
{
  FOR_EACH_SAMPLE (s, batch)
    v_load_entries(entries, (const guint32 *)&s->entry, s->color);
}

static __attribute__((noinline)) void
classify_by_slots(const VlxKernel *restrict k, Batch *restrict batch)
{
  vf lookup[4];

  if (k->prepared->pre_integrated) {
    FOR_EACH_SAMPLE (s, batch) {
      read_slots(k, s, G_STRUCT_OFFSET(VlxSlot, value), lookup);
      classify_stretch(k, lookup, s);
    }
    return;
  }
  FOR_EACH_SAMPLE (s, batch) {
    read_slots(k, s, G_STRUCT_OFFSET(VlxSlot, value), lookup);
    s->entry = look_up(lookup, s->value);
  }
  load_entries(k->prepared->palette->entries, batch);
}

VLX_INLINE void
classify_by_default_row(const VlxPalette *restrict palette, Batch *restrict batch)
{
  const VlxLookup *row = &palette->slots[palette->n_slots - 1].value;
  const vf lookup[4] = {v_splat(row->scale), v_splat(row->bias), v_splat(row->last), {0}};

  FOR_EACH_SAMPLE (s, batch)
    s->entry = look_up(lookup, s->value);
  load_entries(palette->entries + (gsize)row->first, batch);
}

/* From premultiplied to straight, with the alpha test that a palette would have made. */
static void
classify_direct(const VlxKernel *k, Batch *batch)
{
  const vf threshold = v_splat(k->settings->alpha_threshold);

  FOR_EACH_SAMPLE (s, batch) {
    vf a = s->color[3], per_alpha = 1 / v_max(a, v_splat(1e-20F));
    for (int c = 0; c < 3; c++)
      s->color[c] *= per_alpha;
    if (k->settings->alpha_test == VLX_ALPHA_TEST_GREATER)
      s->color[3] = v_keep(v_less(threshold, a), a);
    else if (k->settings->alpha_test == VLX_ALPHA_TEST_LESS)
      s->color[3] = v_keep(v_less(a, threshold), a);
    else if (k->settings->alpha_test == VLX_ALPHA_TEST_EQUAL)
      s->color[3] = v_keep(v_less_equal(v_abs(a - threshold), v_splat(1.0F / 510)), a);
  }
}

VLX_INLINE void
classify(const VlxKernel *k, Packet *p, Batch *batch)
{
  const VlxPreparedVolume *volume = k->prepared;

  if (volume->direct) {
    classify_direct(k, batch);
    return;
  }
  if (batch->default_row && volume->palette->optical && !volume->pre_integrated) {
    classify_by_default_row(volume->palette, batch);
  } else {
    sample_labels(k, p, batch);
    classify_by_slots(k, batch);
  }
  if (volume->rim_cuts &&
      v_any(v_less(v_splat(batch->samples[batch->first].place.plane - 0.51F), p->rim)))
    find_rim_cuts(k, p, batch);
  if (volume->palette->gradient_opacity)
    apply_gradient_opacity(k, p, batch);
}

/* log2(1 − a), which for an opaque sample is enough to stop a ray in any length. */
VLX_INLINE vf
log2_transmittance(vf a)
{
  vf faint = a * (float)(-1 / G_LN2) * (1 + 0.5F * a);
  vf density = v_select(v_less(a, v_splat(1e-3F)), faint, v_log2(v_max(1 - a, v_splat(1e-30F))));

  return v_select(v_less(a, v_splat(1)), density, v_splat(-1e6F));
}

static void
convert_opacities(const VlxKernel *k, Batch *batch)
{
  FOR_EACH_SAMPLE (s, batch) {
    vf per_unit = k->prepared->direct ? v_splat(k->prepared->direct_per_unit)
                                      : read_slot_field(k, s, SLOT_PER_UNIT);
    s->color[3] = log2_transmittance(s->color[3]) * per_unit;
  }
}

/* Turns opacities into log2(1 − a) / unit, where the palette has not. */
VLX_INLINE void
make_optical(const VlxKernel *k, Batch *batch)
{
  if (k->prepared->direct || !k->prepared->palette->optical)
    convert_opacities(k, batch);
}

VLX_INLINE vf
let_through(const Packet *p, const Sample *s, vm lanes)
{
  return v_exp2(v_keep(lanes, s->color[3] * s->length * p->step_length));
}

/* Gives each sample its weight, and drops those behind where the last ray ends. */
static __attribute__((noinline)) void
weigh_composite(Packet *restrict p, Batch *restrict batch)
{
  vf clearness = p->clearness;
  guint kept = 0, bit = 1U << batch->first;

  FOR_EACH_SAMPLE (s, batch) {
    vf alpha = 1 - let_through(p, s, s->place.lanes);

    vm lanes = v_less_equal(v_splat(FAINT), clearness) & v_less((vf){0}, alpha);
    s->weight = v_keep(lanes, clearness * alpha);
    clearness -= s->weight;
    kept |= v_any(lanes) ? bit : 0;
    bit <<= 1;
  }
  p->clearness = clearness;
  keep_samples(batch, kept);
}

static void
note_depths(const VlxKernel *k, Packet *p, vf clearness, Batch *batch)
{
  FOR_EACH_SAMPLE (s, batch) {
    clearness -= s->weight;
    vm crosses =
        v_less(clearness, v_splat(1 - k->target.depth_opacity)) & v_less((vf){0}, s->weight);
    p->depth =
        v_select(crosses & v_less(v_splat(NOWHERE), p->depth), depth_of(k, s->place.t), p->depth);
  }
}

static void
weigh_additive(const VlxKernel *k, Packet *p, Batch *batch)
{
  FOR_EACH_SAMPLE (s, batch) {
    s->weight = 1 - let_through(p, s, s->place.lanes);
    p->clearness -= s->weight;
    p->depth = v_select(s->place.lanes & v_less(s->color[3], (vf){0}),
                        v_min(p->depth, depth_of(k, s->place.t)), p->depth);
  }
}

/* Where one sample is shown: a winner has weight 1, and all before it none. */
static void
weigh_winners(const VlxKernel *k, Packet *p, Batch *batch)
{
  VlxBlendMode mode = k->settings->blend_mode;
  guint kept = 0;

  FOR_EACH_SAMPLE (s, batch) {
    vf a = s->color[3];
    vf key = mode == VLX_BLEND_MODE_FIRST_HIT     ? (vf){0}
             : mode == VLX_BLEND_MODE_MAX_OPACITY ? a
                                                  : -a;
    vm wins = s->place.lanes & v_less((vf){0}, a) & v_less(p->best, key);
    s->weight = v_keep(wins, v_splat(1));
    if (!v_any(wins))
      continue;
    for (Sample *beaten = batch->samples + batch->first; beaten < s; beaten++)
      beaten->weight = v_keep(~wins, beaten->weight);
    for (int c = 0; c < 3; c++)
      p->color[c] = v_keep(~wins, p->color[c]);
    p->best = v_select(wins, key, p->best);
    p->clearness = v_keep(~wins, p->clearness);
    p->depth = v_select(wins, depth_of(k, s->place.t), p->depth);
    kept |= 1U << (s - batch->samples);
  }
  keep_samples(batch, kept);
}

/* In the modes that accumulate, the samples must be optical. */
VLX_INLINE void
weigh(const VlxKernel *k, Packet *p, Batch *batch)
{
  VlxBlendMode mode = k->settings->blend_mode;
  vf clearness = p->clearness;

  if (!vlx_blend_accumulates(mode)) {
    weigh_winners(k, p, batch);
    return;
  }
  if (mode == VLX_BLEND_MODE_ADDITIVE) {
    weigh_additive(k, p, batch);
    return;
  }
  weigh_composite(p, batch);
  if (k->target.depths != NULL)
    note_depths(k, p, clearness, batch);
}

/* Lights the samples, and adds each to @color by its weight. */
VLX_INLINE void
shade_and_add(const VlxKernel *k, const Packet *p, Batch *batch, vf color[3])
{
  const VlxFrame *frame = k->frame;
  const VlxPreparedVolume *volume = k->prepared;

  if (volume->lit) {
    if (!volume->palette->gradient_opacity)
      sample_normals(k, p, batch);
    light_samples(k, p, batch);
  }
  if (frame->openness != NULL)
    shade_by_openness(k, p, batch);
  if (frame->light.fog != VLX_FOG_NONE)
    fog_samples(k, batch);

  vf sum[3] = {color[0], color[1], color[2]};
  FOR_EACH_SAMPLE (s, batch)
    for (int c = 0; c < 3; c++)
      sum[c] += s->weight * s->color[c];
  for (int c = 0; c < 3; c++)
    color[c] = sum[c];
}

/* The modes in which samples are coloured one by one. */
VLX_INLINE void
blend_colors(const VlxKernel *k, Packet *p, Batch *batch)
{
  classify(k, p, batch);
  if (vlx_blend_accumulates(k->settings->blend_mode))
    make_optical(k, batch);
  weigh(k, p, batch);
  if (batch->end > 0)
    shade_and_add(k, p, batch, p->color);
}

/* `maximum`, `minimum` and `average`. */
static void
reduce_values(const VlxKernel *restrict k, Packet *restrict p, Batch *restrict batch)
{
  const VlxPreparedVolume *volume = k->prepared;
  gboolean average = k->settings->blend_mode == VLX_BLEND_MODE_AVERAGE;
  int channels = volume->direct ? 4 : average;

  if (volume->labels != NULL)
    sample_labels(k, p, batch);
  FOR_EACH_SAMPLE (s, batch) {
    vm lanes = s->place.lanes;
    if (volume->labels != NULL)
      lanes &= v_less((vf){0}, read_slot_field(k, s, SLOT_SHOWN));
    if (volume->labels != NULL && !volume->scalars)
      s->value = read_slot_field(k, s, SLOT_LABEL);

    const vf *values = volume->direct ? s->color : &s->value;
    if (average) {
      p->best += v_keep(lanes, s->length);
      p->best_t += v_keep(lanes, s->length * s->place.t);
      for (int c = 0; c < channels; c++)
        p->best_value[c] += v_keep(lanes, s->length * values[c]);
      continue;
    }
    vm wins = lanes & v_less(p->best, s->value * k->sign);
    p->best = v_select(wins, s->value * k->sign, p->best);
    p->best_t = v_select(wins, s->place.t, p->best_t);
    if (volume->labels != NULL)
      p->best_slot = v_select_int(wins, s->slot, p->best_slot);
    for (int c = 0; c < channels; c++)
      p->best_value[c] = v_select(wins, values[c], p->best_value[c]);
  }
}

/* Colours what reduce_values() found. */
static void
finish_reduction(const VlxKernel *k, Packet *p, Batch *batch)
{
  const VlxFrame *frame = k->frame;
  const VlxPreparedVolume *volume = k->prepared;
  gboolean average = k->settings->blend_mode == VLX_BLEND_MODE_AVERAGE;
  vm found = v_less(v_splat(average ? 0 : -INFINITY), p->best);
  vf share = average ? 1 / v_select(found, p->best, v_splat(1)) : v_splat(1);
  Sample *s = batch->samples;

  batch->first = 0;
  batch->end = 1;
  batch->blocks.footprint = GATHER;
  s->place = (Place){p->best_t * share, 0, found};
  s->in.first = NOT_LOCATED;
  if (volume->direct) {
    for (int c = 0; c < 4; c++)
      s->color[c] = p->best_value[c] * share;
    classify_direct(k, batch);
  } else {
    s->value = average ? p->best_value[0] * share : p->best * k->sign;
    s->slot = average || volume->labels == NULL ? default_slot(k) : p->best_slot;
    classify_by_slots(k, batch);
    if (volume->palette->gradient_opacity && !average)
      apply_gradient_opacity(k, p, batch);
  }
  if (frame->light.fog != VLX_FOG_NONE)
    fog_samples(k, batch);

  vf a = v_keep(found, s->color[3] * (float)volume->source->settings.opacity);
  for (int c = 0; c < 3; c++)
    p->color[c] = a * s->color[c];
  p->clearness = 1 - a;
  p->depth = v_select(found, depth_of(k, s->place.t), p->depth);
}

/* The CPU kernel: blending classified samples along the rays, in each blend mode. */
#pragma once

#include "render/cpu/vlx-kernel-classify-private.h"

/* The opacity of a sample, by the Beer–Lambert law. */
VLX_INLINE vf
opacity_of(const Packet *p, const Sample *s, vf extinction)
{
  return 1 - v_exp2(extinction * (s->length * p->step_length));
}

/* Front-to-back compositing: returns the sample's weight, and takes that from *@transmittance. */
VLX_INLINE vf
attenuate(vf *transmittance, vf opacity)
{
  vf weight =
      v_keep(v_less_equal(v_splat(MIN_TRANSMITTANCE), *transmittance), *transmittance * opacity);

  *transmittance -= weight;
  return weight;
}

VLX_INLINE void
weigh_step(const guint at[], int count, const Packet *p, const void *table, Batch *batch,
           vf *transmittance, guint *weighty)
{
  vf colors[2][4], opacities[2];

  for (int j = 0; j < count; j++) {
    const Sample *s = &batch->samples[at[j]];
    if (table != NULL)
      v_load_entries(table, (const guint32 *)&s->entry, colors[j]);
    opacities[j] = opacity_of(p, s, table != NULL ? colors[j][3] : s->color[3]);
  }
  for (int j = 0; j < count; j++) {
    Sample *s = &batch->samples[at[j]];
    for (int c = 0; c < 4 && table != NULL; c++)
      s->color[c] = colors[j][c];
    s->weight = attenuate(transmittance, opacities[j]);
    *weighty |= bit_if_any(v_less((vf){0}, s->weight), at[j]);
  }
}

/* Gives each sample its weight, and drops those that have none. With a @table, it first loads their
 * colours from there. */
static __attribute__((noinline)) void
weigh_composite(Packet *restrict p, const void *restrict table, Batch *restrict batch)
{
  vf transmittance = p->transmittance;
  guint weighty = 0;

  if (table != NULL)
    IN_TWOS(batch->live, weigh_step, p, table, batch, &transmittance, &weighty);
  else
    IN_TWOS(batch->live, weigh_step, p, NULL, batch, &transmittance, &weighty);
  p->transmittance = transmittance;
  batch->live = weighty;
}

static void
note_depths(const VlxKernel *k, Packet *p, vf transmittance, Batch *batch)
{
  FOR_EACH_SAMPLE (s, batch) {
    transmittance -= s->weight;
    vm crosses =
        v_less(transmittance, v_splat(1 - k->target.depth_opacity)) & v_less((vf){0}, s->weight);
    p->depth = v_select(crosses & v_less(v_splat(NOWHERE), p->depth), depth_of(k, s->t), p->depth);
  }
}

static void
weigh_additive(const VlxKernel *k, Packet *p, Batch *batch)
{
  FOR_EACH_SAMPLE (s, batch) {
    s->weight = opacity_of(p, s, s->color[3]);
    p->transmittance -= s->weight;
    p->depth = v_select(rays_that_count(s) & v_less(s->color[3], (vf){0}),
                        v_min(p->depth, depth_of(k, s->t)), p->depth);
  }
}

/* Where one sample is shown: a winner has weight 1, and all before it none. */
static void
weigh_winners(const VlxKernel *k, Packet *p, Batch *batch)
{
  VlxBlendMode mode = k->settings->blend_mode;
  guint winners = 0;

  FOR_EACH_SAMPLE (s, batch) {
    vf a = s->color[3];
    vf key = mode == VLX_BLEND_MODE_FIRST_HIT     ? (vf){0}
             : mode == VLX_BLEND_MODE_MAX_OPACITY ? a
                                                  : -a;
    vm wins = rays_that_count(s) & v_less((vf){0}, a) & v_less(p->winner.key, key);
    s->weight = v_keep(wins, v_splat(1));
    if (!v_any(wins))
      continue;
    FOR_EACH_BIT (beaten, winners)
      batch->samples[beaten].weight = v_keep(~wins, batch->samples[beaten].weight);
    for (int c = 0; c < 3; c++)
      p->color[c] = v_keep(~wins, p->color[c]);
    p->winner.key = v_select(wins, key, p->winner.key);
    p->transmittance = v_keep(~wins, p->transmittance);
    p->depth = v_select(wins, depth_of(k, s->t), p->depth);
    winners |= 1U << INDEX_OF(s);
  }
  batch->live = winners;
}

/* In `composite` and `additive` the samples must hold extinctions, and otherwise opacities. */
static void
weigh(const VlxKernel *k, Packet *p, Batch *batch)
{
  vf transmittance = p->transmittance;

  if (k->settings->blend_mode == VLX_BLEND_MODE_COMPOSITE) {
    weigh_composite(p, NULL, batch);
    if (k->target.depths != NULL)
      note_depths(k, p, transmittance, batch);
  } else if (k->settings->blend_mode == VLX_BLEND_MODE_ADDITIVE) {
    weigh_additive(k, p, batch);
  } else {
    weigh_winners(k, p, batch);
  }
}

VLX_INLINE void
composite_step(const guint at[], int count, const Packet *p, const void *table, const Batch *batch,
               vf *transmittance, vf sum[3])
{
  vf colors[2][4], opacities[2];

  for (int j = 0; j < count; j++) {
    const Sample *s = &batch->samples[at[j]];
    v_load_entries(table, (const guint32 *)&s->entry, colors[j]);
    opacities[j] = opacity_of(p, s, colors[j][3]);
  }
  for (int j = 0; j < count; j++) {
    vf weight = attenuate(transmittance, opacities[j]);
    for (int c = 0; c < 3; c++)
      sum[c] += weight * colors[j][c];
  }
}

/* All that is left to do for samples that are not shaded, in one loop. */
static __attribute__((noinline)) void
composite_unshaded(Packet *restrict p, const void *restrict table, Batch *restrict batch)
{
  vf transmittance = p->transmittance, sum[3] = {p->color[0], p->color[1], p->color[2]};

  IN_TWOS(batch->live, composite_step, p, table, batch, &transmittance, sum);
  p->transmittance = transmittance;
  for (int c = 0; c < 3; c++)
    p->color[c] = sum[c];
}

/* The modes in which samples are coloured one by one. */
VLX_INLINE void
blend_colors(const VlxKernel *k, Packet *p, Batch *batch)
{
  if (k->composites_entries) {
    const void *table = find_entries(k, p, batch);
    if (!k->prepared->shaded) {
      composite_unshaded(p, table, batch);
      return;
    }
    weigh_composite(p, table, batch);
    if (batch->live != 0 && k->prepared->rim_cuts)
      find_rim_cuts(k, p, batch);
  } else {
    classify(k, p, batch);
    if (vlx_blend_accumulates(k->settings->blend_mode))
      convert_to_extinction(k, batch);
    weigh(k, p, batch);
  }
  if (batch->live != 0)
    shade_and_add(k, p, batch, p->color);
}

/* `maximum` and `minimum` of values with no labels. */
VLX_INLINE void
keep_extremes(const VlxKernel *restrict k, Winner *restrict winner, Batch *restrict batch)
{
  vf best = winner->key, best_t = winner->t;

  FOR_EACH_SAMPLE (s, batch) {
    vf key = s->value * k->sign;
    vm wins = rays_that_count(s) & v_less(best, key);
    best = v_select(wins, key, best);
    best_t = v_select(wins, s->t, best_t);
  }
  winner->key = best;
  winner->t = best_t;
}

/* `maximum`, `minimum` and `average`. */
static void
reduce_values(const VlxKernel *restrict k, Packet *restrict p, Batch *restrict batch)
{
  const VlxPreparedVolume *volume = k->prepared;
  const gboolean average = k->settings->blend_mode == VLX_BLEND_MODE_AVERAGE;
  const int channels = volume->direct ? 4 : average;
  Winner *winner = &p->winner;

  if (channels == 0 && volume->labels == NULL) {
    keep_extremes(k, winner, batch);
    return;
  }
  if (volume->labels != NULL)
    sample_labels(k, p, batch);
  FOR_EACH_SAMPLE (s, batch) {
    vm lanes = rays_that_count(s);
    if (volume->labels != NULL) {
      SlotFields fields = read_slot_fields(k, s);
      lanes &= v_less((vf){0}, fields.shown);
      s->value = volume->scalars ? s->value : fields.label;
    }

    const vf *values = volume->direct ? s->color : &s->value;
    if (average) {
      winner->key += v_keep(lanes, s->length);
      winner->t += v_keep(lanes, s->length * s->t);
      for (int c = 0; c < channels; c++)
        winner->value[c] += v_keep(lanes, s->length * values[c]);
      continue;
    }
    vm wins = lanes & v_less(winner->key, s->value * k->sign);
    winner->key = v_select(wins, s->value * k->sign, winner->key);
    winner->t = v_select(wins, s->t, winner->t);
    if (volume->labels != NULL)
      winner->slot = v_select_int(wins, s->slot, winner->slot);
    for (int c = 0; c < channels; c++)
      winner->value[c] = v_select(wins, values[c], winner->value[c]);
  }
}

/* Colours what reduce_values() found. */
static void
finish_reduction(const VlxKernel *k, Packet *p, Batch *batch)
{
  const VlxPreparedVolume *volume = k->prepared;
  const Winner *winner = &p->winner;
  const gboolean average = k->settings->blend_mode == VLX_BLEND_MODE_AVERAGE;
  vm found = v_less(v_splat(average ? 0 : -INFINITY), winner->key);
  vf per_length = average ? 1 / v_select(found, winner->key, v_splat(1)) : v_splat(1);
  Sample *s = batch->samples;

  batch->live = 1;
  s->t = winner->t * per_length;
  s->length = v_keep(found, v_splat(1));
  s->at.block = NOT_LOCATED;
  if (volume->direct) {
    for (int c = 0; c < 4; c++)
      s->color[c] = winner->value[c] * per_length;
    classify_direct(k, batch);
  } else {
    s->value = average ? winner->value[0] * per_length : winner->key * k->sign;
    s->slot = average || volume->labels == NULL ? default_slot_offset(k) : winner->slot;
    find_entries_by_slots(k, batch);
    load_entries(volume->palette->entries, batch);
    if (volume->palette->gradient_opacity && !average)
      apply_gradient_opacity(k, p, batch);
  }
  if (k->frame->light.fog != VLX_FOG_NONE)
    apply_fog(k, batch);

  vf a = v_keep(found, s->color[3] * (float)volume->source->settings.opacity);
  for (int c = 0; c < 3; c++)
    p->color[c] = a * s->color[c];
  p->transmittance = 1 - a;
  p->depth = v_select(found, depth_of(k, s->t), p->depth);
}

/* The CPU kernel: several volumes along the same rays, mixed sample by sample.
 *
 * Each volume surveys its own blocks, and is sampled and classified on its own grid by the same
 * stages as when it is alone. They share one plan of stretches. Where two are seen on a stretch,
 * their optical depths add up. The sum is weighed as one sample, and each volume's colour gets its
 * share of that weight. */
#pragma once

#include "render/cpu/vlx-kernel-march-private.h"

/* One volume of a mixture. */
typedef struct {
  Packet packet; /* where the rays are in it */
  Batch batch;
  Beam beam;
  const VlxKernel *k;

  Course course;
  const Survey *survey; /* of its next slab that is not empty; NULL if there is none */
  guint32 occupied;     /* its planes in the slab that is being crossed */
} Member;

typedef struct {
  Packet packet; /* what the rays have gathered from all of them */
  Batch sums;
  guint n_matter, count; /* matter comes first, then the tints */
  Member members[];
} Mixture;

/* NOLINTBEGIN(bugprone-macro-parentheses): @m is declared */
#define FOR_EACH_MEMBER(m, mixture, first, end) \
  for (Member *m = (mixture)->members + (first); m < (mixture)->members + (end); m++)
/* NOLINTEND(bugprone-macro-parentheses) */

VLX_INLINE gboolean
meets_anything(Member *m)
{
  return m->k->prepared != NULL && find_occupied_slab(m->k, &m->beam, G_MININT)->slab != NO_SLAB;
}

/* Moves the member on to its first slab from @slab on that is not empty, and returns that. */
VLX_INLINE int
skip_to(Member *m, int slab)
{
  if (m->survey != NULL && m->survey->slab < slab)
    m->survey = find_occupied_slab(m->k, &m->beam, slab);
  if (m->survey != NULL && m->survey->slab > slab_of(m->course.last))
    m->survey = NULL;
  return m->survey != NULL ? m->survey->slab : NO_SLAB;
}

/* Samples and classifies the member on those of the mixture's stretches that it occupies. They lie
 * on @planes. Returns whether anything may be seen there. */
static gboolean
classify_member(const Mixture *mix, Member *m, const Plan *plan, guint32 planes)
{
  const Stretches *stretches = &mix->sums.stretches;

  m->batch.live = 0;
  if ((m->occupied & planes) == 0)
    return FALSE;

  guint32 firsts = plan->firsts, lasts = plan->lasts;
  for (int i = 0; i < stretches->count; i++, firsts &= firsts - 1, lasts &= lasts - 1)
    m->batch.live |= (guint)((m->occupied & (2 * (lasts & -lasts) - (firsts & -firsts))) != 0) << i;
  m->batch.stretches = *stretches;
  if (!sample_batch(m->k, &m->packet, &m->course, m->survey, plan, planes, &m->batch))
    return FALSE;
  classify(m->k, &m->packet, &m->batch);
  return TRUE;
}

/* Puts each sample's optical depth, as a negative power of 2 for each mm of a step, in its weight.
 * Where one sample is chosen, opacities are compared as they are, with no unit or length. */
VLX_INLINE void
find_optical_depths(Member *m)
{
  Batch *batch = &m->batch;

  if (!vlx_blend_accumulates(m->k->settings->blend_mode)) {
    float opacity = m->k->prepared->source->settings.opacity;
    FOR_EACH_SAMPLE (s, batch)
      s->weight = v_keep(rays_that_count(s), log2_transmittance(s->color[3]) * opacity);
    return;
  }
  convert_to_extinction(m->k, batch);
  FOR_EACH_SAMPLE (s, batch)
    s->weight = s->color[3] * s->length;
}

static void
weigh_together(Mixture *mix)
{
  const VlxKernel *k = mix->members->k;
  gboolean accumulates = vlx_blend_accumulates(k->settings->blend_mode);
  Batch *sums = &mix->sums;

  /* A sum keeps the optical depth in its value, and lies at the mean depth of its parts. */
  sums->live = 0;
  FOR_EACH_MEMBER (m, mix, 0, mix->n_matter)
    sums->live |= m->batch.live;
  FOR_EACH_SAMPLE (sum, sums)
    sum->value = sum->t = (vf){0};
  FOR_EACH_MEMBER (m, mix, 0, mix->n_matter) {
    find_optical_depths(m);
    FOR_EACH_SAMPLE (s, &m->batch) {
      sums->samples[INDEX_OF(s)].value += s->weight;
      sums->samples[INDEX_OF(s)].t += s->weight * s->t;
    }
  }
  FOR_EACH_SAMPLE (sum, sums) {
    vm absorbs = v_less(sum->value, v_splat(-1e-30F));
    sum->color[3] = accumulates ? sum->value : -sum->value;
    sum->value = v_keep(absorbs, 1 / sum->value);
    sum->t *= sum->value;
    sum->length = v_keep(absorbs, v_splat(1));
  }
  weigh(k, &mix->packet, sums);

  FOR_EACH_MEMBER (m, mix, 0, mix->n_matter) {
    guint weighty = 0;
    m->batch.live &= sums->live;
    FOR_EACH_SAMPLE (s, &m->batch) {
      const Sample *sum = &sums->samples[INDEX_OF(s)];
      s->weight = s->weight * sum->value * sum->weight;
      weighty |= bit_if_any(v_less((vf){0}, s->weight), INDEX_OF(s));
    }
    m->batch.live = weighty;
  }
}

/* The tints together cover 1 − Π(1 − a) of the matter's colour, with their mean colour by a. A sum
 * keeps that product in its value. */
static void
apply_tints(Mixture *mix, const Plan *plan, guint32 planes)
{
  Sample *sums = mix->sums.samples;
  gboolean any = FALSE;

  for (int i = 0; i < mix->sums.stretches.count; i++) {
    memset(sums[i].color, 0, sizeof sums[i].color);
    sums[i].value = v_splat(1);
  }
  FOR_EACH_MEMBER (m, mix, mix->n_matter, mix->count) {
    float opacity = m->k->prepared->source->settings.opacity;
    any |= classify_member(mix, m, plan, planes);
    FOR_EACH_SAMPLE (s, &m->batch) {
      Sample *sum = &sums[INDEX_OF(s)];
      vf a = v_keep(rays_that_count(s), s->color[3] * opacity);
      for (int c = 0; c < 3; c++)
        sum->color[c] += v_keep(rays_that_count(s), a * s->color[c]);
      sum->color[3] += a;
      sum->value *= 1 - a;
    }
  }
  FOR_EACH_MEMBER (m, mix, 0, any ? mix->n_matter : 0)
    FOR_EACH_SAMPLE (s, &m->batch) {
      const Sample *sum = &sums[INDEX_OF(s)];
      vf share = (1 - sum->value) / v_max(sum->color[3], v_splat(1e-20F));
      for (int c = 0; c < 3; c++)
        s->color[c] = s->color[c] * sum->value + sum->color[c] * share;
    }
}

/* Blends the mixture's stretches, which are the first of @plan and lie on @planes. Returns whether
 * anything may be seen there. */
VLX_INLINE gboolean
mix_batch(Mixture *mix, const Plan *plan, guint32 planes)
{
  Member *only = NULL;
  guint seen = 0, weighty = 0;

  FOR_EACH_MEMBER (m, mix, 0, mix->n_matter)
    if (classify_member(mix, m, plan, planes)) {
      only = m;
      seen++;
    }
  if (seen == 0)
    return FALSE;

  mix->packet.step_length = only->packet.step_length;
  if (seen == 1 && vlx_blend_accumulates(only->k->settings->blend_mode)) {
    convert_to_extinction(only->k, &only->batch);
    weigh(only->k, &mix->packet, &only->batch);
  } else {
    weigh_together(mix);
  }

  FOR_EACH_MEMBER (m, mix, 0, mix->n_matter)
    weighty |= m->batch.live;
  if (weighty != 0 && mix->count > mix->n_matter)
    apply_tints(mix, plan, planes);
  FOR_EACH_MEMBER (m, mix, 0, mix->n_matter)
    if (m->batch.live != 0)
      shade_and_add(m->k, &m->packet, &m->batch, mix->packet.color);
  return TRUE;
}

/* Covers the planes of @slab that any matter occupies. The members' contrasts add up. */
VLX_INLINE Plan
plan_mixture(Mixture *mix, int slab)
{
  vf contrast[PAIRS / LANES] = {0};
  guint32 occupied = 0;

  FOR_EACH_MEMBER (m, mix, 0, mix->count) {
    m->occupied = 0;
    if (skip_to(m, slab) != slab)
      continue;
    m->occupied = m->survey->occupied & planes_between(slab, m->course.first, m->course.last);
    occupied |= m->k->prepared->tints ? 0 : m->occupied;
    for (int i = 0; i < PAIRS / LANES; i++)
      contrast[i] += m->survey->level[i];
  }
  return plan_stretches(slab, occupied, contrast, allowed_contrast(mix->members->k, &mix->packet));
}

/* Crosses the span that the members' packets have. */
static void
march_mixture(Mixture *mix)
{
  const VlxKernel *k = mix->members->k;
  vf far = v_splat(-NOWHERE);
  int size = FIRST_BATCH;

  FOR_EACH_MEMBER (m, mix, 0, mix->count)
    m->survey = set_course(&m->packet, &m->beam, rays_alive(k, &mix->packet), &m->course)
                    ? find_occupied_slab(m->k, &m->beam, slab_of(m->course.first))
                    : NULL;
  FOR_EACH_MEMBER (m, mix, 0, mix->n_matter)
    far = v_max(far, m->packet.far);

  for (int slab = G_MININT;; slab++) {
    int next = NO_SLAB;
    FOR_EACH_MEMBER (m, mix, 0, mix->n_matter) {
      int own = skip_to(m, slab);
      next = MIN(next, own);
    }
    if ((slab = next) == NO_SLAB)
      return;

    for (Plan plan = plan_mixture(mix, slab); plan.firsts != 0;) {
      const Plan whole = plan;
      guint32 planes = take_stretches(&plan, size, &mix->sums.stretches);
      vf before = mix->packet.transmittance;
      if (!mix_batch(mix, &whole, planes))
        continue;
      if (!v_any(rays_alive(k, &mix->packet) & v_less(v_splat(end_of(&plan, planes)), far)))
        return;
      size = next_batch_size(&mix->packet, before, size);
    }
  }
}

/* The kernel: several volumes along the same rays, mixed sample by sample.
 *
 * Each volume skips its own empty space and is sampled and classified on its own grid, by the same
 * stages as when it is alone. Where two are seen on one plane, their optical depths add up. The sum
 * is weighed as one sample, and each volume's colour gets its share of that weight. */
#pragma once

#include "render/cpu/vlx-kernel-march-private.h"

#define NO_PLANE G_MAXINT

/* One volume of a mixture. */
typedef struct {
  Packet packet; /* where the rays are in it */
  Batch batch;
  Crossing crossing;
  Leaper leaper;
  const VlxKernel *k;
  int next, last;    /* nothing can be seen of it before the one plane or after the other */
  int default_until; /* see keeps_to_default_row() */
  gboolean dense;    /* its last batch was seen to the end */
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

/* Gets ready for the span that the member's packet has. @open are the rays that have not ended. */
VLX_INLINE void
start_member(Member *m, vm open)
{
  vf from = v_max(m->packet.enter, m->crossing.busy_from),
     to = v_min(m->packet.leave, m->crossing.busy_to);
  vm lanes = v_less(from, to) & open;

  m->next = NO_PLANE;
  if (!v_any(lanes))
    return;
  find_planes(from, to, lanes, &m->next, &m->last);
  m->default_until = m->next;
  m->dense = FALSE;
  if (m->k->prepared->occupancy != NULL)
    m->leaper = make_leaper(m->k, &m->packet.volume);
}

/* The first plane from @plane on where the member may be seen. */
VLX_INLINE int
skip_to(Member *m, int plane)
{
  const VlxOccupancy *occupancy = m->k->prepared->occupancy;

  if (m->next > plane)
    return m->next;
  for (int skipped = 1; skipped > 0 && plane <= m->last && occupancy != NULL; plane += skipped) {
    skipped = count_empty_planes(occupancy, &m->leaper, plane, !m->dense);
    m->dense &= skipped == 0;
  }
  return m->next = plane <= m->last ? plane : NO_PLANE;
}

/* Samples and classifies @count planes from @plane. Returns whether anything may be seen there. */
static gboolean
classify_member(Member *m, int plane, int count)
{
  const VlxOccupancy *occupancy = m->k->prepared->occupancy;

  m->batch.first = m->batch.end = 0;
  if (m->next >= plane + count)
    return FALSE;
  if (occupancy != NULL && occupancy->to_own_rows != NULL) {
    int kept = count;
    m->batch.default_row =
        keeps_to_default_row(occupancy, &m->leaper, plane, &kept, &m->default_until) &&
        kept == count;
  }
  sample_planes(m->k, &m->packet, plane, count, &m->batch);
  m->dense = m->batch.end == count;
  if (m->batch.end == 0)
    return FALSE;
  if (!m->packet.ready)
    make_ready(m->k, &m->packet);
  classify(m->k, &m->packet, &m->batch);
  return TRUE;
}

/* Puts each sample's optical depth, as a negative power of 2 for each mm of a step, in its weight.
 * Where one sample is chosen, opacities are compared as they are, with no unit or length. */
VLX_INLINE void
find_optical_depths(Member *m)
{
  const VlxPreparedVolume *volume = m->k->prepared;
  Batch *batch = &m->batch;

  if (!vlx_blend_accumulates(m->k->settings->blend_mode)) {
    float opacity = volume->source->settings.opacity;
    FOR_EACH_SAMPLE (s, batch)
      s->weight = v_keep(s->place.lanes, log2_transmittance(s->color[3]) * opacity);
    return;
  }
  make_optical(m->k, batch);
  FOR_EACH_SAMPLE (s, batch)
    s->weight = v_keep(s->place.lanes, s->color[3] * s->length);
}

static void
weigh_together(Mixture *mix, int count)
{
  const VlxKernel *k = mix->members->k;
  gboolean accumulates = vlx_blend_accumulates(k->settings->blend_mode);
  Batch *sums = &mix->sums;

  /* A sum keeps the optical depth in its value, and lies at the mean depth of what it is made of.
   */
  sums->first = 0;
  sums->end = count;
  FOR_EACH_SAMPLE (sum, sums)
    sum->value = sum->place.t = (vf){0};
  FOR_EACH_MEMBER (m, mix, 0, mix->n_matter) {
    find_optical_depths(m);
    for (int i = m->batch.first; i < m->batch.end; i++) {
      const Sample *s = &m->batch.samples[i];
      sums->samples[i].value += s->weight;
      sums->samples[i].place.t += s->weight * s->place.t;
    }
  }
  FOR_EACH_SAMPLE (sum, sums) {
    sum->place.lanes = v_less(sum->value, v_splat(-1e-30F));
    sum->color[3] = accumulates ? sum->value : -sum->value;
    sum->value = v_keep(sum->place.lanes, 1 / sum->value);
    sum->place.t *= sum->value;
    sum->length = v_splat(1);
  }
  weigh(k, &mix->packet, sums);

  FOR_EACH_MEMBER (m, mix, 0, mix->n_matter) {
    guint kept = 0;
    for (int i = m->batch.first; i < m->batch.end; i++) {
      Sample *s = &m->batch.samples[i];
      s->weight = s->weight * sums->samples[i].value * sums->samples[i].weight;
      kept |= (guint)v_any(v_less((vf){0}, s->weight)) << i;
    }
    if (m->batch.end > 0)
      keep_samples(&m->batch, kept);
  }
}

/* The tints together cover 1 − Π(1 − a) of the matter's colour, with their mean colour by a. */
static void
apply_tints(Mixture *mix, int plane, int count)
{
  Batch *sums = &mix->sums;
  gboolean any = FALSE;

  for (int i = 0; i < count; i++) {
    memset(sums->samples[i].color, 0, sizeof sums->samples[i].color);
    sums->samples[i].value = v_splat(1);
  }
  FOR_EACH_MEMBER (m, mix, mix->n_matter, mix->count) {
    float opacity = m->k->prepared->source->settings.opacity;
    skip_to(m, plane);
    any |= classify_member(m, plane, count);
    for (int i = m->batch.first; i < m->batch.end; i++) {
      const Sample *s = &m->batch.samples[i];
      Sample *sum = &sums->samples[i];
      vf a = v_keep(s->place.lanes, s->color[3] * opacity);
      for (int c = 0; c < 3; c++)
        sum->color[c] += v_keep(s->place.lanes, a * s->color[c]);
      sum->color[3] += a;
      sum->value *= 1 - a;
    }
  }
  FOR_EACH_MEMBER (m, mix, 0, any ? mix->n_matter : 0)
    for (int i = m->batch.first; i < m->batch.end; i++) {
      const Sample *sum = &sums->samples[i];
      vf *color = m->batch.samples[i].color;
      vf share = (1 - sum->value) / v_max(sum->color[3], v_splat(1e-20F));
      for (int c = 0; c < 3; c++)
        color[c] = color[c] * sum->value + sum->color[c] * share;
    }
}

/* Returns whether any member was seen up to the last of the planes. */
VLX_INLINE gboolean
mix_planes(Mixture *mix, int plane, int count)
{
  Member *only = NULL;
  guint seen = 0;
  gboolean dense = FALSE, weighs = FALSE;

  FOR_EACH_MEMBER (m, mix, 0, mix->n_matter)
    if (classify_member(m, plane, count)) {
      only = m;
      seen++;
      dense |= m->dense;
    }
  if (seen == 0)
    return FALSE;

  mix->packet.step_length = only->packet.step_length;
  if (seen == 1 && vlx_blend_accumulates(only->k->settings->blend_mode)) {
    make_optical(only->k, &only->batch);
    weigh(only->k, &mix->packet, &only->batch);
  } else {
    weigh_together(mix, count);
  }

  FOR_EACH_MEMBER (m, mix, 0, mix->n_matter)
    weighs |= m->batch.end > 0;
  if (weighs && mix->count > mix->n_matter)
    apply_tints(mix, plane, count);
  FOR_EACH_MEMBER (m, mix, 0, mix->n_matter)
    if (m->batch.end > 0)
      shade_and_add(m->k, &m->packet, &m->batch, mix->packet.color);
  return dense;
}

/* Crosses the span that the members' packets have. */
static void
march_mixture(Mixture *mix)
{
  gboolean can_end = rays_can_end(mix->members->k);
  vm open = can_end ? v_less_equal(v_splat(FAINT), mix->packet.clearness) : v_all_lanes();
  vf far = v_splat(-NOWHERE);
  int plane = G_MININT;

  FOR_EACH_MEMBER (m, mix, 0, mix->count)
    start_member(m, open);
  FOR_EACH_MEMBER (m, mix, 0, mix->n_matter)
    far = v_max(far, v_min(m->packet.leave, m->crossing.busy_to));

  for (int stride = SHORT_BATCH;;) {
    int next = NO_PLANE, last = G_MININT;
    FOR_EACH_MEMBER (m, mix, 0, mix->n_matter) {
      int own = skip_to(m, plane);
      next = MIN(next, own);
      last = own != NO_PLANE ? MAX(last, m->last) : last;
    }
    if (next == NO_PLANE)
      return;

    int count = MIN(next > plane ? SHORT_BATCH : stride, last + 1 - next);
    stride = mix_planes(mix, next, count) ? MIN(2 * count, BATCH) : SHORT_BATCH;
    plane = next + count;
    if (can_end && !v_any(v_less_equal(v_splat(FAINT), mix->packet.clearness) &
                          v_less(v_splat(plane - 0.5F), far)))
      return;
  }
}

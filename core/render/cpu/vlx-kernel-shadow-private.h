/* The CPU kernel: rays from the key light. They gather no colour, but note the optical depth of
 * each cell that they cross, for the grid of vlx-shadows.c. */
#pragma once

#include "render/cpu/vlx-kernel-mix-private.h"
#include "render/cpu/vlx-kernel-pixel-private.h"

#define DARK 6.64F /* the optical depth, as a power of 2, that leaves MIN_TRANSMITTANCE */

/* The cells on the rays of one packet. */
typedef struct {
  float *first; /* on its first ray */
  guint8 *mark; /* of that cell's patch */
  gsize row, slice;
  int count;     /* on each ray */
  float steps;   /* in a cell */
  float at_zero; /* the depth t = 0, in cells */
  vf total;      /* the optical depth that the rays have crossed */
} Columns;

/* Returns that of the first ray, and marks its patch. */
VLX_INLINE float *
reach_cell(const Columns *columns, int cell)
{
  gsize offset = CLAMP(cell, 0, columns->count - 1) * columns->slice;

  columns->mark[offset / ((gsize)VLX_PATCH_WIDTH * VLX_PATCH_HEIGHT)] = TRUE;
  return columns->first + offset;
}

VLX_INLINE void
add_to_cells(const Columns *columns, int cell, vf optical_depth)
{
  float *first = reach_cell(columns, cell);

  for (int j = 0; j < PACKET_HEIGHT; j++)
    for (int i = 0; i < PACKET_WIDTH; i++)
      first[j * columns->row + i] += optical_depth[j * PACKET_WIDTH + i];
}

/* A stretch of several planes is shared out among the cells that it crosses. */
static void
note_optical_depths(const Packet *p, Batch *batch, Columns *columns)
{
  const float per_step = 1 / columns->steps;
  vf pending = {0};
  int pending_cell = -1;

  FOR_EACH_SAMPLE (s, batch) {
    float planes = batch->stretches.length[INDEX_OF(s)];
    float from = batch->stretches.middle[INDEX_OF(s)] - 0.5F * (planes - 1);
    vf depth =
        v_keep(rays_that_count(s), v_min(-s->color[3] * s->length * p->step_length, v_splat(100)));

    columns->total += depth;
    depth *= 1 / planes;
    for (int plane = 0; plane < (int)planes; plane++) {
      int cell = (int)(columns->at_zero + (from + plane) * per_step);
      if (cell != pending_cell && pending_cell >= 0) {
        add_to_cells(columns, pending_cell, pending);
        pending = (vf){0};
      }
      pending += depth;
      pending_cell = cell;
    }
  }
  add_to_cells(columns, pending_cell, pending);
}

/* In the dark, matter only stops light that is blurred in from the side. One sample for about two
 * cells will do there. */
VLX_INLINE Plan
plan_in_the_dark(int slab, guint32 planes, const Columns *columns)
{
  vf contrast[PAIRS / LANES];

  for (int i = 0; i < PAIRS / LANES; i++)
    contrast[i] = v_splat(1);
  return plan_stretches(slab, planes, contrast, 2 * columns->steps - 0.5F);
}

/* Crosses the packet's span. Only a sharp shadow stays dark for good, and lets the rays end. */
static void
march_from_light(Member *m, Columns *columns)
{
  const VlxKernel *k = m->k;
  Course course;

  if (!set_course(&m->packet, &m->beam, v_all_lanes(), &course))
    return;
  for (int slab = slab_of(course.first); slab <= slab_of(course.last); slab++) {
    const Survey *survey = find_occupied_slab(k, &m->beam, slab);
    const gboolean dark = v_least(columns->total) > DARK;
    if ((slab = survey->slab) == NO_SLAB || (dark && k->settings->shadow_softness == 0))
      return;

    guint32 occupied = survey->occupied & planes_between(slab, course.first, course.last);
    Plan plan = dark && !k->prepared->pre_integrated
                    ? plan_in_the_dark(slab, occupied, columns)
                    : plan_stretches(slab, occupied, survey->level, k->merge_limit);
    while (plan.firsts != 0) {
      guint32 planes = start_batch(&plan, BATCH, &m->batch);
      if (!sample_batch(k, &m->packet, &course, survey, &plan, planes, &m->batch))
        continue;
      classify(k, &m->packet, &m->batch);
      convert_to_extinction(k, &m->batch);
      note_optical_depths(&m->packet, &m->batch, columns);
    }
  }
}

static void
note_layer(const VlxKernel *k, const Span *span, const Columns *columns)
{
  for (int lane = 0; lane < LANES; lane++) {
    float alpha = span->layer[3][lane];
    if (!(alpha > 0))
      continue;

    int cell = span->far[lane] / (k->frame->step * columns->steps);
    reach_cell(columns, cell)[lane / PACKET_WIDTH * columns->row + lane % PACKET_WIDTH] -=
        log2f(fmaxf(1 - alpha, 1e-6F));
  }
}

/* Optical depths add up, so each volume is crossed alone. */
static __attribute__((noinline)) void
cast_light_packet(Mixture *mix, guint x, guint y, const Spans *spans)
{
  const VlxKernel *k = mix->members->k;
  const VlxOpticalDepths *cells = k->target.optical_depths;
  const gsize width = k->frame->rays.width;
  Columns columns = {cells->data + y * width + x,
                     cells->marks + (y / VLX_PATCH_HEIGHT * width + x) / VLX_PATCH_WIDTH,
                     width,
                     width * k->frame->rays.height,
                     cells->depth,
                     cells->steps,
                     k->depth_zero / (k->frame->step * cells->steps)};
  Span span;

  FOR_EACH_MEMBER (m, mix, 0, mix->count) {
    if (!meets_anything(m))
      continue;
    columns.total = (vf){0};
    start_packet(m->k, &m->packet, x, y);
    find_box(m->k, &m->packet);
    set_span(m->k, &m->packet, m->packet.box_near, m->packet.box_far);
    if (spans->tile == NULL)
      march_from_light(m, &columns);
    for (guint index = 0; index < spans->most; index++) {
      read_span(spans, index, &span);
      enter_span(m->k, &m->packet, &span);
      march_from_light(m, &columns);
    }
  }
  for (guint index = 0; index < spans->most; index++) {
    read_span(spans, index, &span);
    note_layer(k, &span, &columns);
  }
}

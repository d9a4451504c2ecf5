/* The CPU kernel: ray marching. It takes a packet through a span of one volume, slab by slab and
 * batch by batch. */
#pragma once

#include "render/cpu/vlx-kernel-blend-private.h"
#include "render/cpu/vlx-kernel-skip-private.h"
#include "render/vlx-ranges-private.h"

/* Long batches run faster, but waste their last samples where the rays end among them. */
#define FIRST_BATCH 6
#define SHORT_BATCH 4

/* Where a packet crosses a volume, for as long as it is in one span. */
typedef struct {
  int first, last;   /* the planes that any ray reaches */
  VlxInterval whole; /* the depths at which Stretches.inside holds */
} Course;

/* FALSE if none of @lanes has anything to cross. */
VLX_INLINE gboolean
set_course(const Packet *p, const Beam *beam, vm lanes, Course *course)
{
  lanes &= v_less(p->near, p->far);
  if (!v_any(lanes))
    return FALSE;
  course->first = plane_at(v_least(v_select(lanes, p->near, v_splat(NOWHERE))));
  course->last = -plane_at(v_least(v_select(lanes, -p->far, v_splat(NOWHERE))));
  course->whole = beam->inner;
  if (!beam->on_planes)
    course->whole = (VlxInterval){fmaxf(beam->inner.low, v_greatest(p->near)),
                                  fminf(beam->inner.high, v_least(p->far))};
  return TRUE;
}

/* The depth at which the last of @planes ends. */
VLX_INLINE float
end_of(const Plan *plan, guint32 planes)
{
  return plan->first_plane + (31 - __builtin_clz(planes)) + 0.5F;
}

/* Samples the batch's live stretches, which lie on @planes. Returns whether any may be seen. */
VLX_INLINE gboolean
sample_batch(const VlxKernel *k, Packet *p, const Course *course, const Survey *survey,
             const Plan *plan, guint32 planes, Batch *batch)
{
  batch->stretches.inside = course->whole.low <= plan->first_plane + __builtin_ctz(planes) - 0.5F &&
                            end_of(plan, planes) <= course->whole.high;
  batch->default_row = k->prepared->labels == NULL || (survey->own_rows & planes) == 0;
  sample_stretches(k, p, batch);
  if (batch->live != 0 && !p->has_directions)
    set_directions(k, p);
  return batch->live != 0;
}

/* Takes the plan's next @most stretches into the batch, and returns their planes. */
VLX_INLINE guint32
start_batch(Plan *plan, int most, Batch *batch)
{
  guint32 planes = take_stretches(plan, most, &batch->stretches);

  batch->live = (1U << batch->stretches.count) - 1;
  return planes;
}

/* The rays that early termination has not ended. */
VLX_INLINE vm
rays_alive(const VlxKernel *k, const Packet *p)
{
  VlxBlendMode mode = k->settings->blend_mode;

  return mode == VLX_BLEND_MODE_COMPOSITE || mode == VLX_BLEND_MODE_FIRST_HIT
             ? v_less_equal(v_splat(MIN_TRANSMITTANCE), p->transmittance)
             : v_all_lanes();
}

/* The contrast up to which the packet may take one sample for two planes. */
VLX_INLINE float
allowed_contrast(const VlxKernel *k, const Packet *p)
{
  return k->merge_limit / MAX(v_greatest(p->transmittance), MIN_TRANSMITTANCE);
}

/* The size of the next batch, after one of @size that met the transmittance @before. */
VLX_INLINE int
next_batch_size(const Packet *p, vf before, int size)
{
  return v_any(v_less(p->transmittance, 0.25F * before)) ? SHORT_BATCH : MIN(2 * size, BATCH);
}

/* The greatest index of a bound that cannot beat @key, or −1. */
VLX_INLINE int
find_beaten_bound(const VlxKernel *k, float key)
{
  int index = k->sign > 0 ? vlx_value_key(k->volume.type, key, FALSE)
                          : VLX_LAST_KEY - vlx_value_key(k->volume.type, -key, TRUE);
  return index - (k->prepared->occupancy->bound_values[index] * k->sign > key);
}

/* The planes of a slab on which the blocks' bounds could beat what some ray has found. */
VLX_INLINE guint32
find_promising_planes(const VlxKernel *k, const Packet *p, const Survey *survey, float from)
{
  vm lanes = v_less(v_max(p->near, v_splat(from)), p->far);
  float weakest = v_least(v_select(lanes, p->winner.key, v_splat(INFINITY)));
  int beaten = find_beaten_bound(k, MAX(weakest, k->invisible_key));

  return ~(spread_bits(pairs_up_to(survey->level, beaten)) * 3);
}

/* `maximum`, `minimum` and `average`. */
static void
march_reducing(const VlxKernel *k, Packet *p, Beam *beam, Batch *batch)
{
  const gboolean has_bounds = k->prepared->occupancy != NULL;
  Course course;

  if (!set_course(p, beam, v_all_lanes(), &course))
    return;
  for (int slab = slab_of(course.first); slab <= slab_of(course.last); slab++) {
    const Survey *survey = find_occupied_slab(k, beam, slab);
    if ((slab = survey->slab) == NO_SLAB)
      return;

    guint32 left = survey->occupied & planes_between(slab, course.first, course.last);
    for (float from = slab * SLAB - 0.5F; left != 0;) {
      if (has_bounds && (left &= find_promising_planes(k, p, survey, from)) == 0)
        break;
      Plan plan = {left, left, slab * SLAB};
      guint32 planes = start_batch(&plan, BATCH, batch);
      if (sample_batch(k, p, &course, survey, &plan, planes, batch))
        reduce_values(k, p, batch);
      left = plan.firsts;
      from = end_of(&plan, planes);
    }
  }
}

/* The other modes. */
static void
march_blending(const VlxKernel *k, Packet *p, Beam *beam, Batch *batch)
{
  Course course;
  int size = FIRST_BATCH;

  if (!set_course(p, beam, rays_alive(k, p), &course))
    return;
  for (int slab = slab_of(course.first); slab <= slab_of(course.last); slab++) {
    const Survey *survey = find_occupied_slab(k, beam, slab);
    if ((slab = survey->slab) == NO_SLAB)
      return;

    guint32 occupied = survey->occupied & planes_between(slab, course.first, course.last);
    for (Plan plan = plan_stretches(slab, occupied, survey->level, allowed_contrast(k, p));
         plan.firsts != 0;) {
      guint32 planes = start_batch(&plan, size, batch);
      if (!sample_batch(k, p, &course, survey, &plan, planes, batch))
        continue;

      vf before = p->transmittance;
      blend_colors(k, p, batch);
      if (!v_any(rays_alive(k, p) & v_less(v_splat(end_of(&plan, planes)), p->far)))
        return;
      size = next_batch_size(p, before, size);
    }
  }
}

/* Crosses the span from p->near to p->far. */
VLX_INLINE void
march(const VlxKernel *k, Packet *p, Beam *beam, Batch *batch)
{
  if (vlx_blend_reduces_values(k->settings->blend_mode))
    march_reducing(k, p, beam, batch);
  else
    march_blending(k, p, beam, batch);
}

/* The CPU's path tracer: clips and surfaces, and with them all that a queue of rays meets. */
#pragma once

#include "render/trace/vlx-trace-meshes-private.h"
#include "render/trace/vlx-wave-track-private.h"

#define MOST_SPANS 256 /* of one ray; likewise the faces that it passes on its way to one */

/* A part of each ray that the clips keep. */
typedef struct {
  vf from, to;
  vm moved;     /* a clip has put off its start since this was cleared */
  vf cut;       /* the t of the last face that did so */
  vf normal[3]; /* of that face, at any length */
} Span;

static VlxRay
ray_of_lane(const VlxRayQueue *rays, guint at, float start, float end)
{
  return (VlxRay){{rays->origin[0][at], rays->origin[1][at], rays->origin[2][at]},
                  {rays->direction[0][at], rays->direction[1][at], rays->direction[2][at]},
                  start,
                  end,
                  rays->density[at] < 0};
}

VLX_INLINE void
put_off(Span *span, vm lanes, vf t, const vf normal[3])
{
  span->from = v_select(lanes, t, span->from);
  span->cut = v_select(lanes, t, span->cut);
  for (int a = 0; a < 3; a++)
    span->normal[a] = v_select(lanes, normal[a], span->normal[a]);
  span->moved |= lanes;
}

/* Where rays enter and leave the round part of a clip. @normal is that at @ends[@face]. */
VLX_INLINE void
cross_round(const VlxTraceClip *clip, const vf origin[3], const vf direction[3], int face,
            vf ends[2], vf normal[3])
{
  vf start[3], along[3];

  apply_map(&clip->to_own, origin, 1, start);
  apply_map(&clip->to_own, direction, 0, along);

  vf inverse = 1 / (v_dot(along, along) + 1e-30F), middle = -v_dot(start, along) * inverse;
  for (int a = 0; a < 3; a++)
    start[a] += middle * along[a];

  vf half = square_root(clip->radius * clip->radius - v_dot(start, start)) * square_root(inverse);
  ends[0] = middle - half;
  ends[1] = middle + half;
  for (int a = 0; a < 3; a++)
    start[a] += (face == 0 ? -half : half) * along[a];
  apply_transposed(&clip->to_own, start, normal);
}

static void
cut_by_convex(const Tracing *t, guint i, const VlxTraceClip *clip, vm lanes, Span *span)
{
  int face = clip->cuts_away; /* what is kept begins where the rays enter, or where they leave */
  vf origin[3], direction[3], ends[2] = {v_splat(-ENDLESS), v_splat(ENDLESS)}, normal[3] = {0};

  load_three(t->rays->origin, i, origin);
  load_three(t->rays->direction, i, direction);
  if (clip->radius > 0)
    cross_round(clip, origin, direction, face, ends, normal);
  for (guint s = 0; s < clip->n_sides; s++) {
    const float *side = clip->sides[s];
    vf rate = not_zero(dot_with(side, direction));
    vf at = -(dot_with(side, origin) + side[3] + 1e-10F) / rate;
    vm narrows[2] = {v_less((vf){0}, rate) & v_less(ends[0], at),
                     v_less(rate, (vf){0}) & v_less(at, ends[1])};
    for (int e = 0; e < 2; e++)
      ends[e] = v_select(narrows[e], at, ends[e]);
    for (int a = 0; a < 3; a++)
      normal[a] = v_select(narrows[face], v_splat(side[a]), normal[a]);
  }

  vm ahead = v_less(ends[0], ends[1]) & v_less(span->from, ends[1]);
  vm before = v_less(span->from, ends[0]);
  if (clip->cuts_away) {
    put_off(span, lanes & ahead & ~before, ends[1], normal);
    span->to = v_select(lanes & ahead & before, v_min(span->to, ends[0]), span->to);
  } else {
    put_off(span, lanes & (before | ~ahead), v_select(ahead, ends[0], v_splat(INFINITY)), normal);
    span->to = v_select(lanes, v_min(span->to, ends[1]), span->to);
  }
}

static void
cut_by_mesh(const Tracing *t, guint i, const VlxTraceClip *clip, vm lanes, Span *span)
{
  vf crossing = v_splat(INFINITY), normal[3] = {0}, outside = {0};

  FOR_EACH_LANE (lane, lanes) {
    VlxRay ray = ray_of_lane(t->rays, i + lane, span->from[lane], ENDLESS);
    float at, face[3] = {0};
    outside[lane] = !vlx_trace_mesh_clip(clip, &ray, &at, face);
    crossing[lane] = at;
    for (int a = 0; a < 3; a++)
      normal[a][lane] = face[a];
  }
  vm cut_off = v_less((vf){0}, outside);
  put_off(span, cut_off, crossing, normal);
  span->to = v_select(cut_off, span->to, v_min(span->to, crossing));
}

/* Finds the span after the last one, for the rays from @i on. Returns whether any has one. */
static gboolean
find_next_span(const Tracing *t, guint i, gboolean first)
{
  VlxRayQueue *rays = t->rays;
  vf end = AT(rays->end, i);
  Span span = {first ? AT(rays->start, i) : AT(rays->to, i), end,
               .cut = first ? v_splat(-ENDLESS) : AT(rays->cut, i)};
  vm lanes = lanes_below(t->count, i) & v_less(span.from, end);

  load_three(rays->cut_normal, i, span.normal);
  for (int turn = 0; turn < MOST_SPANS && v_any(lanes); turn++) {
    span.to = v_select(lanes, end, span.to);
    span.moved = v_no_lanes();
    for (const VlxTraceClip *clip = t->scene->clips; clip < t->scene->clips + t->scene->n_clips;
         clip++)
      (clip->mesh != NULL ? cut_by_mesh : cut_by_convex)(t, i, clip, lanes & v_less(span.from, end),
                                                         &span);
    lanes &= span.moved & v_less(span.from, end);
  }

  vm found = lanes_below(t->count, i) & ~lanes & v_less(span.from, end);
  AT(rays->from, i) = v_select(found, span.from, v_splat(INFINITY));
  AT(rays->to, i) = v_select(found, span.to, v_splat(INFINITY));
  AT(rays->cut, i) = span.cut;
  for (int a = 0; a < 3; a++)
    AT(rays->cut_normal[a], i) = span.normal[a];
  return v_any(found);
}

static void
meet_surfaces(const Tracing *t, gboolean clipped, const float *from, const float *to)
{
  VlxRayQueue *rays = t->rays;

  FOR_EACH_VECTOR (i, t->count) {
    Dice dice = dice_of(t, INT_AT(rays->path, i));
    vu seeds = seed_for_ray(t, &dice, i, G_MAXINT32);
    vf end = v_min(AT(to, i), AT(rays->end, i));

    FOR_EACH_LANE (lane, lanes_below(t->count, i) & v_less(AT(from, i), end)) {
      VlxRay ray = ray_of_lane(rays, i + lane, from[i + lane], end[lane]);
      VlxSurfaceHit hit;
      if (!vlx_trace_surfaces(t->scene, clipped, &ray, seeds[lane], &hit))
        continue;
      rays->end[i + lane] = hit.t;
      INT_AT(rays->met, i)[lane] = VLX_MET_SURFACE;
      for (int a = 0; a < 3; a++) {
        rays->normal[a][i + lane] = hit.normal[a];
        rays->color[a][i + lane] = hit.color[a];
      }
    }
    if (i % 256 == 0 && g_cancellable_is_cancelled(t->pass->frame->cancellable))
      return;
  }
}

/* Ends each ray at the first thing that it meets, and says what that is. */
static void
intersect(const Tracing *t)
{
  VlxRayQueue *rays = t->rays;
  const VlxFrame *frame = t->pass->frame;

  FOR_EACH_VECTOR (i, t->count)
    INT_AT(rays->met, i) = v_splat_int(VLX_MET_NOTHING);
  if (t->scene->n_surfaces > 0)
    meet_surfaces(t, FALSE, rays->start, rays->end);
  for (guint v = 0; v < frame->n_volumes && t->scene->n_clips == 0; v++)
    track(t, v, 0, rays->start, rays->end);

  for (guint span = 0; span < MOST_SPANS && t->scene->n_clips > 0; span++) {
    gboolean any = FALSE;
    FOR_EACH_VECTOR (i, t->count) {
      any |= find_next_span(t, i, span == 0);
      if (i % 256 == 0 && g_cancellable_is_cancelled(frame->cancellable))
        return;
    }
    if (!any)
      break;
    if (t->scene->n_surfaces > 0)
      meet_surfaces(t, TRUE, rays->from, rays->to);
    for (guint v = 0; v < frame->n_volumes; v++)
      track(t, v, span, rays->from, rays->to);
  }
}

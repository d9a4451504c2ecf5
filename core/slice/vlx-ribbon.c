/* The frames are carried along by the double reflection method of Wang, Jüttler, Zheng and Liu. */
#include "slice/vlx-ribbon-private.h"

#define HALVINGS 40

/* In the plane through the origin that @normal is square to. */
static VlxVec3
reflect(VlxVec3 v, VlxVec3 normal)
{
  double square = vlx_vec3_dot(normal, normal);
  return square > 1e-24 ? vlx_vec3_along(v, normal, -2 * vlx_vec3_dot(v, normal) / square) : v;
}

static VlxVec3
square_to(VlxVec3 v, VlxVec3 unit)
{
  return vlx_vec3_along(v, unit, -vlx_vec3_dot(v, unit));
}

static VlxVec3
chord(const VlxRibbon *self, gsize first)
{
  return vlx_vec3_unit(vlx_vec3_sub(self->frames[first + 1].point, self->frames[first].point));
}

static void
find_tangents(VlxRibbon *self)
{
  for (gsize i = 0; i < self->count; i++) {
    VlxVec3 before = chord(self, i > 0 ? i - 1 : 0), after = chord(self, MIN(i, self->count - 2));
    VlxVec3 sum = vlx_vec3_add(before, after);
    self->frames[i].tangent = vlx_vec3_length(sum) > 1e-6 ? vlx_vec3_unit(sum) : after;
  }
}

VlxRibbon *
vlx_ribbon_new(const VlxVec3 *points, gsize count, VlxVec3 across, VlxVec3 otherwise)
{
  VlxRibbon *self = g_atomic_rc_box_alloc0(sizeof *self + count * sizeof(VlxRibbonFrame));
  VlxRibbonFrame *frames = self->frames;

  for (gsize i = 0; i < count; i++) {
    double step =
        i > 0 ? vlx_vec3_length(vlx_vec3_sub(points[i], frames[self->count - 1].point)) : 0;
    if (i > 0 && !(step > 1e-9 * (1e-3 + self->length)))
      continue;
    self->length += step;
    frames[self->count++] = (VlxRibbonFrame){self->length, points[i]};
  }
  if (self->count < 2) {
    g_atomic_rc_box_release(self);
    return NULL;
  }
  find_tangents(self);

  across = square_to(across, frames[0].tangent);
  if (vlx_vec3_length(across) < 0.1)
    across = square_to(otherwise, frames[0].tangent);
  frames[0].across = vlx_vec3_unit(across);
  for (gsize i = 1; i < self->count; i++) {
    VlxVec3 step = chord(self, i - 1), tangent = reflect(frames[i - 1].tangent, step);
    across = reflect(reflect(frames[i - 1].across, step), vlx_vec3_sub(frames[i].tangent, tangent));
    frames[i].across = vlx_vec3_unit(square_to(across, frames[i].tangent));
  }
  return self;
}

static VlxRibbonFrame
between(const VlxRibbonFrame *a, double share)
{
  const VlxRibbonFrame *b = a + 1;
  VlxVec3 tangent = vlx_vec3_unit(vlx_vec3_mix(a->tangent, b->tangent, share));

  return (VlxRibbonFrame){
      a->distance + (b->distance - a->distance) * share, vlx_vec3_mix(a->point, b->point, share),
      tangent, vlx_vec3_unit(square_to(vlx_vec3_mix(a->across, b->across, share), tangent))};
}

static VlxRibbonFrame
straight_on(VlxRibbonFrame frame, double mm)
{
  frame.distance += mm;
  frame.point = vlx_vec3_along(frame.point, frame.tangent, mm);
  return frame;
}

VlxRibbonFrame
vlx_ribbon_at(const VlxRibbon *self, double distance)
{
  const VlxRibbonFrame *frames = self->frames;
  gsize low = 0, high = self->count - 1;

  if (!(distance > 0))
    return straight_on(frames[0], distance);
  if (distance >= self->length)
    return straight_on(frames[high], distance - self->length);
  while (high - low > 1) {
    gsize middle = (low + high) / 2;
    if (frames[middle].distance <= distance)
      low = middle;
    else
      high = middle;
  }
  return between(&frames[low], (distance - frames[low].distance) /
                                   (frames[high].distance - frames[low].distance));
}

/* How far @point lies ahead of the frame's cross-section. */
static double
lead(const VlxRibbonFrame *frame, VlxVec3 point)
{
  return vlx_vec3_dot(vlx_vec3_sub(point, frame->point), frame->tangent);
}

/* @point is ahead of @a, and not of the frame after it. */
static VlxRibbonFrame
find_between(const VlxRibbonFrame *a, VlxVec3 point)
{
  VlxRibbonFrame middle = *a;
  double low = 0, high = 1;

  for (int i = 0; i < HALVINGS; i++) {
    middle = between(a, (low + high) / 2);
    *(lead(&middle, point) > 0 ? &low : &high) = (low + high) / 2;
  }
  return middle;
}

VlxRibbonFrame
vlx_ribbon_find(const VlxRibbon *self, VlxVec3 point)
{
  const VlxRibbonFrame *frames = self->frames;
  VlxRibbonFrame best = frames[0];
  double least = INFINITY;

  for (gsize i = 0; i <= self->count; i++) {
    if ((i > 0 && lead(&frames[i - 1], point) <= 0) ||
        (i < self->count && lead(&frames[i], point) > 0))
      continue;

    gboolean is_beyond = i == 0 || i == self->count;
    const VlxRibbonFrame *near = &frames[i > 0 ? i - 1 : 0];
    VlxRibbonFrame found = is_beyond ? *near : find_between(near, point);
    double distance = vlx_vec3_length(vlx_vec3_sub(point, found.point));
    if (distance < least) {
      least = distance;
      best = is_beyond ? straight_on(found, lead(near, point)) : found;
    }
  }
  return best;
}

/* Points in the world and on a view, for the parts of the pointer tool. */
#pragma once

#include "tools/vlx-tool-view-private.h"

#include <math.h>

#define VLX_TOOL_REACH 7.0 /* pixels from which a handle or a line can be grabbed */
#define VLX_TOOL_SLACK 3.0 /* pixels that a click may move */

typedef struct {
  double v[3];
} VlxWorld;

typedef struct {
  double x, y, depth;
  gboolean seen;
} VlxPlace;

/* a + s·b */
static inline VlxWorld
vlx_world_along(VlxWorld a, VlxWorld b, double s)
{
  for (int i = 0; i < 3; i++)
    a.v[i] += s * b.v[i];
  return a;
}

static inline VlxWorld
vlx_world_between(VlxWorld from, VlxWorld to)
{
  return vlx_world_along(to, from, -1);
}

static inline double
vlx_world_dot(VlxWorld a, VlxWorld b)
{
  return a.v[0] * b.v[0] + a.v[1] * b.v[1] + a.v[2] * b.v[2];
}

static inline double
vlx_world_distance(VlxWorld a, VlxWorld b)
{
  return hypot(hypot(a.v[0] - b.v[0], a.v[1] - b.v[1]), a.v[2] - b.v[2]);
}

/* Of length 1, or 0 if the two are the same. */
static inline VlxWorld
vlx_world_direction(VlxWorld from, VlxWorld to)
{
  double length = vlx_world_distance(from, to);

  return vlx_world_along((VlxWorld){0}, vlx_world_between(from, to), length > 0 ? 1 / length : 0);
}

static inline VlxPlace
vlx_tool_project(const VlxToolView *view, VlxWorld point)
{
  VlxPlace place = {0};

  place.seen = view->funcs->project(view->viewport, point.v, &place.x, &place.y, &place.depth);
  return place;
}

static inline VlxWorld
vlx_tool_unproject(const VlxToolView *view, double x, double y, double depth)
{
  VlxWorld point = {0};

  view->funcs->unproject(view->viewport, x, y, depth, point.v);
  return point;
}

/* The picture's right, its up, and the way toward the eye, at one place. */
static inline void
vlx_tool_view_axes(const VlxToolView *view, VlxPlace at, VlxWorld axes[3])
{
  VlxWorld origin = vlx_tool_unproject(view, at.x, at.y, at.depth);

  axes[0] = vlx_world_direction(origin, vlx_tool_unproject(view, at.x + 1, at.y, at.depth));
  axes[1] = vlx_world_direction(origin, vlx_tool_unproject(view, at.x, at.y - 1, at.depth));
  for (int i = 0; i < 3; i++)
    axes[2].v[i] = axes[0].v[(i + 1) % 3] * axes[1].v[(i + 2) % 3] -
                   axes[0].v[(i + 2) % 3] * axes[1].v[(i + 1) % 3];
}

/* In mm. */
static inline double
vlx_tool_pixel_size(const VlxToolView *view, VlxPlace at)
{
  return vlx_world_distance(vlx_tool_unproject(view, at.x, at.y, at.depth),
                            vlx_tool_unproject(view, at.x + 1, at.y, at.depth));
}

static inline VlxWorld
vlx_tool_get_point(VlxMeasurement *measurement, guint index)
{
  VlxWorld point;

  vlx_measurement_get_point(measurement, index, &point.v[0], &point.v[1], &point.v[2]);
  return point;
}

static inline void
vlx_tool_set_point(VlxMeasurement *measurement, guint index, VlxWorld point)
{
  vlx_measurement_set_point(measurement, index, point.v[0], point.v[1], point.v[2]);
}

static inline gboolean
vlx_tool_get_flag(VlxMeasurement *measurement, const char *property)
{
  gboolean flag;

  g_object_get(measurement, property, &flag, NULL);
  return flag;
}

/* A length that is not a number is ignored, and one out of range is held to it. */
static inline void
vlx_tool_set_length(VlxMeasurement *measurement, const char *property, double mm)
{
  GParamSpec *pspec = g_object_class_find_property(G_OBJECT_GET_CLASS(measurement), property);

  if (!isnan(mm))
    g_object_set(measurement, property, CLAMP(mm, 0, G_PARAM_SPEC_DOUBLE(pspec)->maximum), NULL);
}

typedef struct {
  VlxWorld center, axes[3];
  double size[3];
} VlxToolBox;

static inline VlxToolBox
vlx_tool_get_box(VlxMeasurement *measurement)
{
  VlxToolBox box = {vlx_tool_get_point(measurement, 0)};

  memcpy(box.axes, vlx_measurement_get_axes(measurement), sizeof box.axes);
  g_object_get(measurement, "size-x", &box.size[0], "size-y", &box.size[1], "size-z", &box.size[2],
               NULL);
  return box;
}

/* Leaves its axes as they are. */
static inline void
vlx_tool_set_box(VlxMeasurement *measurement, const VlxToolBox *box)
{
  vlx_tool_set_point(measurement, 0, box->center);
  vlx_tool_set_length(measurement, "size-x", box->size[0]);
  vlx_tool_set_length(measurement, "size-y", box->size[1]);
  vlx_tool_set_length(measurement, "size-z", box->size[2]);
}

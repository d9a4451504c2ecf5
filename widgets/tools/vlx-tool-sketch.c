#include "tools/vlx-tool-sketch-private.h"

#define SKETCH_KEY "vlx-sketch"

struct VlxSketch {
  VlxScene *scene;
  VlxMeasurement *measurement;
  VlxTool tool;
  const VlxToolView *view; /* only to be compared */
  guint placed;
  VlxWorld first;
  int depth_axis; /* of a box: the one that pointed at the eye */
};

static const struct {
  VlxMeasurementKind kind;
  guint clicks;
} tools[] = {
    [VLX_TOOL_DISTANCE] = {VLX_MEASUREMENT_KIND_DISTANCE, 2},
    [VLX_TOOL_ANGLE] = {VLX_MEASUREMENT_KIND_ANGLE, 3},
    [VLX_TOOL_CURVE] = {VLX_MEASUREMENT_KIND_CURVE, G_MAXUINT},
    [VLX_TOOL_SPHERE] = {VLX_MEASUREMENT_KIND_SPHERE, 2},
    [VLX_TOOL_BOX] = {VLX_MEASUREMENT_KIND_BOX, 2},
};

static gboolean
is_region(const VlxSketch *self)
{
  return self->tool == VLX_TOOL_SPHERE || self->tool == VLX_TOOL_BOX;
}

static void
end(VlxSketch *self, void (*end_action)(VlxHistory *))
{
  g_autoptr(VlxScene) scene = self->scene;

  g_object_set_data(G_OBJECT(scene), SKETCH_KEY, NULL);
  g_signal_handlers_disconnect_by_data(self->measurement, self);
  g_object_unref(self->measurement);
  g_free(self);
  end_action(vlx_scene_get_history(scene));
}

/* Something else has taken it out of the scene, as an undo does. */
static void
on_removed(VlxSketch *self)
{
  end(self, vlx_history_end_action);
}

/* Lays a box along the picture's axes. Each is given to the world's axis that it is nearest to, so
 * that in an upright slice size-x is along x. Returns the one that points at the eye. */
static int
turn_to_view(VlxMeasurement *box, const VlxToolView *view, VlxWorld corner)
{
  VlxWorld seen[3], axes[3];
  gboolean taken[3] = {FALSE};
  int best = 0;

  vlx_tool_view_axes(view, vlx_tool_project(view, corner), seen);
  for (int i = 0; i < 3; i++) {
    best = !taken[0] ? 0 : !taken[1] ? 1 : 2;
    for (int axis = best; axis < 3; axis++)
      if (!taken[axis] && fabs(seen[i].v[axis]) > fabs(seen[i].v[best]))
        best = axis;
    taken[best] = TRUE;
    axes[best] = vlx_world_along((VlxWorld){0}, seen[i], seen[i].v[best] < 0 ? -1 : 1);
  }
  vlx_measurement_set_axes(box, (const double *)axes, NULL);
  return best;
}

/* A box that is drawn flat is as deep as its shorter side. */
static void
span_box(VlxSketch *self, VlxWorld corner)
{
  VlxToolBox box = vlx_tool_get_box(self->measurement);
  VlxWorld diagonal = vlx_world_between(self->first, corner);
  int deep = self->depth_axis;

  box.center = vlx_world_along(self->first, diagonal, 0.5);
  for (int axis = 0; axis < 3; axis++)
    box.size[axis] = fabs(vlx_world_dot(diagonal, box.axes[axis]));
  box.size[deep] = fmax(box.size[deep], fmin(box.size[(deep + 1) % 3], box.size[(deep + 2) % 3]));
  vlx_tool_set_box(self->measurement, &box);
}

VlxSketch *
vlx_sketch_find(VlxScene *scene)
{
  return scene != NULL ? g_object_get_data(G_OBJECT(scene), SKETCH_KEY) : NULL;
}

void
vlx_sketch_start(VlxScene *scene, VlxTool tool, const VlxToolView *view, VlxWorld first)
{
  VlxSketch *self = g_new(VlxSketch, 1);
  g_autoptr(VlxMeasurement) measurement = g_object_new(
      VLX_TYPE_MEASUREMENT, "kind", tools[tool].kind, "on-top", TRUE, "selected", TRUE, NULL);

  *self = (VlxSketch){g_object_ref(scene), g_object_ref(measurement), tool, view, 1, first};
  for (int i = 0; i < 2; i++)
    vlx_measurement_add_point(measurement, first.v[0], first.v[1], first.v[2]);
  if (tool == VLX_TOOL_SPHERE)
    vlx_tool_set_length(measurement, "radius", 0);
  if (tool == VLX_TOOL_BOX) {
    self->depth_axis = turn_to_view(measurement, view, first);
    span_box(self, first);
  }
  vlx_history_begin_action(vlx_scene_get_history(scene));
  vlx_scene_add_measurement(scene, measurement);
  g_object_set_data(G_OBJECT(scene), SKETCH_KEY, self);
  g_signal_connect_swapped(measurement, "notify::scene", G_CALLBACK(on_removed), self);
}

VlxTool
vlx_sketch_get_tool(VlxSketch *self)
{
  return self->tool;
}

gboolean
vlx_sketch_belongs_to(VlxSketch *self, const VlxToolView *view)
{
  return self->view == view;
}

/* The program may have changed the measurement's points meanwhile, so they are counted anew. */
static VlxWorld
last_placed(VlxSketch *self)
{
  guint count = vlx_measurement_get_n_points(self->measurement);

  return is_region(self) || count < 2 ? self->first
                                      : vlx_tool_get_point(self->measurement, count - 2);
}

gboolean
vlx_sketch_follow(VlxSketch *self, const VlxToolView *view, double x, double y)
{
  guint count = vlx_measurement_get_n_points(self->measurement);
  VlxWorld point;

  /* In 3D a region grows in the plane of its first point, and not over the surface. */
  gboolean level = is_region(self) && !view->funcs->is_slice;
  gboolean found = !level && view->funcs->locate(view->viewport, x, y, point.v);
  if (!found)
    point = vlx_tool_unproject(view, x, y, vlx_tool_project(view, last_placed(self)).depth);

  if (count == 0)
    return FALSE;
  if (self->tool == VLX_TOOL_SPHERE)
    vlx_tool_set_length(self->measurement, "radius", vlx_world_distance(self->first, point));
  else if (self->tool == VLX_TOOL_BOX)
    span_box(self, point);
  else
    vlx_tool_set_point(self->measurement, count - 1, point);
  return found || level;
}

static gboolean
is_near(const VlxToolView *view, VlxWorld point, double x, double y, double pixels)
{
  VlxPlace place = vlx_tool_project(view, point);

  return place.seen && hypot(place.x - x, place.y - y) <= pixels;
}

void
vlx_sketch_place(VlxSketch *self, const VlxToolView *view, double x, double y)
{
  gboolean is_curve = self->tool == VLX_TOOL_CURVE;
  guint count = vlx_measurement_get_n_points(self->measurement);

  self->view = view;
  if (count == 0) {
    vlx_sketch_cancel(self);
  } else if (is_near(view, last_placed(self), x, y, VLX_TOOL_SLACK)) {
    if (is_curve && self->placed >= 2)
      vlx_sketch_conclude(self);
  } else if (is_curve && self->placed >= 3 && is_near(view, self->first, x, y, VLX_TOOL_REACH)) {
    g_object_set(self->measurement, "closed", TRUE, NULL);
    vlx_sketch_conclude(self);
  } else if (++self->placed == tools[self->tool].clicks) {
    end(self, vlx_history_end_action);
  } else {
    VlxWorld next = vlx_tool_get_point(self->measurement, count - 1);
    vlx_measurement_add_point(self->measurement, next.v[0], next.v[1], next.v[2]);
  }
}

void
vlx_sketch_take_back(VlxSketch *self)
{
  guint count = vlx_measurement_get_n_points(self->measurement);

  if (--self->placed == 0 || count < 3)
    vlx_sketch_cancel(self);
  else
    vlx_measurement_remove_point(self->measurement, count - 2);
}

void
vlx_sketch_conclude(VlxSketch *self)
{
  guint count = vlx_measurement_get_n_points(self->measurement);

  if (self->tool != VLX_TOOL_CURVE || count < 3) {
    vlx_sketch_cancel(self);
    return;
  }
  vlx_measurement_remove_point(self->measurement, count - 1);
  end(self, vlx_history_end_action);
}

void
vlx_sketch_cancel(VlxSketch *self)
{
  end(self, vlx_history_cancel_action);
}

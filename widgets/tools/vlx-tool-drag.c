/* A drag works from how the measurement was at the press, so that nothing jumps or drifts. */
#include "tools/vlx-tool-grip-private.h"

/* A face's axis may point almost at the eye. It then moves at most this much faster than the
 * pointer. */
#define MOST_LEVERAGE 5.0

struct VlxDrag {
  const VlxToolView *view;
  VlxHistory *history;
  VlxGrip grip; /* references its measurement */
  VlxPlace place;
  gboolean turns, follows_surface;
  GArray *points; /* of VlxWorld */
  VlxToolBox box;
};

VlxDrag *
vlx_drag_start(const VlxToolView *view, VlxScene *scene, const VlxGrip *grip, gboolean varied)
{
  VlxMeasurement *measurement = g_object_ref(grip->measurement);
  VlxMeasurementKind kind = vlx_measurement_get_kind(measurement);
  gboolean is_region = kind == VLX_MEASUREMENT_KIND_SPHERE || kind == VLX_MEASUREMENT_KIND_BOX;
  VlxDrag *self = g_new(VlxDrag, 1);

  *self = (VlxDrag){
      .view = view,
      .history = g_object_ref(vlx_scene_get_history(scene)),
      .grip = *grip,
      .place = vlx_tool_project(view, grip->point),
      .turns = varied && kind == VLX_MEASUREMENT_KIND_BOX && grip->part != VLX_GRIP_POINT,
      .points = g_array_new(FALSE, FALSE, sizeof(VlxWorld)),
      .box = vlx_tool_get_box(measurement),
  };
  vlx_history_begin_action(self->history);
  if (varied && kind == VLX_MEASUREMENT_KIND_CURVE && grip->part == VLX_GRIP_LINE) {
    const double *p = grip->point.v;
    vlx_measurement_insert_point(measurement, grip->index, p[0], p[1], p[2]);
    self->grip.part = VLX_GRIP_POINT;
  }
  /* A point inside the body keeps its depth, and does not jump to the skin. */
  self->follows_surface = self->grip.part == VLX_GRIP_POINT && !is_region &&
                          vlx_grip_lies_on_surface(view, grip->point);
  for (guint i = 0; i < vlx_measurement_get_n_points(measurement); i++) {
    VlxWorld point = vlx_tool_get_point(measurement, i);
    g_array_append_val(self->points, point);
  }
  return self;
}

/* All the points go in one change, however many there are. */
static void
move_whole(VlxDrag *self, VlxWorld shift)
{
  g_autoptr(GString) text = g_string_new(NULL);
  char digits[G_ASCII_DTOSTR_BUF_SIZE];

  for (guint i = 0; i < self->points->len; i++) {
    VlxWorld point = vlx_world_along(g_array_index(self->points, VlxWorld, i), shift, 1);
    for (int axis = 0; axis < 3; axis++)
      g_string_append_printf(text, "%s ", g_ascii_dtostr(digits, sizeof digits, point.v[axis]));
  }
  g_object_set(self->grip.measurement, "points", text->str, NULL);
}

/* The faces opposite stay where they are. */
static void
move_faces(VlxDrag *self, VlxWorld shift)
{
  VlxToolBox box = self->box;
  VlxWorld seen[3];

  vlx_tool_view_axes(self->view, self->place, seen);
  for (int axis = 0; axis < 3; axis++) {
    if (self->grip.sides[axis] == 0)
      continue;

    /* In a slice the face's line follows the pointer; in 3D, its centre does. */
    double amount = vlx_world_dot(shift, box.axes[axis]);
    if (!self->view->funcs->is_slice)
      amount /= fmax(1 - pow(vlx_world_dot(box.axes[axis], seen[2]), 2), pow(MOST_LEVERAGE, -2));
    box.center = vlx_world_along(box.center, box.axes[axis], amount / 2);
    box.size[axis] = fabs(box.size[axis] + self->grip.sides[axis] * amount);
  }
  vlx_tool_set_box(self->grip.measurement, &box);
}

/* About the line of sight through its centre. */
static void
turn_box(VlxDrag *self, double x, double y)
{
  VlxPlace center = vlx_tool_project(self->view, self->box.center);
  double angle =
      atan2(center.y - y, x - center.x) - atan2(center.y - self->place.y, self->place.x - center.x);
  VlxWorld seen[3], axes[3];

  vlx_tool_view_axes(self->view, center, seen);
  for (int i = 0; i < 3; i++) {
    VlxWorld axis = self->box.axes[i];
    double right = vlx_world_dot(axis, seen[0]), up = vlx_world_dot(axis, seen[1]);
    axis = vlx_world_along(axis, seen[0], right * cos(angle) - up * sin(angle) - right);
    axes[i] = vlx_world_along(axis, seen[1], right * sin(angle) + up * cos(angle) - up);
  }
  vlx_measurement_set_axes(self->grip.measurement, (const double *)axes, NULL);
}

void
vlx_drag_move(VlxDrag *self, double right, double down)
{
  const VlxToolView *view = self->view;
  VlxMeasurement *measurement = self->grip.measurement;
  double x = self->place.x + right, y = self->place.y + down;
  VlxWorld point = vlx_tool_unproject(view, x, y, self->place.depth), surface;

  /* The program may have changed its points meanwhile. */
  if (vlx_measurement_get_n_points(measurement) != self->points->len ||
      (self->grip.part == VLX_GRIP_POINT && self->grip.index >= self->points->len))
    return;
  if (self->follows_surface && view->funcs->locate(view->viewport, x, y, surface.v))
    point = surface;

  if (self->turns)
    turn_box(self, x, y);
  else if (self->grip.part == VLX_GRIP_POINT)
    vlx_tool_set_point(measurement, self->grip.index, point);
  else if (self->grip.part == VLX_GRIP_RIM)
    vlx_tool_set_length(measurement, "radius", vlx_world_distance(self->box.center, point));
  else if (self->grip.part == VLX_GRIP_FACES)
    move_faces(self, vlx_world_between(self->grip.point, point));
  else
    move_whole(self, vlx_world_between(self->grip.point, point));
}

void
vlx_drag_end(VlxDrag *self, gboolean keep)
{
  if (keep)
    vlx_history_end_action(self->history);
  else
    vlx_history_cancel_action(self->history);
  g_object_unref(self->history);
  g_object_unref(self->grip.measurement);
  g_array_unref(self->points);
  g_free(self);
}

#include "slice-view/vlx-slice-viewport-private.h"

#include "view/vlx-view-private.h"

#include <math.h>

#define ARM_LENGTH 0.36   /* from the cursor to a handle, of the view's shorter side */
#define WINDOW_DRAG 250.0 /* pixels that widen a window e times, or move it by its width */

struct VlxSliceViewport {
  GtkWidget *widget;
  VlxSliceRenderer *renderer;
  VlxVolume *volume;
  double position[3]; /* where the cursor was last seen */
  double turned;      /* the degrees of roll that kept the picture still as the planes turned */
};

VlxSliceViewport *
vlx_slice_viewport_new(GtkWidget *view, VlxSliceRenderer *renderer)
{
  VlxSliceViewport *self = g_new(VlxSliceViewport, 1);

  *self = (VlxSliceViewport){view, renderer};
  return self;
}

void
vlx_slice_viewport_free(VlxSliceViewport *self)
{
  g_clear_object(&self->volume);
  g_free(self);
}

GtkWidget *
vlx_slice_viewport_get_widget(VlxSliceViewport *self)
{
  return self->widget;
}

VlxSliceRenderer *
vlx_slice_viewport_get_renderer(VlxSliceViewport *self)
{
  return self->renderer;
}

void
vlx_slice_viewport_get_size(VlxSliceViewport *self, int *width, int *height)
{
  vlx_view_get_size(self->widget, VLX_SLICE_VIEW_NATURAL_SIDE, width, height);
}

VlxVolume *
vlx_slice_viewport_get_volume(VlxSliceViewport *self)
{
  return self->volume;
}

gboolean
vlx_slice_viewport_set_volume(VlxSliceViewport *self, VlxVolume *volume)
{
  return g_set_object(&self->volume, volume);
}

static gboolean
has_voxels(VlxBuffer *buffer)
{
  return buffer != NULL && !vlx_buffer_is_empty(buffer);
}

gboolean
vlx_slice_shows_volume(VlxVolume *volume)
{
  gboolean visible;

  g_object_get(volume, "visible", &visible, NULL);
  return visible &&
         (has_voxels(vlx_volume_get_buffer(volume)) || has_voxels(vlx_volume_get_labels(volume)));
}

gboolean
vlx_slice_shows_values(VlxVolume *volume)
{
  return vlx_slice_shows_volume(volume) && has_voxels(vlx_volume_get_buffer(volume));
}

gboolean
vlx_slice_viewport_is_straightened(VlxSliceViewport *self)
{
  VlxSlicePlane plane;

  g_object_get(self->renderer, "plane", &plane, NULL);
  return plane == VLX_SLICE_PLANE_STRAIGHTENED;
}

gboolean
vlx_slice_viewport_lacks_curve(VlxSliceViewport *self)
{
  return vlx_slice_viewport_is_straightened(self) && vlx_slice_viewport_get_pixel_size(self) == 0;
}

gboolean
vlx_slice_viewport_has_image(VlxSliceViewport *self)
{
  const double *bounds = vlx_scene_get_bounds(vlx_slice_renderer_get_scene(self->renderer));

  return (bounds[0] < bounds[3] || bounds[1] < bounds[4] || bounds[2] < bounds[5]) &&
         !vlx_slice_viewport_lacks_curve(self);
}

VlxVolume *
vlx_slice_viewport_find_windowed_volume(VlxSliceViewport *self)
{
  g_autoptr(GList) volumes = vlx_scene_list_volumes(vlx_slice_renderer_get_scene(self->renderer));
  VlxVolume *found = NULL;

  for (GList *l = volumes; l != NULL; l = l->next)
    if (vlx_slice_shows_values(l->data) && (found == NULL || l->data == self->volume))
      found = l->data;
  return found;
}

gboolean
vlx_slice_viewport_project(VlxSliceViewport *self, const double world[3], double *x, double *y,
                           double *depth)
{
  int width, height;

  vlx_slice_viewport_get_size(self, &width, &height);
  return vlx_slice_renderer_project(self->renderer, width, height, world[0], world[1], world[2], x,
                                    y, depth);
}

void
vlx_slice_viewport_unproject(VlxSliceViewport *self, double x, double y, double depth,
                             double world[3])
{
  int width, height;

  vlx_slice_viewport_get_size(self, &width, &height);
  vlx_slice_renderer_unproject(self->renderer, width, height, x, y, depth, &world[0], &world[1],
                               &world[2]);
}

void
vlx_slice_viewport_get_position(VlxSliceViewport *self, double world[3])
{
  vlx_slice_renderer_get_position(self->renderer, &world[0], &world[1], &world[2]);
}

double
vlx_slice_viewport_get_pixel_size(VlxSliceViewport *self)
{
  double a[3], b[3];

  vlx_slice_viewport_unproject(self, 0, 0, 0, a);
  vlx_slice_viewport_unproject(self, 1, 0, 0, b);
  return hypot(hypot(a[0] - b[0], a[1] - b[1]), a[2] - b[2]);
}

void
vlx_slice_viewport_locate_cursor(VlxSliceViewport *self, double *x, double *y)
{
  double position[3];

  vlx_slice_viewport_get_position(self, position);
  vlx_slice_viewport_project(self, position, x, y, NULL);
}

void
vlx_slice_viewport_put_cursor(VlxSliceViewport *self, double x, double y)
{
  double world[3];

  if (!vlx_slice_viewport_has_image(self))
    return;
  vlx_slice_viewport_unproject(self, x, y, 0, world);
  vlx_cursor_set_position(vlx_slice_renderer_get_active_cursor(self->renderer), world[0], world[1],
                          world[2]);
  vlx_slice_viewport_get_position(self, self->position);
}

void
vlx_slice_viewport_pan(VlxSliceViewport *self, double right, double down)
{
  double pixel = vlx_slice_viewport_get_pixel_size(self);

  vlx_view_set_number(self->renderer, "pan-x",
                      vlx_view_get_number(self->renderer, "pan-x") - right * pixel);
  vlx_view_set_number(self->renderer, "pan-y",
                      vlx_view_get_number(self->renderer, "pan-y") + down * pixel);
}

void
vlx_slice_viewport_zoom(VlxSliceViewport *self, double factor, double x, double y)
{
  double old = vlx_view_get_number(self->renderer, "zoom");
  int width, height;

  vlx_slice_viewport_get_size(self, &width, &height);
  vlx_view_set_number(self->renderer, "zoom", old * factor);

  double growth = vlx_view_get_number(self->renderer, "zoom") / old - 1;
  vlx_slice_viewport_pan(self, (width / 2.0 - x) * growth, (height / 2.0 - y) * growth);
}

static void
add_roll(VlxSliceViewport *self, double degrees)
{
  self->turned = remainder(self->turned + degrees, 360);
  vlx_view_set_number(self->renderer, "roll",
                      remainder(vlx_view_get_number(self->renderer, "roll") + degrees, 360));
}

void
vlx_slice_viewport_turn(VlxSliceViewport *self, double degrees)
{
  double near[3], far[3];

  if (vlx_slice_viewport_is_straightened(self))
    return;
  vlx_slice_viewport_unproject(self, 0, 0, 0, near);
  vlx_slice_viewport_unproject(self, 0, 0, 1, far);
  vlx_cursor_rotate(vlx_slice_renderer_get_active_cursor(self->renderer), degrees, far[0] - near[0],
                    far[1] - near[1], far[2] - near[2]);
  add_roll(self, -degrees);
}

void
vlx_slice_viewport_drag_window(VlxSliceViewport *self, double right, double down)
{
  VlxVolume *volume = vlx_slice_viewport_find_windowed_volume(self);
  double window, level, threshold;

  if (volume == NULL || !vlx_volume_get_display_window(volume, &window, &level, &threshold))
    return;
  /* A signed map keeps 0 in its middle. */
  if (level != 0 || !(threshold > 0))
    level += window * down / WINDOW_DRAG;
  vlx_view_set_number(volume, "level", level);
  vlx_view_set_number(
      volume, "window",
      fmax(window * exp(right / WINDOW_DRAG), fmax(1e-6 * fabs(level), G_MINFLOAT)));
}

guint
vlx_slice_viewport_list_arms(VlxSliceViewport *self, double arms[4][2])
{
  const double *axes = vlx_cursor_get_axes(vlx_slice_renderer_get_active_cursor(self->renderer));
  double position[3], x, y;
  int width, height;
  guint count = 0;

  if (vlx_slice_viewport_is_straightened(self))
    return 0;
  vlx_slice_viewport_get_size(self, &width, &height);
  vlx_slice_viewport_get_position(self, position);
  vlx_slice_viewport_project(self, position, &x, &y, NULL);

  double distance = ARM_LENGTH * MIN(width, height) * vlx_slice_viewport_get_pixel_size(self);
  for (const double *axis = axes; axis < axes + 9 && count < 4; axis += 3) {
    double end[3], *arm = arms[count], depth;
    for (int i = 0; i < 3; i++)
      end[i] = position[i] + distance * axis[i];
    vlx_slice_viewport_project(self, end, &arm[0], &arm[1], &depth);
    if (fabs(depth) > distance / 2)
      continue;
    arms[count + 1][0] = 2 * x - arm[0];
    arms[count + 1][1] = 2 * y - arm[1];
    count += 2;
  }
  return count;
}

void
vlx_slice_viewport_reset(VlxSliceViewport *self)
{
  g_object_set(self->renderer, "zoom", 1.0, "pan-x", 0.0, "pan-y", 0.0, NULL);
}

void
vlx_slice_viewport_reveal_cursor(VlxSliceViewport *self)
{
  int width, height;
  double x, y;

  vlx_slice_viewport_get_size(self, &width, &height);
  vlx_slice_viewport_locate_cursor(self, &x, &y);
  if (x < 0 || x > width || y < 0 || y > height)
    vlx_slice_viewport_pan(self, width / 2.0 - x, height / 2.0 - y);
}

static gboolean
is_unturned(VlxCursor *cursor)
{
  const double *axes = vlx_cursor_get_axes(cursor);
  g_autoptr(VlxVolume) scan = NULL;

  g_object_get(cursor, "aligned-to", &scan, NULL);
  return scan != NULL || (axes[0] == 1 && axes[4] == 1 && axes[1] == 0);
}

void
vlx_slice_viewport_follow_cursor(VlxSliceViewport *self, gboolean may_pan)
{
  gboolean is_magnified = vlx_view_get_number(self->renderer, "zoom") > 1 ||
                          vlx_view_get_number(self->renderer, "view-height") > 0;
  double old_x, old_y, x, y;

  if (self->turned != 0 && is_unturned(vlx_slice_renderer_get_active_cursor(self->renderer)))
    add_roll(self, -self->turned);

  vlx_slice_viewport_project(self, self->position, &old_x, &old_y, NULL);
  vlx_slice_viewport_get_position(self, self->position);
  vlx_slice_viewport_project(self, self->position, &x, &y, NULL);
  if (is_magnified && may_pan && hypot(x - old_x, y - old_y) > 1e-3)
    vlx_slice_viewport_reveal_cursor(self);
}

VlxPick *
vlx_slice_viewport_pick(VlxSliceViewport *self, double x, double y)
{
  VlxScene *scene = vlx_slice_renderer_get_scene(self->renderer);
  g_autoptr(GList) volumes = vlx_scene_list_volumes(scene);
  double world[3];

  if (!vlx_slice_viewport_has_image(self))
    return NULL;
  vlx_slice_viewport_unproject(self, x, y, 0, world);

  g_autoptr(VlxPick) pick = vlx_scene_probe(scene, world[0], world[1], world[2]);
  for (GList *l = volumes; l != NULL; l = l->next)
    if (vlx_slice_shows_volume(l->data) &&
        (!isnan(vlx_pick_get_value(pick, l->data)) || vlx_pick_get_label_id(pick, l->data) != 0))
      return g_steal_pointer(&pick);
  return NULL;
}

static gboolean
project_for_tool(gpointer self, const double world[3], double *x, double *y, double *depth)
{
  return vlx_slice_viewport_project(self, world, x, y, depth);
}

static void
unproject_for_tool(gpointer self, double x, double y, double depth, double world[3])
{
  vlx_slice_viewport_unproject(self, x, y, depth, world);
}

static gboolean
locate_for_tool(gpointer self, double x, double y, double world[3])
{
  vlx_slice_viewport_unproject(self, x, y, 0, world);
  return TRUE;
}

VlxToolView
vlx_slice_viewport_get_tool_view(VlxSliceViewport *self)
{
  static const VlxToolFuncs funcs = {
      .is_slice = TRUE,
      .project = project_for_tool,
      .locate = locate_for_tool,
      .unproject = unproject_for_tool,
  };

  return (VlxToolView){self->widget, &funcs, self};
}

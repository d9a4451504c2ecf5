#include "volume-view/vlx-volume-viewport-private.h"

#include "view/vlx-view-private.h"

#include <math.h>

VlxScene *
vlx_volume_viewport_get_scene(VlxVolumeViewport *self)
{
  return vlx_renderer_get_scene(self->renderer);
}

VlxCamera *
vlx_volume_viewport_get_camera(VlxVolumeViewport *self)
{
  g_autoptr(VlxCamera) own = NULL; /* the renderer holds it too */

  g_object_get(self->renderer, "camera", &own, NULL);
  return own != NULL ? own : vlx_scene_get_camera(vlx_volume_viewport_get_scene(self));
}

void
vlx_volume_viewport_get_size(VlxVolumeViewport *self, int *width, int *height)
{
  vlx_view_get_size(self->widget, VLX_VOLUME_VIEW_NATURAL_SIDE, width, height);
}

VlxPick *
vlx_volume_viewport_pick(VlxVolumeViewport *self, double x, double y)
{
  int width, height, scale = gtk_widget_get_scale_factor(self->widget);

  vlx_volume_viewport_get_size(self, &width, &height);
  if (!(x >= 0 && x < width && y >= 0 && y < height))
    return NULL;
  return vlx_renderer_pick(self->renderer, width * scale, height * scale, x * scale, y * scale);
}

gboolean
vlx_volume_viewport_project(VlxVolumeViewport *self, const double world[3], double *x, double *y,
                            double *depth)
{
  int width, height;

  vlx_volume_viewport_get_size(self, &width, &height);
  return vlx_renderer_project(self->renderer, width, height, world[0], world[1], world[2], x, y,
                              depth);
}

static void
unproject(VlxVolumeViewport *self, double x, double y, double depth, double world[3])
{
  int width, height;

  vlx_volume_viewport_get_size(self, &width, &height);
  vlx_renderer_unproject(self->renderer, width, height, x, y, depth, &world[0], &world[1],
                         &world[2]);
}

void
vlx_volume_viewport_find_true_position(VlxVolumeViewport *self, const VlxPick *pick,
                                       double world[3])
{
  world[0] = pick->x;
  world[1] = pick->y;
  world[2] = pick->z;
  vlx_scene_unstretch_point(vlx_volume_viewport_get_scene(self), &world[0], &world[1], &world[2]);
}

static gboolean
project_for_tool(gpointer self, const double world[3], double *x, double *y, double *depth)
{
  double p[3] = {world[0], world[1], world[2]};

  vlx_scene_stretch_point(vlx_volume_viewport_get_scene(self), &p[0], &p[1], &p[2]);
  return vlx_volume_viewport_project(self, p, x, y, depth);
}

static gboolean
locate_for_tool(gpointer self, double x, double y, double world[3])
{
  g_autoptr(VlxPick) pick = vlx_volume_viewport_pick(self, x, y);

  if (pick != NULL)
    vlx_volume_viewport_find_true_position(self, pick, world);
  return pick != NULL;
}

static void
unproject_for_tool(gpointer self, double x, double y, double depth, double world[3])
{
  unproject(self, x, y, depth, world);
  vlx_scene_unstretch_point(vlx_volume_viewport_get_scene(self), &world[0], &world[1], &world[2]);
}

VlxToolView
vlx_volume_viewport_get_tool_view(VlxVolumeViewport *self)
{
  static const VlxToolFuncs funcs = {
      .project = project_for_tool,
      .locate = locate_for_tool,
      .unproject = unproject_for_tool,
  };

  return (VlxToolView){self->widget, &funcs, self};
}

/* An elevation that a program has set beyond a pole is first brought back. */
static void
turn_upright(VlxCamera *camera, double right, double down)
{
  double azimuth, elevation;

  g_object_get(camera, "azimuth", &azimuth, "elevation", &elevation, NULL);
  elevation = remainder(elevation, 360);
  if (fabs(elevation) > 90) {
    elevation = copysign(180, elevation) - elevation;
    azimuth += 180;
  }
  g_object_set(camera, "azimuth", remainder(azimuth + right, 360), "elevation",
               CLAMP(elevation + down, -90, 90), "roll", 0.0, NULL);
}

void
vlx_volume_viewport_turn(VlxVolumeViewport *self, double right, double down, gboolean keep_upright)
{
  VlxCamera *camera = vlx_volume_viewport_get_camera(self);
  const double *right_axis = vlx_camera_get_axes(camera), *up_axis = right_axis + 3;

  if (keep_upright)
    turn_upright(camera, right, down);
  else
    vlx_camera_rotate(camera, hypot(right, down), right * up_axis[0] + down * right_axis[0],
                      right * up_axis[1] + down * right_axis[1],
                      right * up_axis[2] + down * right_axis[2]);
}

void
vlx_volume_viewport_pan(VlxVolumeViewport *self, double right, double down)
{
  g_autoptr(VlxCamera) camera = g_object_ref(vlx_volume_viewport_get_camera(self));
  double top[3], bottom[3];
  int width, height;

  vlx_volume_viewport_get_size(self, &width, &height);
  unproject(self, 0, 0, 0, top);
  unproject(self, 0, height, 0, bottom);

  double pixel = hypot(hypot(top[0] - bottom[0], top[1] - bottom[1]), top[2] - bottom[2]) / height;
  g_object_freeze_notify(G_OBJECT(camera));
  vlx_view_set_number(camera, "pan-x", vlx_view_get_number(camera, "pan-x") - right * pixel);
  vlx_view_set_number(camera, "pan-y", vlx_view_get_number(camera, "pan-y") + down * pixel);
  g_object_thaw_notify(G_OBJECT(camera));
}

void
vlx_volume_viewport_zoom(VlxVolumeViewport *self, double factor)
{
  VlxCamera *camera = vlx_volume_viewport_get_camera(self);

  vlx_view_set_number(camera, "zoom", factor * vlx_view_get_number(camera, "zoom"));
}

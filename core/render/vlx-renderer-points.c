/* VlxRenderer: between places in its pictures and in the world. */
#include "render/vlx-renderer-private.h"

#include "render/vlx-pick-private.h"

/**
 * vlx_renderer_pick:
 * @self: a renderer
 * @width: the picture's width
 * @height: its height
 * @column: a place in the picture, from 0 at the left edge
 * @row: from 0 at the top edge
 *
 * Does what [method@Scene.pick] does, through the camera that this renderer uses.
 *
 * Returns: (transfer full) (nullable): what is there, or %NULL for the background
 */
VlxPick *
vlx_renderer_pick(VlxRenderer *self, guint width, guint height, double column, double row)
{
  g_return_val_if_fail(VLX_IS_RENDERER(self), NULL);
  return vlx_scene_pick_through(self->scene, vlx_renderer_camera_in_use(self), width, height,
                                column, row);
}

static const VlxRays *
find_rays(VlxRenderer *self, guint width, guint height)
{
  const VlxCameraSettings *camera = vlx_camera_peek_settings(vlx_renderer_camera_in_use(self));
  g_auto(VlxSceneSnapshot) scene = {0};

  if (self->rays_serial == self->scene->serial && self->rays.width == width &&
      self->rays.height == height && vlx_camera_settings_equal(&self->rays_camera, camera))
    return &self->rays;
  vlx_scene_snapshot(self->scene, &scene);
  self->rays = vlx_rays_for_scene(&scene, camera, MAX(width, 1), MAX(height, 1), 0);
  self->rays_camera = *camera;
  self->rays_serial = scene.serial;
  return &self->rays;
}

/**
 * vlx_renderer_project:
 * @self: a renderer
 * @width: the picture's width
 * @height: its height
 * @x: a point, in world mm
 * @y: the point
 * @z: the point
 * @column: (out): where it is in the picture, from 0 at the left edge
 * @row: (out): from 0 at the top edge
 * @depth: (out) (optional): the mm that it lies behind the camera's target
 *
 * Does what [method@Scene.project] does, through the camera that this renderer uses.
 *
 * Returns: %FALSE if the point is behind the eye
 */
gboolean
vlx_renderer_project(VlxRenderer *self, guint width, guint height, double x, double y, double z,
                     double *column, double *row, double *depth)
{
  g_return_val_if_fail(VLX_IS_RENDERER(self) && column != NULL && row != NULL, FALSE);

  return vlx_rays_project(find_rays(self, width, height), vlx_vec3(x, y, z), column, row, depth);
}

/**
 * vlx_renderer_unproject:
 * @self: a renderer
 * @width: the picture's width
 * @height: its height
 * @column: a place in the picture, from 0 at the left edge
 * @row: from 0 at the top edge
 * @depth: the mm behind the camera's target
 * @x: (out): the point, in world mm
 * @y: (out): the point
 * @z: (out): the point
 *
 * The reverse of [method@Renderer.project].
 */
void
vlx_renderer_unproject(VlxRenderer *self, guint width, guint height, double column, double row,
                       double depth, double *x, double *y, double *z)
{
  g_return_if_fail(VLX_IS_RENDERER(self) && x != NULL && y != NULL && z != NULL);

  VlxVec3 p = vlx_rays_point(find_rays(self, width, height), column, row, depth);
  *x = p.x;
  *y = p.y;
  *z = p.z;
}

/* VlxScene: where things lie in the world and in its picture. */
#include "model/vlx-scene-private.h"

#include "model/vlx-rays-private.h"

static const double *
find_bounds(VlxScene *self, gboolean with_surfaces, double bounds[6])
{
  g_auto(VlxSceneSnapshot) scene = {0};
  VlxVec3 corners[16] = {0};

  vlx_scene_snapshot(self, &scene);
  scene.surface_box.exists &= with_surfaces;
  guint count = vlx_scene_snapshot_corners(&scene, corners);
  VlxVec3 low = corners[0], high = low;
  vlx_box_take_in(corners, count, &low, &high);
  memcpy(bounds, &low, sizeof low);
  memcpy(bounds + 3, &high, sizeof high);
  return bounds;
}

/**
 * vlx_scene_get_bounds:
 * @self: a scene
 *
 * Gets the box, along the world's axes and in mm, around the volumes and the surfaces.
 *
 * Returns: (transfer none) (array fixed-size=6): the least x, y and z, then the greatest, valid
 *   until the scene changes; all 0 if it holds neither
 */
const double *
vlx_scene_get_bounds(VlxScene *self)
{
  g_return_val_if_fail(VLX_IS_SCENE(self), NULL);
  return find_bounds(self, TRUE, self->bounds);
}

/**
 * vlx_scene_get_volume_bounds:
 * @self: a scene
 *
 * Like [method@Scene.get_bounds], for the volumes alone.
 *
 * Returns: (transfer none) (array fixed-size=6): the least x, y and z, then the greatest, valid
 *   until the scene changes; all 0 if there is no volume
 */
const double *
vlx_scene_get_volume_bounds(VlxScene *self)
{
  g_return_val_if_fail(VLX_IS_SCENE(self), NULL);
  return find_bounds(self, FALSE, self->volume_bounds);
}

static VlxRays
current_rays(VlxScene *self, guint width, guint height)
{
  g_auto(VlxSceneSnapshot) scene = {0};

  vlx_scene_snapshot(self, &scene);
  return vlx_rays_for_scene(&scene, vlx_camera_peek_settings(self->camera), MAX(width, 1),
                            MAX(height, 1), 0);
}

/**
 * vlx_scene_project:
 * @self: a scene
 * @width: the picture's width
 * @height: its height
 * @x: a point, in world mm
 * @y: the point
 * @z: the point
 * @column: (out): where it is in the picture, from 0 at the left edge
 * @row: (out): from 0 at the top edge
 * @depth: (out) (optional): the mm that it lies behind the camera's target
 *
 * Finds where a point of the world is in a picture, as one eye sees it.
 *
 * Returns: %FALSE if the point is behind the eye
 */
gboolean
vlx_scene_project(VlxScene *self, guint width, guint height, double x, double y, double z,
                  double *column, double *row, double *depth)
{
  g_return_val_if_fail(VLX_IS_SCENE(self) && column != NULL && row != NULL, FALSE);

  VlxRays rays = current_rays(self, width, height);
  return vlx_rays_project(&rays, vlx_vec3(x, y, z), column, row, depth);
}

/**
 * vlx_scene_unproject:
 * @self: a scene
 * @width: the picture's width
 * @height: its height
 * @column: a place in the picture, from 0 at the left edge
 * @row: from 0 at the top edge
 * @depth: the mm behind the camera's target
 * @x: (out): the point, in world mm
 * @y: (out): the point
 * @z: (out): the point
 *
 * The reverse of [method@Scene.project].
 */
void
vlx_scene_unproject(VlxScene *self, guint width, guint height, double column, double row,
                    double depth, double *x, double *y, double *z)
{
  g_return_if_fail(VLX_IS_SCENE(self) && x != NULL && y != NULL && z != NULL);

  VlxRays rays = current_rays(self, width, height);
  VlxVec3 p = vlx_rays_point(&rays, column, row, depth);
  *x = p.x;
  *y = p.y;
  *z = p.z;
}

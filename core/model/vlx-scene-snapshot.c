/* VlxScene: its state at one moment, and where things lie in it. */
#include "model/vlx-rays-private.h"

/* Stretches the world along the axes of the scene's volume, about its first voxel. */
static void
apply_scale(VlxSceneSnapshot *self, VlxAffine grid)
{
  VlxVec3 scale = self->settings.scale;
  VlxAffine stretch = {{{scale.x}, {0, scale.y}, {0, 0, scale.z}}}, to_grid, unused;

  if ((scale.x == 1 && scale.y == 1 && scale.z == 1) || !vlx_affine_invert(&grid, &to_grid))
    return;
  stretch = vlx_affine_multiply(&grid, &stretch);
  stretch = vlx_affine_multiply(&stretch, &to_grid);

  VlxVoxels *volumes[] = {&self->primary, &self->secondary};
  for (int i = 0; i < 2; i++) {
    VlxAffine scaled = vlx_affine_multiply(&stretch, &volumes[i]->matrix);
    if (vlx_affine_invert(&scaled, &unused))
      volumes[i]->matrix = scaled;
  }
}

/* Bits 0, 1 and 2 of a corner's index say whether it is at the high end of x, y and z. */
static void
add_box(VlxSceneSnapshot *self, const VlxAffine *matrix, VlxVec3 low, VlxVec3 high)
{
  for (int i = 0; i < 8; i++) {
    VlxVec3 corner =
        vlx_vec3(i & 1 ? high.x : low.x, i & 2 ? high.y : low.y, i & 4 ? high.z : low.z);
    self->corners[self->n_corners++] = vlx_affine_point(matrix, corner);
  }
}

void
vlx_scene_snapshot(VlxScene *self, VlxSceneSnapshot *out)
{
  *out = (VlxSceneSnapshot){
      .serial = self->serial,
      .settings = self->settings,
      .camera = *vlx_camera_peek_settings(self->camera),
      .rows = vlx_transfer_function_snapshot(self->transfer_function),
      .gradient_edits = g_ptr_array_ref(self->gradient_edits),
      .shapes = vlx_shapes_snapshot(self->shapes),
  };
  vlx_buffer_snapshot(self->primary, &out->primary);
  vlx_buffer_snapshot(self->secondary, &out->secondary);

  const VlxVoxels *volume = vlx_scene_snapshot_volume(out);
  if (volume != NULL) {
    apply_scale(out, volume->matrix);
    add_box(out, &volume->matrix, vlx_vec3(-0.5, -0.5, -0.5),
            vlx_vec3(volume->size[0] - 0.5, volume->size[1] - 0.5, volume->size[2] - 0.5));
  }

  VlxVec3 low, high;
  if (vlx_shapes_bounds(out->shapes, &low, &high))
    add_box(out, &VLX_AFFINE_IDENTITY, low, high);
}

void
vlx_scene_snapshot_clear(VlxSceneSnapshot *self)
{
  vlx_voxels_clear(&self->primary);
  vlx_voxels_clear(&self->secondary);
  g_clear_pointer(&self->rows, g_ptr_array_unref);
  g_clear_pointer(&self->gradient_edits, g_ptr_array_unref);
  g_clear_pointer(&self->shapes, vlx_shapes_free);
}

/**
 * vlx_scene_get_bounds:
 * @self: a scene
 *
 * Gets the box, along the world's axes and in mm, around the volume and the surfaces.
 *
 * Returns: (transfer none) (array fixed-size=6): the least x, y and z, then the greatest, valid
 *   until the scene changes; all 0 if it holds neither
 */
const double *
vlx_scene_get_bounds(VlxScene *self)
{
  g_return_val_if_fail(VLX_IS_SCENE(self), NULL);

  double *bounds = self->bounds;
  g_auto(VlxSceneSnapshot) scene = {0};
  vlx_scene_snapshot(self, &scene);
  for (int axis = 0; axis < 3; axis++) {
    bounds[axis] = bounds[axis + 3] = scene.corners[0].v[axis];
    for (guint i = 1; i < scene.n_corners; i++) {
      bounds[axis] = fmin(bounds[axis], scene.corners[i].v[axis]);
      bounds[axis + 3] = fmax(bounds[axis + 3], scene.corners[i].v[axis]);
    }
  }
  return bounds;
}

static VlxRays
current_rays(VlxScene *self, guint width, guint height)
{
  g_auto(VlxSceneSnapshot) scene = {0};

  vlx_scene_snapshot(self, &scene);
  return vlx_rays_for_scene(&scene, MAX(width, 1), MAX(height, 1), 0);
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
  VlxAffine projection = vlx_rays_projection(&rays);
  VlxVec3 p = vlx_affine_point(&projection, vlx_vec3(x, y, z));
  double w = vlx_rays_w(&rays, p.z);

  *column = p.x / w;
  *row = p.y / w;
  if (depth != NULL)
    *depth = p.z;
  return w > 0;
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

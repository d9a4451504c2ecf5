/* VlxScene: between true millimetres and the world that scale-x, -y and -z make of them. */
#include "model/shapes/vlx-stretch.h"

#include "model/vlx-scene-private.h"

static void
move_point(VlxScene *self, gboolean back, double *x, double *y, double *z)
{
  VlxVec3 scale = self->settings.scale;

  if (scale.x == 1 && scale.y == 1 && scale.z == 1)
    return;

  g_auto(VlxSceneSnapshot) scene = {0};
  vlx_scene_snapshot(self, &scene);
  VlxAffine map = scene.stretch;
  if (back && !vlx_affine_invert(&scene.stretch, &map))
    return;

  VlxVec3 moved = vlx_affine_point(&map, vlx_vec3(*x, *y, *z));
  *x = moved.x;
  *y = moved.y;
  *z = moved.z;
}

/**
 * vlx_scene_stretch_point:
 * @self: a scene
 * @x: (inout): a point, in true mm, as the cursor and measurements have them
 * @y: (inout): the point
 * @z: (inout): the point
 *
 * Moves a point as [property@Scene:scale-x] and its like move the volumes, into the world in which
 * the 3D picture is projected and picked. While they are all 1 the two are the same.
 */
void
vlx_scene_stretch_point(VlxScene *self, double *x, double *y, double *z)
{
  g_return_if_fail(VLX_IS_SCENE(self) && x != NULL && y != NULL && z != NULL);
  move_point(self, FALSE, x, y, z);
}

/**
 * vlx_scene_unstretch_point:
 * @self: a scene
 * @x: (inout): a point of the 3D picture's world, such as a pick's
 * @y: (inout): the point
 * @z: (inout): the point
 *
 * The reverse of [method@Scene.stretch_point].
 */
void
vlx_scene_unstretch_point(VlxScene *self, double *x, double *y, double *z)
{
  g_return_if_fail(VLX_IS_SCENE(self) && x != NULL && y != NULL && z != NULL);
  move_point(self, TRUE, x, y, z);
}

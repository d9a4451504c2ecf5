/* Picking follows one ray with the CPU kernel, so it finds just what the picture shows. */
#include "render/vlx-pick-private.h"

#include "render/stage/vlx-stage-private.h"
#include "render/vlx-backend-private.h"
#include "render/vlx-preparation-private.h"

G_DEFINE_BOXED_TYPE(VlxPick, vlx_pick, vlx_pick_copy, vlx_pick_free)

/**
 * vlx_pick_copy:
 * @self: a pick
 *
 * Copies a pick.
 *
 * Returns: (transfer full): the copy
 */
VlxPick *
vlx_pick_copy(const VlxPick *self)
{
  g_return_val_if_fail(self != NULL, NULL);

  if (self->object != NULL)
    g_object_ref(self->object);
  return g_memdup2(self, sizeof *self);
}

/**
 * vlx_pick_free:
 * @self: (nullable): a pick
 *
 * Frees a pick.
 */
void
vlx_pick_free(VlxPick *self)
{
  if (self != NULL)
    g_clear_object(&self->object);
  g_free(self);
}

static gboolean
find_voxel(const VlxVoxels *voxels, VlxVec3 point, gsize voxel[3])
{
  VlxAffine to_voxel;

  if (voxels == NULL || voxels->storage == NULL || !vlx_affine_invert(&voxels->matrix, &to_voxel))
    return FALSE;
  point = vlx_affine_point(&to_voxel, point);
  for (int a = 0; a < 3; a++) {
    if (!(point.v[a] > -0.501 && point.v[a] < voxels->size[a] - 0.499))
      return FALSE;
    voxel[a] = CLAMP(point.v[a] + 0.5, 0, voxels->size[a] - 1.0);
  }
  return TRUE;
}

static void
describe(const VlxFrame *frame, VlxVec3 point, VlxPick *pick)
{
  *pick = (VlxPick){point.x, point.y, point.z, -1, -1, -1, NAN};
  if (frame->n_volumes == 0)
    return;

  const VlxVoxels *primary = &frame->scene->volumes->values,
                  *secondary = &frame->scene->volumes->labels;
  const VlxLabels *labels = secondary->storage != NULL ? vlx_labels_get(secondary, NULL) : NULL;
  gsize v[3];

  if (find_voxel(frame->volumes->voxels, point, v)) {
    pick->voxel_x = v[0];
    pick->voxel_y = v[1];
    pick->voxel_z = v[2];
    if (primary->storage != NULL)
      pick->value = vlx_element_get(primary->type, primary->data,
                                    vlx_voxels_index(primary, v[0], v[1], v[2])) *
                        primary->scale +
                    primary->offset;
  }
  if (labels != NULL && find_voxel(secondary, point, v))
    pick->label_id = labels->ids[vlx_labels_slot(labels, v[0], v[1], v[2])];
}

static void
cast_ray(const VlxFrame *frame, const VlxTarget *target)
{
  gpointer cpu = vlx_cpu_backend.open(TRUE, NULL);

  vlx_cpu_backend.draw(cpu, frame, target, NULL);
  vlx_cpu_backend.close(cpu);
}

VlxPick *
vlx_scene_pick_through(VlxScene *self, VlxCamera *camera, guint width, guint height, double column,
                       double row)
{
  g_auto(VlxSceneSnapshot) scene = {0};
  g_autoptr(VlxPreparation) preparation = vlx_preparation_new();
  VlxFrame frame = {.scene = &scene, .pixel_scale = 1, .few_rays = TRUE};
  float color[1][4], depth;
  VlxTarget target = {.colors = color, .depths = &depth, .layer_depths = TRUE};

  vlx_scene_snapshot(self, &scene);
  if (!(column >= 0 && column <= width && row >= 0 && row <= height) || MIN(width, height) == 0 ||
      scene.settings.mode == VLX_MODE_IDLE)
    return NULL;
  scene.settings.smooth_labels = FALSE; /* so that the label that is told is one that is shown */
  if (!vlx_scene_snapshot_lock(&scene, NULL, NULL) ||
      !vlx_preparation_fill(preparation, &frame, NULL))
    return NULL;

  VlxRays rays = vlx_rays_for_scene(&scene, vlx_camera_peek_settings(camera), width, height, 0);
  vlx_rays_shift(&rays, column - 0.5, row - 0.5);
  rays.width = rays.height = 1;
  vlx_frame_set_rays(&frame, &rays);
  if (!vlx_stage_begin(frame.stage, &frame, VLX_STAGE_CLIPS | VLX_STAGE_SURFACES, NULL))
    return NULL;
  cast_ray(&frame, &target);
  if (color[0][3] < 0.5F / 255)
    return NULL;
  target.depth_opacity = color[0][3] / 2;
  cast_ray(&frame, &target);
  if (!isfinite(depth))
    return NULL;

  VlxPick *pick = g_new(VlxPick, 1);
  int shape = vlx_stage_shape_at(frame.stage, depth);
  describe(&frame, vlx_rays_point(&rays, 0.5, 0.5, depth), pick);
  pick->object = shape >= 0 ? g_object_ref(self->shapes->pdata[shape]) : NULL;
  return pick;
}

/**
 * vlx_scene_pick:
 * @self: a scene
 * @width: the picture's width
 * @height: its height
 * @column: a place in the picture, from 0 at the left edge
 * @row: from 0 at the top edge
 *
 * Finds what a picture of the scene shows at one place: the point at which the ray has gathered
 * half of all the opacity that it meets. Stereo is left out of account.
 *
 * Returns: (transfer full) (nullable): what is there, or %NULL for the background
 */
VlxPick *
vlx_scene_pick(VlxScene *self, guint width, guint height, double column, double row)
{
  g_return_val_if_fail(VLX_IS_SCENE(self), NULL);
  return vlx_scene_pick_through(self, self->camera, width, height, column, row);
}

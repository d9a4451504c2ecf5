/* Picking follows one ray with the CPU kernel, so it finds just what the picture shows. */
#include "render/vlx-pick-private.h"

#include "classify/labels/vlx-label-look-private.h"
#include "render/stage/vlx-stage-private.h"
#include "render/vlx-backend-private.h"
#include "render/vlx-preparation-private.h"

/* What one volume has at the point. */
typedef struct {
  VlxVolume *volume;
  double value;
  gint64 label_id;   /* of overlapping segments, the one that stands out most */
  gint64 *label_ids; /* all of them */
  gsize n_labels;
} Reading;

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
  if (self->readings != NULL)
    g_array_ref(self->readings);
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
  if (self == NULL)
    return;
  g_clear_object(&self->object);
  g_clear_pointer(&self->readings, g_array_unref);
  g_free(self);
}

static Reading
find_reading(const VlxPick *self, VlxVolume *volume)
{
  const GArray *readings = self->readings;

  for (guint i = 0; readings != NULL && i < readings->len; i++)
    if (g_array_index(readings, Reading, i).volume == volume)
      return g_array_index(readings, Reading, i);
  return (Reading){.value = NAN};
}

/**
 * vlx_pick_get_value:
 * @self: a pick
 * @volume: one of the scene's volumes, shown or hidden
 *
 * Gets the real value of the voxel of @volume that was nearest to the point.
 *
 * Returns: the value of its first component, or NaN if the point is outside the volume
 */
double
vlx_pick_get_value(const VlxPick *self, VlxVolume *volume)
{
  g_return_val_if_fail(self != NULL && VLX_IS_VOLUME(volume), NAN);
  return find_reading(self, volume).value;
}

/**
 * vlx_pick_get_label_id:
 * @self: a pick
 * @volume: one of the scene's volumes, shown or hidden
 *
 * Gets the label that @volume had at the point. Where segments overlap it is the one that is drawn
 * most opaque: see [method@Pick.list_label_ids].
 *
 * Returns: the label; 0 where there is none
 */
gint64
vlx_pick_get_label_id(const VlxPick *self, VlxVolume *volume)
{
  g_return_val_if_fail(self != NULL && VLX_IS_VOLUME(volume), 0);
  return find_reading(self, volume).label_id;
}

/**
 * vlx_pick_list_label_ids:
 * @self: a pick
 * @volume: one of the scene's volumes, shown or hidden
 * @n_labels: (out): how many there are
 *
 * Lists the labels that @volume had at the point, shown or hidden. There are several where segments
 * overlap, and none where the label is 0.
 *
 * Returns: (transfer full) (array length=n_labels): the ids, in rising order
 */
gint64 *
vlx_pick_list_label_ids(const VlxPick *self, VlxVolume *volume, gsize *n_labels)
{
  g_return_val_if_fail(self != NULL && VLX_IS_VOLUME(volume) && n_labels != NULL, NULL);

  Reading reading = find_reading(self, volume);
  *n_labels = reading.n_labels;
  return *n_labels > 0 ? g_memdup2(reading.label_ids, *n_labels * sizeof(gint64))
                       : g_new0(gint64, 1);
}

static void
read_members(Reading *reading, const VlxVolumeSnapshot *snapshot)
{
  gint64 id = reading->label_id;
  const gint64 *members =
      vlx_overlaps_expand(snapshot->labels.notes.overlaps, &id, &reading->n_labels);
  double most = -1;

  reading->label_ids = g_memdup2(members, reading->n_labels * sizeof *members);
  for (gsize i = 0; i < reading->n_labels; i++) {
    VlxLabelLook look = vlx_label_look(snapshot, members[i]);
    double weight = look.kind + look.color.alpha / 2;
    if (weight >= most) {
      most = weight;
      reading->label_id = members[i];
    }
  }
}

static gboolean
find_voxel(const VlxVoxels *voxels, VlxVec3 point, gsize voxel[3])
{
  VlxAffine to_voxel;

  if (voxels->storage == NULL || !vlx_affine_invert(&voxels->matrix, &to_voxel))
    return FALSE;
  point = vlx_affine_point(&to_voxel, point);
  for (int a = 0; a < 3; a++) {
    if (!(point.v[a] > -0.501 && point.v[a] < voxels->size[a] - 0.499))
      return FALSE;
    voxel[a] = CLAMP(point.v[a] + 0.5, 0, voxels->size[a] - 1.0);
  }
  return TRUE;
}

static Reading
read_volume(VlxVolume *volume, const VlxVolumeSnapshot *snapshot, VlxVec3 point)
{
  const VlxVoxels *values = &snapshot->values, *labels = &snapshot->labels;
  Reading reading = {.volume = g_object_ref(volume), .value = NAN};
  gsize v[3];

  /* Locked values may be a frame that has not yet reached the buffer. */
  if (find_voxel(values, point, v))
    reading.value = values->data == NULL
                        ? vlx_buffer_get_value(volume->buffer, v[0], v[1], v[2], 0)
                        : vlx_element_get(values->type, values->data,
                                          vlx_voxels_index(values, v[0], v[1], v[2])) *
                                  values->scale +
                              values->offset;
  for (guint c = find_voxel(labels, point, v) ? labels->components : 0; c-- > 0;) {
    double id = vlx_buffer_get_value(volume->labels, v[0], v[1], v[2], c);
    if (isfinite(id) && (id != labels->offset || c + 1 == labels->components))
      reading.label_id = CLAMP(round(id), G_MININT32, G_MAXUINT32);
  }
  if (reading.label_id != 0)
    read_members(&reading, snapshot);
  return reading;
}

static void
reading_clear(gpointer data)
{
  Reading *reading = data;

  g_object_unref(reading->volume);
  g_free(reading->label_ids);
}

/* It reads single voxels, so @snapshot need not be locked. */
static VlxPick *
describe(VlxScene *scene, const VlxSceneSnapshot *snapshot, VlxVec3 point)
{
  VlxPick *pick = g_new(VlxPick, 1);
  GArray *readings = g_array_new(FALSE, FALSE, sizeof(Reading));
  gsize v[3];

  g_array_set_clear_func(readings, reading_clear);
  *pick = (VlxPick){point.x, point.y, point.z, -1, -1, -1, NAN, .readings = readings};
  for (guint i = 0; i < scene->volumes->len; i++) {
    if (!vlx_volume_has_data(scene->volumes->pdata[i]))
      continue;

    const VlxVolumeSnapshot *volume = &snapshot->volumes[readings->len];
    Reading reading = read_volume(scene->volumes->pdata[i], volume, point);
    g_array_append_val(readings, reading);
    if (i > 0)
      continue;
    pick->value = reading.value;
    pick->label_id = reading.label_id;
    if (find_voxel(vlx_volume_snapshot_grid(volume), point, v)) {
      pick->voxel_x = v[0];
      pick->voxel_y = v[1];
      pick->voxel_z = v[2];
    }
  }
  return pick;
}

/**
 * vlx_scene_probe:
 * @self: a scene
 * @x: a point, in true world mm, with no regard to [property@Scene:scale-x] and its like
 * @y: the point
 * @z: the point
 *
 * Finds the values and labels that the volumes have at a point. It never waits, so of a time
 * series it reads the frame that is in the buffer: see [method@Sequence.load_frame].
 *
 * Returns: (transfer full): what is there
 */
VlxPick *
vlx_scene_probe(VlxScene *self, double x, double y, double z)
{
  g_return_val_if_fail(VLX_IS_SCENE(self), NULL);

  g_auto(VlxSceneSnapshot) scene = {0};
  vlx_scene_snapshot_unstretched(self, &scene);
  return describe(self, &scene, vlx_vec3(x, y, z));
}

static void
cast_ray(const VlxFrame *frame, const VlxTarget *target)
{
  gpointer cpu = vlx_cpu_backend.open(TRUE, NULL, NULL);

  vlx_cpu_backend.draw(cpu, frame, target, NULL);
  vlx_cpu_backend.close(cpu);
}

/* Projections add up wherever they lie, so what is seen is the one that adds most. The ray is cast
 * through each volume alone, and @depth is kept if none shows anything. */
static float
find_strongest_projection(const VlxFrame *frame, float depth)
{
  VlxFrame alone = *frame;
  float color[1][4], own_depth, most = 0;
  const VlxTarget target = {.colors = color, .depths = &own_depth};

  alone.n_volumes = 1;
  for (; alone.volumes < frame->volumes + frame->n_volumes; alone.volumes++) {
    cast_ray(&alone, &target);
    if (isfinite(own_depth) && color[0][3] > most) {
      most = color[0][3];
      depth = own_depth;
    }
  }
  return depth;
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

  int shape = vlx_stage_shape_at(frame.stage, depth);
  if (shape < 0 && frame.n_volumes > 1 && vlx_blend_reduces_values(scene.settings.blend_mode))
    depth = find_strongest_projection(&frame, depth);

  VlxPick *pick = describe(self, &scene, vlx_rays_point(&rays, 0.5, 0.5, depth));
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
 * half of all the opacity that it meets. Where the projections of several volumes add up, it is
 * the sample of the most opaque one. Stereo is left out of account.
 *
 * Returns: (transfer full) (nullable): what is there, or %NULL for the background
 */
VlxPick *
vlx_scene_pick(VlxScene *self, guint width, guint height, double column, double row)
{
  g_return_val_if_fail(VLX_IS_SCENE(self), NULL);
  return vlx_scene_pick_through(self, self->camera, width, height, column, row);
}

/* Picking follows one ray with the CPU kernel, so it finds just what the picture shows. */
#include "render/vlx-pick-private.h"

#include "classify/labels/vlx-label-look-private.h"
#include "model/vlx-storage-private.h"
#include "render/stage/vlx-stage-private.h"
#include "render/stream/vlx-depth-layers-private.h"

/* What one volume has at the point. */
typedef struct {
  VlxVolume *volume;
  double value;
  gint64 label_id;   /* of overlapping segments, the one that stands out most */
  gint64 *label_ids; /* all of them */
  gsize n_labels;
  guint level; /* of its source, that the value is from */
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
 * vlx_pick_get_level:
 * @self: a pick
 * @volume: one of the scene's volumes, shown or hidden
 *
 * Gets the level of [property@Volume:source] that the value is from, or without values that of the
 * label. A pick never waits, so it reads the finest level that is in memory at the point.
 * [method@VolumeSource.read] gives any other.
 *
 * Returns: the level; 0 for the finest, and for a volume that has no source
 */
guint
vlx_pick_get_level(const VlxPick *self, VlxVolume *volume)
{
  g_return_val_if_fail(self != NULL && VLX_IS_VOLUME(volume), 0);
  return find_reading(self, volume).level;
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

  if (voxels->size[0] == 0 || !vlx_affine_invert(&voxels->matrix, &to_voxel))
    return FALSE;
  point = vlx_affine_point(&to_voxel, point);
  for (int a = 0; a < 3; a++) {
    if (!(point.v[a] > -0.501 && point.v[a] < voxels->size[a] - 0.499))
      return FALSE;
    voxel[a] = CLAMP(point.v[a] + 0.5, 0, voxels->size[a] - 1.0);
  }
  return TRUE;
}

static double
read_voxel(const VlxVoxels *voxels, const gsize v[3], guint component)
{
  double stored = voxels->data == NULL
                      ? vlx_storage_peek(voxels, v[0], v[1], v[2], component)
                      : vlx_element_get(voxels->type, voxels->data,
                                        vlx_voxels_index(voxels, v[0], v[1], v[2]) + component);

  return stored * voxels->scale + voxels->offset;
}

/* Finer voxels than the overview's may be in memory. */
static void
read_sources(Reading *reading, const VlxVolumeSnapshot *snapshot, VlxVec3 point)
{
  const VlxStream *values = vlx_volume_snapshot_stream(snapshot, VLX_STREAM_VALUES);
  const VlxStream *labels = vlx_volume_snapshot_stream(snapshot, VLX_STREAM_LABELS);
  guint level = 0;
  double id;

  if (labels != NULL && vlx_stream_peek(labels, point, &id, &level))
    reading->label_id = isfinite(id) ? CLAMP(round(id), G_MININT32, G_MAXUINT32) : 0;
  if (values != NULL)
    vlx_stream_peek(values, point, &reading->value, &reading->level);
  else if (snapshot->values.storage == NULL)
    reading->level = level;
}

static Reading
read_volume(VlxVolume *volume, const VlxVolumeSnapshot *snapshot, VlxVec3 point)
{
  const VlxVoxels *values = &snapshot->values, *labels = &snapshot->labels;
  Reading reading = {.volume = g_object_ref(volume), .value = NAN};
  gsize v[3];

  /* Locked values may be a frame that has not yet reached the buffer, and so may an overview. */
  if (find_voxel(values, point, v))
    reading.value = read_voxel(values, v, 0);
  for (guint c = find_voxel(labels, point, v) ? labels->components : 0; c-- > 0;) {
    double id = read_voxel(labels, v, c);
    if (isfinite(id) && (id != labels->offset || c + 1 == labels->components))
      reading.label_id = CLAMP(round(id), G_MININT32, G_MAXUINT32);
  }
  read_sources(&reading, snapshot, point);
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
    if (find_voxel(vlx_volume_snapshot_extent(volume), point, v)) {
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

#define PICKED_PARTS (VLX_STAGE_CLIPS | VLX_STAGE_SURFACES)

static void
cast_ray(VlxDepthLayers *layers, const VlxFrame *frame, const VlxTarget *target)
{
  gpointer cpu = vlx_cpu_backend.open(TRUE, NULL, NULL), state = cpu;
  const VlxBackendFuncs *backend =
      vlx_depth_layers_wrap(layers, &vlx_cpu_backend, &state, PICKED_PARTS);

  backend->draw(state, frame, target, NULL);
  vlx_cpu_backend.close(cpu);
}

/* Sources are picked in the parts that are in memory. The layers lie around the finest of those. */
static const VlxSceneSnapshot *
arrange_parts(VlxDepthLayers *layers, VlxSight *sight)
{
  guint finest = G_MAXUINT;

  for (const VlxSeenSource *s = sight->sources; s < sight->sources + sight->n_sources; s++)
    for (guint i = 0; i < s->parts->len; i++) {
      const VlxPart *part = s->parts->pdata[i];
      const gsize *size = part->voxels.size;
      VlxAffine matrix = vlx_affine_multiply(&s->stream->motion, &part->voxels.matrix);
      VlxVec3 middle =
          vlx_affine_point(&matrix, vlx_vec3(size[0] / 2.0, size[1] / 2.0, size[2] / 2.0));
      double depth;
      vlx_rays_depth_range(&sight->rays, &middle, 1, &depth, &depth);
      if (part->key.level <= finest &&
          vlx_sight_is_covered(sight, s, s->seen, (VlxDepths){depth, depth}, part)) {
        finest = part->key.level;
        sight->focus = depth;
      }
    }
  return vlx_depth_layers_arrange(layers, sight);
}

/* Projections add up wherever they lie, so what is seen is the one that adds most. The ray is cast
 * through each volume alone, and @depth is kept if none shows anything. */
static float
find_strongest_projection(VlxDepthLayers *layers, const VlxFrame *frame, float depth)
{
  VlxFrame alone = *frame;
  float color[1][4], own_depth, most = 0;
  const VlxTarget target = {.colors = color, .depths = &own_depth};

  alone.n_volumes = 1;
  for (; alone.volumes < frame->volumes + frame->n_volumes; alone.volumes++) {
    cast_ray(layers, &alone, &target);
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
  g_auto(VlxSight) sight = {0};
  g_auto(VlxDepthLayers) layers = {0};
  g_autoptr(VlxPreparation) preparation = vlx_preparation_new();
  VlxFrame frame = {.scene = &scene, .pixel_scale = 1, .few_rays = TRUE};
  float color[1][4], depth;
  VlxTarget target = {.colors = color, .depths = &depth, .layer_depths = TRUE};

  vlx_scene_snapshot(self, &scene);
  if (!(column >= 0 && column <= width && row >= 0 && row <= height) || MIN(width, height) == 0 ||
      scene.settings.mode == VLX_MODE_IDLE)
    return NULL;
  scene.settings.smooth_labels = FALSE; /* so that the label that is told is one that is shown */
  vlx_scene_snapshot_never_wait(&scene);
  if (!vlx_scene_snapshot_lock(&scene, NULL, NULL))
    return NULL;
  if (vlx_scene_snapshot_has_sources(&scene)) {
    vlx_sight_init(&sight, &scene, vlx_camera_peek_settings(camera), width, height, 1, FALSE);
    frame.scene = arrange_parts(&layers, &sight);
  }
  if (!vlx_preparation_fill(preparation, &frame, NULL) ||
      !vlx_depth_layers_prepare(&layers, &frame, NULL))
    return NULL;

  VlxRays rays = vlx_rays_for_scene(&scene, vlx_camera_peek_settings(camera), width, height, 0);
  vlx_rays_shift(&rays, column - 0.5, row - 0.5);
  rays.width = rays.height = 1;
  vlx_frame_set_rays(&frame, &rays);
  if (!vlx_stage_begin(frame.stage, &frame, PICKED_PARTS, NULL))
    return NULL;
  cast_ray(&layers, &frame, &target);
  if (color[0][3] < 0.5F / 255)
    return NULL;
  target.depth_opacity = color[0][3] / 2;
  cast_ray(&layers, &frame, &target);
  if (!isfinite(depth))
    return NULL;

  if (layers.n_layers > 0)
    vlx_stage_tile(frame.stage, 0, 0, 0);

  int shape = vlx_stage_shape_at(frame.stage, depth);
  if (shape < 0 && frame.n_volumes > 1 && vlx_blend_reduces_values(scene.settings.blend_mode))
    depth = find_strongest_projection(&layers, &frame, depth);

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

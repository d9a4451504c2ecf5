#include "model/source/vlx-supply-private.h"

#include "base/vlx-error-private.h"
#include "model/shapes/vlx-placement-private.h"
#include "model/source/vlx-chunk-cache-private.h"
#include "model/source/vlx-feed-private.h"
#include "model/source/vlx-parts-private.h"
#include "model/time/vlx-sequence-private.h"

#include <glib/gi18n-lib.h>

static void
replace_voxels(const VlxStream *stream, VlxVoxels *voxels, const VlxVoxels *with)
{
  vlx_voxels_clear(voxels);
  vlx_voxels_copy(with, voxels);
  vlx_stream_place(stream, voxels);
}

/* The look comes from the overview alone, so that it stays as it is while finer voxels come. */
static void
take_overview(VlxVolumeSnapshot *volume, VlxStreamKind kind, gboolean with_voxels)
{
  VlxStream *stream = &volume->supply->streams[kind];
  const VlxLoadedOverview *loaded = vlx_pyramid_peek_overview(stream->pyramid);

  if (loaded == NULL)
    return;
  stream->is_loaded = TRUE;
  stream->is_true =
      !stream->pyramid->is_sketched && (kind == VLX_STREAM_VALUES || stream->frame == 0);
  if (with_voxels)
    replace_voxels(stream, vlx_volume_snapshot_voxels(volume, kind), &loaded->first);
  if (kind == VLX_STREAM_VALUES && loaded->summary.has_range) {
    replace_voxels(stream, &volume->typical, &loaded->summary.typical);
    volume->series_low = loaded->summary.low;
    volume->series_high = loaded->summary.high;
  }
}

static gboolean
holds_place(const VlxVoxels *voxels)
{
  return vlx_voxels_count(voxels) == 1;
}

void
vlx_supply_snapshot(VlxVolume *volume, VlxVolumeSnapshot *out)
{
  const VlxFeed *feeds[] = {volume->feed, volume->label_feed};
  guint frame = volume->sequence != NULL ? vlx_sequence_get_frame(volume->sequence) : 0;

  for (VlxStreamKind kind = 0; kind < VLX_N_STREAMS; kind++) {
    VlxPyramid *pyramid = feeds[kind] != NULL ? feeds[kind]->pyramid : NULL;
    if (pyramid == NULL)
      continue;
    if (out->supply == NULL)
      out->supply = g_new0(VlxSupply, 1);

    const gint64 *size = pyramid->levels[0].box.high;
    g_object_ref(pyramid->source);
    out->supply->is_series = volume->sequence != NULL;
    out->supply->streams[kind] = (VlxStream){
        .pyramid = pyramid,
        .frame = MIN(frame, pyramid->facts->frames - 1),
        .motion = VLX_AFFINE_IDENTITY,
        .finest = {.size = {size[0], size[1], size[2]},
                   .components = 1,
                   .type = pyramid->facts->type,
                   .matrix = pyramid->levels[0].matrix,
                   .oriented = pyramid->facts->oriented},
    };
    take_overview(out, kind, holds_place(vlx_volume_snapshot_voxels(out, kind)));
  }
}

void
vlx_supply_move(VlxSupply *self, const VlxAffine *motion)
{
  VlxAffine unused;

  for (VlxStream *stream = self->streams; stream < self->streams + VLX_N_STREAMS; stream++) {
    VlxAffine moved = vlx_affine_multiply(motion, &stream->finest.matrix);
    if (stream->pyramid == NULL || !vlx_affine_invert(&moved, &unused))
      continue;
    stream->finest.matrix = moved;
    stream->motion = vlx_affine_multiply(motion, &stream->motion);
  }
}

gboolean
vlx_supply_wait(VlxVolumeSnapshot *volume, GCancellable *cancellable, GError **error)
{
  for (VlxStreamKind kind = 0; kind < VLX_N_STREAMS; kind++) {
    const VlxStream *stream = vlx_volume_snapshot_stream(volume, kind);
    if (stream == NULL || stream->is_loaded)
      continue;
    if (!volume->supply->never_waits &&
        vlx_pyramid_load(stream->pyramid, cancellable, error) == NULL)
      return FALSE;
    take_overview(volume, kind, holds_place(vlx_volume_snapshot_voxels(volume, kind)));
  }

  /* The frame before stands in for one that is still to come. */
  VlxStream *values = vlx_volume_snapshot_stream(volume, VLX_STREAM_VALUES);
  if (values != NULL && volume->supply->never_waits && volume->pending != NULL) {
    g_clear_pointer(&volume->pending, vlx_pending_frame_free);
    values->is_true = FALSE;
  }
  return TRUE;
}

void
vlx_supply_free(VlxSupply *self)
{
  for (int kind = 0; kind < VLX_N_STREAMS; kind++)
    if (self->streams[kind].pyramid != NULL)
      g_object_unref(self->streams[kind].pyramid->source);
  g_free(self);
}

gboolean
vlx_scene_snapshot_has_sources(const VlxSceneSnapshot *scene)
{
  for (guint i = 0; i < scene->n_volumes; i++)
    if (scene->volumes[i].supply != NULL)
      return TRUE;
  return FALSE;
}

void
vlx_scene_snapshot_never_wait(VlxSceneSnapshot *scene)
{
  for (guint i = 0; i < scene->n_volumes; i++)
    if (scene->volumes[i].supply != NULL)
      scene->volumes[i].supply->never_waits = TRUE;
}

static VlxAffine
level_matrix(const VlxStream *self, guint level)
{
  return vlx_affine_multiply(&self->motion, &self->pyramid->levels[level].matrix);
}

VlxAffine
vlx_stream_to_level(const VlxStream *self, guint level)
{
  VlxAffine matrix = level_matrix(self, level), inverse = VLX_AFFINE_IDENTITY;

  vlx_affine_invert(&matrix, &inverse);
  return inverse;
}

static gboolean
is_fine_enough(const VlxStream *self, guint level, double pixel, VlxVec3 normal)
{
  VlxAffine matrix = level_matrix(self, level);

  for (int a = 0; a < 3; a++) {
    VlxVec3 side = vlx_affine_column(&matrix, a);
    double allowed = 1.001 * fmax(pixel, vlx_affine_spacing(&self->finest.matrix, a));
    if (vlx_vec3_length(side) > allowed && fabs(vlx_vec3_dot(vlx_vec3_unit(side), normal)) < 0.9999)
      return FALSE;
  }
  return TRUE;
}

guint
vlx_stream_level_for_pixel(const VlxStream *self, double pixel, VlxVec3 normal)
{
  guint level = self->pyramid->overview;

  while (level > 0 && !is_fine_enough(self, level, pixel, normal))
    level--;
  return level;
}

static gboolean
find_voxel(const VlxStream *self, guint level, VlxVec3 point, VlxVoxelBox *voxel)
{
  VlxAffine to_level = vlx_stream_to_level(self, level);
  const gint64 *size = self->pyramid->levels[level].box.high;

  point = vlx_affine_point(&to_level, point);
  for (int a = 0; a < 3; a++) {
    if (!(point.v[a] > -0.501 && point.v[a] < size[a] - 0.499))
      return FALSE;
    voxel->low[a] = CLAMP(point.v[a] + 0.5, 0, size[a] - 1.0);
    voxel->high[a] = voxel->low[a] + 1;
  }
  return TRUE;
}

static gboolean
peek_parts(const GPtrArray *parts, guint level, const VlxVoxelBox *voxel, double *value)
{
  for (guint i = 0; i < parts->len; i++) {
    const VlxPart *part = parts->pdata[i];
    if (part->key.level != level || !vlx_voxel_box_holds(&part->key.box, voxel))
      continue;
    *value = vlx_element_get(
        part->voxels.type, part->voxels.data,
        vlx_voxel_box_index(&part->key.box, voxel->low[0], voxel->low[1], voxel->low[2]));
    return TRUE;
  }
  return FALSE;
}

gboolean
vlx_stream_peek(const VlxStream *self, VlxVec3 point, double *value, guint *level)
{
  VlxPyramid *pyramid = self->pyramid;
  g_autoptr(GPtrArray) parts = vlx_parts_new();
  VlxVoxelBox voxel;

  vlx_pyramid_list_parts(pyramid, self->frame, parts);
  for (*level = 0; *level <= pyramid->overview; ++*level)
    if (find_voxel(self, *level, point, &voxel) &&
        (vlx_chunk_cache_peek(pyramid->cache, *level, self->frame, voxel.low, value) ||
         peek_parts(parts, *level, &voxel, value))) {
      *value = *value * pyramid->facts->scale + pyramid->facts->offset;
      return TRUE;
    }
  *level = pyramid->overview;
  return FALSE;
}

/* Bounds that miss the level get one voxel of it, so that there is always something to measure. */
static VlxVoxelBox
box_within(const VlxStream *self, guint level, const VlxBounds *bounds)
{
  VlxAffine to_level = vlx_stream_to_level(self, level);
  VlxBounds in_level = VLX_NO_BOUNDS;

  for (int i = 0; i < 8; i++)
    vlx_bounds_add(&in_level,
                   vlx_affine_point(&to_level, vlx_box_corner(bounds->low, bounds->high, i)));

  VlxVoxelBox box = vlx_level_box_around(&self->pyramid->levels[level], &in_level, 0);
  return vlx_voxel_box_is_empty(&box) ? (VlxVoxelBox){.high = {1, 1, 1}} : box;
}

VlxExcerpt
vlx_stream_excerpt(const VlxStream *self, const VlxBounds *bounds, double most_voxels)
{
  VlxPyramid *pyramid = self->pyramid;
  double room = (double)vlx_pyramid_allowance(pyramid) / vlx_element_size(pyramid->facts->type);

  for (guint level = 0;; level++) {
    VlxVoxelBox box = bounds != NULL ? box_within(self, level, bounds) : pyramid->levels[level].box;
    if (level == pyramid->overview || vlx_voxel_box_count(&box) <= fmin(room, most_voxels))
      return (VlxExcerpt){level, box};
  }
}

gboolean
vlx_stream_read_excerpt(const VlxStream *self, const VlxExcerpt *excerpt, guint frame,
                        GCancellable *cancellable, VlxVoxels *out, GError **error)
{
  VlxPyramid *pyramid = self->pyramid;
  VlxWant want = {excerpt->level, MIN(frame, pyramid->facts->frames - 1), excerpt->box,
                  VLX_URGENCY_BULK};

  if (!vlx_pyramid_can_afford(pyramid, want.level, &want.box))
    return vlx_fail(error, TOO_LARGE,
                    _("There are too many voxels to measure, and the source has no coarser level"));
  vlx_pyramid_make_room(pyramid,
                        vlx_voxel_box_count(&want.box) * vlx_element_size(pyramid->facts->type));
  if (!vlx_pyramid_read(pyramid, &want, cancellable, out, error))
    return FALSE;
  vlx_stream_place(self, out);
  return TRUE;
}

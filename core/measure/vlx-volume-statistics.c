/* The statistics of a volume. Each call takes a snapshot, and works on that at once or on a thread.
 */
#include "measure/vlx-label-tally-private.h"

#include "base/vlx-error-private.h"
#include "base/vlx-task-private.h"
#include "model/measurements/vlx-solid-private.h"
#include "model/source/vlx-supply-private.h"
#include "model/time/vlx-sequence-private.h"

#include <glib/gi18n-lib.h>

typedef struct {
  VlxVolumeSnapshot volume;
  guint frame;       /* the one that the volume shows */
  VlxFrames *frames; /* of a time series */
  gboolean over_time, of_labels, has_solid;
  VlxSolid solid;
  char *name;                /* of the region */
  VlxStatisticsTable *table; /* the answer */
} Query;

static void
query_free(gpointer data)
{
  Query *self = data;

  vlx_volume_snapshot_clear(&self->volume);
  g_clear_pointer(&self->frames, vlx_frames_unref);
  g_free(self->name);
  g_clear_object(&self->table);
  g_free(self);
}

/* Without @region it is for each label. */
static Query *
query_new(VlxVolume *volume, VlxMeasurement *region, gboolean over_time)
{
  VlxSequence *sequence = vlx_volume_get_sequence(volume);
  Query *self = g_new0(Query, 1);

  vlx_volume_snapshot(volume, &self->volume);
  self->over_time = over_time;
  if (sequence != NULL) {
    self->frames = vlx_sequence_ref_frames(sequence);
    self->frame = vlx_sequence_get_frame(sequence);
  }
  self->of_labels = region == NULL;
  if (region != NULL) {
    self->has_solid = vlx_solid_from_measurement(region, &self->solid);
    self->name = g_strdup(vlx_measurement_get_name(region));
  }
  return self;
}

static Query *
query_new_at(VlxVolume *volume, double x, double y, double z)
{
  Query *self = query_new(volume, NULL, TRUE);

  self->of_labels = FALSE;
  self->has_solid = TRUE;
  self->solid = (VlxSolid){.shape = VLX_SOLID_POINT, .center = {{x, y, z}}};
  return self;
}

/* @values, which may be empty, and the labels are locked. */
static gboolean
add_rows(const Query *self, const VlxVoxels *values, guint frame, VlxStatisticsTable *table,
         GCancellable *cancellable, GError **error)
{
  const VlxVoxels *labels = &self->volume.labels;
  gboolean has_values = values->storage != NULL;
  VlxTally tally;

  if (self->of_labels)
    return vlx_tally_labels(values, labels, self->volume.rows, frame, table, cancellable, error);
  if (!vlx_solid_tally(&self->solid, has_values ? values : labels, has_values, &tally, cancellable,
                       error))
    return FALSE;
  vlx_statistics_table_add(table, 0, self->name, frame, &tally);
  return TRUE;
}

/* In rising order, so that a compressed file is decoded once. */
static gboolean
add_frames(Query *self, VlxStatisticsTable *table, GCancellable *cancellable, GError **error)
{
  gboolean added = TRUE;

  for (guint frame = 0; added && frame < vlx_frames_count(self->frames); frame++) {
    g_auto(VlxVoxels) values = {0};
    if (!vlx_frames_read(self->frames, frame, cancellable, &values, error))
      return FALSE;
    values.matrix = self->volume.values.matrix;
    vlx_voxels_lock(&values, &self->volume.labels);
    added = add_rows(self, &values, frame, table, cancellable, error);
    vlx_voxels_unlock(&self->volume.labels);
  }
  return added;
}

/* Puts the voxels to be measured in place of an overview, unless they are there from the frame
 * before. */
static gboolean
read_source(Query *self, VlxStreamKind kind, guint frame, VlxStatisticsTable *table,
            GCancellable *cancellable, GError **error)
{
  const VlxStream *stream = vlx_volume_snapshot_stream(&self->volume, kind);
  VlxVoxels *voxels = vlx_volume_snapshot_voxels(&self->volume, kind);
  VlxBounds bounds = vlx_solid_bounds(&self->solid);

  if (stream == NULL || (self->over_time && frame >= stream->pyramid->facts->frames))
    return TRUE;

  VlxExcerpt excerpt = vlx_stream_excerpt(stream, self->of_labels ? NULL : &bounds, INFINITY);
  table->level = MAX(table->level, (int)excerpt.level);
  vlx_voxels_clear(voxels);
  return vlx_stream_read_excerpt(stream, &excerpt, frame, cancellable, voxels, error);
}

/* For a volume whose values or labels have a source. */
static gboolean
add_frames_of_sources(Query *self, VlxStatisticsTable *table, GCancellable *cancellable,
                      GError **error)
{
  VlxVolumeSnapshot *volume = &self->volume;
  gboolean needs_labels = self->of_labels || volume->values.storage == NULL;
  gboolean has_source = vlx_volume_snapshot_stream(volume, VLX_STREAM_VALUES) != NULL, added = TRUE;
  VlxFrames *in_memory = has_source ? NULL : self->frames;
  guint first = self->over_time ? 0 : self->frame;
  guint end = self->over_time && self->frames != NULL ? vlx_frames_count(self->frames) : first + 1;
  VlxAffine matrix = volume->values.matrix;

  for (guint frame = first; frame < end && added; frame++) {
    if (in_memory != NULL) {
      vlx_voxels_clear(&volume->values);
      added = vlx_frames_read(in_memory, frame, cancellable, &volume->values, error);
      volume->values.matrix = matrix;
    }
    if (!added || !read_source(self, VLX_STREAM_VALUES, frame, table, cancellable, error) ||
        (needs_labels && !read_source(self, VLX_STREAM_LABELS, frame, table, cancellable, error)))
      return FALSE;
    vlx_voxels_lock(&volume->values, &volume->labels);
    added = add_rows(self, &volume->values, frame, table, cancellable, error);
    vlx_volume_snapshot_unlock(volume);
  }
  return added;
}

static gboolean
fill_table(Query *self, VlxStatisticsTable *table, GCancellable *cancellable, GError **error)
{
  VlxVolumeSnapshot *volume = &self->volume;

  if (self->of_labels && volume->labels.storage == NULL)
    return vlx_fail(error, INVALID, _("The volume has no labels to measure"));
  if (vlx_volume_snapshot_grid(volume)->storage == NULL)
    return vlx_fail(error, INVALID, _("The volume has no voxels to measure"));
  if (!self->of_labels && !self->has_solid)
    return vlx_fail(error, INVALID, _("Only a sphere or a box with a centre has statistics"));
  if (volume->supply != NULL)
    return add_frames_of_sources(self, table, cancellable, error);
  if (self->over_time && self->frames != NULL)
    return add_frames(self, table, cancellable, error);

  gboolean filled = vlx_volume_snapshots_lock(volume, 1, cancellable, error) &&
                    add_rows(self, &volume->values, self->frame, table, cancellable, error);
  vlx_volume_snapshot_unlock(volume);
  return filled;
}

static gboolean
work(gpointer data, GCancellable *cancellable, GError **error)
{
  Query *self = data;

  self->table = vlx_statistics_table_new(self->of_labels, self->over_time);
  return fill_table(self, self->table, cancellable, error);
}

/* Frees @self. */
static VlxStatisticsTable *
answer(Query *self, GCancellable *cancellable, GError **error)
{
  VlxStatisticsTable *table = work(self, cancellable, error) ? g_object_ref(self->table) : NULL;

  query_free(self);
  return table;
}

static void
deliver(GTask *task, gpointer query)
{
  g_task_return_pointer(task, g_object_ref(((Query *)query)->table), g_object_unref);
}

static void
answer_async(VlxVolume *volume, Query *query, GCancellable *cancellable,
             GAsyncReadyCallback callback, gpointer user_data)
{
  g_autoptr(GTask) task = g_task_new(volume, cancellable, callback, user_data);

  vlx_task_run(task, work, deliver, query, query_free);
}

static VlxStatisticsTable *
answer_finish(VlxVolume *volume, GAsyncResult *result, GError **error)
{
  g_return_val_if_fail(g_task_is_valid(result, volume), NULL);
  return g_task_propagate_pointer(G_TASK(result), error);
}

/**
 * vlx_volume_compute_label_statistics:
 * @self: a volume
 * @cancellable: (nullable): a way to stop it
 * @error: a place for the error
 *
 * Computes a row for each label but 0, from the voxels of the volume whose centres lie in it.
 *
 * The labels may have another grid than the volume; one that holds no voxel's centre gets no row.
 * If they stand alone, their own voxels are counted, and there are no values. Of a time series, the
 * present frame is measured.
 *
 * Returns: (transfer full): the table, or %NULL if the volume has no labels
 */
VlxStatisticsTable *
vlx_volume_compute_label_statistics(VlxVolume *self, GCancellable *cancellable, GError **error)
{
  g_return_val_if_fail(VLX_IS_VOLUME(self), NULL);
  return answer(query_new(self, NULL, FALSE), cancellable, error);
}

/**
 * vlx_volume_compute_label_statistics_async:
 * @self: a volume
 * @cancellable: (nullable): a way to stop it
 * @callback: (scope async): called when it is done
 * @user_data: for @callback
 *
 * Does [method@Volume.compute_label_statistics] on another thread.
 */
void
vlx_volume_compute_label_statistics_async(VlxVolume *self, GCancellable *cancellable,
                                          GAsyncReadyCallback callback, gpointer user_data)
{
  g_return_if_fail(VLX_IS_VOLUME(self));
  answer_async(self, query_new(self, NULL, FALSE), cancellable, callback, user_data);
}

/**
 * vlx_volume_compute_label_statistics_finish:
 * @self: a volume
 * @result: what the callback was given
 * @error: a place for the error
 *
 * Finishes [method@Volume.compute_label_statistics_async].
 *
 * Returns: (transfer full): the table, or %NULL
 */
VlxStatisticsTable *
vlx_volume_compute_label_statistics_finish(VlxVolume *self, GAsyncResult *result, GError **error)
{
  return answer_finish(self, result, error);
}

/**
 * vlx_volume_compute_region_statistics:
 * @self: a volume
 * @region: a sphere or a box, which need not be in a scene
 * @cancellable: (nullable): a way to stop it
 * @error: a place for the error
 *
 * Computes one row, from the voxels whose centres lie in a region or on its surface. Of a time
 * series, the present frame is measured.
 *
 * Returns: (transfer full): the table, or %NULL if the volume is empty or @region is of another kind
 */
VlxStatisticsTable *
vlx_volume_compute_region_statistics(VlxVolume *self, VlxMeasurement *region,
                                     GCancellable *cancellable, GError **error)
{
  g_return_val_if_fail(VLX_IS_VOLUME(self) && VLX_IS_MEASUREMENT(region), NULL);
  return answer(query_new(self, region, FALSE), cancellable, error);
}

/**
 * vlx_volume_compute_region_statistics_async:
 * @self: a volume
 * @region: a sphere or a box, which need not be in a scene
 * @cancellable: (nullable): a way to stop it
 * @callback: (scope async): called when it is done
 * @user_data: for @callback
 *
 * Does [method@Volume.compute_region_statistics] on another thread.
 */
void
vlx_volume_compute_region_statistics_async(VlxVolume *self, VlxMeasurement *region,
                                           GCancellable *cancellable, GAsyncReadyCallback callback,
                                           gpointer user_data)
{
  g_return_if_fail(VLX_IS_VOLUME(self) && VLX_IS_MEASUREMENT(region));
  answer_async(self, query_new(self, region, FALSE), cancellable, callback, user_data);
}

/**
 * vlx_volume_compute_region_statistics_finish:
 * @self: a volume
 * @result: what the callback was given
 * @error: a place for the error
 *
 * Finishes [method@Volume.compute_region_statistics_async].
 *
 * Returns: (transfer full): the table, or %NULL
 */
VlxStatisticsTable *
vlx_volume_compute_region_statistics_finish(VlxVolume *self, GAsyncResult *result, GError **error)
{
  return answer_finish(self, result, error);
}

/**
 * vlx_volume_compute_time_curve:
 * @self: a volume
 * @region: (nullable): a sphere or a box, or %NULL for each of the labels
 * @cancellable: (nullable): a way to stop it
 * @error: a place for the error
 *
 * Computes the statistics of a region, or of each label, in every frame of the volume's sequence.
 * The frame that is shown stays as it is. A volume with no sequence has one frame.
 *
 * Returns: (transfer full): the table, or %NULL if there is nothing to measure or a frame cannot be
 * read
 */
VlxStatisticsTable *
vlx_volume_compute_time_curve(VlxVolume *self, VlxMeasurement *region, GCancellable *cancellable,
                              GError **error)
{
  g_return_val_if_fail(VLX_IS_VOLUME(self) && (region == NULL || VLX_IS_MEASUREMENT(region)), NULL);
  return answer(query_new(self, region, TRUE), cancellable, error);
}

/**
 * vlx_volume_compute_time_curve_async:
 * @self: a volume
 * @region: (nullable): a sphere or a box, or %NULL for each of the labels
 * @cancellable: (nullable): a way to stop it
 * @callback: (scope async): called when it is done
 * @user_data: for @callback
 *
 * Does [method@Volume.compute_time_curve] on another thread.
 */
void
vlx_volume_compute_time_curve_async(VlxVolume *self, VlxMeasurement *region,
                                    GCancellable *cancellable, GAsyncReadyCallback callback,
                                    gpointer user_data)
{
  g_return_if_fail(VLX_IS_VOLUME(self) && (region == NULL || VLX_IS_MEASUREMENT(region)));
  answer_async(self, query_new(self, region, TRUE), cancellable, callback, user_data);
}

/**
 * vlx_volume_compute_time_curve_finish:
 * @self: a volume
 * @result: what the callback was given
 * @error: a place for the error
 *
 * Finishes [method@Volume.compute_time_curve_async].
 *
 * Returns: (transfer full): the table, or %NULL
 */
VlxStatisticsTable *
vlx_volume_compute_time_curve_finish(VlxVolume *self, GAsyncResult *result, GError **error)
{
  return answer_finish(self, result, error);
}

/**
 * vlx_volume_compute_time_curve_at:
 * @self: a volume
 * @x: toward the patient's right, in world mm
 * @y: toward their front
 * @z: toward their head
 * @cancellable: (nullable): a way to stop it
 * @error: a place for the error
 *
 * Computes a row for each frame, whose mean is the value of the voxel that holds a point. Outside
 * the volume, the rows have no voxel.
 *
 * Returns: (transfer full): the table, or %NULL if the volume is empty or a frame cannot be read
 */
VlxStatisticsTable *
vlx_volume_compute_time_curve_at(VlxVolume *self, double x, double y, double z,
                                 GCancellable *cancellable, GError **error)
{
  g_return_val_if_fail(VLX_IS_VOLUME(self), NULL);
  return answer(query_new_at(self, x, y, z), cancellable, error);
}

/**
 * vlx_volume_compute_time_curve_at_async:
 * @self: a volume
 * @x: toward the patient's right, in world mm
 * @y: toward their front
 * @z: toward their head
 * @cancellable: (nullable): a way to stop it
 * @callback: (scope async): called when it is done
 * @user_data: for @callback
 *
 * Does [method@Volume.compute_time_curve_at] on another thread.
 */
void
vlx_volume_compute_time_curve_at_async(VlxVolume *self, double x, double y, double z,
                                       GCancellable *cancellable, GAsyncReadyCallback callback,
                                       gpointer user_data)
{
  g_return_if_fail(VLX_IS_VOLUME(self));
  answer_async(self, query_new_at(self, x, y, z), cancellable, callback, user_data);
}

/**
 * vlx_volume_compute_time_curve_at_finish:
 * @self: a volume
 * @result: what the callback was given
 * @error: a place for the error
 *
 * Finishes [method@Volume.compute_time_curve_at_async].
 *
 * Returns: (transfer full): the table, or %NULL
 */
VlxStatisticsTable *
vlx_volume_compute_time_curve_at_finish(VlxVolume *self, GAsyncResult *result, GError **error)
{
  return answer_finish(self, result, error);
}

/* Counting a buffer's values, and listing its labels. */
#include "classify/vlx-analysis.h"

#include "base/vlx-parallel-private.h"
#include "base/vlx-task-private.h"
#include "model/vlx-row-private.h"
#include "model/vlx-voxels-private.h"

#define MAX_BINS 65536
#define CHUNK 65536 /* voxels */

typedef struct {
  VlxVoxels voxels;
  guint n_bins;
  GCancellable *cancellable; /* borrowed */
  double low, span;          /* stored values; the span is negative if the scale is */
  double minimum, maximum;   /* real */
  gsize stride;              /* of each worker's part of the tallies */
  guint64 *tallies;
  guint64 *bins; /* the result of an async call, until it is delivered */
} Count;

static inline gsize
bin_of(const Count *self, double stored)
{
  double place = self->span != 0 ? (stored - self->low) * self->n_bins / self->span : 0;
  return (gsize)CLAMP(place, 0, self->n_bins - 1);
}

/* Types of up to 16 bits are tallied by their bit pattern, which needs no arithmetic. */
static gsize
n_patterns(VlxElementType type)
{
  gsize size = vlx_element_size(type);
  return size <= 2 ? (gsize)1 << (8 * size) : 0;
}

static double
value_of_pattern(VlxElementType type, gsize pattern)
{
  gboolean is_signed = type == VLX_ELEMENT_TYPE_INT8 || type == VLX_ELEMENT_TYPE_INT16;
  gsize count = n_patterns(type);
  return is_signed && pattern >= count / 2 ? (double)pattern - count : (double)pattern;
}

static void
count_chunk(gsize index, guint worker, gpointer data)
{
  const Count *self = data;
  const VlxVoxels *v = &self->voxels;
  guint64 *tally = self->tallies + worker * self->stride;
  gsize step = v->components, first = index * CHUNK * step;
  gsize end = MIN((index + 1) * CHUNK, vlx_voxels_count(v)) * step;

  if (g_cancellable_is_cancelled(self->cancellable))
    return;
  if (vlx_element_size(v->type) == 1)
    for (gsize i = first; i < end; i += step)
      tally[v->data[i]]++;
  else if (vlx_element_size(v->type) == 2)
    for (gsize i = first; i < end; i += step)
      tally[((const guint16 *)v->data)[i]]++;
  else
    for (gsize i = first; i < end; i += step) {
      double value = vlx_element_get(v->type, v->data, i);
      if (isfinite(value))
        tally[bin_of(self, value)]++;
    }
}

/* By bit pattern for the narrow types, and by bin for the others. The voxels are locked. */
static guint64 *
tally(Count *self)
{
  guint workers = vlx_parallel_threads();

  self->stride = n_patterns(self->voxels.type) > 0 ? n_patterns(self->voxels.type) : self->n_bins;
  self->tallies = g_new0(guint64, workers * self->stride);
  vlx_parallel_for((vlx_voxels_count(&self->voxels) + CHUNK - 1) / CHUNK, count_chunk, self);
  for (gsize i = self->stride; i < workers * self->stride; i++)
    self->tallies[i % self->stride] += self->tallies[i];
  return g_steal_pointer(&self->tallies);
}

static guint64 *
count(Count *self)
{
  VlxVoxels *v = &self->voxels;
  guint64 *bins = g_new0(guint64, self->n_bins);

  if (v->storage == NULL)
    return bins;
  vlx_voxels_lock(v, NULL);
  VlxStatistics s = vlx_voxels_statistics(v);
  self->low = v->scale < 0 ? s.maximum : s.minimum;
  self->span = v->scale < 0 ? s.minimum - s.maximum : s.maximum - s.minimum;
  if (s.count > 0) {
    self->minimum = self->low * v->scale + v->offset;
    self->maximum = (v->scale < 0 ? s.minimum : s.maximum) * v->scale + v->offset;
  }
  g_autofree guint64 *tallies = tally(self);
  vlx_voxels_unlock(v);

  for (gsize i = 0; i < self->stride; i++)
    bins[n_patterns(v->type) > 0 ? bin_of(self, value_of_pattern(v->type, i)) : i] += tallies[i];
  return bins;
}

static guint64 *
hand_over(const Count *self, guint64 *bins, gsize *n_counts, double *minimum, double *maximum)
{
  if (n_counts != NULL)
    *n_counts = bins != NULL ? self->n_bins : 0;
  if (minimum != NULL)
    *minimum = self->minimum;
  if (maximum != NULL)
    *maximum = self->maximum;
  return bins;
}

/**
 * vlx_buffer_compute_histogram:
 * @self: a buffer
 * @n_bins: how many bins, from 1 to 65536
 * @n_counts: (out) (optional): @n_bins again
 * @minimum: (out) (optional): the real value at the first bin's lower edge
 * @maximum: (out) (optional): that at the last bin's upper edge
 * @cancellable: (nullable): a way to stop it
 * @error: a place for the error
 *
 * Counts the real values of the first component in equal bins, from the least to the greatest.
 * Only the last bin includes its upper edge. Values that
 * are not finite are left out, and those of a constant buffer fall in the first bin.
 *
 * Returns: (transfer full) (array length=n_counts): the counts, or %NULL if it was cancelled
 */
guint64 *
vlx_buffer_compute_histogram(VlxBuffer *self, guint n_bins, gsize *n_counts, double *minimum,
                             double *maximum, GCancellable *cancellable, GError **error)
{
  g_return_val_if_fail(VLX_IS_BUFFER(self) && n_bins >= 1 && n_bins <= MAX_BINS, NULL);

  Count job = {.n_bins = n_bins, .cancellable = cancellable};
  vlx_buffer_snapshot(self, &job.voxels);
  guint64 *bins = count(&job);
  vlx_voxels_clear(&job.voxels);
  if (g_cancellable_set_error_if_cancelled(cancellable, error))
    g_clear_pointer(&bins, g_free);
  return hand_over(&job, bins, n_counts, minimum, maximum);
}

static gboolean
work(gpointer data, GCancellable *cancellable, GError **error)
{
  Count *job = data;

  job->bins = count(job);
  vlx_voxels_clear(&job->voxels);
  return TRUE;
}

static void
deliver(GTask *task, gpointer data)
{
  g_task_return_pointer(task, g_steal_pointer(&((Count *)data)->bins), g_free);
}

/* The job itself belongs to the task, since finishing reads its range. */
static void
drop_bins(gpointer data)
{
  g_clear_pointer(&((Count *)data)->bins, g_free);
}

/**
 * vlx_buffer_compute_histogram_async:
 * @self: a buffer
 * @n_bins: how many bins, from 1 to 65536
 * @cancellable: (nullable): to stop the work
 * @callback: (scope async): called when it is done
 * @user_data: for @callback
 *
 * Does the work of [method@Buffer.compute_histogram] on other threads.
 */
void
vlx_buffer_compute_histogram_async(VlxBuffer *self, guint n_bins, GCancellable *cancellable,
                                   GAsyncReadyCallback callback, gpointer user_data)
{
  g_return_if_fail(VLX_IS_BUFFER(self) && n_bins >= 1 && n_bins <= MAX_BINS);

  g_autoptr(GTask) task = g_task_new(self, cancellable, callback, user_data);
  Count *job = g_new0(Count, 1);
  job->n_bins = n_bins;
  job->cancellable = cancellable;
  vlx_buffer_snapshot(self, &job->voxels);
  g_task_set_source_tag(task, vlx_buffer_compute_histogram_async);
  g_task_set_task_data(task, job, g_free);
  vlx_task_run(task, work, deliver, job, drop_bins);
}

/**
 * vlx_buffer_compute_histogram_finish:
 * @self: a buffer
 * @result: what the callback was given
 * @n_counts: (out) (optional): the number of bins
 * @minimum: (out) (optional): the real value at the first bin's lower edge
 * @maximum: (out) (optional): that at the last bin's upper edge
 * @error: a place for the error
 *
 * Ends [method@Buffer.compute_histogram_async].
 *
 * Returns: (transfer full) (array length=n_counts): the counts, or %NULL if it was cancelled
 */
guint64 *
vlx_buffer_compute_histogram_finish(VlxBuffer *self, GAsyncResult *result, gsize *n_counts,
                                    double *minimum, double *maximum, GError **error)
{
  g_return_val_if_fail(g_task_is_valid(result, self), NULL);

  guint64 *bins = g_task_propagate_pointer(G_TASK(result), error);
  return hand_over(g_task_get_task_data(G_TASK(result)), bins, n_counts, minimum, maximum);
}

static void
add_label(GArray *ids, const VlxVoxels *v, double stored)
{
  double real = round(stored * v->scale + v->offset);

  if (vlx_row_id_is_valid(real)) {
    gint64 id = real;
    g_array_append_val(ids, id);
  }
}

static void
list_any_labels(GArray *ids, const VlxVoxels *v, GCancellable *cancellable)
{
  g_autoptr(GHashTable) seen = g_hash_table_new_full(g_double_hash, g_double_equal, g_free, NULL);
  double previous = NAN;

  for (gsize i = 0, count = vlx_voxels_count(v); i < count; i++) {
    if (i % CHUNK == 0 && g_cancellable_is_cancelled(cancellable))
      return;

    double stored = vlx_voxels_stored_label(v, i);
    if (stored != previous && !g_hash_table_contains(seen, &stored)) {
      g_hash_table_add(seen, g_memdup2(&stored, sizeof stored));
      add_label(ids, v, stored);
    }
    previous = stored;
  }
}

static void
replace_sets_by_members(GArray *ids, const VlxOverlaps *overlaps)
{
  for (guint i = ids->len; overlaps != NULL && i-- > 0;) {
    const VlxOverlap *set = vlx_overlaps_find(overlaps, g_array_index(ids, gint64, i));
    if (set != NULL)
      g_array_append_vals(g_array_remove_index_fast(ids, i), set->members, set->count);
  }
}

static int
compare_ids(gconstpointer a, gconstpointer b)
{
  return VLX_COMPARE(*(const gint64 *)a, *(const gint64 *)b);
}

/**
 * vlx_buffer_list_labels:
 * @self: a label volume
 * @n_labels: (out): how many there are
 * @cancellable: (nullable): a way to stop it
 * @error: a place for the error
 *
 * Lists the label ids that occur, 0 too if it does. An id is a real value, rounded. Of a voxel with
 * several components it is the first that is not 0, as in [property@Volume:labels]. A value that
 * stands for overlapping segments counts as each of them.
 *
 * Returns: (transfer full) (array length=n_labels): the ids in rising order, or %NULL if it was
 *   cancelled
 */
gint64 *
vlx_buffer_list_labels(VlxBuffer *self, gsize *n_labels, GCancellable *cancellable, GError **error)
{
  g_return_val_if_fail(VLX_IS_BUFFER(self) && n_labels != NULL, NULL);

  g_autoptr(GArray) found = g_array_sized_new(FALSE, FALSE, sizeof(gint64), 1);
  Count job = {.cancellable = cancellable};
  vlx_buffer_snapshot(self, &job.voxels);
  if (job.voxels.storage != NULL) {
    vlx_voxels_lock(&job.voxels, NULL);
    if (n_patterns(job.voxels.type) > 0 && job.voxels.components == 1) {
      g_autofree guint64 *tallies = tally(&job);
      for (gsize i = 0; i < job.stride; i++)
        if (tallies[i] > 0)
          add_label(found, &job.voxels, value_of_pattern(job.voxels.type, i));
    } else {
      list_any_labels(found, &job.voxels, cancellable);
    }
    replace_sets_by_members(found, job.voxels.notes.overlaps);
  }
  vlx_voxels_clear(&job.voxels);

  *n_labels = 0;
  if (g_cancellable_set_error_if_cancelled(cancellable, error))
    return NULL;
  g_array_sort(found, compare_ids);
  gsize total = found->len;
  gint64 *ids = (gint64 *)g_array_free(g_steal_pointer(&found), FALSE);
  for (gsize i = 0; i < total; i++)
    if (i == 0 || ids[i] != ids[*n_labels - 1])
      ids[(*n_labels)++] = ids[i];
  return ids;
}

/* One job runs at a time and is left to finish, so that captions keep up with a drag or a playing
 * series. Any change to the scene asks for another, which reuses each line whose region and voxels
 * are still the same. */
#include "model/measurements/vlx-caption-watch-private.h"

#include "model/measurements/vlx-caption-private.h"
#include "model/measurements/vlx-measurement-data-private.h"
#include "model/measurements/vlx-solid-private.h"
#include "model/source/vlx-supply-private.h"

#include <glib/gi18n-lib.h>

#define MAX_VOLUMES 4
#define MOST_READ (1 << 24) /* voxels of a source, for one region */

struct VlxCaptionWatch {
  VlxScene *scene;
  GPtrArray *measurements;
  GHashTable *tallies; /* of the last job, by the bytes of a Key; never changed */
  GSource *idle;
  GCancellable *running; /* NULL if no job is */
  gboolean stale;
};

/* All that decides a tally. It has no padding. */
typedef struct {
  guint64 shape, contents;
  guint32 level, frame; /* of a source */
  VlxVec3 center, axes[3], reach;
  VlxAffine matrix;
  double scale, offset;
} Key;

typedef struct {
  gconstpointer identity; /* the measurement, which the worker never touches */
  VlxSolid solid;
  char *lines;
} Region;

typedef struct {
  GArray *regions;
  VlxVolumeSnapshot volumes[MAX_VOLUMES];
  guint n_volumes;
  GHashTable *earlier, *tallies;
} Job;

static GHashTable *
tallies_new(void)
{
  return g_hash_table_new_full(g_bytes_hash, g_bytes_equal, (GDestroyNotify)g_bytes_unref, g_free);
}

static void
job_free(gpointer data)
{
  Job *job = data;

  for (guint i = 0; i < job->regions->len; i++)
    g_free(g_array_index(job->regions, Region, i).lines);
  for (guint i = 0; i < job->n_volumes; i++)
    vlx_volume_snapshot_clear(&job->volumes[i]);
  g_array_unref(job->regions);
  g_hash_table_unref(job->earlier);
  g_hash_table_unref(job->tallies);
  g_free(job);
}

static Job *
job_new(VlxCaptionWatch *self)
{
  g_autoptr(GList) volumes = vlx_scene_list_volumes(self->scene);
  Job *job = g_new0(Job, 1);

  job->regions = g_array_new(FALSE, FALSE, sizeof(Region));
  job->earlier = g_hash_table_ref(self->tallies);
  job->tallies = tallies_new();
  for (guint i = 0; i < self->measurements->len; i++) {
    Region region = {self->measurements->pdata[i]};
    if (vlx_solid_from_measurement(self->measurements->pdata[i], &region.solid))
      g_array_append_val(job->regions, region);
  }
  for (GList *l = volumes; l != NULL && job->n_volumes < MAX_VOLUMES; l = l->next) {
    VlxVolumeSnapshot *volume = &job->volumes[job->n_volumes];
    vlx_volume_snapshot(l->data, volume);
    if (volume->settings.visible && volume->values.storage != NULL &&
        !vlx_volume_snapshot_holds_colors(volume))
      job->n_volumes++;
    else
      vlx_volume_snapshot_clear(volume);
  }
  self->stale = FALSE;
  return job;
}

static gboolean
take_tally(const VlxSolid *solid, const VlxVolumeSnapshot *volume, const VlxExcerpt *excerpt,
           VlxTally *tally, GCancellable *cancellable)
{
  const VlxStream *stream = vlx_volume_snapshot_stream(volume, VLX_STREAM_VALUES);
  g_auto(VlxVoxels) read = {0};

  if (stream != NULL &&
      !vlx_stream_read_excerpt(stream, excerpt, stream->frame, cancellable, &read, NULL))
    return FALSE;
  vlx_voxels_lock(&read, NULL);
  return vlx_solid_tally(solid, stream != NULL ? &read : &volume->values, TRUE, tally, cancellable,
                         NULL);
}

/* *@level gets that of the volume's source, or −1 if it has none. */
static gboolean
find_tally(Job *job, const VlxSolid *solid, const VlxVolumeSnapshot *volume, VlxTally *tally,
           int *level, GCancellable *cancellable)
{
  const VlxStream *stream = vlx_volume_snapshot_stream(volume, VLX_STREAM_VALUES);
  const VlxVoxels *values = &volume->values;
  VlxBounds bounds = vlx_solid_bounds(solid);
  VlxExcerpt excerpt =
      stream != NULL ? vlx_stream_excerpt(stream, &bounds, MOST_READ) : (VlxExcerpt){0};
  Key key = {
      .shape = solid->shape,
      .contents = values->serial,
      .level = excerpt.level,
      .frame = stream != NULL ? stream->frame : 0,
      .center = solid->center,
      .axes = {solid->axes[0], solid->axes[1], solid->axes[2]},
      .reach = solid->reach,
      .matrix = values->matrix,
      .scale = values->scale,
      .offset = values->offset,
  };
  g_autoptr(GBytes) bytes = g_bytes_new(&key, sizeof key);
  const VlxTally *known = g_hash_table_lookup(job->earlier, bytes);

  *level = stream != NULL ? (int)excerpt.level : -1;
  if (known != NULL)
    *tally = *known;
  else if (!take_tally(solid, volume, &excerpt, tally, cancellable))
    return FALSE;
  g_hash_table_replace(job->tallies, g_steal_pointer(&bytes), g_memdup2(tally, sizeof *tally));
  return TRUE;
}

static void
append_line(GString *lines, const char *name, const VlxTally *tally, int level)
{
  const double figures[] = {tally->mean, tally->sd, tally->minimum, tally->maximum};
  g_autoptr(GPtrArray) texts = g_ptr_array_new_with_free_func(g_free);

  for (gsize i = 0; i < G_N_ELEMENTS(figures); i++) {
    GString *text = g_string_new(NULL);
    vlx_caption_append_value(text, figures[i]);
    g_ptr_array_add(texts, g_string_free(text, FALSE));
  }
  g_string_append_c(lines, '\n');
  if (name != NULL && *name != '\0')
    g_string_append_printf(lines, "%s: ", name);
  /* Translators: a mean and its standard deviation, then the least and the greatest value. */
  g_string_append_printf(lines, _("%s ± %s (%s to %s)"), (char *)texts->pdata[0],
                         (char *)texts->pdata[1], (char *)texts->pdata[2], (char *)texts->pdata[3]);
  if (level >= 0)
    /* Translators: follows a region's statistics; 0 is the finest level of a large volume. */
    g_string_append_printf(lines, _(", level %d"), level);
}

/* A volume that cannot be read, or that the region misses, gets no line. */
static void
job_run(Job *job, GCancellable *cancellable)
{
  gboolean locked = vlx_volume_snapshots_lock(job->volumes, job->n_volumes, cancellable, NULL);

  for (guint i = 0; locked && i < job->regions->len; i++) {
    Region *region = &g_array_index(job->regions, Region, i);
    GString *lines = g_string_new(NULL);
    for (guint v = 0; v < job->n_volumes; v++) {
      VlxTally tally;
      int level;
      if (find_tally(job, &region->solid, &job->volumes[v], &tally, &level, cancellable) &&
          !isnan(tally.mean))
        append_line(lines, job->n_volumes > 1 ? job->volumes[v].name : NULL, &tally, level);
    }
    region->lines = g_string_free(lines, lines->len == 0);
  }
  while (job->n_volumes > 0)
    vlx_volume_snapshot_clear(&job->volumes[--job->n_volumes]);
}

static void
job_apply(Job *job, VlxCaptionWatch *self)
{
  g_hash_table_unref(self->tallies);
  self->tallies = g_hash_table_ref(job->tallies);
  for (guint i = 0; i < job->regions->len; i++) {
    Region *region = &g_array_index(job->regions, Region, i);
    guint place;
    if (g_ptr_array_find(self->measurements, region->identity, &place))
      vlx_measurement_take_statistics(self->measurements->pdata[place],
                                      g_steal_pointer(&region->lines));
  }
}

static void schedule(VlxCaptionWatch *self);

static void
on_job_done(GObject *source, GAsyncResult *result, gpointer data)
{
  /* The watch may be gone if the job was cancelled. */
  if (!g_task_propagate_boolean(G_TASK(result), NULL))
    return;

  VlxCaptionWatch *self = data;
  VlxScene *scene = g_object_ref(self->scene);
  g_clear_object(&self->running);
  job_apply(g_task_get_task_data(G_TASK(result)), self);
  schedule(self);
  g_object_unref(scene);
}

static void
run_in_thread(GTask *task, gpointer source, gpointer job, GCancellable *cancellable)
{
  job_run(job, cancellable);
  g_task_return_boolean(task, TRUE);
}

static gboolean
start_job(gpointer data)
{
  VlxCaptionWatch *self = data;

  g_clear_pointer(&self->idle, g_source_unref);
  self->running = g_cancellable_new();

  g_autoptr(GTask) task = g_task_new(NULL, self->running, on_job_done, self);
  g_task_set_task_data(task, job_new(self), job_free);
  g_task_run_in_thread(task, run_in_thread);
  return G_SOURCE_REMOVE;
}

static void
schedule(VlxCaptionWatch *self)
{
  if (!self->stale || self->idle != NULL || self->running != NULL)
    return;
  self->idle = g_idle_source_new();
  g_source_set_priority(self->idle, G_PRIORITY_DEFAULT);
  g_source_set_callback(self->idle, start_job, self, NULL);
  g_source_attach(self->idle, g_main_context_get_thread_default());
}

static void
stop(VlxCaptionWatch *self)
{
  if (self->idle != NULL)
    g_source_destroy(self->idle);
  g_clear_pointer(&self->idle, g_source_unref);
  g_cancellable_cancel(self->running);
  g_clear_object(&self->running);
}

/* A new caption is a change too. The job that follows finds all lines as they were, and ends it. */
static void
on_scene_changed(VlxCaptionWatch *self)
{
  for (guint i = 0; i < self->measurements->len && !self->stale; i++)
    self->stale =
        vlx_measurement_kind_is_region(vlx_measurement_get_kind(self->measurements->pdata[i]));
  schedule(self);
}

VlxCaptionWatch *
vlx_caption_watch_new(VlxScene *scene, GPtrArray *measurements)
{
  VlxCaptionWatch *self = g_new0(VlxCaptionWatch, 1);

  self->scene = scene;
  self->measurements = measurements;
  self->tallies = tallies_new();
  g_signal_connect_swapped(scene, "changed", G_CALLBACK(on_scene_changed), self);
  return self;
}

void
vlx_caption_watch_free(VlxCaptionWatch *self)
{
  stop(self);
  g_hash_table_unref(self->tallies);
  g_free(self);
}

void
vlx_caption_watch_settle(VlxCaptionWatch *self)
{
  if (!self->stale && self->running == NULL)
    return;
  stop(self);

  Job *job = job_new(self);
  job_run(job, NULL);
  job_apply(job, self);
  job_free(job);
}

#include "slice/vlx-slice-streams-private.h"

#include "base/vlx-parallel-private.h"
#include "slice/vlx-slice-image-private.h"

#include <errno.h>

/* A progressive picture waits so long for its voxels, so that a slice whose chunks are in memory
 * does not flicker from coarse to fine. */
#define PATIENCE_MICROSECONDS 20000
#define PREVIEW_LEVELS 2 /* a level so much coarser is read first */

/* The images of one slice, and the work on them. An atomic GRcBox. */
typedef struct {
  GPtrArray *images; /* two for each volume, which may be NULL */
  GQueue unfinished; /* the streamer's: loads that go on until its next job has started its own */

  pthread_mutex_t lock; /* for all that follows */
  pthread_cond_t ended;
  gboolean has_ended;
  gboolean was_seen; /* a picture has been drawn before it ended */
  gint64 end_time;
  GError *error;
} Reading;

struct VlxSliceStreams {
  guint forks; /* vlx_fork_count() in the process that the lock belongs to */
  pthread_mutex_t lock;
  Reading *latest; /* may be NULL */
};

static void
release_image(gpointer image)
{
  if (image != NULL)
    vlx_slice_image_unref(image);
}

static void
reading_clear(gpointer data)
{
  Reading *self = data;

  g_ptr_array_unref(self->images);
  g_clear_error(&self->error);
  pthread_mutex_destroy(&self->lock);
  pthread_cond_destroy(&self->ended);
}

static void
reading_unref(Reading *self)
{
  g_atomic_rc_box_release_full(self, reading_clear);
}

G_DEFINE_AUTOPTR_CLEANUP_FUNC(Reading, reading_unref)

static Reading *
reading_new(const VlxReslice *slice, const VlxSceneSnapshot *scene)
{
  Reading *self = g_atomic_rc_box_new0(Reading);
  pthread_condattr_t monotonic;

  self->images = g_ptr_array_new_with_free_func(release_image);
  for (guint i = 0; i < VLX_N_STREAMS * scene->n_volumes; i++) {
    const VlxVolumeSnapshot *volume = &scene->volumes[i / VLX_N_STREAMS];
    VlxStreamKind kind = i % VLX_N_STREAMS;
    const VlxStream *stream = vlx_volume_snapshot_stream(volume, kind);
    gboolean is_shown = stream != NULL && vlx_volume_snapshot_is_shown(volume) &&
                        (kind == VLX_STREAM_VALUES || slice->label_style != VLX_LABEL_STYLE_NONE);
    g_ptr_array_add(self->images,
                    is_shown ? vlx_slice_image_new(slice, stream, kind, scene->settings.filter)
                             : NULL);
  }
  pthread_mutex_init(&self->lock, NULL);
  pthread_condattr_init(&monotonic);
  pthread_condattr_setclock(&monotonic, CLOCK_MONOTONIC);
  pthread_cond_init(&self->ended, &monotonic);
  pthread_condattr_destroy(&monotonic);
  return self;
}

VlxSliceStreams *
vlx_slice_streams_new(void)
{
  VlxSliceStreams *self = g_atomic_rc_box_new0(VlxSliceStreams);

  self->forks = vlx_fork_count();
  pthread_mutex_init(&self->lock, NULL);
  return self;
}

VlxSliceStreams *
vlx_slice_streams_ref(VlxSliceStreams *self)
{
  return g_atomic_rc_box_acquire(self);
}

static void
streams_clear(gpointer data)
{
  VlxSliceStreams *self = data;

  g_clear_pointer(&self->latest, reading_unref);
  pthread_mutex_destroy(&self->lock);
}

void
vlx_slice_streams_unref(VlxSliceStreams *self)
{
  g_atomic_rc_box_release_full(self, streams_clear);
}

static void
lock_streams(VlxSliceStreams *self)
{
  if (self->forks != vlx_fork_count()) {
    *self = (VlxSliceStreams){vlx_fork_count()};
    pthread_mutex_init(&self->lock, NULL);
  }
  pthread_mutex_lock(&self->lock);
}

static Reading *
ref_latest(VlxSliceStreams *self)
{
  lock_streams(self);
  Reading *latest = self->latest != NULL ? g_atomic_rc_box_acquire(self->latest) : NULL;
  pthread_mutex_unlock(&self->lock);
  return latest;
}

/* @reading may be NULL. The streamer is given it under the lock, so that of two pictures at once, the
 * same one is the last in both. */
static void
set_latest(VlxSliceStreams *self, Reading *reading, VlxStreamer *streamer,
           const VlxStreamerFuncs *funcs)
{
  lock_streams(self);
  Reading *old = self->latest;
  self->latest = reading != NULL ? g_atomic_rc_box_acquire(reading) : NULL;
  if (streamer != NULL && (reading != NULL || old != NULL))
    vlx_streamer_run(streamer, funcs, reading != NULL ? g_atomic_rc_box_acquire(reading) : NULL);
  pthread_mutex_unlock(&self->lock);
  g_clear_pointer(&old, reading_unref);
}

/* Takes over the images of @earlier that are the same. Returns whether all are. */
static gboolean
reuse_images(Reading *self, const Reading *earlier)
{
  gboolean all = earlier != NULL && earlier->images->len == self->images->len;

  for (guint i = 0; earlier != NULL && i < MIN(self->images->len, earlier->images->len); i++) {
    VlxSliceImage *image = self->images->pdata[i], *old = earlier->images->pdata[i];
    if (image == NULL || old == NULL || !vlx_slice_image_equal(image, old)) {
      all = all && image == old;
      continue;
    }
    vlx_slice_image_unref(image);
    self->images->pdata[i] = g_atomic_rc_box_acquire(old);
  }
  return all;
}

static gboolean
start_images(Reading *self, GError **error)
{
  for (guint i = 0; i < self->images->len; i++) {
    VlxSliceImage *image = self->images->pdata[i];
    if (image != NULL && image->pixels == NULL && !vlx_slice_image_start(image, error))
      return FALSE;
  }
  return TRUE;
}

/* Has each image go through one pass, at the level that it wants or at one so much coarser. A
 * failure of one leaves the others to be read. */
static gboolean
read_images(Reading *self, VlxSlicePass pass, guint coarser, GError **error)
{
  gboolean all = TRUE;

  for (guint i = 0; i < self->images->len && (all || pass.streamer != NULL); i++) {
    VlxSliceImage *image = self->images->pdata[i];
    if (image == NULL || g_cancellable_is_cancelled(pass.cancellable))
      continue;

    VlxPyramid *pyramid = image->stream.pyramid;
    guint last =
        pass.cached_only ? pyramid->overview : MIN(pyramid->overview, pyramid->facts->n_levels);
    pass.level = image->level + coarser;
    if (coarser > 0 && (pass.level >= last || !image->stream.is_loaded))
      continue;
    if (image->stream.is_loaded)
      all &= vlx_slice_image_read(image, &pass, all ? error : NULL);
    else if (!pass.cached_only)
      all &= vlx_pyramid_load(pyramid, pass.cancellable, all ? error : NULL) != NULL;
  }
  return all;
}

/* What is in memory comes first, then a preview, and then the rest. */
static void
read_in_background(gpointer data, VlxStreamer *streamer, GCancellable *cancellable)
{
  Reading *self = data;
  VlxSlicePass pass = {0, TRUE, streamer, &self->unfinished, cancellable};
  GError *error = NULL;

  for (guint coarser = 0; coarser <= PREVIEW_LEVELS; coarser++)
    read_images(self, pass, coarser, NULL);
  pass.cached_only = FALSE;
  read_images(self, pass, PREVIEW_LEVELS, NULL);
  read_images(self, pass, 0, &error);
  if (g_cancellable_is_cancelled(cancellable)) {
    g_clear_error(&error);
    return;
  }

  pthread_mutex_lock(&self->lock);
  gboolean is_news = self->was_seen;
  self->has_ended = TRUE;
  self->end_time = g_get_monotonic_time();
  self->error = error;
  pthread_cond_broadcast(&self->ended);
  pthread_mutex_unlock(&self->lock);
  if (is_news)
    vlx_streamer_announce(streamer);
}

static void
drop_from_streamer(gpointer data)
{
  Reading *self = data;

  g_queue_clear_full(&self->unfinished, (GDestroyNotify)vlx_box_load_free);
  reading_unref(self);
}

/* Whether it is under way, has succeeded, or has only just failed. */
static gboolean
still_stands(Reading *self, gboolean progressive)
{
  pthread_mutex_lock(&self->lock);
  gboolean stands = progressive ? self->error == NULL || g_get_monotonic_time() - self->end_time <
                                                             VLX_RETRY_MICROSECONDS
                                : self->has_ended && self->error == NULL;
  pthread_mutex_unlock(&self->lock);
  return stands;
}

static gboolean
lacks_overview(const Reading *self)
{
  for (guint i = 0; i < self->images->len; i++)
    if (self->images->pdata[i] != NULL &&
        !((VlxSliceImage *)self->images->pdata[i])->stream.is_loaded)
      return TRUE;
  return FALSE;
}

/* Once an overview has come, it takes another picture to show it. */
static void
await_reading(Reading *self, VlxStreamer *streamer, VlxDetailReport *report)
{
  gint64 end = g_get_monotonic_time() + PATIENCE_MICROSECONDS;
  struct timespec deadline = {end / G_USEC_PER_SEC, end % G_USEC_PER_SEC * 1000};

  pthread_mutex_lock(&self->lock);
  while (!self->has_ended && !self->was_seen)
    self->was_seen = pthread_cond_timedwait(&self->ended, &self->lock, &deadline) == ETIMEDOUT;
  gboolean is_outdated = self->has_ended && self->error == NULL && lacks_overview(self);
  if (!self->has_ended || is_outdated)
    report->state = VLX_DETAIL_STATE_LOADING;
  else if (self->error != NULL)
    vlx_detail_report_add(report, VLX_DETAIL_STATE_FAILED, 0, self->error->message);
  pthread_mutex_unlock(&self->lock);
  if (is_outdated)
    vlx_streamer_announce(streamer);
}

/* Returns the reading that is under way or has ended; NULL on failure. */
static Reading *
find_reading(VlxSliceStreams *self, const VlxReslice *slice, const VlxSceneSnapshot *scene,
             VlxStreamer *streamer, GCancellable *cancellable, GError **error)
{
  static const VlxStreamerFuncs funcs = {read_in_background, drop_from_streamer};
  g_autoptr(Reading) earlier = ref_latest(self);
  g_autoptr(Reading) reading = reading_new(slice, scene);

  if (reuse_images(reading, earlier) && still_stands(earlier, streamer != NULL))
    return g_steal_pointer(&earlier);
  if (!start_images(reading, error))
    return NULL;
  if (streamer != NULL) {
    set_latest(self, reading, streamer, &funcs);
    return g_steal_pointer(&reading);
  }

  if (!read_images(reading, (VlxSlicePass){.cancellable = cancellable}, 0, error) ||
      g_cancellable_set_error_if_cancelled(cancellable, error))
    return NULL;
  reading->has_ended = TRUE;
  set_latest(self, reading, NULL, NULL);
  return g_steal_pointer(&reading);
}

static void
copy_image(VlxSliceImage *image, const VlxVolumeSnapshot *volume, VlxVoxels *out,
           VlxDetailReport *report)
{
  vlx_slice_image_fall_back(image,
                            image->kind == VLX_STREAM_VALUES ? &volume->values : &volume->labels);

  guint level = vlx_slice_image_copy(image, out);
  pthread_mutex_lock(&image->lock);
  gboolean is_limited = image->is_limited;
  pthread_mutex_unlock(&image->lock);
  vlx_detail_report_add(report, is_limited ? VLX_DETAIL_STATE_LIMITED : VLX_DETAIL_STATE_COMPLETE,
                        level, NULL);
}

GArray *
vlx_slice_streams_sample(VlxSliceStreams *self, const VlxReslice *slice,
                         const VlxSceneSnapshot *scene, VlxStreamer *streamer,
                         VlxDetailReport *report, GCancellable *cancellable, GError **error)
{
  g_autoptr(GArray) images = g_array_new(FALSE, TRUE, sizeof(VlxVoxels));

  if (!vlx_scene_snapshot_has_sources(scene)) {
    set_latest(self, NULL, streamer, NULL);
    return g_steal_pointer(&images);
  }

  g_autoptr(Reading) reading = find_reading(self, slice, scene, streamer, cancellable, error);
  if (reading == NULL)
    return NULL;
  if (streamer != NULL)
    await_reading(reading, streamer, report);

  g_array_set_clear_func(images, (GDestroyNotify)vlx_voxels_clear);
  g_array_set_size(images, reading->images->len);
  for (guint i = 0; i < images->len; i++) {
    const VlxVolumeSnapshot *volume = &scene->volumes[i / VLX_N_STREAMS];
    const VlxStream *stream = vlx_volume_snapshot_stream(volume, i % VLX_N_STREAMS);
    if (reading->images->pdata[i] != NULL)
      copy_image(reading->images->pdata[i], volume, &g_array_index(images, VlxVoxels, i), report);
    else if (stream != NULL && vlx_volume_snapshot_is_shown(volume))
      report->level = MAX(report->level, stream->pyramid->overview);
  }
  return g_steal_pointer(&images);
}

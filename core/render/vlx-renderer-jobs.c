/* VlxRenderer: the calls that draw, and the thread on which they run in order. */
#include "render/vlx-renderer-private.h"

#include "base/vlx-memory-private.h"
#include "base/vlx-parallel-private.h"
#include "model/measurements/vlx-measurement-private.h"
#include "render/trace/vlx-traced-picture-private.h"
#include "render/vlx-pixels-private.h"
#include "render/vlx-volume-sheet-private.h"

#include <glib/gi18n-lib.h>

#define MOST_SAMPLES 1024

typedef struct {
  VlxRequest request;
  VlxRenderer *renderer;
  GTask *task;                 /* NULL in a blocking call */
  VlxAnnotations *annotations; /* NULL if they are not to be drawn */
  gboolean needs_legends, for_cairo;
  VlxSheet *sheet; /* of the finished picture */

  /* Under the renderer's lock. */
  double fraction;
  gboolean finished;
  GSource *wakeup; /* on its way to the task's context */
} Job;

/* Tells the owner how the job went, and gives its picture. */
static VlxBuffer *
conclude(Job *job, GError **error)
{
  VlxRenderer *self = job->renderer;
  VlxRequest *request = &job->request;
  VlxBuffer *picture = NULL;

  if (request->active_backend != VLX_BACKEND_AUTO)
    vlx_renderer_take_outcome(self, request);
  if (request->error != NULL) {
    g_propagate_error(error, request->error);
    g_free(request->pixels);
  } else {
    picture = vlx_buffer_new_take(request->pixels,
                                  request->deep ? VLX_ELEMENT_TYPE_UINT16 : VLX_ELEMENT_TYPE_UINT8,
                                  request->width, request->height, 1, 4, error);
    if (picture != NULL)
      vlx_sheet_attach(g_steal_pointer(&job->sheet), picture);
    vlx_detail_take_report(self->detail, &request->report);
    vlx_renderer_emit_progress(self, 1.0);
  }
  g_clear_pointer(&job->sheet, vlx_sheet_free);
  g_clear_pointer(&job->annotations, vlx_annotations_free);
  vlx_scene_snapshot_clear(&request->scene);
  g_clear_object(&request->cancellable);
  g_clear_pointer(&request->streamer, vlx_streamer_unref);
  g_free(request->report.fault);
  g_free(request->device);
  g_free(request->active_device);
  g_free(request->fallback_reason);
  g_free(job);
  return picture;
}

/* The task is only ever touched here, so the renderer is never finalized on its own thread. */
static gboolean
on_wakeup(gpointer data)
{
  Job *job = data;
  VlxRenderer *self = job->renderer;

  pthread_mutex_lock(&self->lock);
  g_clear_pointer(&job->wakeup, g_source_unref);
  gboolean finished = job->finished;
  double fraction = job->fraction;
  pthread_mutex_unlock(&self->lock);

  if (!finished) {
    vlx_renderer_emit_progress(self, fraction);
    return G_SOURCE_REMOVE;
  }

  g_autoptr(GTask) task = job->task;
  GError *error = NULL;
  VlxBuffer *picture = conclude(job, &error);
  if (picture != NULL)
    g_task_return_pointer(task, picture, g_object_unref);
  else
    g_task_return_error(task, error);
  return G_SOURCE_REMOVE;
}

static void
report(Job *job, double fraction, gboolean finished)
{
  VlxRenderer *self = job->renderer;

  pthread_mutex_lock(&self->lock);
  job->fraction = fraction;
  job->finished = finished;
  if (job->task == NULL) {
    pthread_cond_broadcast(&self->news);
  } else if (job->wakeup == NULL) {
    job->wakeup = g_idle_source_new();
    g_source_set_priority(job->wakeup, G_PRIORITY_DEFAULT);
    g_source_set_callback(job->wakeup, on_wakeup, job, NULL);
    g_source_attach(job->wakeup, g_task_get_context(job->task));
  }
  pthread_mutex_unlock(&self->lock);
}

static void
report_progress(VlxRequest *request, double fraction)
{
  report((Job *)request, fraction, FALSE);
}

/* Annotations have 8 bits. They are drawn on a clear sheet, so that all else keeps its 16. */
static void
burn_deep(Job *job)
{
  VlxRequest *request = &job->request;
  gsize count = (gsize)request->width * request->height;
  g_autofree guint8(*ink)[4] = vlx_try_alloc(count, sizeof *ink, &request->error);
  guint16(*pixels)[4] = request->pixels;

  if (ink == NULL || !vlx_annotations_burn(job->annotations, job->sheet, ink, request->pixel_scale,
                                           &request->error))
    return;
  for (gsize i = 0; i < count; i++) {
    if (ink[i][3] == 0)
      continue;
    double above = ink[i][3] / 255.0, below = pixels[i][3] / 65535.0 * (1 - above);
    for (int c = 0; c < 3; c++)
      pixels[i][c] = lround((257 * ink[i][c] * above + pixels[i][c] * below) / (above + below));
    pixels[i][3] = lround(65535 * (above + below));
  }
}

static void
annotate(Job *job)
{
  VlxRequest *request = &job->request;

  job->sheet = vlx_volume_sheet_new(request, job->needs_legends);
  if (job->annotations != NULL && request->deep)
    burn_deep(job);
  else if (job->annotations != NULL)
    vlx_annotations_burn(job->annotations, job->sheet, request->pixels, request->pixel_scale,
                         &request->error);
  if (job->for_cairo && !request->for_cairo)
    vlx_picture_to_cairo(request->pixels, request->width, request->height);
}

static gpointer
serve(gpointer data)
{
  VlxRenderer *self = data;

  for (;;) {
    pthread_mutex_lock(&self->lock);
    while (self->jobs.length == 0 && !self->closing)
      pthread_cond_wait(&self->news, &self->lock);
    Job *job = g_queue_pop_head(&self->jobs);
    pthread_mutex_unlock(&self->lock);
    if (job == NULL)
      break;
    vlx_engine_run(self->engine, &job->request);
    if (job->request.error == NULL)
      annotate(job);
    report(job, 1, TRUE);
  }
  g_clear_pointer(&self->engine, vlx_engine_free);
  return NULL;
}

void
vlx_renderer_init_jobs(VlxRenderer *self)
{
  self->engine = vlx_engine_new();
  self->thread = NULL;
  self->forks = vlx_fork_count();
  pthread_mutex_init(&self->lock, NULL);
  pthread_cond_init(&self->news, NULL);
  g_queue_init(&self->jobs);
}

/* The parent's thread may have been in the midst of anything, so what it had is left untouched. */
static void
recover_from_fork(VlxRenderer *self)
{
  if (self->thread != NULL && self->forks != vlx_fork_count())
    vlx_renderer_init_jobs(self);
  self->forks = vlx_fork_count();
}

static void
snapshot_annotations(VlxRenderer *self, Job *job)
{
  VlxRequest *request = &job->request;
  double growth = 1;

  if (self->annotate) {
    job->annotations = vlx_annotations_snapshot(self->figure, self->scene);
    growth = vlx_annotations_scale(request->width, request->height, self->pixel_scale) /
             self->pixel_scale;
  }
  g_object_get(self->figure, "show-color-bar", &job->needs_legends, NULL);
  vlx_shapes_take_measurements(request->scene.shapes, vlx_scene_snapshot_measurements(self->scene),
                               growth);
}

/* @samples is 0 unless refining. */
static Job *
submit(VlxRenderer *self, guint width, guint height, guint samples, GCancellable *cancellable,
       GTask *task)
{
  Job *job = g_new0(Job, 1);
  VlxRequest *request = &job->request;

  recover_from_fork(self);
  job->renderer = self;
  job->task = task;
  *request = (VlxRequest){
      .camera = *vlx_camera_peek_settings(vlx_renderer_camera_in_use(self)),
      .width = width,
      .height = height,
      .refining = samples > 0,
      .preview = self->preview,
      .pixel_scale = self->pixel_scale,
      .backend = self->backend,
      .device = g_strdup(self->device),
      .deep = self->pixel_format == VLX_PIXEL_FORMAT_RGBA16,
      .cancellable = cancellable != NULL ? g_object_ref(cancellable) : NULL,
      .streamer = vlx_detail_ref_streamer(self->detail),
      .progress = report_progress,
  };
  if (task == NULL && self->annotate)
    vlx_scene_settle_measurements(self->scene);
  vlx_scene_snapshot(self->scene, &request->scene);
  snapshot_annotations(self, job);
  job->for_cairo = self->pixel_format == VLX_PIXEL_FORMAT_ARGB32;
  request->for_cairo = job->for_cairo && job->annotations == NULL;
  request->samples =
      samples > 0 ? MIN(samples, MOST_SAMPLES) : request->scene.settings.pixel_samples;
  request->is_for_paths = vlx_settings_trace_paths(&request->scene.settings);
  if (request->preview && request->samples == 1 &&
      request->scene.settings.illumination == VLX_ILLUMINATION_PATH_TRACED)
    request->scene.settings.illumination = VLX_ILLUMINATION_SHADOWS;

  if (MIN(width, height) == 0 || MAX(width, height) > VLX_MAX_PICTURE_SIDE)
    g_set_error(&request->error, VLX_ERROR,
                MIN(width, height) == 0 ? VLX_ERROR_INVALID : VLX_ERROR_TOO_LARGE,
                _("A picture must be 1 to %d pixels a side, not %u×%u"), VLX_MAX_PICTURE_SIDE,
                width, height);
  else if (self->thread == NULL)
    self->thread = g_thread_try_new("vlx-renderer", serve, self, &request->error);
  if (request->error != NULL) {
    report(job, 0, TRUE);
    return job;
  }

  pthread_mutex_lock(&self->lock);
  g_queue_push_tail(&self->jobs, job);
  pthread_cond_broadcast(&self->news);
  pthread_mutex_unlock(&self->lock);
  return job;
}

static VlxBuffer *
run_and_wait(VlxRenderer *self, guint width, guint height, guint samples, GCancellable *cancellable,
             GError **error)
{
  g_autoptr(VlxRenderer) held = g_object_ref(self);
  Job *job = submit(held, width, height, samples, cancellable, NULL);
  double told = 0;

  pthread_mutex_lock(&self->lock);
  while (!job->finished) {
    if (job->fraction == told) {
      pthread_cond_wait(&self->news, &self->lock);
      continue;
    }
    told = job->fraction;
    pthread_mutex_unlock(&self->lock);
    vlx_renderer_emit_progress(self, told);
    pthread_mutex_lock(&self->lock);
  }
  pthread_mutex_unlock(&self->lock);
  return conclude(job, error);
}

/* No job is left, since each holds the renderer. */
void
vlx_renderer_end_jobs(VlxRenderer *self)
{
  recover_from_fork(self);
  pthread_mutex_lock(&self->lock);
  self->closing = TRUE;
  pthread_cond_broadcast(&self->news);
  pthread_mutex_unlock(&self->lock);
  if (self->thread != NULL)
    g_thread_join(self->thread);
  g_clear_pointer(&self->engine, vlx_engine_free);
  pthread_cond_destroy(&self->news);
  pthread_mutex_destroy(&self->lock);
}

/**
 * vlx_renderer_render:
 * @self: a renderer
 * @width: the picture's width, up to 16384
 * @height: its height, up to 16384
 * @cancellable: (nullable): a way to stop it
 * @error: a place for the error
 *
 * Draws the scene, and waits for the picture.
 *
 * Returns: (transfer full): the picture, or %NULL
 */
VlxBuffer *
vlx_renderer_render(VlxRenderer *self, guint width, guint height, GCancellable *cancellable,
                    GError **error)
{
  g_return_val_if_fail(VLX_IS_RENDERER(self), NULL);
  return run_and_wait(self, width, height, 0, cancellable, error);
}

/**
 * vlx_renderer_render_async:
 * @self: a renderer
 * @width: the picture's width, up to 16384
 * @height: its height, up to 16384
 * @cancellable: (nullable): a way to stop it
 * @callback: (scope async): called when it is done
 * @user_data: for @callback
 *
 * Starts drawing the scene as it is now.
 */
void
vlx_renderer_render_async(VlxRenderer *self, guint width, guint height, GCancellable *cancellable,
                          GAsyncReadyCallback callback, gpointer user_data)
{
  g_return_if_fail(VLX_IS_RENDERER(self));
  submit(self, width, height, 0, cancellable, g_task_new(self, cancellable, callback, user_data));
}

/**
 * vlx_renderer_render_finish:
 * @self: a renderer
 * @result: what the callback was given
 * @error: a place for the error
 *
 * Gets the picture that [method@Renderer.render_async] drew.
 *
 * Returns: (transfer full): the picture, or %NULL
 */
VlxBuffer *
vlx_renderer_render_finish(VlxRenderer *self, GAsyncResult *result, GError **error)
{
  g_return_val_if_fail(g_task_is_valid(result, self), NULL);
  return g_task_propagate_pointer(G_TASK(result), error);
}

/**
 * vlx_renderer_refine:
 * @self: a renderer
 * @width: the picture's width, up to 16384
 * @height: its height, up to 16384
 * @samples: the rays for each pixel, up to 1024
 * @cancellable: (nullable): a way to stop it
 * @error: a place for the error
 *
 * Draws the picture that the scene would give if its [property@Scene:pixel-samples] were @samples.
 * If the last call was such a one too, and the scene and the size are unchanged, only the further
 * rays are cast. So asking for 4, 8, 16 and 32 in turn costs no more than 32.
 *
 * Returns: (transfer full): the picture, or %NULL
 */
VlxBuffer *
vlx_renderer_refine(VlxRenderer *self, guint width, guint height, guint samples,
                    GCancellable *cancellable, GError **error)
{
  g_return_val_if_fail(VLX_IS_RENDERER(self), NULL);
  return run_and_wait(self, width, height, MAX(samples, 1), cancellable, error);
}

/**
 * vlx_renderer_refine_async:
 * @self: a renderer
 * @width: the picture's width, up to 16384
 * @height: its height, up to 16384
 * @samples: the rays for each pixel, up to 1024
 * @cancellable: (nullable): a way to stop it
 * @callback: (scope async): called when it is done
 * @user_data: for @callback
 *
 * Starts the work of [method@Renderer.refine] on the scene as it is now.
 */
void
vlx_renderer_refine_async(VlxRenderer *self, guint width, guint height, guint samples,
                          GCancellable *cancellable, GAsyncReadyCallback callback,
                          gpointer user_data)
{
  g_return_if_fail(VLX_IS_RENDERER(self));
  submit(self, width, height, MAX(samples, 1), cancellable,
         g_task_new(self, cancellable, callback, user_data));
}

/**
 * vlx_renderer_refine_finish:
 * @self: a renderer
 * @result: what the callback was given
 * @error: a place for the error
 *
 * Gets the picture that [method@Renderer.refine_async] drew.
 *
 * Returns: (transfer full): the picture, or %NULL
 */
VlxBuffer *
vlx_renderer_refine_finish(VlxRenderer *self, GAsyncResult *result, GError **error)
{
  return vlx_renderer_render_finish(self, result, error);
}

#include "volume-view/vlx-frame-loop-private.h"

#include <math.h>

/* A moving frame aims at the first time, to keep up with a 60 Hz display. Before it gets fewer than
 * SHARP_PIXELS it may take the second, with which the slower frames too come within 1/30 s. */
#define SMOOTH_SECONDS 0.014
#define TARGET_SECONDS 0.025
#define SHARP_PIXELS (900.0 * 510)
/* Frames that a 60 Hz display could not show are not rendered. */
#define LEAST_INTERVAL_US 16000
/* Longer than the gaps between the events of a slow drag, or the picture would flicker. */
#define REST_US 120000
#define LONGEST_REST_US 600000
#define FIRST_BUDGET (480.0 * 480)
#define LEAST_BUDGET (128.0 * 128)
#define FIRST_SAMPLES 4
#define FINAL_SAMPLES 32
/* Each step of path tracing is denoised, so much shorter ones would spend their time on that. */
#define PATH_STEP_SECONDS 1.5

/* Counted, as the renderer's callback may come after the view has gone. */
struct VlxFrameLoop {
  VlxRenderer *renderer;
  const VlxLoopHandlers *handlers; /* NULL once stopped */
  gpointer owner;
  VlxLoopSettings settings;

  gboolean dirty, busy, failed, repeat, camera_moved;
  gint64 changed_at, started_at;
  double budget;       /* pixels for a moving frame */
  double step_budget;  /* and for a step in time */
  double step_floor;   /* pixels whose rays are too quick for fewer to save much */
  guint time;          /* the scene's frame, when a picture was last started */
  guint samples;       /* of the picture that is shown; 0 if it is below the whole resolution */
  double path_seconds; /* what one more path for each pixel takes */
  double convergence;
  VlxBuffer *picture;
  gboolean picture_is_rgba, picture_is_preview;
  guint timer;

  /* The frame being rendered. */
  GCancellable *running;
  VlxLoopFrame frame;
  guint frame_samples;
  gboolean frame_is_refined, frame_is_step, frame_is_preview;
  double frame_progress; /* the share of its samples that are done */
};

static void advance(VlxFrameLoop *self);

static void
clear(gpointer data)
{
  VlxFrameLoop *self = data;
  g_clear_object(&self->picture);
  g_object_unref(self->renderer);
}

static void
release(VlxFrameLoop *self)
{
  g_rc_box_release_full(self, clear);
}

gboolean
vlx_frame_loop_scene_is_empty(VlxScene *scene)
{
  const double *bounds = vlx_scene_get_bounds(scene);
  g_autoptr(GList) markers = vlx_scene_list_markers(scene);
  g_autoptr(GList) measurements = vlx_scene_list_measurements(scene);

  return markers == NULL && measurements == NULL && bounds[0] == bounds[3] &&
         bounds[1] == bounds[4] && bounds[2] == bounds[5];
}

gboolean
vlx_frame_loop_traces_paths(VlxScene *scene)
{
  VlxIllumination illumination;
  VlxBlendMode blend_mode;
  VlxMode mode;

  g_object_get(scene, "illumination", &illumination, "blend-mode", &blend_mode, "mode", &mode,
               NULL);
  return illumination == VLX_ILLUMINATION_PATH_TRACED && blend_mode == VLX_BLEND_MODE_COMPOSITE &&
         mode != VLX_MODE_CLASSIFIED && mode != VLX_MODE_IDLE &&
         !vlx_frame_loop_scene_is_empty(scene);
}

static guint
own_samples(VlxScene *scene)
{
  guint samples;
  g_object_get(scene, "pixel-samples", &samples, NULL);
  return samples;
}

guint
vlx_frame_loop_final_samples(VlxScene *scene)
{
  VlxMode mode;

  g_object_get(scene, "mode", &mode, NULL);
  if (mode == VLX_MODE_IDLE || vlx_frame_loop_scene_is_empty(scene))
    return 1;
  return MAX(own_samples(scene), FINAL_SAMPLES);
}

static guint
last_samples(VlxFrameLoop *self)
{
  VlxScene *scene = vlx_renderer_get_scene(self->renderer);

  return self->settings.refine ? vlx_frame_loop_final_samples(scene) : own_samples(scene);
}

/* Of the picture that follows the one at rest that is shown. Paths are quickest in fours. */
static guint
next_samples(VlxFrameLoop *self, gboolean traces)
{
  guint samples = MAX(2 * self->samples, FIRST_SAMPLES);

  if (traces && self->samples > 1)
    samples =
        fmin(samples, self->samples + FIRST_SAMPLES * ceil(PATH_STEP_SECONDS / self->path_seconds /
                                                           FIRST_SAMPLES));
  return MIN(samples, last_samples(self));
}

/* The pixels that the next frame may have, if it is to take @target seconds. */
static double
adapt_to_time(double budget, double pixels, double seconds, double target)
{
  double ratio = target / fmax(seconds, 1e-4);

  /* A change of size makes the picture shimmer, so a time near the target is left alone. */
  if (ratio > 0.92 && ratio < 1.2)
    return budget;
  if (ratio > 1)
    return fmax(budget, pixels * sqrt(fmin(ratio, 16)));
  /* One slow frame may have been preparing its data, and says little about the next. */
  return fmax(pixels * fmax(ratio, 0.4), LEAST_BUDGET);
}

double
vlx_frame_loop_adapt_budget(double budget, double pixels, double seconds)
{
  return fmax(adapt_to_time(budget, pixels, seconds, SMOOTH_SECONDS),
              fmin(adapt_to_time(budget, pixels, seconds, TARGET_SECONDS), SHARP_PIXELS));
}

/* The seconds for which each frame of a playing sequence stays; 0 if none plays. */
static double
playing_interval(VlxFrameLoop *self)
{
  VlxSequence *sequence = vlx_scene_get_sequence(vlx_renderer_get_scene(self->renderer));
  gboolean playing = FALSE;
  double rate = 0;

  if (sequence != NULL)
    g_object_get(sequence, "playing", &playing, "rate", &rate, NULL);
  return playing && rate > 0 ? 1 / rate : 0;
}

static void
adapt_budgets(VlxFrameLoop *self, double pixels, double seconds)
{
  if (!self->frame_is_step) {
    self->budget = vlx_frame_loop_adapt_budget(self->budget, pixels, seconds);
    return;
  }

  double allowed = fmax(0.75 * playing_interval(self), TARGET_SECONDS);
  self->step_budget = adapt_to_time(self->step_budget, pixels, seconds, allowed);
}

/* A picture at rest has nothing to prepare, so it tells what the rays alone cost. */
static void
measure_rays(VlxFrameLoop *self, double pixels, double seconds)
{
  double passes = (double)self->frame_samples - (self->samples > 1 ? self->samples : 0);

  if (passes <= 0)
    return;
  self->path_seconds = fmax(seconds, 1e-4) / passes;
  if (self->frame_samples == 1 ||
      !vlx_frame_loop_traces_paths(vlx_renderer_get_scene(self->renderer)))
    self->step_floor = pixels * passes * (TARGET_SECONDS / 2) / fmax(seconds, 1e-4);
}

/* The share of the view's side that the next moving frame has. */
static double
moving_scale(VlxFrameLoop *self)
{
  double pixels = (double)self->settings.width * self->settings.height;

  if (!self->frame_is_step)
    return fmin(sqrt(self->budget / pixels), 1);

  /* A picture that is nearly whole would be blurred for little gain. */
  double scale = sqrt(fmax(self->step_budget, self->step_floor) / pixels);
  return scale > 0.85 ? 1 : scale;
}

static gboolean
is_active(VlxFrameLoop *self)
{
  return self->handlers != NULL && self->settings.width > 0 && self->settings.height > 0;
}

static gboolean
is_finished(VlxFrameLoop *self)
{
  if (self->dirty || self->repeat || self->running != NULL)
    return FALSE;
  return self->failed || (!self->picture_is_preview &&
                          (!self->settings.refine || self->samples >= last_samples(self)));
}

static VlxDetailState
detail_state(VlxFrameLoop *self)
{
  return vlx_detail_get_state(vlx_renderer_get_detail(self->renderer));
}

/* More rays would only slow the reading of the voxels that are to replace the picture. */
static gboolean
awaits_voxels(VlxFrameLoop *self)
{
  return detail_state(self) == VLX_DETAIL_STATE_LOADING && !self->dirty && !self->repeat &&
         !self->failed && self->samples > 0;
}

static void
accept_picture(VlxFrameLoop *self, VlxBuffer *picture)
{
  VlxLoopFrame frame = self->frame;
  double pixels = (double)vlx_buffer_get_size_x(picture) * vlx_buffer_get_size_y(picture);
  double seconds = (g_get_monotonic_time() - self->started_at) / 1e6;

  /* An empty scene is no guide to how long a volume will take. */
  if (frame.moving && vlx_frame_loop_final_samples(vlx_renderer_get_scene(self->renderer)) > 1)
    adapt_budgets(self, pixels, seconds);
  if (!frame.moving)
    measure_rays(self, pixels, seconds);
  self->samples = pixels < (double)frame.width * frame.height ? 0 : self->frame_samples;
  self->dirty |= self->settings.continuous;
  g_set_object(&self->picture, picture);
  self->picture_is_rgba = frame.format == VLX_PIXEL_FORMAT_RGBA;
  self->picture_is_preview = self->frame_is_preview;

  /* The next frame is rendered while this one is converted and painted. */
  if (self->dirty)
    advance(self);
  frame.picture = picture;
  if (self->handlers != NULL)
    self->handlers->frame(self->owner, &frame);
}

static void
on_rendered(GObject *source, GAsyncResult *result, gpointer data)
{
  VlxFrameLoop *self = data;
  g_autoptr(GCancellable) cancellable = g_steal_pointer(&self->running);
  g_autoptr(GError) error = NULL;
  g_autoptr(VlxBuffer) picture = self->frame_is_refined
                                     ? vlx_renderer_refine_finish(self->renderer, result, &error)
                                     : vlx_renderer_render_finish(self->renderer, result, &error);

  if (g_cancellable_is_cancelled(cancellable)) {
    self->dirty |= self->frame.moving;
    self->repeat = TRUE; /* in case this was the repeat */
  } else if (picture != NULL) {
    accept_picture(self, picture);
  } else {
    self->failed = TRUE;
    self->handlers->failed(self->owner, error);
  }
  advance(self);
  release(self);
}

/* A picture that is only to be painted comes in cairo's format, and so costs the main thread no
 * conversion. The last one may be captured. */
static void
choose_format(VlxFrameLoop *self, VlxScene *scene)
{
  g_autoptr(VlxColor) background = NULL;
  gboolean may_be_last =
      !self->settings.refine || self->frame_samples >= vlx_frame_loop_final_samples(scene);

  g_object_get(scene, "background-color", &background, NULL);
  self->frame.opaque = background->alpha >= 1;
  self->frame.format = may_be_last || self->handlers->wants_rgba(self->owner)
                           ? VLX_PIXEL_FORMAT_RGBA
                           : VLX_PIXEL_FORMAT_ARGB32;
  g_object_set(self->renderer, "pixel-format", self->frame.format, NULL);
}

static void
start_frame(VlxFrameLoop *self)
{
  VlxScene *scene = vlx_renderer_get_scene(self->renderer);
  guint width = self->settings.width, height = self->settings.height, time;
  const gboolean traces = vlx_frame_loop_traces_paths(scene);

  self->frame = (VlxLoopFrame){.width = width, .height = height, .moving = self->dirty};
  g_object_get(scene, "frame", &time, NULL);
  self->frame_is_step = !self->camera_moved && (time != self->time || playing_interval(self) > 0);
  self->time = time;
  self->frame_samples = 1;
  self->frame_progress = 0;
  if (self->dirty && self->settings.refine) {
    double scale = moving_scale(self);
    width = MAX(lround(width * scale), 1);
    height = MAX(lround(height * scale), 1);
  } else if (!self->dirty && self->samples > 0) {
    self->frame_samples = next_samples(self, traces);
  }
  self->frame_is_preview =
      traces && (self->dirty || self->samples == 0 || self->frame_samples < last_samples(self));

  choose_format(self, scene);

  /* Lines and markers keep their size on the screen at any resolution. */
  g_object_set(self->renderer, "pixel-scale",
               fmax((double)self->settings.scale * height / self->frame.height, 0.01), "preview",
               self->frame_is_preview, NULL);
  self->frame_is_refined =
      traces || (self->settings.refine && self->frame_samples != own_samples(scene));
  self->dirty = self->failed = self->repeat = self->camera_moved = FALSE;
  self->started_at = g_get_monotonic_time();
  self->running = g_cancellable_new();

  /* A capture on the same renderer still waits for the voxels of a source. */
  g_object_set(vlx_renderer_get_detail(self->renderer), "progressive", TRUE, NULL);
  if (self->frame_is_refined)
    vlx_renderer_refine_async(self->renderer, width, height, self->frame_samples, self->running,
                              on_rendered, g_rc_box_acquire(self));
  else
    vlx_renderer_render_async(self->renderer, width, height, self->running, on_rendered,
                              g_rc_box_acquire(self));
  g_object_set(vlx_renderer_get_detail(self->renderer), "progressive", FALSE, NULL);
}

/* Refining between the frames of a sequence would make it flicker. */
static gint64
microseconds_to_wait(VlxFrameLoop *self)
{
  gint64 rest = CLAMP(1.5e6 * playing_interval(self), REST_US, LONGEST_REST_US);
  gint64 due = self->dirty ? self->started_at + LEAST_INTERVAL_US : self->changed_at + rest;
  return MAX(due - g_get_monotonic_time(), 0);
}

static gboolean
on_timer(gpointer data)
{
  VlxFrameLoop *self = data;

  self->timer = 0;
  advance(self);
  return G_SOURCE_REMOVE;
}

/* The last step has the denoiser still to run when all its rays are done. */
static double
find_convergence(VlxFrameLoop *self)
{
  if (is_finished(self))
    return self->failed || awaits_voxels(self) ? 0 : 1;
  if (self->dirty || (self->running != NULL && self->frame.moving))
    return 0;

  double done = self->samples > 1 ? self->samples : 0;
  if (self->running != NULL && self->frame_samples > 1)
    done = fmax(done, self->frame_progress * self->frame_samples);
  return fmin(done / last_samples(self), 0.99);
}

/* Comes last in whatever calls it, as the handler may stop the loop. */
static void
update_status(VlxFrameLoop *self)
{
  if (self->handlers == NULL)
    return;

  gboolean busy = is_active(self) && (!is_finished(self) || awaits_voxels(self));
  double convergence = find_convergence(self);
  if (self->busy == busy && self->convergence == convergence)
    return;
  self->busy = busy;
  self->convergence = convergence;
  self->handlers->status_changed(self->owner);
}

/* A capture may be using the renderer too. */
static void
on_progress(VlxFrameLoop *self, double fraction)
{
  if (self->running == NULL || g_cancellable_is_cancelled(self->running))
    return;
  self->frame_progress = fraction;
  update_status(self);
}

/* Starts what is due, or sets the timer for it. */
static void
advance(VlxFrameLoop *self)
{
  g_clear_handle_id(&self->timer, g_source_remove);
  if (is_active(self) && self->running == NULL && !is_finished(self) && !awaits_voxels(self)) {
    gint64 wait = microseconds_to_wait(self);
    if (wait >= 1000)
      self->timer = g_timeout_add(wait / 1000, on_timer, self);
    else
      start_frame(self);
  }
  update_status(self);
}

/* Changes come in groups, and the frame must see the last of them. */
static void
advance_soon(VlxFrameLoop *self)
{
  g_clear_handle_id(&self->timer, g_source_remove);
  if (is_active(self) && self->running == NULL)
    self->timer = g_idle_add_full(G_PRIORITY_DEFAULT, on_timer, self, NULL);
  update_status(self);
}

VlxFrameLoop *
vlx_frame_loop_new(VlxRenderer *renderer, const VlxLoopHandlers *handlers, gpointer owner)
{
  VlxFrameLoop *self = g_rc_box_new0(VlxFrameLoop);

  self->renderer = g_object_ref(renderer);
  self->handlers = handlers;
  self->owner = owner;
  self->budget = FIRST_BUDGET;
  self->step_budget = INFINITY;
  self->step_floor = FIRST_BUDGET / 4;
  self->dirty = TRUE;
  g_signal_connect_swapped(renderer, "progress", G_CALLBACK(on_progress), self);
  return self;
}

void
vlx_frame_loop_stop(VlxFrameLoop *self)
{
  self->handlers = NULL;
  self->busy = FALSE;
  g_clear_object(&self->picture);
  g_signal_handlers_disconnect_by_func(self->renderer, on_progress, self);
  g_clear_handle_id(&self->timer, g_source_remove);
  g_cancellable_cancel(self->running);
}

void
vlx_frame_loop_free(VlxFrameLoop *self)
{
  vlx_frame_loop_stop(self);
  release(self);
}

void
vlx_frame_loop_invalidate(VlxFrameLoop *self)
{
  gboolean is_waiting = self->dirty && self->timer != 0;

  self->dirty = TRUE;
  self->changed_at = g_get_monotonic_time();
  if (!self->frame.moving)
    g_cancellable_cancel(self->running);
  if (!is_waiting)
    advance_soon(self);
}

void
vlx_frame_loop_move(VlxFrameLoop *self)
{
  self->camera_moved = TRUE;
  vlx_frame_loop_invalidate(self);
}

void
vlx_frame_loop_repeat(VlxFrameLoop *self)
{
  self->repeat = TRUE;
  advance_soon(self);
}

void
vlx_frame_loop_sharpen(VlxFrameLoop *self)
{
  self->samples = 0;
  if (!self->frame.moving)
    g_cancellable_cancel(self->running);
  vlx_frame_loop_repeat(self);
}

void
vlx_frame_loop_configure(VlxFrameLoop *self, VlxLoopSettings settings)
{
  if (memcmp(&self->settings, &settings, sizeof settings) == 0)
    return;
  self->settings = settings;
  if (!is_active(self)) {
    g_cancellable_cancel(self->running);
    g_clear_handle_id(&self->timer, g_source_remove);
  }
  vlx_frame_loop_invalidate(self);
}

const VlxLoopSettings *
vlx_frame_loop_get_settings(VlxFrameLoop *self)
{
  return &self->settings;
}

void
vlx_frame_loop_interrupt(VlxFrameLoop *self)
{
  g_cancellable_cancel(self->running);
}

gboolean
vlx_frame_loop_is_busy(VlxFrameLoop *self)
{
  return self->busy;
}

double
vlx_frame_loop_get_convergence(VlxFrameLoop *self)
{
  return self->convergence;
}

VlxBuffer *
vlx_frame_loop_peek_finished(VlxFrameLoop *self)
{
  if (detail_state(self) >= VLX_DETAIL_STATE_LOADING)
    return NULL;
  return is_finished(self) && !self->failed && self->picture_is_rgba ? self->picture : NULL;
}

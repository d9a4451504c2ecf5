#include "slice-view/vlx-slice-loop-private.h"

#include "view/vlx-picture-private.h"
#include "view/vlx-view-private.h"

#include <math.h>

#define SLOW_SECONDS 0.04
#define DRAFT_SECONDS 0.02
#define LEAST_DRAFT_SCALE 0.25
#define REST_MS 120
/* Pictures that a 60 Hz display could not show are not drawn. */
#define LEAST_INTERVAL_US 13000

typedef struct {
  guint64 revision; /* the renderer's; 0 for none */
  int width, height;
  gboolean is_draft; /* it has fewer pixels than the screen */
} Frame;

struct VlxSliceLoop {
  GtkWidget *view; /* held while a picture is under way */
  VlxSliceViewport *viewport;
  VlxSliceRenderer *renderer;
  const VlxSliceLoopHandlers *handlers;

  Frame shown, coming;
  GCancellable *running;
  gboolean is_refining;    /* what is coming only replaces a draft, so a change cancels it */
  guint idle, pause, rest; /* sources */
  gint64 started_at;
  double seconds_per_pixel;
  guint arrivals;      /* of a source's voxels, since the last picture was started */
  gboolean is_loading; /* more are to come */
  gboolean is_busy, has_ended;
};

static void advance(VlxSliceLoop *self, gboolean is_at_rest);

static gboolean
is_active(VlxSliceLoop *self)
{
  return gtk_widget_get_mapped(self->view) && !self->has_ended;
}

/* Comes last in whatever calls it, as a handler may destroy the view. */
static void
update_busy(VlxSliceLoop *self)
{
  gboolean is_busy = is_active(self) && (self->idle != 0 || self->pause != 0 || self->rest != 0 ||
                                         self->running != NULL ||
                                         vlx_view_awaits_layout(self->view) || self->is_loading);

  if (is_busy == self->is_busy)
    return;
  self->is_busy = is_busy;
  self->handlers->busy_changed(self->view);
}

static void
accept_picture(VlxSliceLoop *self, VlxBuffer *buffer, cairo_surface_t *surface)
{
  VlxDetail *detail = vlx_slice_renderer_get_detail(self->renderer);

  self->is_loading = vlx_detail_get_state(detail) == VLX_DETAIL_STATE_LOADING;
  self->shown = self->coming;
  self->seconds_per_pixel = (g_get_monotonic_time() - self->started_at) / 1e6 /
                            vlx_buffer_get_size_x(buffer) / vlx_buffer_get_size_y(buffer);
  self->handlers->rendered(
      self->view, &(VlxSlicePicture){buffer, surface, self->shown.width, self->shown.height}, NULL);
}

/* The same picture is not asked for again, nor is it refined. */
static void
accept_failure(VlxSliceLoop *self, const GError *error)
{
  self->shown = self->coming;
  self->is_loading = self->shown.is_draft = FALSE;
  self->handlers->rendered(self->view, NULL, error);
}

static void
on_rendered(GObject *source, GAsyncResult *result, gpointer data)
{
  VlxSliceLoop *self = data;
  G_GNUC_UNUSED g_autoptr(GtkWidget) held = self->view;
  g_autoptr(GCancellable) cancellable = g_steal_pointer(&self->running);
  g_autoptr(GError) error = NULL;
  g_autoptr(VlxBuffer) buffer = vlx_slice_renderer_render_finish(self->renderer, result, &error);

  if (!g_cancellable_is_cancelled(cancellable)) {
    g_autoptr(VlxImage) surface = buffer != NULL ? vlx_picture_to_surface(buffer, &error) : NULL;
    if (surface != NULL)
      accept_picture(self, buffer, surface);
    else
      accept_failure(self, error);
  }
  advance(self, FALSE);
}

static double
choose_draft_scale(VlxSliceLoop *self, double pixels)
{
  double seconds = pixels * self->seconds_per_pixel, thickness;

  g_object_get(self->renderer, "thickness", &thickness, NULL);
  if (thickness == 0 || seconds < SLOW_SECONDS)
    return 1;
  return fmax(sqrt(DRAFT_SECONDS / seconds), LEAST_DRAFT_SCALE);
}

static void
start_frame(VlxSliceLoop *self, Frame frame, gboolean is_at_rest)
{
  /* Voxels that arrive are no movement, and a draft would have to read others. */
  gboolean is_same_slice = !self->shown.is_draft &&
                           frame.revision == self->shown.revision + self->arrivals &&
                           frame.width == self->shown.width && frame.height == self->shown.height;
  double scale = is_at_rest || is_same_slice
                     ? 1
                     : choose_draft_scale(self, (double)frame.width * frame.height);

  g_signal_handlers_block_by_func(self->renderer, vlx_slice_loop_invalidate, self);
  g_object_set(self->renderer, "pixel-scale", scale * gtk_widget_get_scale_factor(self->view),
               NULL);
  g_signal_handlers_unblock_by_func(self->renderer, vlx_slice_loop_invalidate, self);

  frame.revision = vlx_slice_renderer_get_revision(self->renderer);
  frame.is_draft = scale < 1;
  self->coming = frame;
  self->is_refining = is_at_rest;
  self->started_at = g_get_monotonic_time();
  self->running = g_cancellable_new();
  self->arrivals = 0;

  /* Whoever else uses the renderer still waits for the voxels of a source. */
  VlxDetail *detail = vlx_slice_renderer_get_detail(self->renderer);
  g_object_set(detail, "progressive", TRUE, NULL);
  g_object_ref(self->view);
  vlx_slice_renderer_render_async(self->renderer, MAX(lround(frame.width * scale), 1),
                                  MAX(lround(frame.height * scale), 1), self->running, on_rendered,
                                  self);
  g_object_set(detail, "progressive", FALSE, NULL);
}

static gboolean
on_rest(gpointer data)
{
  VlxSliceLoop *self = data;

  self->rest = 0;
  advance(self, TRUE);
  return G_SOURCE_REMOVE;
}

static gboolean
on_pause_over(gpointer data)
{
  VlxSliceLoop *self = data;

  self->pause = 0;
  advance(self, FALSE);
  return G_SOURCE_REMOVE;
}

static Frame
wanted_frame(VlxSliceLoop *self)
{
  int scale = gtk_widget_get_scale_factor(self->view);

  return (Frame){vlx_slice_renderer_get_revision(self->renderer),
                 scale * gtk_widget_get_allocated_width(self->view),
                 scale * gtk_widget_get_allocated_height(self->view)};
}

static gboolean
shows_the_same(const Frame *a, const Frame *b)
{
  return a->revision == b->revision && a->width == b->width && a->height == b->height;
}

/* Starts what is due. Annotations wait for the picture that they belong to. */
static void
advance(VlxSliceLoop *self, gboolean is_at_rest)
{
  if (!is_active(self) || vlx_view_awaits_layout(self->view))
    return;

  G_GNUC_UNUSED g_autoptr(GtkWidget) held = g_object_ref(self->view);
  Frame wanted = wanted_frame(self);
  if (self->running != NULL) {
    if (self->is_refining && !shows_the_same(&wanted, &self->coming))
      g_cancellable_cancel(self->running);
  } else if (vlx_slice_viewport_lacks_curve(self->viewport)) {
    self->is_loading = FALSE;
    self->handlers->rendered(self->view, NULL, NULL);
  } else if (!shows_the_same(&wanted, &self->shown) || (self->shown.is_draft && is_at_rest)) {
    gint64 wait_ms = (self->started_at + LEAST_INTERVAL_US - g_get_monotonic_time()) / 1000;
    g_clear_handle_id(&self->rest, g_source_remove);
    g_clear_handle_id(&self->pause, g_source_remove);
    if (wait_ms > 0)
      self->pause = g_timeout_add(wait_ms, on_pause_over, self);
    else
      start_frame(self, wanted, is_at_rest);
  } else {
    if (self->shown.is_draft && self->rest == 0)
      self->rest = g_timeout_add(REST_MS, on_rest, self);
    self->handlers->kept(self->view);
  }
  update_busy(self);
}

static gboolean
on_idle(gpointer data)
{
  VlxSliceLoop *self = data;
  g_autoptr(GtkWidget) view = g_object_ref(self->view);

  self->idle = 0;
  self->handlers->prepare(view);
  advance(self, FALSE);
  return G_SOURCE_REMOVE;
}

/* Changes come in groups, and the picture must see the last of them. */
void
vlx_slice_loop_invalidate(VlxSliceLoop *self)
{
  if (self->idle == 0 && !self->has_ended)
    self->idle = g_idle_add_full(G_PRIORITY_DEFAULT, on_idle, self, NULL);
  update_busy(self);
}

static void
on_voxels_arrived(VlxSliceLoop *self)
{
  self->arrivals++;
}

VlxSliceLoop *
vlx_slice_loop_new(VlxSliceViewport *viewport, const VlxSliceLoopHandlers *handlers)
{
  VlxSliceLoop *self = g_new(VlxSliceLoop, 1);

  *self = (VlxSliceLoop){vlx_slice_viewport_get_widget(viewport), viewport,
                         vlx_slice_viewport_get_renderer(viewport), handlers};
  vlx_view_connect(self->view, self->renderer, "changed", G_CALLBACK(vlx_slice_loop_invalidate),
                   self);
  vlx_view_connect(self->view, vlx_slice_renderer_get_detail(self->renderer), "arrived",
                   G_CALLBACK(on_voxels_arrived), self);
  return self;
}

void
vlx_slice_loop_free(VlxSliceLoop *self)
{
  g_free(self);
}

void
vlx_slice_loop_stop(VlxSliceLoop *self, gboolean for_good)
{
  self->has_ended |= for_good;
  g_clear_handle_id(&self->pause, g_source_remove);
  g_clear_handle_id(&self->idle, g_source_remove);
  g_clear_handle_id(&self->rest, g_source_remove);
  g_cancellable_cancel(self->running);
  update_busy(self);
}

gboolean
vlx_slice_loop_is_busy(VlxSliceLoop *self)
{
  return self->is_busy;
}

gboolean
vlx_slice_loop_is_current(VlxSliceLoop *self)
{
  return self->shown.revision == vlx_slice_renderer_get_revision(self->renderer);
}

/* VlxSliceView: which picture it asks its renderer for next.
 *
 * One picture is under way at a time, and is always finished and shown, so no stream of changes can
 * starve the display. A slab that is too slow for that is drawn smaller while things move. */
#include "slice-view/vlx-slice-view-private.h"

#include "vlx-picture-private.h"

#include <math.h>

#define SLOW_SECONDS 0.04
#define DRAFT_SECONDS 0.02
#define LEAST_DRAFT_SCALE 0.25
#define REST_MS 120
/* Pictures that a 60 Hz display could not show are not drawn. */
#define LEAST_INTERVAL_US 13000

static void advance(VlxSliceView *self, gboolean is_at_rest);

/* A widget that has a new parent is mapped before it is laid out, and is 1×1 meanwhile. */
static gboolean
awaits_layout(VlxSliceView *self)
{
  return gtk_widget_get_allocated_width(GTK_WIDGET(self)) <= 1 &&
         gtk_widget_get_allocated_height(GTK_WIDGET(self)) <= 1;
}

/* Comes last in whatever calls it, as a handler may destroy the view. */
static void
update_busy(VlxSliceView *self)
{
  VlxSliceFrames *frames = &self->frames;
  gboolean busy = gtk_widget_get_mapped(GTK_WIDGET(self)) && !self->is_destroyed &&
                  (frames->idle != 0 || frames->pause != 0 || frames->rest != 0 ||
                   frames->running != NULL || awaits_layout(self) || frames->is_loading);

  if (busy == frames->busy)
    return;
  frames->busy = busy;
  g_object_notify(G_OBJECT(self), "busy");
}

void
vlx_slices_drop_picture(VlxSliceView *self)
{
  g_clear_object(&self->frames.picture);
  g_clear_pointer(&self->frames.surface, cairo_surface_destroy);
  vlx_slices_drop_backdrop(self);
}

static void
accept_picture(VlxSliceView *self, VlxBuffer *picture, cairo_surface_t *surface)
{
  VlxSliceFrames *frames = &self->frames;

  vlx_slices_drop_picture(self);
  frames->picture = g_object_ref(picture);
  frames->surface = surface;
  frames->seconds_per_pixel = (g_get_monotonic_time() - frames->started_at) / 1e6 /
                              vlx_buffer_get_size_x(picture) / vlx_buffer_get_size_y(picture);
  g_signal_emit_by_name(self, "rendered", picture);
}

static void
on_rendered(GObject *source, GAsyncResult *result, gpointer data)
{
  g_autoptr(VlxSliceView) self = data;
  VlxSliceFrames *frames = &self->frames;
  g_autoptr(GCancellable) cancellable = g_steal_pointer(&frames->running);
  g_autoptr(GError) error = NULL;
  g_autoptr(VlxBuffer) picture = vlx_slice_renderer_render_finish(self->renderer, result, &error);

  if (!g_cancellable_is_cancelled(cancellable)) {
    cairo_surface_t *surface = picture != NULL ? vlx_picture_to_surface(picture, &error) : NULL;

    frames->is_loading =
        surface != NULL && vlx_detail_get_state(vlx_slice_renderer_get_detail(self->renderer)) ==
                               VLX_DETAIL_STATE_LOADING;
    frames->shown = frames->coming;
    frames->shown.is_draft &= surface != NULL;
    gtk_widget_queue_draw(GTK_WIDGET(self));
    if (surface != NULL)
      accept_picture(self, picture, surface);
    vlx_slices_set_error(self, error);
    vlx_slices_update_readout(self);
  }
  advance(self, FALSE);
}

static double
choose_draft_scale(VlxSliceView *self, double pixels)
{
  double seconds = pixels * self->frames.seconds_per_pixel, thickness;

  g_object_get(self->renderer, "thickness", &thickness, NULL);
  if (thickness == 0 || seconds < SLOW_SECONDS)
    return 1;
  return fmax(sqrt(DRAFT_SECONDS / seconds), LEAST_DRAFT_SCALE);
}

static void
start_frame(VlxSliceView *self, VlxSliceFrame frame, gboolean is_at_rest)
{
  VlxSliceFrames *frames = &self->frames;
  /* Voxels that arrive are no movement, and a draft would have to read others. */
  gboolean is_same_slice =
      !frames->shown.is_draft && frame.revision == frames->shown.revision + frames->arrivals &&
      frame.width == frames->shown.width && frame.height == frames->shown.height;
  double scale = is_at_rest || is_same_slice
                     ? 1
                     : choose_draft_scale(self, (double)frame.width * frame.height);

  g_signal_handlers_block_by_func(self->renderer, vlx_slices_on_renderer_changed, self);
  g_object_set(self->renderer, "pixel-scale", scale * gtk_widget_get_scale_factor(GTK_WIDGET(self)),
               NULL);
  g_signal_handlers_unblock_by_func(self->renderer, vlx_slices_on_renderer_changed, self);

  frame.revision = vlx_slice_renderer_get_revision(self->renderer);
  frame.is_draft = scale < 1;
  frames->coming = frame;
  frames->is_refining = is_at_rest;
  frames->started_at = g_get_monotonic_time();
  frames->running = g_cancellable_new();
  frames->arrivals = 0;

  /* Whoever else uses the renderer still waits for the voxels of a source. */
  VlxDetail *detail = vlx_slice_renderer_get_detail(self->renderer);
  g_object_set(detail, "progressive", TRUE, NULL);
  vlx_slice_renderer_render_async(self->renderer, MAX(lround(frame.width * scale), 1),
                                  MAX(lround(frame.height * scale), 1), frames->running,
                                  on_rendered, g_object_ref(self));
  g_object_set(detail, "progressive", FALSE, NULL);
}

static gboolean
on_rest(gpointer data)
{
  VlxSliceView *self = data;

  self->frames.rest = 0;
  advance(self, TRUE);
  return G_SOURCE_REMOVE;
}

static gboolean
on_pause_over(gpointer data)
{
  VlxSliceView *self = data;

  self->frames.pause = 0;
  advance(self, FALSE);
  return G_SOURCE_REMOVE;
}

static VlxSliceFrame
wanted_frame(VlxSliceView *self)
{
  GtkWidget *widget = GTK_WIDGET(self);
  int scale = gtk_widget_get_scale_factor(widget);

  return (VlxSliceFrame){vlx_slice_renderer_get_revision(self->renderer),
                         scale * gtk_widget_get_allocated_width(widget),
                         scale * gtk_widget_get_allocated_height(widget)};
}

static gboolean
shows_the_same(const VlxSliceFrame *a, const VlxSliceFrame *b)
{
  return a->revision == b->revision && a->width == b->width && a->height == b->height;
}

/* Starts what is due. Annotations wait for the picture that they belong to. */
static void
advance(VlxSliceView *self, gboolean is_at_rest)
{
  VlxSliceFrames *frames = &self->frames;

  if (!gtk_widget_get_mapped(GTK_WIDGET(self)) || self->is_destroyed || awaits_layout(self))
    return;

  VlxSliceFrame wanted = wanted_frame(self);
  vlx_slices_update_window_text(self);
  if (frames->running != NULL) {
    if (frames->is_refining && !shows_the_same(&wanted, &frames->coming))
      g_cancellable_cancel(frames->running);
  } else if (vlx_slices_lacks_curve(self)) {
    frames->is_loading = FALSE;
    vlx_slices_drop_picture(self);
    gtk_widget_queue_draw(GTK_WIDGET(self));
  } else if (!shows_the_same(&wanted, &frames->shown) || (frames->shown.is_draft && is_at_rest)) {
    gint64 wait_ms = (frames->started_at + LEAST_INTERVAL_US - g_get_monotonic_time()) / 1000;
    g_clear_handle_id(&frames->rest, g_source_remove);
    g_clear_handle_id(&frames->pause, g_source_remove);
    if (wait_ms > 0)
      frames->pause = g_timeout_add(wait_ms, on_pause_over, self);
    else
      start_frame(self, wanted, is_at_rest);
  } else {
    if (frames->shown.is_draft && frames->rest == 0)
      frames->rest = g_timeout_add(REST_MS, on_rest, self);
    vlx_slices_queue_draw(self);
  }
  update_busy(self);
}

static gboolean
on_idle(gpointer data)
{
  g_autoptr(VlxSliceView) self = g_object_ref(data);

  vlx_slices_follow_cursor(self);
  self->frames.idle = 0;
  vlx_slices_update_readout(self);
  advance(self, FALSE);
  return G_SOURCE_REMOVE;
}

/* Changes come in groups, and the picture must see the last of them. */
void
vlx_slices_invalidate(VlxSliceView *self)
{
  if (self->frames.idle == 0 && !self->is_destroyed)
    self->frames.idle = g_idle_add_full(G_PRIORITY_DEFAULT, on_idle, self, NULL);
  update_busy(self);
}

/* Each change has a signal of its own, so one that has moved the cursor has done nothing else. */
void
vlx_slices_on_renderer_changed(VlxSliceView *self)
{
  double *seen = self->backdrop.cursor, now[12];
  VlxCursor *cursor = vlx_slice_view_get_cursor(self);
  gboolean has_moved = FALSE;

  g_object_get(cursor, "position-x", &now[0], "position-y", &now[1], "position-z", &now[2], NULL);
  memcpy(now + 3, vlx_cursor_get_axes(cursor), 9 * sizeof *now);
  for (gsize i = 0; i < G_N_ELEMENTS(now); i++) {
    has_moved |= now[i] != seen[i];
    seen[i] = now[i];
  }
  if (!has_moved)
    vlx_slices_drop_backdrop(self);
  vlx_slices_invalidate(self);
}

void
vlx_slices_on_voxels_arrived(VlxSliceView *self)
{
  self->frames.arrivals++;
}

void
vlx_slices_stop_frames(VlxSliceView *self)
{
  vlx_slices_drop_backdrop(self);
  g_clear_handle_id(&self->frames.pause, g_source_remove);
  g_clear_handle_id(&self->frames.idle, g_source_remove);
  g_clear_handle_id(&self->frames.rest, g_source_remove);
  g_cancellable_cancel(self->frames.running);
  update_busy(self);
}

/**
 * vlx_slice_view_get_busy:
 * @self: a slice view
 *
 * Gets [property@SliceView:busy].
 *
 * Returns: %TRUE if a newer picture is still to come
 */
gboolean
vlx_slice_view_get_busy(VlxSliceView *self)
{
  g_return_val_if_fail(VLX_IS_SLICE_VIEW(self), FALSE);
  return self->frames.busy;
}

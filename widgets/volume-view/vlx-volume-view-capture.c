/* VlxVolumeView: the finished picture, as a buffer, in a file or on the clipboard. */
#include "volume-view/vlx-volume-view-private.h"

#include "vlx-figure-style-private.h"

#include <math.h>

typedef struct {
  VlxRenderer *renderer;
  GCancellable *stop; /* cancelled with the caller's, and when the view is destroyed */
  gboolean refined;
  double scale; /* the picture's pixels for each of the widget's */
} Capture;

static void
capture_free(gpointer data)
{
  Capture *capture = data;
  g_clear_object(&capture->renderer);
  g_clear_object(&capture->stop);
  g_free(capture);
}

static VlxBuffer *
annotate(VlxVolumeView *self, const Capture *capture, VlxBuffer *picture, GError **error)
{
  VlxFigure *figure = vlx_renderer_get_figure(self->renderer);

  vlx_figure_take_style(figure, GTK_WIDGET(self));
  return vlx_figure_apply(figure, vlx_renderer_get_scene(capture->renderer), picture,
                          capture->scale, error);
}

/* Takes @error, which is set if there is no @picture. */
static void
complete(GTask *task, VlxBuffer *picture, GError *error)
{
  VlxBuffer *result = picture != NULL ? annotate(g_task_get_source_object(task),
                                                 g_task_get_task_data(task), picture, &error)
                                      : NULL;

  if (result != NULL)
    g_task_return_pointer(task, result, g_object_unref);
  else
    g_task_return_error(task, error);
}

static void
on_rendered(GObject *source, GAsyncResult *result, gpointer data)
{
  g_autoptr(GTask) task = data;
  const Capture *capture = g_task_get_task_data(task);
  GError *error = NULL;
  g_autoptr(VlxBuffer) picture =
      capture->refined ? vlx_renderer_refine_finish(capture->renderer, result, &error)
                       : vlx_renderer_render_finish(capture->renderer, result, &error);

  complete(task, picture, error);
}

static void
stop_with(GCancellable *stop, GCancellable *cause)
{
  if (cause == NULL)
    return;
  g_signal_connect_object(cause, "cancelled", G_CALLBACK(g_cancellable_cancel), stop,
                          G_CONNECT_SWAPPED);
  if (g_cancellable_is_cancelled(cause))
    g_cancellable_cancel(stop);
}

static void
render(VlxVolumeView *self, GTask *task, guint width, guint height)
{
  Capture *capture = g_task_get_task_data(task);
  VlxScene *scene = vlx_volume_view_get_scene(self);

  if (capture->renderer == self->renderer && self->loop != NULL)
    vlx_frame_loop_interrupt(self->loop);
  g_object_set(capture->renderer, "pixel-scale", CLAMP(capture->scale, 1, 16), "pixel-format",
               VLX_PIXEL_FORMAT_RGBA, "preview", FALSE, NULL);
  capture->refined = self->refine;
  capture->stop = g_cancellable_new();
  stop_with(capture->stop, g_task_get_cancellable(task));
  if (self->loop != NULL)
    stop_with(capture->stop, self->destroyed);
  if (capture->refined)
    vlx_renderer_refine_async(capture->renderer, width, height, vlx_frame_loop_final_samples(scene),
                              capture->stop, on_rendered, g_object_ref(task));
  else
    vlx_renderer_render_async(capture->renderer, width, height, capture->stop, on_rendered,
                              g_object_ref(task));
}

static void
start(VlxVolumeView *self, VlxRenderer *renderer, guint width, guint height,
      GCancellable *cancellable, GAsyncReadyCallback callback, gpointer user_data)
{
  g_autoptr(GTask) task = g_task_new(self, cancellable, callback, user_data);
  Capture *capture = g_new0(Capture, 1);
  int view_width, view_height;

  vlx_view_get_size(self, &view_width, &view_height);
  if (width == 0 && height == 0)
    width = view_width * gtk_widget_get_scale_factor(GTK_WIDGET(self));
  if (width == 0)
    width = CLAMP(round((double)height * view_width / view_height), 1, G_MAXINT);
  if (height == 0)
    height = CLAMP(round((double)width * view_height / view_width), 1, G_MAXINT);
  capture->renderer = g_object_ref(renderer);
  capture->scale = fmin((double)width / view_width, (double)height / view_height);
  g_task_set_task_data(task, capture, capture_free);

  VlxBuffer *finished = self->loop != NULL ? vlx_frame_loop_peek_finished(self->loop) : NULL;
  if (finished != NULL && vlx_buffer_get_size_x(finished) == width &&
      vlx_buffer_get_size_y(finished) == height)
    complete(task, finished, NULL);
  else
    render(self, task, width, height);
}

/**
 * vlx_volume_view_capture_at_size_async:
 * @self: a view
 * @width: the picture's width, at most 16384; 0 to follow the view's shape
 * @height: its height; 0 for both takes the view's size in device pixels
 * @cancellable: (nullable): a way to stop it; destroying the view does so too
 * @callback: (scope async): called when it is done
 * @user_data: data for @callback
 *
 * Starts the work of [method@VolumeView.capture_at_size] on the scene as it is now.
 */
void
vlx_volume_view_capture_at_size_async(VlxVolumeView *self, guint width, guint height,
                                      GCancellable *cancellable, GAsyncReadyCallback callback,
                                      gpointer user_data)
{
  g_return_if_fail(VLX_IS_VOLUME_VIEW(self));

  /* One of its own, so that a long capture does not hold up the display. */
  g_autoptr(VlxRenderer) renderer = vlx_renderer_new(vlx_volume_view_get_scene(self));
  g_autofree char *device = NULL;
  VlxBackend backend;

  g_object_get(self->renderer, "backend", &backend, "device", &device, NULL);
  g_object_set(renderer, "backend", backend, "device", device, "camera", self->camera, "figure",
               vlx_renderer_get_figure(self->renderer), "annotate", FALSE, NULL);
  start(self, renderer, width, height, cancellable, callback, user_data);
}

/**
 * vlx_volume_view_capture_at_size_finish:
 * @self: a view
 * @result: what the callback was given
 * @error: a place for the error
 *
 * Ends [method@VolumeView.capture_at_size_async].
 *
 * Returns: (transfer full): the picture, or %NULL on failure
 */
VlxBuffer *
vlx_volume_view_capture_at_size_finish(VlxVolumeView *self, GAsyncResult *result, GError **error)
{
  g_return_val_if_fail(g_task_is_valid(result, self), NULL);

  GError *failure = NULL;
  VlxBuffer *picture = g_task_propagate_pointer(G_TASK(result), &failure);
  vlx_view_propagate(self, failure, error);
  return picture;
}

static void
keep_result(GObject *source, GAsyncResult *result, gpointer place)
{
  *(GAsyncResult **)place = g_object_ref(result);
}

/**
 * vlx_volume_view_capture_at_size:
 * @self: a view
 * @width: the picture's width, at most 16384; 0 to follow the view's shape
 * @height: its height; 0 for both takes the view's size in device pixels
 * @cancellable: (nullable): a way to stop it, from another thread
 * @error: a place for the error
 *
 * Does [method@VolumeView.capture] at any size. Text, lines, bars and the marker grow with
 * the picture. None of the application's main loop runs meanwhile.
 *
 * Returns: (transfer full): the picture, or %NULL on failure
 */
VlxBuffer *
vlx_volume_view_capture_at_size(VlxVolumeView *self, guint width, guint height,
                                GCancellable *cancellable, GError **error)
{
  g_return_val_if_fail(VLX_IS_VOLUME_VIEW(self), NULL);

  g_autoptr(GMainContext) context = g_main_context_new();
  g_autoptr(GAsyncResult) result = NULL;

  g_main_context_push_thread_default(context);
  start(self, self->renderer, width, height, cancellable, keep_result, &result);
  while (result == NULL)
    g_main_context_iteration(context, TRUE);
  while (g_main_context_iteration(context, FALSE))
    continue;
  g_main_context_pop_thread_default(context);
  return vlx_volume_view_capture_at_size_finish(self, result, error);
}

/**
 * vlx_volume_view_capture:
 * @self: a view
 * @error: a place for the error
 *
 * Waits for the finished picture of the scene as it is now: the one that the view shows at rest,
 * with its texts, bars, marker and measurements but no frame rate or error. The view need not be
 * shown.
 *
 * Returns: (transfer full): uint8 RGBA with straight alpha, top row first, of the view's size in
 *   device pixels; or %NULL on failure
 */
VlxBuffer *
vlx_volume_view_capture(VlxVolumeView *self, GError **error)
{
  g_return_val_if_fail(VLX_IS_VOLUME_VIEW(self), NULL);
  return vlx_volume_view_capture_at_size(self, 0, 0, NULL, error);
}

/**
 * vlx_volume_view_capture_to_file:
 * @self: a view
 * @path: (type filename): a name that ends in .png, .tif, .jpg or .bmp
 * @width: the picture's width, at most 16384; 0 to follow the view's shape
 * @height: its height; 0 for both takes the view's size in device pixels
 * @error: a place for the error
 *
 * Saves what [method@VolumeView.capture] gives, at any size.
 *
 * Returns: %FALSE, with any old file left whole, on failure
 */
gboolean
vlx_volume_view_capture_to_file(VlxVolumeView *self, const char *path, guint width, guint height,
                                GError **error)
{
  g_return_val_if_fail(VLX_IS_VOLUME_VIEW(self) && path != NULL, FALSE);

  g_autoptr(VlxBuffer) picture = vlx_volume_view_capture_at_size(self, width, height, NULL, error);
  GError *failure = NULL;
  if (picture == NULL)
    return FALSE;
  vlx_buffer_save(picture, path, NULL, &failure);
  return vlx_view_propagate(self, failure, error);
}

/**
 * vlx_volume_view_capture_to_clipboard:
 * @self: a view
 * @error: a place for the error
 *
 * Puts what [method@VolumeView.capture] gives on the clipboard.
 *
 * Returns: %FALSE, with the clipboard as it was, on failure
 */
gboolean
vlx_volume_view_capture_to_clipboard(VlxVolumeView *self, GError **error)
{
  g_return_val_if_fail(VLX_IS_VOLUME_VIEW(self), FALSE);

  g_autoptr(VlxBuffer) picture = vlx_volume_view_capture_at_size(self, 0, 0, NULL, error);
  if (picture == NULL)
    return FALSE;

  int width = vlx_buffer_get_size_x(picture), height = vlx_buffer_get_size_y(picture);
  g_autoptr(GBytes) bytes = vlx_buffer_get_bytes(picture);
  g_autoptr(GdkPixbuf) pixbuf =
      gdk_pixbuf_new_from_bytes(bytes, GDK_COLORSPACE_RGB, TRUE, 8, width, height, 4 * width);
  gtk_clipboard_set_image(gtk_clipboard_get_default(gtk_widget_get_display(GTK_WIDGET(self))),
                          pixbuf);
  return TRUE;
}

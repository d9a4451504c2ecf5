#include "volume-view/vlx-volume-capturer-private.h"

#include "view/vlx-figure-style-private.h"
#include "view/vlx-view-private.h"

struct VlxVolumeCapturer {
  VlxVolumeViewport *viewport;
  VlxFrameLoop *loop;
  GCancellable *all; /* cancels the captures that are under way */
};

typedef struct {
  VlxRenderer *renderer;
  GCancellable *stop; /* cancelled with the caller's, and with all the others */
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

/* Adds the figure. It takes over @error, which is set if there is no @picture. */
static void
complete(GTask *task, VlxBuffer *picture, GError *error)
{
  const Capture *capture = g_task_get_task_data(task);
  VlxFigure *figure = vlx_renderer_get_figure(capture->renderer);
  VlxBuffer *result = NULL;

  if (picture != NULL) {
    vlx_figure_take_style(figure, g_task_get_source_object(task));
    result = vlx_figure_apply(figure, vlx_renderer_get_scene(capture->renderer), picture,
                              capture->scale, &error);
  }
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
render(VlxVolumeCapturer *self, GTask *task, guint width, guint height)
{
  Capture *capture = g_task_get_task_data(task);
  VlxScene *scene = vlx_volume_viewport_get_scene(self->viewport);

  if (capture->renderer == self->viewport->renderer)
    vlx_frame_loop_interrupt(self->loop);
  g_object_set(capture->renderer, "pixel-scale", CLAMP(capture->scale, 1, 16), "pixel-format",
               VLX_PIXEL_FORMAT_RGBA, "preview", FALSE, NULL);
  capture->refined = vlx_frame_loop_get_settings(self->loop)->refine;
  capture->stop = g_cancellable_new();
  stop_with(capture->stop, g_task_get_cancellable(task));
  stop_with(capture->stop, self->all);
  if (capture->refined)
    vlx_renderer_refine_async(capture->renderer, width, height, vlx_frame_loop_final_samples(scene),
                              capture->stop, on_rendered, g_object_ref(task));
  else
    vlx_renderer_render_async(capture->renderer, width, height, capture->stop, on_rendered,
                              g_object_ref(task));
}

static void
start(VlxVolumeCapturer *self, VlxRenderer *renderer, guint width, guint height,
      GCancellable *cancellable, GAsyncReadyCallback callback, gpointer user_data)
{
  GtkWidget *view = self->viewport->widget;
  g_autoptr(GTask) task = g_task_new(view, cancellable, callback, user_data);
  Capture *capture = g_new0(Capture, 1);
  VlxBuffer *finished = vlx_frame_loop_peek_finished(self->loop);

  capture->renderer = g_object_ref(renderer);
  capture->scale = vlx_view_size_capture(view, VLX_VOLUME_VIEW_NATURAL_SIDE, &width, &height);
  g_task_set_task_data(task, capture, capture_free);
  if (finished != NULL && vlx_buffer_get_size_x(finished) == width &&
      vlx_buffer_get_size_y(finished) == height)
    complete(task, finished, NULL);
  else
    render(self, task, width, height);
}

void
vlx_volume_capturer_start(VlxVolumeCapturer *self, guint width, guint height,
                          GCancellable *cancellable, GAsyncReadyCallback callback,
                          gpointer user_data)
{
  VlxRenderer *of_view = self->viewport->renderer;
  g_autoptr(VlxRenderer) renderer = vlx_renderer_new(vlx_renderer_get_scene(of_view));
  g_autofree char *device = NULL;
  VlxBackend backend;

  g_object_get(of_view, "backend", &backend, "device", &device, NULL);
  g_object_set(renderer, "backend", backend, "device", device, "camera",
               vlx_volume_viewport_get_camera(self->viewport), "figure",
               vlx_renderer_get_figure(of_view), "annotate", FALSE, NULL);
  start(self, renderer, width, height, cancellable, callback, user_data);
}

static void
keep_result(GObject *source, GAsyncResult *result, gpointer place)
{
  *(GAsyncResult **)place = g_object_ref(result);
}

GAsyncResult *
vlx_volume_capturer_run(VlxVolumeCapturer *self, guint width, guint height,
                        GCancellable *cancellable)
{
  g_autoptr(GMainContext) context = g_main_context_new();
  GAsyncResult *result = NULL;

  g_main_context_push_thread_default(context);
  start(self, self->viewport->renderer, width, height, cancellable, keep_result, &result);
  while (result == NULL)
    g_main_context_iteration(context, TRUE);
  while (g_main_context_iteration(context, FALSE))
    continue;
  g_main_context_pop_thread_default(context);
  return result;
}

VlxVolumeCapturer *
vlx_volume_capturer_new(VlxVolumeViewport *viewport, VlxFrameLoop *loop)
{
  VlxVolumeCapturer *self = g_new(VlxVolumeCapturer, 1);

  *self = (VlxVolumeCapturer){viewport, loop, g_cancellable_new()};
  return self;
}

void
vlx_volume_capturer_free(VlxVolumeCapturer *self)
{
  g_object_unref(self->all);
  g_free(self);
}

void
vlx_volume_capturer_cancel_all(VlxVolumeCapturer *self)
{
  g_autoptr(GCancellable) all = self->all;

  self->all = g_cancellable_new();
  g_cancellable_cancel(all);
}

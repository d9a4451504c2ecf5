/* VlxSliceView: its picture at any size. */
#include "slice-view/vlx-slice-view-private.h"

#include "slice-view/vlx-slice-viewport-private.h"
#include "view/vlx-figure-style-private.h"
#include "view/vlx-view-private.h"

/* A copy of the view's renderer that draws the annotations too. It fills in a size of 0. */
static VlxSliceRenderer *
prepare(VlxSliceView *self, guint *width, guint *height)
{
  VlxSliceRenderer *original = vlx_slice_view_get_renderer(self);
  VlxSliceRenderer *copy = vlx_slice_renderer_new(NULL);
  guint count;
  g_autofree GParamSpec **pspecs = g_object_class_list_properties(G_OBJECT_GET_CLASS(copy), &count);
  double scale =
      vlx_view_size_capture(GTK_WIDGET(self), VLX_SLICE_VIEW_NATURAL_SIDE, width, height);

  vlx_figure_take_style(vlx_slice_renderer_get_figure(original), GTK_WIDGET(self));
  for (guint i = 0; i < count; i++) {
    g_auto(GValue) value = G_VALUE_INIT;
    if (!(pspecs[i]->flags & G_PARAM_WRITABLE))
      continue;
    g_object_get_property(G_OBJECT(original), pspecs[i]->name, &value);
    g_object_set_property(G_OBJECT(copy), pspecs[i]->name, &value);
  }
  g_object_set(copy, "annotate", TRUE, "pixel-scale", CLAMP(scale, 1, 16), NULL);
  return copy;
}

/**
 * vlx_slice_view_capture_at_size:
 * @self: a slice view
 * @width: the picture's width, at most 16384; 0 to follow the view's shape
 * @height: its height; 0 for both takes the view's size in device pixels
 * @cancellable: (nullable): a way to stop it, from another thread
 * @error: a place for the error
 *
 * Draws the slice as it is now, with its crosshair, measurements, letters and bars but no readout,
 * and waits for it. Text and lines grow with the picture. The view need not be shown.
 *
 * Returns: (transfer full): uint8 RGBA with straight alpha, top row first; or %NULL on failure
 */
VlxBuffer *
vlx_slice_view_capture_at_size(VlxSliceView *self, guint width, guint height,
                               GCancellable *cancellable, GError **error)
{
  g_return_val_if_fail(VLX_IS_SLICE_VIEW(self), NULL);

  g_autoptr(VlxSliceRenderer) renderer = prepare(self, &width, &height);
  return vlx_slice_renderer_render(renderer, width, height, cancellable, error);
}

static void
on_rendered(GObject *renderer, GAsyncResult *result, gpointer data)
{
  g_autoptr(GTask) task = data;
  GError *error = NULL;
  VlxBuffer *picture =
      vlx_slice_renderer_render_finish(VLX_SLICE_RENDERER(renderer), result, &error);

  if (picture != NULL)
    g_task_return_pointer(task, picture, g_object_unref);
  else
    g_task_return_error(task, error);
}

/**
 * vlx_slice_view_capture_at_size_async:
 * @self: a slice view
 * @width: the picture's width, at most 16384; 0 to follow the view's shape
 * @height: its height; 0 for both takes the view's size in device pixels
 * @cancellable: (nullable): a way to stop it
 * @callback: (scope async): called when it is done
 * @user_data: data for @callback
 *
 * Starts the work of [method@SliceView.capture_at_size] on the slice as it is now.
 */
void
vlx_slice_view_capture_at_size_async(VlxSliceView *self, guint width, guint height,
                                     GCancellable *cancellable, GAsyncReadyCallback callback,
                                     gpointer user_data)
{
  g_return_if_fail(VLX_IS_SLICE_VIEW(self));

  g_autoptr(VlxSliceRenderer) renderer = prepare(self, &width, &height);
  vlx_slice_renderer_render_async(renderer, width, height, cancellable, on_rendered,
                                  g_task_new(self, cancellable, callback, user_data));
}

/**
 * vlx_slice_view_capture_at_size_finish:
 * @self: a slice view
 * @result: what the callback was given
 * @error: a place for the error
 *
 * Ends [method@SliceView.capture_at_size_async].
 *
 * Returns: (transfer full): the picture, or %NULL on failure
 */
VlxBuffer *
vlx_slice_view_capture_at_size_finish(VlxSliceView *self, GAsyncResult *result, GError **error)
{
  g_return_val_if_fail(g_task_is_valid(result, self), NULL);
  return g_task_propagate_pointer(G_TASK(result), error);
}

/* VlxVolumeView: the finished picture, as a buffer, in a file or on the clipboard. */
#include "volume-view/vlx-volume-view-private.h"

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
  vlx_volume_capturer_start(vlx_volume_view_get_capturer(self), width, height, cancellable,
                            callback, user_data);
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
  vlx_volume_view_propagate(self, failure, error);
  return picture;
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

  g_autoptr(GAsyncResult) result =
      vlx_volume_capturer_run(vlx_volume_view_get_capturer(self), width, height, cancellable);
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
  return vlx_volume_view_propagate(self, failure, error);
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

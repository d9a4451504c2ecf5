/* The main window: saving the look and the picture. */
#include "window-private.h"

#include "choosers.h"
#include "label-looks.h"
#include "pixbuf.h"

#include <glib/gi18n-lib.h>

static void
tell_saved(ViewerWindow *self, const char *path, const GError *error)
{
  g_autofree char *name = g_filename_display_basename(path);
  g_autofree char *text = g_strdup_printf(_("Saved %s"), name);

  if (error != NULL)
    vlx_volume_view_report_error(self->view, error);
  else
    viewer_window_tell(self, text, FALSE);
}

static void
write_look(gpointer data, int tag, const char *path)
{
  ViewerWindow *self = data;
  VlxVolume *volume = viewer_window_get_chosen(self);
  g_autoptr(VlxTransferFunction) look = vlx_transfer_function_new();
  g_autoptr(VlxTFFile) file = g_object_new(VLX_TYPE_TF_FILE, "transfer-function", look, NULL);
  g_autoptr(GError) error = NULL;

  /* The look that the volume has by itself is in no row yet. */
  vlx_transfer_function_assign(look, self->look);
  if (!viewer_has_color(look, VLX_DEFAULT_ROW) && viewer_labels_of(volume) == NULL)
    vlx_volume_fill_automatic(volume, look);
  vlx_tf_file_save(file, path, NULL, &error);
  tell_saved(self, path, error);
}

static void
save_look(GSimpleAction *action, GVariant *parameter, gpointer self)
{
  g_autofree char *name = g_strconcat(C_("file name", "look"), ".vlxtf", NULL);
  const ViewerChoice choice = {_("Save the Look"), GTK_FILE_CHOOSER_ACTION_SAVE,
                               _("Volumex transfer functions"), "*.vlxtf", name};
  viewer_choose_file(self, &choice, write_look);
}

typedef struct {
  ViewerWindow *window; /* held, and so perhaps destroyed */
  GCancellable *work;
  char *path; /* NULL for the clipboard */
} Capture;

/* Returns whether the window is still there to tell of it. */
static gboolean
end_capture(Capture *capture)
{
  if (capture->window->work == capture->work)
    viewer_window_end_work(capture->window);
  return capture->window->view != NULL && !g_cancellable_is_cancelled(capture->work);
}

static void
capture_free(Capture *capture)
{
  g_object_unref(capture->window);
  g_object_unref(capture->work);
  g_free(capture->path);
  g_free(capture);
}

static void
on_picture_saved(GObject *picture, GAsyncResult *result, gpointer data)
{
  Capture *capture = data;
  g_autoptr(GError) error = NULL;

  vlx_buffer_save_finish(VLX_BUFFER(picture), result, &error);
  if (end_capture(capture))
    tell_saved(capture->window, capture->path, error);
  capture_free(capture);
}

static void
on_captured(GObject *view, GAsyncResult *result, gpointer data)
{
  Capture *capture = data;
  g_autoptr(VlxBuffer) picture =
      vlx_volume_view_capture_at_size_finish(VLX_VOLUME_VIEW(view), result, NULL);

  if (picture != NULL && capture->path != NULL) {
    vlx_buffer_save_async(picture, capture->path, capture->work, on_picture_saved, capture);
    return;
  }
  if (end_capture(capture) && picture != NULL) {
    g_autoptr(GdkPixbuf) pixbuf = viewer_wrap_picture(picture);
    gtk_clipboard_set_image(gtk_widget_get_clipboard(GTK_WIDGET(view), GDK_SELECTION_CLIPBOARD),
                            pixbuf);
    viewer_window_tell(capture->window, _("Copied the picture"), FALSE);
  }
  capture_free(capture);
}

/* The view's blocking calls would hold up the window. */
static void
begin_capture(gpointer data, int times, const char *path)
{
  ViewerWindow *self = data;
  GtkWidget *view = GTK_WIDGET(self->view);
  Capture *capture = g_new(Capture, 1);

  viewer_window_begin_work(self, _("Rendering the picture…"));
  *capture = (Capture){g_object_ref(self), g_object_ref(self->work), g_strdup(path)};
  vlx_volume_view_capture_at_size_async(
      self->view, times * gtk_widget_get_allocated_width(view) * gtk_widget_get_scale_factor(view),
      0, self->work, on_captured, capture);
}

static void
save_picture(GSimpleAction *action, GVariant *parameter, gpointer self)
{
  GtkWidget *view = GTK_WIDGET(VIEWER_WINDOW(self)->view);
  int scale = gtk_widget_get_scale_factor(view);

  viewer_choose_picture(self, scale * gtk_widget_get_allocated_width(view),
                        scale * gtk_widget_get_allocated_height(view), begin_capture);
}

static void
copy_picture(GSimpleAction *action, GVariant *parameter, gpointer self)
{
  begin_capture(self, 1, NULL);
}

void
viewer_window_save_init(ViewerWindow *self)
{
  static const GActionEntry actions[] = {
      {"save-look", save_look},
      {"save-picture", save_picture},
      {"copy-picture", copy_picture},
  };

  g_action_map_add_action_entries(G_ACTION_MAP(self), actions, G_N_ELEMENTS(actions), self);
}

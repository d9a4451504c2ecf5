/* The main window: saving the look. */
#include "window-private.h"

#include "choosers.h"
#include "label-looks.h"

#include <glib/gi18n-lib.h>

void
viewer_window_tell_saved(ViewerWindow *self, const char *path, const GError *error)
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
  if (!viewer_has_color(look, VLX_DEFAULT_ROW))
    vlx_volume_fill_automatic(volume, look);
  viewer_write_label_colors(look, volume);
  vlx_tf_file_save(file, path, NULL, &error);
  viewer_window_tell_saved(self, path, error);
}

static void
save_look(GSimpleAction *action, GVariant *parameter, gpointer self)
{
  g_autofree char *name = g_strconcat(C_("file name", "look"), ".vlxtf", NULL);
  const ViewerChoice choice = {_("Save the Look"), GTK_FILE_CHOOSER_ACTION_SAVE,
                               _("Volumex transfer functions"), "*.vlxtf", name};
  viewer_choose_file(self, &choice, write_look);
}

void
viewer_window_save_init(ViewerWindow *self)
{
  static const GActionEntry actions[] = {{"save-look", save_look}};

  g_action_map_add_action_entries(G_ACTION_MAP(self), actions, G_N_ELEMENTS(actions), self);
}

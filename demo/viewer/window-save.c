/* The main window: saving the look. */
#include "window-private.h"

#include "choosers.h"
#include "label-looks.h"

#include <glib/gi18n-lib.h>

/* The volume whose look the chooser is for. */
#define VOLUME_KEY "viewer-saved-volume"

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

/* A copy of the look of @volume, with what it has by itself written down, and for the blend mode
 * that it is seen in. */
static VlxTransferFunction *
copy_as_seen(ViewerWindow *self, VlxVolume *volume)
{
  VlxTransferFunction *look = vlx_transfer_function_new();
  VlxBlendMode blend_mode;

  vlx_transfer_function_assign(look, vlx_volume_get_transfer_function(volume));
  if (!viewer_has_color(look, VLX_DEFAULT_ROW))
    vlx_volume_fill_automatic(volume, look);
  viewer_write_label_colors(look, volume);
  g_object_get(self->scene, "blend-mode", &blend_mode, NULL);
  if (!viewer_is_channel(volume))
    g_object_set(look, "blend-mode", blend_mode, NULL);
  return look;
}

static void
write_look(gpointer data, int tag, const char *path)
{
  ViewerWindow *self = data;
  g_autoptr(VlxVolume) volume = g_object_steal_data(data, VOLUME_KEY);
  g_autoptr(VlxTransferFunction) look = copy_as_seen(self, volume);
  g_autoptr(VlxTFFile) file =
      g_object_new(VLX_TYPE_TF_FILE, "transfer-function", look, "volume", volume, NULL);
  g_autoptr(GError) error = NULL;

  if (vlx_tf_file_save(file, path, NULL, &error))
    viewer_window_mark_saved(self, vlx_volume_get_transfer_function(volume));
  viewer_window_tell_saved(self, path, error);
}

static void
give_up(gpointer self)
{
  g_object_set_data(self, VOLUME_KEY, NULL);
}

static void
save_look(GSimpleAction *action, GVariant *parameter, gpointer data)
{
  ViewerWindow *self = data;
  VlxVolume *volume = viewer_window_get_chosen(self);
  g_autoptr(GList) volumes = vlx_scene_list_volumes(self->scene);
  g_autofree char *name = g_strconcat(C_("file name", "look"), ".vlxtf", NULL);
  g_autofree char *title =
      volumes->next != NULL && vlx_volume_get_name(volume) != NULL
          ? g_strdup_printf(_("Save the Look of %s"), vlx_volume_get_name(volume))
          : g_strdup(_("Save the Look"));
  const ViewerChoice choice = {
      title, GTK_FILE_CHOOSER_ACTION_SAVE, _("Volumex transfer functions"), "*.vlxtf",
      name,  .cancelled = give_up};

  g_object_set_data_full(G_OBJECT(self), VOLUME_KEY, g_object_ref(volume), g_object_unref);
  viewer_choose_file(GTK_WINDOW(self), &choice, write_look);
}

void
viewer_window_save_init(ViewerWindow *self)
{
  static const GActionEntry actions[] = {{"save-look", save_look}};

  g_action_map_add_action_entries(G_ACTION_MAP(self), actions, G_N_ELEMENTS(actions), self);
}

#include "files/look-saving.h"

#include "controls/choosers.h"
#include "files/document.h"
#include "parts/notice.h"
#include "volumes/label-looks.h"

#include <glib/gi18n-lib.h>

/* The volume whose look the chooser is for. */
#define VOLUME_KEY "viewer-saved-volume"

/* A copy of the look of @volume in which its automatic colours are written out, and which names the
 * blend mode that it is seen in. */
static VlxTransferFunction *
copy_as_seen(ViewerParts *parts, VlxVolume *volume)
{
  VlxTransferFunction *look = vlx_transfer_function_new();
  VlxBlendMode blend_mode;

  vlx_transfer_function_assign(look, vlx_volume_get_transfer_function(volume));
  if (!viewer_has_color(look, VLX_DEFAULT_ROW))
    vlx_volume_fill_automatic(volume, look);
  viewer_write_label_colors(look, volume);
  g_object_get(parts->scene, "blend-mode", &blend_mode, NULL);
  if (!viewer_is_channel(volume))
    g_object_set(look, "blend-mode", blend_mode, NULL);
  return look;
}

static void
write_look(gpointer data, int tag, const char *path)
{
  ViewerParts *parts = data;
  g_autoptr(VlxVolume) volume = g_object_steal_data(G_OBJECT(parts->window), VOLUME_KEY);
  g_autoptr(VlxTransferFunction) look = copy_as_seen(parts, volume);
  g_autoptr(VlxTFFile) file =
      g_object_new(VLX_TYPE_TF_FILE, "transfer-function", look, "volume", volume, NULL);
  g_autoptr(GError) error = NULL;

  if (vlx_tf_file_save(file, path, NULL, &error))
    viewer_document_mark_saved(parts->document, vlx_volume_get_transfer_function(volume));
  viewer_notice_tell_saved(parts->notice, path, error);
}

static void
give_up(gpointer data)
{
  ViewerParts *parts = data;

  g_object_set_data(G_OBJECT(parts->window), VOLUME_KEY, NULL);
}

static void
save_look(GSimpleAction *action, GVariant *parameter, gpointer data)
{
  ViewerParts *parts = data;
  VlxVolume *volume = viewer_parts_get_chosen(parts);
  g_autoptr(GList) volumes = vlx_scene_list_volumes(parts->scene);
  g_autofree char *name = g_strconcat(C_("file name", "look"), ".vlxtf", NULL);
  g_autofree char *title =
      volumes->next != NULL && vlx_volume_get_name(volume) != NULL
          ? g_strdup_printf(_("Save the Look of %s"), vlx_volume_get_name(volume))
          : g_strdup(_("Save the Look"));
  const ViewerChoice choice = {
      title, GTK_FILE_CHOOSER_ACTION_SAVE, _("Volumex transfer functions"), "*.vlxtf",
      name,  .cancelled = give_up};

  g_object_set_data_full(G_OBJECT(parts->window), VOLUME_KEY, g_object_ref(volume), g_object_unref);
  viewer_choose_file(parts->window, &choice, write_look, parts);
}

void
viewer_look_saving_install(ViewerParts *parts)
{
  static const GActionEntry actions[] = {{"save-look", save_look}};

  g_action_map_add_action_entries(G_ACTION_MAP(parts->window), actions, G_N_ELEMENTS(actions),
                                  parts);
}

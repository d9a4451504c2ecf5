#include "parts/saved-views.h"

#include "controls/controls.h"
#include "controls/resources.h"
#include "parts/framing.h"
#include "parts/notice.h"

#include <glib/gi18n-lib.h>

static void
save_view(GSimpleAction *action, GVariant *parameter, gpointer data)
{
  ViewerParts *parts = data;
  g_autofree char *name = NULL;

  for (guint number = 1; name == NULL || vlx_scene_get_view(parts->scene, name) != NULL; number++) {
    g_free(name);
    name = g_strdup_printf(_("View %u"), number);
  }
  vlx_scene_add_view(parts->scene, name, NULL);

  g_autofree char *text = g_strdup_printf(_("Saved “%s” in the menu of views"), name);
  viewer_notice_tell(parts->notice, text, FALSE);
}

static void
go_to_view(GSimpleAction *action, GVariant *name, gpointer data)
{
  ViewerParts *parts = data;
  VlxCamera *view = vlx_scene_get_view(parts->scene, g_variant_get_string(name, NULL));

  if (view == NULL)
    return;
  viewer_framing_stop(parts->framing);
  vlx_camera_copy_from(vlx_scene_get_camera(parts->scene), view);
}

static void
remove_view(GSimpleAction *action, GVariant *name, gpointer data)
{
  ViewerParts *parts = data;
  g_autoptr(GVariant) held = g_variant_ref(name); /* its button goes */

  vlx_scene_remove_view(parts->scene, g_variant_get_string(held, NULL));
}

/* A view that is added goes last, so those from the renamed one on are all added again. */
static void
rename_in_place(ViewerParts *parts, const char *old_name, const char *new_name)
{
  g_auto(GStrv) names = vlx_scene_list_views(parts->scene);
  gboolean is_reached = FALSE;

  vlx_history_begin_action(parts->history);
  for (char **name = names; *name != NULL; name++) {
    gboolean is_renamed = g_str_equal(*name, old_name);
    is_reached |= is_renamed;
    if (!is_reached)
      continue;

    g_autoptr(VlxCamera) camera = g_object_ref(vlx_scene_get_view(parts->scene, *name));
    vlx_scene_remove_view(parts->scene, *name);
    vlx_scene_add_view(parts->scene, is_renamed ? new_name : *name, camera);
  }
  vlx_history_end_action(parts->history);
}

typedef struct {
  ViewerParts *parts;
  GtkDialog *dialog;
  GtkEntry *entry;
  char old_name[];
} Renaming;

static char *
dup_new_name(const Renaming *renaming)
{
  return g_strstrip(g_strdup(gtk_entry_get_text(renaming->entry)));
}

static void
on_name_changed(Renaming *renaming)
{
  g_autofree char *name = dup_new_name(renaming);

  gtk_dialog_set_response_sensitive(renaming->dialog, GTK_RESPONSE_OK,
                                    *name != '\0' &&
                                        vlx_scene_get_view(renaming->parts->scene, name) == NULL);
}

static void
on_name_given(Renaming *renaming, int response)
{
  g_autofree char *name = dup_new_name(renaming);

  if (response == GTK_RESPONSE_OK)
    rename_in_place(renaming->parts, renaming->old_name, name);
  gtk_widget_destroy(GTK_WIDGET(renaming->dialog));
}

static void
rename_view(GSimpleAction *action, GVariant *parameter, gpointer data)
{
  ViewerParts *parts = data;
  g_autoptr(GtkBuilder) builder = gtk_builder_new_from_resource(VIEWER_UI("name-form.ui"));
  gsize length;
  const char *name = g_variant_get_string(parameter, &length);
  Renaming *renaming = g_malloc(sizeof *renaming + length + 1);

  renaming->parts = parts;
  renaming->dialog = GTK_DIALOG(gtk_builder_get_object(builder, "form"));
  renaming->entry = GTK_ENTRY(gtk_builder_get_object(builder, "view_name"));
  memcpy(renaming->old_name, name, length + 1);
  g_object_set_data_full(G_OBJECT(renaming->dialog), "viewer-renaming", renaming, g_free);

  gtk_entry_set_text(renaming->entry, name);
  g_signal_connect_swapped(renaming->entry, "changed", G_CALLBACK(on_name_changed), renaming);
  g_signal_connect_swapped(renaming->dialog, "response", G_CALLBACK(on_name_given), renaming);
  gtk_dialog_set_default_response(renaming->dialog, GTK_RESPONSE_OK);
  gtk_window_set_transient_for(GTK_WINDOW(renaming->dialog), parts->window);
  gtk_widget_hide(
      gtk_widget_get_ancestor(viewer_parts_find(parts, "saved_views"), GTK_TYPE_POPOVER));
  gtk_widget_show(GTK_WIDGET(renaming->dialog));
}

/* Takes over @tip. */
static GtkWidget *
make_button(const char *icon, char *tip, const char *action, const char *name)
{
  GtkWidget *button = gtk_button_new_from_icon_name(icon, GTK_ICON_SIZE_MENU);

  g_object_set(button, "relief", GTK_RELIEF_NONE, "tooltip-text", tip, "action-target",
               g_variant_new_string(name), "action-name", action, NULL);
  atk_object_set_name(gtk_widget_get_accessible(button), tip);
  g_free(tip);
  return button;
}

static GtkWidget *
make_row(const char *name)
{
  GtkWidget *row = gtk_box_new(GTK_ORIENTATION_HORIZONTAL, 0);
  GtkWidget *go = viewer_controls_new_menu_item(name, "win.go-to-view", name);

  gtk_box_pack_start(GTK_BOX(row), go, TRUE, TRUE, 0);
  gtk_container_add(GTK_CONTAINER(row),
                    make_button("document-edit-symbolic", g_strdup_printf(_("Rename “%s”"), name),
                                "win.rename-view", name));
  gtk_container_add(GTK_CONTAINER(row),
                    make_button("user-trash-symbolic", g_strdup_printf(_("Remove “%s”"), name),
                                "win.remove-view", name));
  gtk_widget_show_all(row);
  return row;
}

static void
list_views(ViewerParts *parts)
{
  g_auto(GStrv) names = vlx_scene_list_views(parts->scene);
  GtkContainer *list = viewer_parts_find(parts, "saved_views");

  viewer_controls_empty(list);
  for (char **name = names; *name != NULL; name++)
    gtk_container_add(list, make_row(*name));
}

void
viewer_saved_views_clear(ViewerParts *parts)
{
  g_auto(GStrv) names = vlx_scene_list_views(parts->scene);

  for (char **name = names; *name != NULL; name++)
    vlx_scene_remove_view(parts->scene, *name);
}

void
viewer_saved_views_install(ViewerParts *parts)
{
  static const GActionEntry actions[] = {
      {"save-view", save_view},
      {"go-to-view", go_to_view, "s"},
      {"rename-view", rename_view, "s"},
      {"remove-view", remove_view, "s"},
  };

  g_action_map_add_action_entries(G_ACTION_MAP(parts->window), actions, G_N_ELEMENTS(actions),
                                  parts);
  viewer_parts_connect(parts, parts->scene, "views-changed", G_CALLBACK(list_views), parts);
}

#include "files/recent.h"

#include "controls/controls.h"

#define PROGRAM "volumex-viewer"
#define MOST_RECENT 6

void
viewer_recent_add(const char *path)
{
  g_autoptr(GFile) file = g_file_new_for_path(path);
  g_autofree char *uri = g_file_get_uri(file), *guess = g_content_type_guess(path, NULL, 0, NULL);
  GtkRecentData data = {
      .mime_type = g_file_test(path, G_FILE_TEST_IS_DIR) ? (char *)"inode/directory" : guess,
      .app_name = (char *)PROGRAM,
      .app_exec = (char *)PROGRAM " %f",
  };

  if (g_file_test(path, G_FILE_TEST_EXISTS))
    gtk_recent_manager_add_full(gtk_recent_manager_get_default(), uri, &data);
}

static void
open_recent(GSimpleAction *action, GVariant *uri, gpointer parts)
{
  g_autofree char *path = g_filename_from_uri(g_variant_get_string(uri, NULL), NULL, NULL);

  if (path == NULL)
    return;

  ViewerLoad *load = viewer_load_new();
  viewer_load_add(load, VIEWER_FILE_VOLUME, path);
  viewer_parts_load(parts, load);
}

static int
latest_first(gconstpointer a, gconstpointer b)
{
  time_t first = gtk_recent_info_get_modified((GtkRecentInfo *)a);
  time_t second = gtk_recent_info_get_modified((GtkRecentInfo *)b);

  return (first < second) - (first > second);
}

static GtkWidget *
make_item(GtkRecentInfo *info)
{
  g_autofree char *place = gtk_recent_info_get_uri_display(info);
  GtkWidget *item = viewer_controls_new_menu_item(gtk_recent_info_get_display_name(info),
                                                  "win.open-recent", gtk_recent_info_get_uri(info));

  gtk_widget_set_tooltip_text(item, place);
  return item;
}

static void
refill(GtkWidget *list)
{
  g_autolist(GtkRecentInfo) all =
      g_list_sort(gtk_recent_manager_get_items(gtk_recent_manager_get_default()), latest_first);
  guint count = 0;

  viewer_controls_empty(GTK_CONTAINER(list));
  for (GList *link = all; link != NULL && count < MOST_RECENT; link = link->next)
    if (gtk_recent_info_has_application(link->data, PROGRAM) &&
        gtk_recent_info_exists(link->data)) {
      gtk_container_add(GTK_CONTAINER(list), make_item(link->data));
      count++;
    }
  gtk_widget_set_visible(gtk_widget_get_parent(list), count > 0);
}

void
viewer_recent_install(ViewerParts *parts)
{
  static const GActionEntry actions[] = {
      {"open-recent", open_recent, "s"},
  };
  GtkWidget *list = viewer_parts_find(parts, "recent_files");

  g_action_map_add_action_entries(G_ACTION_MAP(parts->window), actions, G_N_ELEMENTS(actions),
                                  parts);
  viewer_parts_connect(parts, gtk_widget_get_ancestor(list, GTK_TYPE_POPOVER), "show",
                       G_CALLBACK(refill), list);
}

/* The main window: the scans and scenes that were opened last. They are in the desktop's own list
 * of recent files, so its settings for privacy hold. */
#include "window-private.h"

#define PROGRAM "volumex-viewer"
#define MOST_RECENT 6

void
viewer_window_add_recent(ViewerWindow *self, const char *path)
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
open_recent(GSimpleAction *action, GVariant *uri, gpointer self)
{
  g_autofree char *path = g_filename_from_uri(g_variant_get_string(uri, NULL), NULL, NULL);

  if (path == NULL)
    return;

  ViewerLoad *load = viewer_load_new();
  viewer_load_add(load, VIEWER_FILE_VOLUME, path);
  viewer_window_load(self, load);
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
  GtkWidget *item = g_object_new(GTK_TYPE_MODEL_BUTTON, "tooltip-text", place, "action-target",
                                 g_variant_new_string(gtk_recent_info_get_uri(info)), "action-name",
                                 "win.open-recent", "visible", TRUE, NULL);
  g_autoptr(GList) parts =
      gtk_container_get_children(GTK_CONTAINER(gtk_bin_get_child(GTK_BIN(item))));

  g_auto(GStrv) pieces = g_strsplit(gtk_recent_info_get_display_name(info), "_", -1);
  g_autofree char *text = g_strjoinv("__", pieces); /* or it would mark a mnemonic */
  g_object_set(item, "text", text, NULL);
  for (GList *link = parts; link != NULL; link = link->next)
    if (GTK_IS_LABEL(link->data))
      g_object_set(link->data, "ellipsize", PANGO_ELLIPSIZE_MIDDLE, "max-width-chars", 32, NULL);
  return item;
}

static void
refill(ViewerWindow *self)
{
  g_autolist(GtkRecentInfo) all =
      g_list_sort(gtk_recent_manager_get_items(gtk_recent_manager_get_default()), latest_first);
  g_autoptr(GList) old = gtk_container_get_children(GTK_CONTAINER(self->recent_files));
  guint count = 0;

  for (GList *link = old; link != NULL; link = link->next)
    gtk_widget_destroy(link->data);
  for (GList *link = all; link != NULL && count < MOST_RECENT; link = link->next)
    if (gtk_recent_info_has_application(link->data, PROGRAM) &&
        gtk_recent_info_exists(link->data)) {
      gtk_container_add(GTK_CONTAINER(self->recent_files), make_item(link->data));
      count++;
    }
  gtk_widget_set_visible(gtk_widget_get_parent(self->recent_files), count > 0);
}

void
viewer_window_recent_init(ViewerWindow *self)
{
  static const GActionEntry actions[] = {{"open-recent", open_recent, "s"}};

  g_action_map_add_action_entries(G_ACTION_MAP(self), actions, G_N_ELEMENTS(actions), self);
  g_signal_connect_swapped(gtk_widget_get_ancestor(self->recent_files, GTK_TYPE_POPOVER), "show",
                           G_CALLBACK(refill), self);
}

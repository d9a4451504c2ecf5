/* The main window: framing what is visible, and the saved views. */
#include "window-private.h"

#include <glib/gi18n-lib.h>

static void
stop_fitting(ViewerWindow *self)
{
  g_clear_handle_id(&self->fitting.idle, g_source_remove);
  g_cancellable_cancel(self->fitting.work);
  g_clear_object(&self->fitting.work);
  self->fitting.is_done = FALSE;
}

/* The fit moves the camera too, and so has been stopped by now. A failure shows in the view. */
static void
on_fitted(GObject *scene, GAsyncResult *result, gpointer data)
{
  g_autoptr(ViewerWindow) self = data;
  g_autoptr(GError) error = NULL;
  gboolean is_done = vlx_scene_fit_camera_finish(VLX_SCENE(scene), result, &error);

  if (g_error_matches(error, G_IO_ERROR, G_IO_ERROR_CANCELLED))
    return;
  stop_fitting(self);
  self->fitting.is_done = is_done;
}

static void
start_fitting(gpointer data)
{
  ViewerWindow *self = data;
  GtkWidget *view = GTK_WIDGET(self->view);

  self->fitting.idle = 0;
  self->fitting.work = g_cancellable_new();
  vlx_scene_fit_camera_async(self->scene, NULL, gtk_widget_get_allocated_width(view),
                             gtk_widget_get_allocated_height(view), VLX_FIT_VIEW,
                             self->fitting.work, on_fitted, g_object_ref(self));
}

/* From an idle, when a scan that is being opened has its labels and its look. */
void
viewer_window_fit_view(ViewerWindow *self)
{
  stop_fitting(self);
  self->fitting.idle = g_timeout_add_once(0, start_fitting, self);
}

gboolean
viewer_window_keeps_fit(ViewerWindow *self)
{
  return self->fitting.is_done || self->fitting.idle != 0 || self->fitting.work != NULL;
}

static void
on_view_allocated(ViewerWindow *self, const GtkAllocation *allocation)
{
  double aspect = (double)allocation->width / MAX(allocation->height, 1);

  if (aspect != self->fitting.aspect && viewer_window_keeps_fit(self))
    viewer_window_fit_view(self);
  self->fitting.aspect = aspect;
}

static void
save_view(GSimpleAction *action, GVariant *parameter, gpointer data)
{
  ViewerWindow *self = data;
  g_autofree char *name = NULL;

  for (guint number = 1; name == NULL || vlx_scene_get_view(self->scene, name) != NULL; number++) {
    g_free(name);
    name = g_strdup_printf(_("View %u"), number);
  }
  vlx_scene_add_view(self->scene, name, NULL);

  g_autofree char *text = g_strdup_printf(_("Saved “%s” in the menu of views"), name);
  viewer_window_tell(self, text, FALSE);
}

static void
go_to_view(GSimpleAction *action, GVariant *name, gpointer data)
{
  ViewerWindow *self = data;
  VlxCamera *view = vlx_scene_get_view(self->scene, g_variant_get_string(name, NULL));

  if (view == NULL)
    return;
  stop_fitting(self);
  vlx_camera_copy_from(vlx_scene_get_camera(self->scene), view);
}

static void
remove_view(GSimpleAction *action, GVariant *name, gpointer self)
{
  g_autoptr(GVariant) held = g_variant_ref(name); /* its button goes */

  vlx_scene_remove_view(VIEWER_WINDOW(self)->scene, g_variant_get_string(held, NULL));
}

static GtkWidget *
make_row(const char *name)
{
  GtkWidget *row = gtk_box_new(GTK_ORIENTATION_HORIZONTAL, 0);
  GtkWidget *go = g_object_new(GTK_TYPE_MODEL_BUTTON, "hexpand", TRUE, NULL);
  GtkWidget *remove = gtk_button_new_from_icon_name("user-trash-symbolic", GTK_ICON_SIZE_MENU);
  g_autofree char *tip = g_strdup_printf(_("Remove “%s”"), name);
  g_auto(GStrv) parts = g_strsplit(name, "_", -1);
  g_autofree char *text = g_strjoinv("__", parts); /* or it would mark a mnemonic */

  g_object_set(go, "text", text, "action-target", g_variant_new_string(name), "action-name",
               "win.go-to-view", NULL);
  g_object_set(remove, "relief", GTK_RELIEF_NONE, "tooltip-text", tip, "action-target",
               g_variant_new_string(name), "action-name", "win.remove-view", NULL);
  atk_object_set_name(gtk_widget_get_accessible(remove), tip);
  gtk_container_add(GTK_CONTAINER(row), go);
  gtk_container_add(GTK_CONTAINER(row), remove);
  gtk_widget_show_all(row);
  return row;
}

static void
list_views(ViewerWindow *self)
{
  g_auto(GStrv) names = vlx_scene_list_views(self->scene);
  g_autoptr(GList) rows = gtk_container_get_children(GTK_CONTAINER(self->saved_views));

  for (GList *link = rows; link != NULL; link = link->next)
    gtk_widget_destroy(link->data);
  for (char **name = names; *name != NULL; name++)
    gtk_container_add(GTK_CONTAINER(self->saved_views), make_row(*name));
}

void
viewer_window_clear_views(ViewerWindow *self)
{
  g_auto(GStrv) names = vlx_scene_list_views(self->scene);

  for (char **name = names; *name != NULL; name++)
    vlx_scene_remove_view(self->scene, *name);
}

static void
leave_camera(ViewerWindow *self)
{
  stop_fitting(self);
  g_signal_handlers_disconnect_by_func(self->scene, list_views, self);
  g_signal_handlers_disconnect_by_func(vlx_scene_get_camera(self->scene), stop_fitting, self);
}

void
viewer_window_camera_init(ViewerWindow *self)
{
  static const GActionEntry actions[] = {
      {"save-view", save_view},
      {"go-to-view", go_to_view, "s"},
      {"remove-view", remove_view, "s"},
  };

  g_action_map_add_action_entries(G_ACTION_MAP(self), actions, G_N_ELEMENTS(actions), self);
  g_signal_connect_swapped(self->scene, "views-changed", G_CALLBACK(list_views), self);
  g_signal_connect_swapped(vlx_scene_get_camera(self->scene), "changed", G_CALLBACK(stop_fitting),
                           self);
  g_signal_connect_object(self->view, "size-allocate", G_CALLBACK(on_view_allocated), self,
                          G_CONNECT_SWAPPED);
  g_signal_connect(self, "destroy", G_CALLBACK(leave_camera), NULL);
}

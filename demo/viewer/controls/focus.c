#include "controls/focus.h"

#define FALL_BACK_KEY "viewer-fall-back"

static gboolean
move_within_row(GtkWidget *list, GtkDirectionType direction)
{
  GtkWidget *row = gtk_container_get_focus_child(GTK_CONTAINER(list));

  if (row == NULL || (direction != GTK_DIR_TAB_FORWARD && direction != GTK_DIR_TAB_BACKWARD))
    return FALSE;
  g_signal_stop_emission_by_name(list, "focus");
  return gtk_widget_child_focus(row, direction);
}

void
viewer_focus_one_row(GtkWidget *list)
{
  g_signal_connect(list, "focus", G_CALLBACK(move_within_row), NULL);
}

void
viewer_focus_keep_in_sight(GtkWidget *widget)
{
  GtkWidget *scroller = gtk_widget_get_ancestor(widget, GTK_TYPE_SCROLLED_WINDOW);

  gtk_container_set_focus_vadjustment(
      GTK_CONTAINER(gtk_bin_get_child(GTK_BIN(scroller))),
      gtk_scrolled_window_get_vadjustment(GTK_SCROLLED_WINDOW(scroller)));
}

void
viewer_focus_enter(GtkWidget *widget)
{
  if (gtk_container_get_focus_child(GTK_CONTAINER(widget)) == NULL)
    gtk_widget_child_focus(widget, GTK_DIR_TAB_FORWARD);
}

static gboolean
take_lost_focus(gpointer window)
{
  if (gtk_window_get_focus(window) == NULL && gtk_window_get_application(window) != NULL)
    g_action_group_activate_action(window, g_object_get_data(window, FALL_BACK_KEY), NULL);
  return G_SOURCE_REMOVE;
}

/* GTK also passes through no focus on its way from one widget to the next. */
static void
on_focus_set(GtkWindow *window, GtkWidget *focus)
{
  if (focus == NULL && !gtk_widget_in_destruction(GTK_WIDGET(window)))
    g_idle_add_full(G_PRIORITY_HIGH_IDLE, take_lost_focus, g_object_ref(window), g_object_unref);
}

void
viewer_focus_fall_back_on(GtkApplicationWindow *window, const char *action)
{
  g_object_set_data_full(G_OBJECT(window), FALL_BACK_KEY, g_strdup(action), g_free);
  g_signal_connect(window, "set-focus", G_CALLBACK(on_focus_set), NULL);
}

#include "focus.h"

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
viewer_focus_one_row(GtkListBox *list)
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

/* What GTK leaves undone for somebody who has only the keyboard. */
#pragma once

#include <gtk/gtk.h>

/* Makes Tab pass through one row or tile of @list and go on, and leaves the rest to the arrows. It
 * would otherwise visit them all, and select each on its way. */
void viewer_focus_one_row(GtkWidget *list);

/* Scrolls to the focus, in the scrolled window that is or holds @widget. */
void viewer_focus_keep_in_sight(GtkWidget *widget);

/* Moves the focus to the first control in @widget, unless it is in there already. */
void viewer_focus_enter(GtkWidget *widget);

/* Activates the window's @action whenever its focus is lost, as when a button turns insensitive. */
void viewer_focus_fall_back_on(GtkApplicationWindow *window, const char *action);

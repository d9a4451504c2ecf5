/* The two jobs of a window manager that nobody does in a browser, under GTK's Broadway. */
#pragma once

#include <gtk/gtk.h>

/* Keeps every window within the screen, and gives the keyboard back when a dialog closes. It does
 * nothing on a desktop. */
void viewer_manage_windows_if_need_be(void);

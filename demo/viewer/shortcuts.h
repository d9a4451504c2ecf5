/* The application's keys, and the window that lists them. */
#pragma once

#include <gtk/gtk.h>

void viewer_shortcuts_install(GtkApplication *application);
void viewer_shortcuts_show(GtkWindow *parent);

/* The application, with its style sheet. */
#pragma once

#include <gtk/gtk.h>

#define VIEWER_ID "org.volumex.Viewer"
#define VIEWER_UI(name) "/org/volumex/Viewer/ui/" name

GtkApplication *viewer_application_new(void);

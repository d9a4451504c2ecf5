/* The application, with its style sheet. */
#pragma once

#include <gtk/gtk.h>

GtkApplication *viewer_application_new(void);

/* Small helpers for both views and their parts. A part is a plain struct that lives exactly as long
 * as its view, and knows that view only as a GtkWidget. */
#pragma once

#include <gtk/gtk.h>

/* The plates behind a view's notes and errors. Their text is white. */
#define VLX_VIEW_NOTE_COLOR ((GdkRGBA){0, 0, 0, 0.55})
#define VLX_VIEW_ERROR_COLOR ((GdkRGBA){0.65, 0.11, 0.16, 0.95})

/* Calls @handler with @part as its first argument. As with g_signal_connect_object(), @view is held
 * during each call, and its destruction ends the connection. */
void vlx_view_connect(GtkWidget *view, gpointer emitter, const char *signal, GCallback handler,
                      gpointer part);

/* Whether it has no size yet. A widget with a new parent is mapped before it is laid out. */
gboolean vlx_view_awaits_layout(GtkWidget *view);

/* In logical pixels. A view that awaits its layout takes the size that it asks for, or else
 * @natural_side. */
void vlx_view_get_size(GtkWidget *view, int natural_side, int *width, int *height);

/* Fills in a capture's @width or @height of 0 from the view's shape, and both from its size in device
 * pixels. Returns the capture's pixels for each logical pixel of the view. */
double vlx_view_size_capture(GtkWidget *view, int natural_side, guint *width, guint *height);

/* For a property that is a double. The setter holds @value to the range, and ignores NaN. */
double vlx_view_get_number(gpointer object, const char *property);
void vlx_view_set_number(gpointer object, const char *property, double value);

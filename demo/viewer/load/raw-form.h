/* The form for a file that has no header. It does not block. */
#pragma once

#include "load/load.h"

#include <gtk/gtk.h>

/* Asks for the layout of a raw file, starting from that of a load which @failed. @accepted takes
 * over the new load. */
void viewer_ask_raw_layout(GtkWindow *parent, const ViewerLoad *failed, ViewerLoadFunc accepted);

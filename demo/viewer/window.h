#pragma once

#include "load/load.h"

#include <volumex-gtk.h>

#define VIEWER_TYPE_WINDOW (viewer_window_get_type())
G_DECLARE_FINAL_TYPE(ViewerWindow, viewer_window, VIEWER, WINDOW, GtkApplicationWindow)

/* Takes over @load and starts it, in place of whatever the window was reading. */
void viewer_window_load(ViewerWindow *self, ViewerLoad *load);

/* Offers the work that a crash has left, if there is any. */
void viewer_window_offer_recovery(ViewerWindow *self);

/* Whether it is reading or saving. */
gboolean viewer_window_is_busy(ViewerWindow *self);

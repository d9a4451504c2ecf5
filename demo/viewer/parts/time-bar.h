/* Plays a scene's time series, and steps through them. It is shown only while there is one. */
#pragma once

#include <volumex-gtk.h>

#define VIEWER_TYPE_TIME_BAR (viewer_time_bar_get_type())
G_DECLARE_FINAL_TYPE(ViewerTimeBar, viewer_time_bar, VIEWER, TIME_BAR, GtkBox)

/* The view is told of frames that cannot be read. */
ViewerTimeBar *viewer_time_bar_new(VlxVolumeView *view);

/* Plays or pauses. */
void viewer_time_bar_toggle(ViewerTimeBar *self);

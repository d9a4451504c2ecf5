/* A value over time: the mean in a sphere or a box, or else the voxel at the cursor. It is worked
 * out only while it can be seen. A click goes to that frame. */
#pragma once

#include "volumes/survey.h"

#include <gtk/gtk.h>

#define VIEWER_TYPE_TIME_PLOT (viewer_time_plot_get_type())
G_DECLARE_FINAL_TYPE(ViewerTimePlot, viewer_time_plot, VIEWER, TIME_PLOT, GtkDrawingArea)

ViewerTimePlot *viewer_time_plot_new(VlxScene *scene);

/* Either may be NULL. */
void viewer_time_plot_set_subject(ViewerTimePlot *self, VlxVolume *volume, VlxMeasurement *region);

/* What it shows. */
ViewerQuestion viewer_time_plot_get_question(ViewerTimePlot *self);

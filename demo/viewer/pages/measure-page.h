/* The measuring tools, the scene's measurements with their figures, and a value over time. */
#pragma once

#include "volumes/survey.h"

#include <volumex-gtk.h>

#define VIEWER_TYPE_MEASURE_PAGE (viewer_measure_page_get_type())
G_DECLARE_FINAL_TYPE(ViewerMeasurePage, viewer_measure_page, VIEWER, MEASURE_PAGE, GtkBox)

/* It sets the tool of @view. @straightened is shown a curve when the user asks for that. */
ViewerMeasurePage *viewer_measure_page_new(VlxVolumeView *view, VlxSliceView *straightened);

/* The volume whose value over time is shown, if it is a series. */
void viewer_measure_page_set_volume(ViewerMeasurePage *self, VlxVolume *volume);
ViewerQuestion viewer_measure_page_get_time_question(ViewerMeasurePage *self);

/* Removes the measurements, as one step to undo. */
void viewer_measure_page_clear(ViewerMeasurePage *self);

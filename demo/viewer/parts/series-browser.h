/* The series of a study, each with a thumbnail. It emits "open" with the VlxSeries that is clicked,
 * and "add-series" with one that is to be shown over the others. */
#pragma once

#include <volumex-gtk.h>

#define VIEWER_TYPE_SERIES_BROWSER (viewer_series_browser_get_type())
G_DECLARE_FINAL_TYPE(ViewerSeriesBrowser, viewer_series_browser, VIEWER, SERIES_BROWSER, GtkBox)

/* @study has VlxSeries, and may be NULL. The browser shows itself if there are several. */
void viewer_series_browser_set_study(ViewerSeriesBrowser *self, GPtrArray *study);
/* Marks the series with these ids as shown, and no others. */
void viewer_series_browser_mark(ViewerSeriesBrowser *self, const char *const *ids);

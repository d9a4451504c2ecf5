/* One series in the browser. It emits "add-series" for its + button, and "thumbnail-wanted", with a
 * size in pixels, whenever it is drawn and has none. */
#pragma once

#include <volumex-gtk.h>

#define VIEWER_TYPE_SERIES_CARD (viewer_series_card_get_type())
G_DECLARE_FINAL_TYPE(ViewerSeriesCard, viewer_series_card, VIEWER, SERIES_CARD, GtkListBoxRow)

/* @place is the series' own in its study. */
GtkWidget *viewer_series_card_new(VlxSeries *series, guint place);
VlxSeries *viewer_series_card_get_series(ViewerSeriesCard *self);
/* Scans come first, then overlays, labels, and what cannot be read. */
int viewer_series_card_compare(ViewerSeriesCard *a, ViewerSeriesCard *b);

/* @picture is NULL if none could be made. */
void viewer_series_card_set_thumbnail(ViewerSeriesCard *self, VlxBuffer *picture);
void viewer_series_card_set_shown(ViewerSeriesCard *self, gboolean shown);

/* The browser of a study's series, and the bar that plays a time series. */
#pragma once

#include "parts/parts.h"

typedef struct ViewerSeries ViewerSeries;

ViewerSeries *viewer_series_new(ViewerParts *parts);

/* Lists the series of a source that could not be opened, unless others are listed. */
void viewer_series_offer(ViewerSeries *self, ViewerSource *source);

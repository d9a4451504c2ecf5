/* A VlxSeries is the public face of one entry of a catalog. */
#pragma once

#include "io/catalog/vlx-catalog-private.h"
#include "io/catalog/vlx-series.h"
#include "io/vlx-origin-private.h"
#include "io/volume/vlx-load-private.h"

/* The VlxSeries of what @load has found in @origin, whether or not it was then read. */
GPtrArray *vlx_series_list_new(VlxOrigin *origin, const VlxLoad *load);
const VlxEntry *vlx_series_get_entry(VlxSeries *self);
/* It leads to the series with no search. */
VlxOrigin *vlx_series_get_origin(VlxSeries *self);

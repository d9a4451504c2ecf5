/* Fetches the objects of a store from a web server. */
#pragma once

#include "io/zarr/vlx-fetch-private.h"

/* Fails if this build or this computer has no libsoup. */
gboolean vlx_http_check(GError **error);
/* With retries and time-outs. */
gboolean vlx_http_fetch(GUri *uri, VlxByteRange range, GCancellable *cancellable,
                        VlxFetched *fetched, GError **error);

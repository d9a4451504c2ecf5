/* Takes the noise out of a path-traced picture. Both denoisers change its colours in place. */
#pragma once

#include "render/trace/vlx-traced-picture-private.h"

#include <gio/gio.h>

/* A modest edge-aware filter, which smooths the coverage too. */
gboolean vlx_denoise_by_filter(VlxTracedPicture *picture, GCancellable *cancellable,
                               GError **error);

/* With Open Image Denoise if it is installed, and else with the filter. */
gboolean vlx_denoise(VlxTracedPicture *picture, GCancellable *cancellable, GError **error);

/* Big allocations, which may fail, and the limits on sizes. */
#pragma once

#include "vlx-common.h"

#define VLX_MAX_VOLUME_SIDE 65535
#define VLX_MAX_PICTURE_SIDE 16384
#define VLX_MAX_TRIANGLES 100000000

/* Whether @count items of @size bytes could be held at all, without allocating them. */
gboolean vlx_check_allocation(guint64 count, guint64 size, GError **error);

/* Zeroed memory for g_free(), or NULL with VLX_ERROR_TOO_LARGE. */
gpointer vlx_try_alloc(guint64 count, guint64 size, GError **error);

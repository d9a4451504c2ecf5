/* A temporary file that has no name, so nothing is left of it however the program ends. One thread
 * at a time appends to it, and any may read. */
#pragma once

#include "base/vlx-common.h"

typedef struct VlxSpool VlxSpool;

VlxSpool *vlx_spool_new(GError **error);
void vlx_spool_unref(VlxSpool *self);

guint64 vlx_spool_get_size(VlxSpool *self);
gboolean vlx_spool_append(VlxSpool *self, const guint8 *bytes, gsize size, GError **error);
/* A stream that can seek, and that keeps @self alive. */
GFileInputStream *vlx_spool_open(VlxSpool *self, guint64 start, guint64 size);

/* The readings of one file's frames and channels. After the first, a format goes on from what it
 * kept, such as a parsed header and a decoder that stands at the next frame. So stepping forward
 * costs one decode in all. A file that has changed on disk is read anew. */
#pragma once

#include "io/vlx-origin-private.h"
#include "io/volume/vlx-load-private.h"

typedef struct VlxSession VlxSession;

/* @reads_all says that every frame or channel is going to be asked for. */
VlxSession *vlx_session_new(VlxOrigin *origin, const char *series, gboolean reads_all);
VlxSession *vlx_session_ref(VlxSession *self);
void vlx_session_unref(VlxSession *self);
G_DEFINE_AUTOPTR_CLEANUP_FUNC(VlxSession, vlx_session_unref)

gboolean vlx_session_reads(VlxSession *self, VlxOrigin *origin, const char *series);

/* On any thread. @load is new but for its run and what it asks for, and is left with what else the
 * file holds. The error names the file. The buffer is empty if the load has a `store_image`. */
VlxBuffer *vlx_session_read(VlxSession *self, VlxLoad *load, GError **error);

/* The readings of one file's frames and channels. After the first, a format goes on from what it
 * kept, such as a parsed header and a decoder that stands at the next frame. So stepping forward
 * costs one decode in all. A file that has changed on disk is read anew. */
#pragma once

#include "io/vlx-origin-private.h"
#include "io/volume/vlx-load-private.h"

/* Decoded data that a format may keep in memory for later frames: a little always, and more once
 * frames are being stepped through. */
#define VLX_SPARE_BYTES ((guint64)32 << 20)
#define VLX_STEPPING_BYTES ((guint64)1 << 30)

/* @reads_all says that every frame or channel is going to be asked for. */
VlxSession *vlx_session_new(VlxOrigin *origin, const char *series, gboolean reads_all);
VlxSession *vlx_session_ref(VlxSession *self);
void vlx_session_unref(VlxSession *self);
G_DEFINE_AUTOPTR_CLEANUP_FUNC(VlxSession, vlx_session_unref)

gboolean vlx_session_reads(VlxSession *self, VlxOrigin *origin, const char *series);

/* On any thread. @load is new but for its run and what it asks for, and is left with what else the
 * file holds. The error names the file. The buffer is empty if the load has a `store_image`. */
VlxBuffer *vlx_session_read(VlxSession *self, VlxLoad *load, GError **error);

/* The rest is for formats, while they read. */

/* Reads another frame or channel into @load, which already has the matrix, the scale, the series
 * and the displays of the first reading. FALSE with no error has the file read from its start. */
typedef gboolean (*VlxResumeFunc)(gpointer state, VlxLoad *load, GError **error);

/* Whether there is a session, and something else in the file that it may ask for. */
gboolean vlx_load_may_go_on(const VlxLoad *load);
void vlx_session_keep(VlxSession *self, VlxResumeFunc resume, gpointer state, GDestroyNotify free);

/* Whether the load's file can be opened again, which a stream or a pipe cannot. */
gboolean vlx_session_can_reopen(VlxSession *self);
/* VLX_SPARE_BYTES or VLX_STEPPING_BYTES. */
guint64 vlx_session_get_room(VlxSession *self);

/* Remembers a file or a folder as it is now. The session itself looks at one that matters @always
 * ahead of each reading; for any other, the format asks when it needs the file. */
void vlx_session_note(VlxSession *self, GFile *file, gboolean always);
gboolean vlx_session_is_unchanged(VlxSession *self, GFile *file);

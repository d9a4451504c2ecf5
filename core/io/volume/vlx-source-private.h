/* Bytes from a file or a stream, buffered and perhaps decompressed. Large reads go straight to the
 * caller's memory. */
#pragma once

#include "base/vlx-job-private.h"
#include "io/volume/vlx-decoder-private.h"

#define VLX_UNKNOWN_SIZE G_MAXUINT64

typedef struct VlxSource VlxSource;

VlxSource *vlx_source_new(GInputStream *stream, VlxRun *run);
VlxSource *vlx_source_open(GFile *file, VlxRun *run, GError **error);
/* What is left of @parent, decompressed. It keeps @parent alive. */
VlxSource *vlx_source_decode(VlxSource *parent, VlxCodec codec, GError **error);
VlxSource *vlx_source_ref(VlxSource *self);
void vlx_source_unref(VlxSource *self);
G_DEFINE_AUTOPTR_CLEANUP_FUNC(VlxSource, vlx_source_unref)

/* For a source that outlives the run that made it; @run may be NULL while it rests. */
void vlx_source_set_run(VlxSource *self, VlxRun *run);
/* Whether it reads a file as it is, and so costs nothing to open again at any position. */
gboolean vlx_source_is_plain_file(VlxSource *self);

/* The compression that the next bytes show. */
VlxCodec vlx_source_sniff(VlxSource *self);
gboolean vlx_source_is_decoded(VlxSource *self);

/* The next bytes, up to 64 KiB, left unread. *@size is less than was asked only at the end. */
const guint8 *vlx_source_peek(VlxSource *self, gsize *size, GError **error);
/* *@got is less than @size only at the end. */
gboolean vlx_source_read_some(VlxSource *self, gpointer out, gsize size, gsize *got,
                              GError **error);
/* For these two, an early end is an error. */
gboolean vlx_source_read(VlxSource *self, gpointer out, gsize size, GError **error);
gboolean vlx_source_skip(VlxSource *self, guint64 size, GError **error);
/* Reads up to @limit bytes and forgets them. Reaching the end verifies a checksum. */
gboolean vlx_source_drain(VlxSource *self, guint64 limit, guint64 *count, GError **error);
/* The next word of text, where commas and semicolons count as white space; empty at the end. */
gboolean vlx_source_read_word(VlxSource *self, char *word, gsize room, GError **error);
/* A line as UTF-8 without its ending. NULL at the end, or with an error past the limit on headers.
 */
char *vlx_source_read_line(VlxSource *self, GError **error);

guint64 vlx_source_tell(VlxSource *self);
/* The bytes that are left, or VLX_UNKNOWN_SIZE. */
guint64 vlx_source_left(VlxSource *self);
/* The most that can be left, however well it is compressed. */
guint64 vlx_source_most_left(VlxSource *self);

/* Moves what is left into memory, if that is the only way to seek in it and know its size. */
gboolean vlx_source_make_seekable(VlxSource *self, GError **error);
gboolean vlx_source_seek(VlxSource *self, guint64 position, GError **error);

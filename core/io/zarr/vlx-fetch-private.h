/* A request for bytes of a store's object, and its answer, which are the same for a folder and a
 * server. */
#pragma once

#include "base/vlx-error-private.h"

typedef enum {
  VLX_BYTES_WHOLE, /* an object of more than `size` bytes is an error */
  VLX_BYTES_FROM_START,
  VLX_BYTES_LAST, /* the last `size` bytes */
} VlxByteRangeKind;

typedef struct {
  VlxByteRangeKind kind;
  guint64 offset, size;
} VlxByteRange;

/* What tells one state of an object from another. */
typedef struct {
  guint64 size;  /* G_MAXUINT64 if a server does not say */
  guint64 stamp; /* a hash of its date or its entity tag */
} VlxObjectState;

typedef struct {
  GBytes *bytes; /* of the range; NULL if there is no such object */
  GBytes *whole; /* all of the object, if a server sent that in place of the range */
  VlxObjectState state;
} VlxFetched;

void vlx_fetched_clear(VlxFetched *self);
G_DEFINE_AUTO_CLEANUP_CLEAR_FUNC(VlxFetched, vlx_fetched_clear)

/* The errors that both kinds of store give. They return FALSE. */
gboolean vlx_fetch_refuse_size(guint64 limit, GError **error);
gboolean vlx_fetch_refuse_range(GError **error);

/* Where @range starts in an object of @size bytes. FALSE, with an error, if it does not lie in it. */
gboolean vlx_byte_range_locate(VlxByteRange range, guint64 size, guint64 *start, GError **error);

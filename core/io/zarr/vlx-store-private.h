/* Where the objects of a Zarr store are: the files below a folder, or the resources below a URL.
 * A store never changes, and any number of threads may fetch from it at once. */
#pragma once

#include "base/vlx-error-private.h"

typedef struct VlxStore VlxStore;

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

/* Whether @location starts with http:// or https://. */
gboolean vlx_is_web_address(const char *location);

/* @location is a folder's path or a URL. Nothing is read yet. */
VlxStore *vlx_store_new(const char *location, GError **error);
VlxStore *vlx_store_ref(VlxStore *self);
void vlx_store_unref(VlxStore *self);
G_DEFINE_AUTOPTR_CLEANUP_FUNC(VlxStore, vlx_store_unref)

gboolean vlx_store_is_remote(const VlxStore *self);

/* The prefix of the keys of a group or an array, which ends in a slash, from that of its parent (""
 * for
 * the root) and a @path in the parent's metadata. A path that would leave the store is an error. */
char *vlx_store_descend(const VlxStore *self, const char *parent, const char *path, GError **error);

/* Only "no such file" and HTTP's 404 mean that an object is missing. Any other fault is an error,
 * and so is a range that the object does not have. The error names the key. */
gboolean vlx_store_fetch(VlxStore *self, const char *key, VlxByteRange range,
                         GCancellable *cancellable, VlxFetched *fetched, GError **error);

/* The errors that both kinds of store give. They return FALSE. */
gboolean vlx_store_refuse_size(guint64 limit, GError **error);
gboolean vlx_store_refuse_range(GError **error);

/* Where @range starts in an object of @size bytes. FALSE, with an error, if it does not lie in it. */
gboolean vlx_byte_range_locate(VlxByteRange range, guint64 size, guint64 *start, GError **error);

/* vlx-http.c */

gboolean vlx_http_check(GError **error);
/* With retries and time-outs. */
gboolean vlx_http_fetch(GUri *uri, VlxByteRange range, GCancellable *cancellable,
                        VlxFetched *fetched, GError **error);

/* Where the objects of a Zarr store are: the files below a folder, or the resources below a URL.
 * A store never changes, and any number of threads may fetch from it at once. */
#pragma once

#include "base/vlx-error-private.h"
#include "io/zarr/vlx-fetch-private.h"

typedef struct VlxStore VlxStore;

/* Whether @location starts with http:// or https://. */
gboolean vlx_is_web_address(const char *location);

/* @location is a folder's path or a URL. Nothing is read yet. */
VlxStore *vlx_store_new(const char *location, GError **error);
VlxStore *vlx_store_ref(VlxStore *self);
void vlx_store_unref(VlxStore *self);
G_DEFINE_AUTOPTR_CLEANUP_FUNC(VlxStore, vlx_store_unref)

gboolean vlx_store_is_remote(const VlxStore *self);

/* The prefix of the keys of a group or an array, which ends in a slash. @parent is the prefix of its
 * parent, which is "" for the root, and @path is from the parent's metadata. A path that would leave
 * the store is an error. */
char *vlx_store_descend(const VlxStore *self, const char *parent, const char *path, GError **error);

/* Only "no such file" and HTTP's 404 mean that an object is missing. Any other fault is an error,
 * and so is a range that the object does not have. The error names the key. */
gboolean vlx_store_fetch(VlxStore *self, const char *key, VlxByteRange range,
                         GCancellable *cancellable, VlxFetched *fetched, GError **error);

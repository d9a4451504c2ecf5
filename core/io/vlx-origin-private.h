/* Where a reader's bytes come from: a path, a file or a stream. An origin never changes, so workers
 * share it. */
#pragma once

#include "io/volume/vlx-source-private.h"

typedef struct VlxOrigin VlxOrigin;
typedef struct VlxCatalog VlxCatalog;

/* Just one of the three is given. */
VlxOrigin *vlx_origin_new(const char *path, GFile *file, GInputStream *stream);
/* @origin, known to hold @catalog, so that it is not searched again. @catalog may be NULL. */
VlxOrigin *vlx_origin_new_known(VlxOrigin *origin, VlxCatalog *catalog);
/* NULL, with an error, for NULL. */
VlxOrigin *vlx_origin_ref(VlxOrigin *self, GError **error);
void vlx_origin_unref(VlxOrigin *self);
G_DEFINE_AUTOPTR_CLEANUP_FUNC(VlxOrigin, vlx_origin_unref)

/* These three take NULL. A path has a file too. */
const char *vlx_origin_get_path(VlxOrigin *self);
GFile *vlx_origin_get_file(VlxOrigin *self);
GInputStream *vlx_origin_get_stream(VlxOrigin *self);
/* For messages. */
const char *vlx_origin_get_name(VlxOrigin *self);
VlxCatalog *vlx_origin_get_catalog(VlxOrigin *self);
/* Whether it is no pipe, and no stream that cannot seek. */
gboolean vlx_origin_can_reread(VlxOrigin *self, VlxRun *run);

/* Calls @func with the bytes from their start. */
typedef gboolean (*VlxOriginFunc)(VlxSource *source, gpointer data, GError **error);
gboolean vlx_origin_read(VlxOrigin *self, VlxRun *run, VlxOriginFunc func, gpointer data,
                         GError **error);
/* Calls @func, with no source, to go on with one that it kept from its last reading. FALSE with no
 * error if the origin is a stream that has since been moved, or read for other @data. */
gboolean vlx_origin_read_on(VlxOrigin *self, VlxOriginFunc func, gpointer data, GError **error);
/* As vlx_file_read(). */
GBytes *vlx_origin_read_all(VlxOrigin *self, gsize limit, VlxRun *run, GError **error);

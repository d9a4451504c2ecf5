/* Where a reader's bytes come from: its `path`, `file` and `stream` properties, of which the one
 * that was set last counts. An origin never changes, so workers share it. */
#pragma once

#include "io/volume/vlx-source-private.h"

typedef struct VlxOrigin VlxOrigin;

/* The ids of the three properties; a class numbers its own from the last. */
enum {
  VLX_PROP_PATH = 1,
  VLX_PROP_FILE,
  VLX_PROP_STREAM,
  VLX_PROP_AFTER_ORIGIN
};

void vlx_origin_install(GObjectClass *klass);
/* @self is NULL while nothing is set. */
void vlx_origin_get(VlxOrigin *self, guint id, GValue *value);
/* Notifies @owner's properties and returns TRUE, if the value is a new one. */
gboolean vlx_origin_set(VlxOrigin **self, GObject *owner, guint id, const GValue *value);

/* NULL, with an error, for NULL. */
VlxOrigin *vlx_origin_ref(VlxOrigin *self, GError **error);
void vlx_origin_unref(VlxOrigin *self);

const char *vlx_origin_get_path(VlxOrigin *self);
GFile *vlx_origin_get_file(VlxOrigin *self);
/* For messages. */
const char *vlx_origin_get_name(VlxOrigin *self);

/* Calls @func with the bytes from their start. */
typedef gboolean (*VlxOriginFunc)(VlxSource *source, gpointer data, GError **error);
gboolean vlx_origin_read(VlxOrigin *self, VlxRun *run, VlxOriginFunc func, gpointer data,
                         GError **error);

/* What a reader of volumes tells of the file that it last read: the read-only properties `frames`
 * and `channels`, and the list of series. */
#pragma once

#include "io/volume/vlx-load-private.h"

/* Starts as all zeros. */
typedef struct {
  guint frames, channels;
  GPtrArray *series_ids, *series_descriptions;
} VlxContents;

void vlx_contents_clear(VlxContents *self);

/* The properties get the ids from @first_id on, and are read by @index, which counts from there. */
void vlx_contents_install(GObjectClass *klass, guint first_id);
void vlx_contents_get_property(const VlxContents *self, guint index, GValue *value);

/* Notifies the properties of @owner that change. */
void vlx_contents_take(VlxContents *self, const VlxLoad *load, GObject *owner);
/* For a reading that failed. */
void vlx_contents_take_series(VlxContents *self, const VlxLoad *load);

const char *const *vlx_contents_get_series_ids(const VlxContents *self);
/* NULL if there is no such series. */
const char *vlx_contents_describe_series(const VlxContents *self, const char *id);

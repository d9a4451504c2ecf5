/* The bytes behind a buffer. Only VlxBuffer uses these calls; workers use vlx-voxels-private.h. */
#pragma once

#include "model/vlx-voxels-private.h"

/* The buffer's own state, which is never locked. */
const VlxVoxels *vlx_buffer_peek(VlxBuffer *self);

/* Takes over @bytes. Unless they are @ours, the first edit copies them. */
VlxStorage *vlx_storage_new(GBytes *bytes, gboolean ours);

/* Bytes that will never change: an edit while they are held copies the storage. */
GBytes *vlx_storage_export(VlxStorage *self);

/* @packed holds the voxels of @region, laid out as @voxels are. */
gboolean vlx_storage_edit(const VlxVoxels *voxels, const VlxRegion *region, GBytes *packed,
                          GError **error);
gboolean vlx_storage_is_edited(VlxStorage *self);

/* One stored value, with queued edits taken into account. Never waits for a frame. */
double vlx_storage_peek(const VlxVoxels *voxels, gsize x, gsize y, gsize z, guint component);

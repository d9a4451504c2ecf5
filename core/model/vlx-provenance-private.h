/* Which file some data was read from, and how, so that a scene can name the file in place of the
 * data. It never changes once it is shared, and goes with the first edit of the data. */
#pragma once

#include "model/vlx-voxels-private.h"

typedef struct VlxProvenance {
  char *path;        /* absolute */
  guint64 stamp;     /* of the file's size and date when it was read */
  GVariant *options; /* a{sv}: what the reader was asked for; may be NULL */
  GStrv patient;     /* the names and the id in its header, which no scene may hold; may be NULL */
  VlxVoxels as_read; /* of a buffer: its matrix, scale and notes, with no storage */
  guint64 digest;    /* of a sequence: the fingerprint of all its frames */
} VlxProvenance;

/* For the caller to fill. */
VlxProvenance *vlx_provenance_new(void);
/* These two take NULL. */
VlxProvenance *vlx_provenance_ref(VlxProvenance *self);
void vlx_provenance_unref(VlxProvenance *self);
G_DEFINE_AUTOPTR_CLEANUP_FUNC(VlxProvenance, vlx_provenance_unref)

/* NULL for voxels that were made or edited in memory. */
VlxProvenance *vlx_storage_ref_provenance(VlxStorage *self);
void vlx_storage_set_provenance(VlxStorage *self, VlxProvenance *provenance);

/* A hash of 64 bits that runs at the speed of memory, to tell changed data. Files hold it, so it
 * must never change. It goes on from @hash, which may start as 0. */
guint64 vlx_fingerprint_bytes(guint64 hash, gconstpointer data, gsize size);
/* Of the voxels of @buffer, with the matrix and the scale of @placed, or with NULL its own. */
guint64 vlx_fingerprint_buffer(VlxBuffer *buffer, const VlxVoxels *placed);

/* The chunks of a pyramid that are in memory, and the threads that read the others.
 *
 * Voxels are asked for by starting a load, which is a box to fill. Each chunk is copied into the
 * loads that wait for it as it arrives, so a load needs no room in the cache, and one chunk is
 * never read twice at once. A chunk that no load waits for any longer is cancelled. */
#pragma once

#include "model/source/vlx-pyramid-private.h"

typedef struct VlxChunkCache VlxChunkCache;
typedef struct VlxBoxLoad VlxBoxLoad;

VlxChunkCache *vlx_chunk_cache_new(VlxPyramid *pyramid);
void vlx_chunk_cache_free(VlxChunkCache *self);

/* Cancels the reads that are under way, and waits until there is no reader. */
void vlx_chunk_cache_stop(VlxChunkCache *self);

/* Counts memory that is held elsewhere, or with a negative number is no longer. The chunks get what
 * that leaves of the budget. */
void vlx_chunk_cache_charge(VlxChunkCache *self, gint64 bytes);

/* The stored value of one voxel, if its chunk is in memory. */
gboolean vlx_chunk_cache_peek(VlxChunkCache *self, guint level, guint frame, const gint64 voxel[3],
                              double *value);

/* The first are read first. */
typedef enum {
  VLX_URGENCY_OVERVIEW,
  VLX_URGENCY_SLICE,
  VLX_URGENCY_BULK,
  VLX_N_URGENCIES,
} VlxUrgency;

typedef struct {
  guint level, frame;
  VlxVoxelBox box; /* not empty, and within the level */
  VlxUrgency urgency;

  /* Unless @normal is 0, only the chunks that hold a voxel v with @near ≤ normal · v ≤ @far are
   * read. The rest of the box stays 0. */
  VlxVec3 normal;
  double near, far;
} VlxWant;

gboolean vlx_pyramid_has_cached(VlxPyramid *self, const VlxWant *want);

/* The chunks in the middle of the box are read first. NULL if there is no memory for it. */
VlxBoxLoad *vlx_box_load_start(VlxPyramid *pyramid, const VlxWant *want, GError **error);
/* Gives up what is still to come. */
void vlx_box_load_free(VlxBoxLoad *self);
G_DEFINE_AUTOPTR_CLEANUP_FUNC(VlxBoxLoad, vlx_box_load_free)

/* Waits, and hands the voxels over, unlocked. After a cancellation the load goes on, and may be
 * waited for again. */
gboolean vlx_box_load_finish(VlxBoxLoad *self, GCancellable *cancellable, VlxVoxels *out,
                             GError **error);

/* Starts a load and finishes it. */
gboolean vlx_pyramid_read(VlxPyramid *self, const VlxWant *want, GCancellable *cancellable,
                          VlxVoxels *out, GError **error);

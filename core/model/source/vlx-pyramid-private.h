/* A source as pictures use it: its levels, its overview, and what is in memory of the rest.
 *
 * Where the coarsest level that a source stores is too large, coarser ones are made from it as they
 * are read. They are numbered on from the stored ones. Any thread may use a pyramid, for as long as
 * it holds the source. */
#pragma once

#include "model/source/vlx-source-private.h"
#include "model/source/vlx-voxel-box-private.h"
#include "model/time/vlx-overview-private.h"

#define VLX_MOST_MADE_LEVELS 72 /* each halves at least one of three sides of 2²⁴ */
#define VLX_GRADIENT_BYTES 4    /* for each voxel that is lit */

typedef struct {
  VlxVoxelBox box;  /* all its voxels */
  gint64 chunk[3];  /* what is read and cached at once */
  VlxAffine matrix; /* from a voxel's centre to the world */
} VlxLevel;

typedef struct VlxPyramid {
  VlxVolumeSource *source; /* which owns it */
  const VlxSourceFacts *facts;
  guint64 serial;
  guint n_levels;
  guint overview;       /* the level that a volume has as its buffer */
  gboolean is_sketched; /* the overview comes from a sample of the chunks, and not from all */
  VlxLevel levels[VLX_MAX_LEVELS + VLX_MOST_MADE_LEVELS];

  int is_closed; /* atomic */
  struct VlxChunkCache *cache;
  struct VlxPartShelf *shelf;
  struct VlxLoadedOverview *loaded; /* atomic; set once */
} VlxPyramid;

/* vlx-volume-source.c. It settles the source. NULL if that has no level. */
VlxPyramid *vlx_volume_source_get_pyramid(VlxVolumeSource *self, GError **error);

/* vlx-pyramid.c */

VlxPyramid *vlx_pyramid_new(VlxVolumeSource *source);
void vlx_pyramid_free(VlxPyramid *self);

/* The chunks that hold @box, by their place in the level's grid of chunks; and one such's voxels. */
VlxVoxelBox vlx_level_chunks_of(const VlxLevel *self, const VlxVoxelBox *box);
VlxVoxelBox vlx_level_chunk_box(const VlxLevel *self, const gint64 place[3]);

/* The voxels whose centres lie within @margin of @bounds, which are in the level's coordinates, and
 * the next ones beyond, as far as the level has them. Empty if @bounds miss the level. */
VlxVoxelBox vlx_level_box_around(const VlxLevel *self, const VlxBounds *bounds, double margin);

/* Whether @box can be read in a reasonable time. That of a made level takes reading all the stored
 * voxels that it covers. */
gboolean vlx_pyramid_can_afford(const VlxPyramid *self, guint level, const VlxVoxelBox *box);

/* Takes over @data, which holds @box. @out is unlocked. */
void vlx_pyramid_wrap(const VlxPyramid *self, guint level, const VlxVoxelBox *box, gpointer data,
                      VlxVoxels *out);

/* vlx-chunk-read.c. The voxels of @box, or one that stands for them all. */
GBytes *vlx_pyramid_read_chunk(const VlxPyramid *self, guint level, guint frame,
                               const VlxVoxelBox *box, GCancellable *cancellable, GError **error);

/* vlx-pyramid-overview.c */

typedef struct VlxLoadedOverview {
  VlxVoxels first;     /* frame 0; unlocked */
  VlxOverview summary; /* of a few frames */
} VlxLoadedOverview;

/* The first waits for it, and the second gives NULL unless it is there. */
const VlxLoadedOverview *vlx_pyramid_load(VlxPyramid *self, GCancellable *cancellable,
                                          GError **error);
const VlxLoadedOverview *vlx_pyramid_peek_overview(VlxPyramid *self);
void vlx_loaded_overview_free(VlxLoadedOverview *self);

/* The overview of any frame. */
VlxBuffer *vlx_pyramid_read_overview(VlxPyramid *self, guint frame, GCancellable *cancellable,
                                     GError **error);

/* The values or the labels of one source, read along the rows of a slice.
 *
 * The picture is cut into tiles, and a slab into depths too, until the box of voxels around each
 * piece is small. One box after another is loaded and sampled as an ordinary volume. So a slice can
 * be as fine as its pixels however small the budget, and however oblique or thick it is. */
#pragma once

#include "model/source/vlx-chunk-cache-private.h"
#include "model/source/vlx-streamer-private.h"
#include "model/source/vlx-supply-private.h"
#include "slice/vlx-sampler-private.h"

#include <pthread.h>

#define VLX_NO_LEVEL G_MAXUINT8

/* An atomic GRcBox, which holds the source. */
typedef struct {
  VlxStream stream;
  VlxStreamKind kind;
  guint level; /* that is wanted */
  int width, height;
  VlxSliceRow *rows;
  VlxSlab slab; /* whose thickness is 0 for labels */
  VlxFilter filter;

  pthread_mutex_t lock; /* for all that follows */
  guint32 *pixels;      /* real values as floats; or labels, as floats or as 32-bit integers */
  guint8 *levels;       /* that each pixel is from, or VLX_NO_LEVEL if from none but the overview */
  guint finest;         /* of those */
  gboolean has_overview; /* where it has no level */
  gboolean is_limited;   /* some of it would take too long to read */
} VlxSliceImage;

/* Columns from @left up to @right, in rows from @top up to @bottom. */
typedef struct {
  int left, top, right, bottom;
} VlxSliceTile;

/* vlx-slice-image.c */

/* It has no pixels until vlx_slice_image_start(). NULL if the overview is all that is needed. */
VlxSliceImage *vlx_slice_image_new(const VlxReslice *slice, const VlxStream *stream,
                                   VlxStreamKind kind, VlxFilter filter);
void vlx_slice_image_unref(VlxSliceImage *self);
G_DEFINE_AUTOPTR_CLEANUP_FUNC(VlxSliceImage, vlx_slice_image_unref)

/* Whether the two would come to hold the same. */
gboolean vlx_slice_image_equal(const VlxSliceImage *a, const VlxSliceImage *b);

gboolean vlx_slice_image_start(VlxSliceImage *self, GError **error);

/* Fills the pixels that have no level yet from @overview, which is locked. */
void vlx_slice_image_fall_back(VlxSliceImage *self, const VlxVoxels *overview);

/* Whether all of @tile is from @level or a finer one. */
gboolean vlx_slice_image_is_as_fine(VlxSliceImage *self, const VlxSliceTile *tile, guint level);

/* A copy of the pixels as they are, locked, for VlxReslice. Returns their coarsest level. */
guint vlx_slice_image_copy(VlxSliceImage *self, VlxVoxels *out);

/* One tile, while its pieces are sampled. */
typedef struct {
  VlxSliceTile tile;
  gsize stride;
  float *values, *weights; /* labels are put in the first as their bits */
} VlxTileSamples;

void vlx_tile_samples_init(VlxTileSamples *self, const VlxSliceImage *image, VlxSliceTile tile);
void vlx_tile_samples_clear(VlxTileSamples *self);
/* Samples locked @voxels, at the depths of a slab from @from up to @to. */
void vlx_tile_samples_add(VlxTileSamples *self, const VlxSliceImage *image, const VlxVoxels *voxels,
                          double from, double to);
/* Gives them to the pixels that are from a coarser level. */
void vlx_tile_samples_store(VlxTileSamples *self, VlxSliceImage *image, guint level);

/* vlx-slice-tiles.c */

typedef struct {
  guint level;
  gboolean cached_only;  /* tiles that would have to wait are left out */
  VlxStreamer *streamer; /* or NULL. It is told of progress, and a failure ends only that tile */
  GQueue *unfinished;    /* gets the loads that a cancellation leaves, for the caller to free */
  GCancellable *cancellable;
} VlxSlicePass;

/* Reads the tiles that are not yet as fine as the pass, from the middle of the picture outward. */
gboolean vlx_slice_image_read(VlxSliceImage *self, const VlxSlicePass *pass, GError **error);

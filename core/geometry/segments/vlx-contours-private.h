/* Closed planar contours, as radiotherapy draws them slice by slice, turned into labels. */
#pragma once

#include "base/vlx-job-private.h"
#include "geometry/segments/vlx-painter-private.h"

/* A contour or a frame stands for a slab around its plane. These are heights along the normal. */
typedef struct {
  double height, below, above;
} VlxSlab;

typedef struct {
  guint32 label;
  gboolean exclusive; /* it toggles what it covers, even where that is no hole */
  VlxVec3 *points;    /* in the world */
  gsize count;

  /* Set by vlx_contours_sort(): */
  guint direction; /* contours that share this are parallel, and have the same normal */
  VlxVec3 normal, center;
  double area, height; /* contours in one plane have the same height */
} VlxContour;

/* vlx-contours.c */

/* An array of VlxContour, which owns their points. */
GArray *vlx_contours_new(void);
/* Drops those with no area, and sorts the rest by direction, label and height, and then from the
 * largest down. @matrix is that of the grid that they are for, and may be NULL. */
void vlx_contours_sort(GArray *self, const VlxAffine *matrix);
/* A grid around sorted contours, of which there are some, with a slice for each of their planes. */
void vlx_contours_suggest_grid(const GArray *self, guint64 size[3], VlxAffine *matrix);
/* Paints the voxels whose centres lie in the sorted contours. */
gboolean vlx_contours_paint(const GArray *self, const guint64 size[3], const VlxAffine *matrix,
                            VlxPainter *painter, VlxRun *run, GError **error);

/* vlx-slabs.c */

/* Gives planes, which come by rising height, their slabs. Neighbours meet halfway, unless planes
 * were left out between them; a slab is then about @usual thick. */
void vlx_slabs_widen(VlxSlab *slabs, gsize count, double usual);

/* vlx-contour-fill.c */

typedef struct VlxFiller VlxFiller;

VlxFiller *vlx_filler_new(const guint64 size[3], const VlxAffine *matrix, VlxPainter *painter,
                          VlxRun *run, GError **error);
void vlx_filler_free(VlxFiller *self);
G_DEFINE_AUTOPTR_CLEANUP_FUNC(VlxFiller, vlx_filler_free)
/* @contours are those of one label in one plane, from the largest down. */
gboolean vlx_filler_fill(VlxFiller *self, const VlxContour *contours, gsize count, VlxSlab slab,
                         GError **error);

/* The axis of a grid whose slices come nearest to lying across @normal. */
int vlx_find_stacking_axis(const VlxAffine *matrix, VlxVec3 normal);

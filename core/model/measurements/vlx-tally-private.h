/* Statistics of groups of voxels, such as the labels of a segmentation or the inside of a sphere.
 *
 * The caller says which group each run of voxels belongs to. The work is shared among threads in
 * fixed pieces that are merged in order, so the result does not depend on the number of threads. */
#pragma once

#include "model/vlx-voxels-private.h"

/* Neighbours in one row. */
typedef struct {
  guint32 group, x, count;
} VlxVoxelRun;

/* Fills @runs, which has room for one a voxel, with those of a row. Returns how many there are. */
typedef guint (*VlxSplitFunc)(gconstpointer data, gsize y, gsize z, VlxVoxelRun *runs);

typedef struct {
  const VlxVoxels *grid; /* locked */
  gboolean has_values;   /* FALSE if only the grid counts, as of labels that stand alone */
  VlxRegion rows;        /* those that may hold a run; its x is not used */
  guint32 n_groups;
  VlxSplitFunc split;
  gconstpointer data;

  /* NULL unless groups overlap. A run then names a list in place of a group: list i holds the
   * groups from members[starts[i]] up to members[starts[i + 1]]. */
  const guint32 *starts, *members;
} VlxGrouping;

/* Of the first component's real values. Those that are not finite count toward voxels, ml and
 * centroid only. What has no voxel to go by is NaN. */
typedef struct {
  guint64 voxels;
  double ml, minimum, maximum, mean, sd;
  VlxVec3 centroid, inside; /* in the world; the second is the group's voxel nearest the first */
} VlxTally;

/* One for each group, for g_free(). */
VlxTally *vlx_tally_groups(const VlxGrouping *grouping, GCancellable *cancellable, GError **error);

/* The voxel that holds a position along one of a grid's axes, or −1 if none does. A position on the
 * face between two, give or take rounding, belongs to the later one. */
static inline gssize
vlx_tally_voxel_at(double position, gssize size)
{
  double raised = position + (0.5 + 1e-9);

  return raised >= 0 && raised < (double)size ? (gssize)raised : -1;
}

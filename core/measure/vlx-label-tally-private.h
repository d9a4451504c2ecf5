#pragma once

#include "measure/vlx-statistics-table-private.h"

/* Adds a row to @table for each label but 0 that holds the centre of a voxel of @values. If @values
 * is empty, the labels' own voxels are counted. Both are locked, and @rows gives the names. */
gboolean vlx_tally_labels(const VlxVoxels *values, const VlxVoxels *labels, const GPtrArray *rows,
                          guint frame, VlxStatisticsTable *table, GCancellable *cancellable,
                          GError **error);

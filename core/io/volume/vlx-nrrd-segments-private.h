/* 3D Slicer's segmentations: NRRD files whose key/value pairs name segments. Segments that overlap
 * are stored in layers, which each number their labels from 1. */
#pragma once

#include "io/volume/vlx-layout-private.h"

gboolean vlx_nrrd_is_segmentation(GHashTable *pairs);

/* In place of vlx_layout_read(). It also gives @load the names and colours. */
gboolean vlx_nrrd_read_segments(GHashTable *pairs, VlxLayout *layout, VlxSource *source,
                                VlxLoad *load, GError **error);

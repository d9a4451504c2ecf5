/* Reads an image of a store into a VlxLoad: its channels' looks, its labels' names, and perhaps its
 * voxels. */
#pragma once

#include "io/catalog/vlx-catalog-private.h"
#include "io/volume/vlx-load-private.h"

gboolean vlx_zarr_read_entry(const VlxEntry *entry, VlxLoad *load, GError **error);

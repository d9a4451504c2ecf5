/* Reads the voxels of one series of a catalog. */
#pragma once

#include "io/catalog/vlx-catalog-private.h"
#include "io/volume/vlx-load-private.h"

/* Lists the series in @load, and reads the one that it asks for. */
gboolean vlx_catalog_read(VlxCatalog *self, VlxLoad *load, GError **error);

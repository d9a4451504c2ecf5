/* An OME-Zarr store as a catalog. It holds one image, or several as bioformats2raw lays them out,
 * and their label images. */
#pragma once

#include "io/catalog/vlx-catalog-private.h"
#include "io/vlx-origin-private.h"

/* The path or the URL of the store that @origin names; NULL if it names none. */
char *vlx_zarr_locate(VlxOrigin *origin);
gboolean vlx_zarr_is_store(GFile *folder);

/* The images of a store, and their label images. */
VlxCatalog *vlx_zarr_catalog_open(const char *location, VlxRun *run, GError **error);
/* The same for a store that lies in a folder, where it is called @name. */
void vlx_zarr_add_entries(VlxCatalog *catalog, GFile *store, const char *name, VlxRun *run);

/* The entries of a catalog that are not DICOM: volumes in files of their own, numbered pictures,
 * and Zarr stores. */
#pragma once

#include "io/catalog/vlx-catalog-private.h"
#include "io/catalog/vlx-folder-private.h"
#include "io/volume/vlx-load-private.h"

/* Adds what @finds has apart from DICOM, after that has been added. */
gboolean vlx_catalog_add_files(VlxCatalog *self, GFile *top, const VlxFinds *finds, VlxRun *run,
                               GError **error);
gboolean vlx_entry_read_files(const VlxEntry *self, VlxLoad *load, GError **error);
/* Whether the name of a file, in UTF-8, has a word such as "seg" or "mask". */
gboolean vlx_name_suggests_labels(const char *name);

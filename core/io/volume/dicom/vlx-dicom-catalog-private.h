/* Scans DICOM files into a catalog, and reads one of its series. */
#pragma once

#include "io/catalog/vlx-catalog-private.h"
#include "io/volume/vlx-load-private.h"

/* Scans @files into @catalog. @top is the folder that was named. */
gboolean vlx_dicom_add_files(VlxCatalog *catalog, GPtrArray *files, GFile *top, VlxLoad *load,
                             GError **error);
/* The catalog of the load's file, which @source reads, and of the DICOM files in @folder, which holds
 * that file. @folder is NULL for a stream or a pipe. */
VlxCatalog *vlx_dicom_open(VlxSource *source, GFile *folder, gboolean widely, VlxLoad *load,
                           GError **error);
gboolean vlx_dicom_read_entry(const VlxCatalog *catalog, const VlxEntry *entry, VlxLoad *load,
                              GError **error);
/* Reads one of the entry's `places`, with no regard to where it lies. */
gboolean vlx_dicom_read_place(const VlxSlicePlace *place, VlxLoad *load, GError **error);

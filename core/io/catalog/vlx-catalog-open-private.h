/* Makes the catalog of a folder, an archive, a Zarr store or a DICOM file. */
#pragma once

#include "io/catalog/vlx-catalog-private.h"
#include "io/vlx-origin-private.h"
#include "io/volume/vlx-load-private.h"

/* These tell @load of their progress, and of what they leave out. */
VlxCatalog *vlx_catalog_search(GFile *folder, VlxLoad *load, GError **error);
VlxCatalog *vlx_catalog_unpack(VlxSource *archive, VlxLoad *load, GError **error);
/* For the load's file, which @source reads, and the files beside it. A DICOMDIR stands for its whole
 * folder. */
VlxCatalog *vlx_catalog_open_dicom(VlxSource *source, gboolean widely, VlxLoad *load,
                                   GError **error);

/* NULL with no error if @origin is one file that is neither DICOM nor an archive, or if it could not
 * be read again. With @widely, labels and overlays also bring their image from a folder nearby. */
VlxCatalog *vlx_catalog_open(VlxOrigin *origin, gboolean widely, VlxRun *run, GError **error);

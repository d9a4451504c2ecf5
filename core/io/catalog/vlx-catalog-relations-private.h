/* Which series belong together. DICOM says so by a reference to a series, or by a shared frame of
 * reference. A file of labels has only its size and its name. */
#pragma once

#include "io/catalog/vlx-catalog-private.h"

/* Call this after the last entry has been added. It puts the listed entries first, and finds the
 * main entry and what each entry belongs to. */
void vlx_catalog_complete(VlxCatalog *self);

/* Of @candidates, the one that @self belongs to best; NULL if it belongs to none. */
const VlxEntry *vlx_entry_find_image(const VlxEntry *self, GPtrArray *candidates);

/* What is shown together: a scan, an emission image and a dose. Any but the first may be missing.
 */
#define VLX_N_COMPANIONS 3
typedef struct {
  const VlxEntry *values, *labels;
} VlxCompanion;

/* Fills @company so that it holds @entry. */
void vlx_catalog_gather(const VlxCatalog *self, const VlxEntry *entry,
                        VlxCompanion company[VLX_N_COMPANIONS]);

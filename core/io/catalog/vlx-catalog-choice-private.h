/* Picks the series to read. */
#pragma once

#include "io/catalog/vlx-catalog-private.h"
#include "io/volume/vlx-load-private.h"

/* The entry for the series, the units and the purpose of @load. It may be an unreadable one. */
const VlxEntry *vlx_catalog_choose(const VlxCatalog *self, const VlxLoad *load, GError **error);
/* Whether @a has the better claim. @b may be NULL. */
gboolean vlx_entry_outranks(const VlxEntry *a, const VlxEntry *b);
/* For an entry that was not asked for by its id: warns of what is left out, and refuses a mere part
 * of a series. */
gboolean vlx_catalog_check_choice(const VlxCatalog *self, const VlxEntry *entry, VlxLoad *load,
                                  GError **error);

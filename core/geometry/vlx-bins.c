#include "geometry/vlx-bins-private.h"

#include "base/vlx-error-private.h"
#include "base/vlx-memory-private.h"

#include <glib/gi18n-lib.h>

void
vlx_bins_begin(VlxBins *self, const VlxRays *rays, guint n_lists)
{
  self->columns = (rays->width + VLX_BIN - 1) / VLX_BIN;
  self->rows = (rays->height + VLX_BIN - 1) / VLX_BIN;
  if (n_lists > self->lists_held) {
    self->lists = g_renew(VlxVector, self->lists, n_lists);
    memset(self->lists + self->lists_held, 0, (n_lists - self->lists_held) * sizeof(VlxVector));
    self->lists_held = n_lists;
  }
  self->n_lists = n_lists;
  for (guint i = 0; i < n_lists; i++)
    self->lists[i].length = self->lists[i].starved = 0;
  self->items.length = 0;
}

gboolean
vlx_bins_sort(VlxBins *self, GError **error)
{
  gsize tiles = (gsize)self->columns * self->rows, total = 0;

  for (guint i = 0; i < self->n_lists; i++) {
    if (self->lists[i].starved)
      return vlx_fail(error, TOO_LARGE, _("Out of memory while placing triangles and lines"));
    total += self->lists[i].length;
  }
  if (total == 0)
    return TRUE;
  if (total >= self->items.capacity && !vlx_check_allocation(total, sizeof(guint32), error))
    return FALSE;

  /* Counted two places on, so that filling leaves each tile's start in its own place. */
  gsize *first = vlx_vector_reset(&self->first, tiles + 2, sizeof *first);
  guint32 *items = vlx_vector_reset(&self->items, total, sizeof *items);
  memset(first, 0, (tiles + 2) * sizeof *first);
  for (const VlxVector *list = self->lists; list < self->lists + self->n_lists; list++)
    for (gsize i = 0; i < list->length; i++)
      first[((const VlxBinEntry *)list->data)[i].tile + 2]++;
  for (gsize i = 2; i < tiles + 2; i++)
    first[i] += first[i - 1];
  for (const VlxVector *list = self->lists; list < self->lists + self->n_lists; list++)
    for (gsize i = 0; i < list->length; i++) {
      VlxBinEntry entry = ((const VlxBinEntry *)list->data)[i];
      items[first[entry.tile + 1]++] = entry.item;
    }
  return TRUE;
}

void
vlx_bins_clear(VlxBins *self)
{
  for (guint i = 0; i < self->lists_held; i++)
    vlx_vector_clear(&self->lists[i]);
  g_free(self->lists);
  vlx_vector_clear(&self->first);
  vlx_vector_clear(&self->items);
}

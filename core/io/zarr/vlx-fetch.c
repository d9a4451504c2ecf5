#include "io/zarr/vlx-fetch-private.h"

#include <glib/gi18n-lib.h>

void
vlx_fetched_clear(VlxFetched *self)
{
  g_clear_pointer(&self->bytes, g_bytes_unref);
  g_clear_pointer(&self->whole, g_bytes_unref);
}

gboolean
vlx_fetch_refuse_size(guint64 limit, GError **error)
{
  g_autofree char *most = g_format_size(limit);

  return vlx_fail(error, CORRUPT, _("It is too large: it cannot need more than %s"), most);
}

gboolean
vlx_fetch_refuse_range(GError **error)
{
  return vlx_fail(error, CORRUPT, _("It is truncated: the bytes that are needed lie past its end"));
}

gboolean
vlx_byte_range_locate(VlxByteRange range, guint64 size, guint64 *start, GError **error)
{
  *start = range.kind == VLX_BYTES_LAST ? size - range.size : range.offset;
  if (range.kind == VLX_BYTES_WHOLE)
    return size <= range.size || vlx_fetch_refuse_size(range.size, error);
  return (range.size <= size && *start <= size - range.size) || vlx_fetch_refuse_range(error);
}

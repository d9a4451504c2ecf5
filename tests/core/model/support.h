#pragma once

#include "common.h"

#include <volumex.h>

/* A buffer that holds one value everywhere. */
static inline VlxBuffer *
filled_buffer(gsize x, gsize y, gsize z, guint8 value)
{
  g_autoptr(GBytes) bytes =
      g_bytes_new_take(memset(g_malloc(x * y * z), value, x * y * z), x * y * z);
  return vlx_buffer_new_from_bytes(bytes, VLX_ELEMENT_TYPE_UINT8, x, y, z, 1, NULL);
}

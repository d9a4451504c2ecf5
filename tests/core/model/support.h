#pragma once

#include <volumex.h>

static inline void
count_one(guint *count)
{
  (*count)++;
}

/* Adds 1 to *@count for each emission of @signal. */
static inline void
count_signal(gpointer object, const char *signal, guint *count)
{
  g_signal_connect_swapped(object, signal, G_CALLBACK(count_one), count);
}

/* A buffer that holds one value everywhere. */
static inline VlxBuffer *
filled_buffer(gsize x, gsize y, gsize z, guint8 value)
{
  g_autoptr(GBytes) bytes =
      g_bytes_new_take(memset(g_malloc(x * y * z), value, x * y * z), x * y * z);
  return vlx_buffer_new_from_bytes(bytes, VLX_ELEMENT_TYPE_UINT8, x, y, z, 1, NULL);
}

/* Numbers in binary headers: at any alignment, and in either byte order. */
#pragma once

#include <glib.h>
#include <string.h>

/* @size is 1 to 8 bytes. */
static inline guint64
vlx_bytes_get_unsigned(const guint8 *bytes, gsize size, gboolean big_endian)
{
  guint64 value = 0;

  for (gsize i = 0; i < size; i++)
    value = value << 8 | bytes[big_endian ? i : size - 1 - i];
  return value;
}

static inline gint32
vlx_bytes_get_int32(const guint8 *bytes, gboolean big_endian)
{
  return (gint32)vlx_bytes_get_unsigned(bytes, 4, big_endian);
}

static inline float
vlx_bytes_get_float(const guint8 *bytes, gboolean big_endian)
{
  guint32 bits = vlx_bytes_get_unsigned(bytes, 4, big_endian);
  float value;

  memcpy(&value, &bits, sizeof value);
  return value;
}

static inline double
vlx_bytes_get_double(const guint8 *bytes, gboolean big_endian)
{
  guint64 bits = vlx_bytes_get_unsigned(bytes, 8, big_endian);
  double value;

  memcpy(&value, &bits, sizeof value);
  return value;
}

/* The 64-bit FNV-1a hash. */
#pragma once

#include <glib.h>

#define VLX_HASH_SEED G_GUINT64_CONSTANT(0xCBF29CE484222325)

/* Goes on from @hash, which is VLX_HASH_SEED at first. */
static inline guint64
vlx_hash_bytes(guint64 hash, gconstpointer data, gsize size)
{
  for (gsize i = 0; i < size; i++)
    hash = (hash ^ ((const guint8 *)data)[i]) * 0x100000001B3U;
  return hash;
}

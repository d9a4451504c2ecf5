/* Reads Radiance pictures (.hdr), whose pixels are RGBE: three mantissas and an exponent. */
#pragma once

#include "base/vlx-common.h"

typedef struct {
  guint width, height; /* of the picture */
  guint y;             /* from the top */
  float (*colors)[3];  /* linear, from the left */
} VlxHdrRow;

typedef void (*VlxHdrRowFunc)(const VlxHdrRow *row, gpointer data);

/* Calls @func for each row, in the file's order. */
gboolean vlx_hdr_read(GBytes *bytes, VlxHdrRowFunc func, gpointer data, GCancellable *cancellable,
                      GError **error);

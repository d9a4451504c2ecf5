/* Local majorants: for each block of a volume, a bound on the extinction anywhere in it.
 *
 * A block has one byte. Below VLX_FIRST_MAJORANT it is empty, and the byte is its distance as in
 * VlxOccupancy. From there on the byte is a small float, with three bits of mantissa, and 255
 * stands for the greatest extinction that the volume may have. */
#pragma once

#include "render/vlx-frame-private.h"

#define VLX_FIRST_MAJORANT 32
#define VLX_MAJORANT_SHIFT 20
#define VLX_MAJORANT_BIAS ((127 << 23) - (255 << VLX_MAJORANT_SHIFT)) /* gives a float's bits */

/* Starts as all zeros. */
typedef struct {
  guint8 *codes;
  guint64 serial;
  guint64 occupancy_serial; /* what it was made from */
  float densest;
} VlxMajorants;

/* @densest is the extinction for each mm that the code 255 stands for. */
gboolean vlx_majorants_update(VlxMajorants *self, const VlxPreparedVolume *volume, float densest,
                              GError **error);
void vlx_majorants_clear(VlxMajorants *self);

/* Mixes two sRGB colours in one of the colour spaces that ParaView's presets name. */
#pragma once

#include "base/vlx-math-private.h"

typedef enum {
  VLX_SPACE_RGB,
  VLX_SPACE_HSV,
  VLX_SPACE_HSV_WRAPPED, /* hues take the shorter way, even through red */
  VLX_SPACE_LAB,
  VLX_SPACE_DIVERGING,
  VLX_SPACE_STEP,
} VlxSpace;

/* The colour at the fraction @t of the way from @a to @b. All three are RGB. */
void vlx_space_mix(VlxSpace space, const double a[3], const double b[3], double t, double out[3]);
/* From CIELAB under the D65 white. Levels may be below 0. */
VlxVec3 vlx_rgb_from_lab(VlxVec3 lab);

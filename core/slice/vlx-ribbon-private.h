/* A curve with a direction across it at each point, along which a straightened view is cut.
 *
 * Those directions are a rotation-minimising frame: they turn no more than the curve makes them, so
 * the picture does not twist, nor flip where the curve changes its bend. */
#pragma once

#include "base/vlx-math-private.h"

typedef struct {
  double distance; /* mm along the curve, from its start */
  VlxVec3 point;
  VlxVec3 tangent, across; /* unit vectors, square to each other */
} VlxRibbonFrame;

/* An atomic GRcBox that never changes. */
typedef struct {
  gsize count;
  double length;
  VlxRibbonFrame frames[];
} VlxRibbon;

/* Along the line through @points. At its start the ribbon runs as near to @across as it can, or to
 * @otherwise if the curve starts that way. NULL if the line has no length. */
VlxRibbon *vlx_ribbon_new(const VlxVec3 *points, gsize count, VlxVec3 across, VlxVec3 otherwise);

/* Beyond its ends the curve goes straight on. */
VlxRibbonFrame vlx_ribbon_at(const VlxRibbon *self, double distance);

/* The frame whose cross-section holds @point; of several, the nearest. */
VlxRibbonFrame vlx_ribbon_find(const VlxRibbon *self, VlxVec3 point);

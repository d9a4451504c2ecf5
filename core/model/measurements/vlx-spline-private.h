#pragma once

#include "base/vlx-math-private.h"

/* The straight pieces that stand for the spline between two of its points. 3D Slicer measures a
 * curve over as many, so the lengths agree. */
#define VLX_SPLINE_PIECES 10

/* Appends to @path, an array of VlxVec3, the smooth curve through two or more @points. A closed one
 * ends on its first point. */
void vlx_spline_sample(const VlxVec3 *points, guint count, gboolean closed, GArray *path);

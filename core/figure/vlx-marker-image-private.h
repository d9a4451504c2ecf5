/* A marker's look, which is the same in 3D and on slices. */
#pragma once

#include "model/shapes/vlx-shape-data-private.h"

#include <cairo.h>

/* A new ARGB32 image, which may be in an error state, and which leaves out the colour's alpha. Its
 * top left corner belongs at @left, @top from the marker's place. It works on any thread. */
cairo_surface_t *vlx_marker_paint(const VlxMarkerData *marker, double scale, double *left,
                                  double *top);

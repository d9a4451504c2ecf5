/* What a slice draws with cairo, in the picture's pixels. @scale is a factor on all sizes. */
#pragma once

#include "slice/vlx-slice-layout-private.h"

#include <cairo.h>

/* The lines along which a plane cuts the surfaces. A straightened view has none. */
void vlx_slice_draw_surfaces(cairo_t *cr, const VlxSliceLayout *layout, const VlxShapes *shapes,
                             double scale);

/* The markers that are within @reach mm of the slice. */
void vlx_slice_draw_markers(cairo_t *cr, const VlxSliceLayout *layout, const VlxShapes *shapes,
                            double reach, double scale);

void vlx_slice_draw_cursor(cairo_t *cr, const VlxSliceLayout *layout, double scale);

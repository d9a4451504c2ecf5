/* Drawing over the view's picture, in an ink that shows on the scene's background. */
#pragma once

#include "volume-view/vlx-volume-view.h"

#define VLX_CANVAS_MARGIN 12.0

typedef struct {
  VlxVolumeView *view;
  cairo_t *cr;
  double width, height;
  GdkRGBA background, ink;
  gboolean rtl;
} VlxCanvas;

VlxCanvas vlx_canvas_for_view(VlxVolumeView *self, cairo_t *cr, double width, double height);
void vlx_canvas_set_color(const VlxCanvas *canvas, const GdkRGBA *color, double opacity);

/* A negative @x or @y is the gap to the right or bottom edge. A rim of the background's colour keeps
 * the text legible over the volume. */
void vlx_canvas_draw_text(const VlxCanvas *canvas, const char *text, double x, double y,
                          const GdkRGBA *color);

#pragma once

#include "model/vlx-scene.h"

#include <cairo.h>

G_BEGIN_DECLS

#define VLX_TYPE_FIGURE (vlx_figure_get_type())
VLX_API
G_DECLARE_FINAL_TYPE(VlxFigure, vlx_figure, VLX, FIGURE, GObject)

VLX_API VlxFigure *vlx_figure_new(void);
VLX_API void vlx_figure_print_text(VlxFigure *self, guint number, const char *text, double x,
                                   double y, const VlxColor *color);

VLX_API void vlx_figure_draw(VlxFigure *self, VlxScene *scene, VlxBuffer *picture, cairo_t *cr,
                             double width, double height);
VLX_API VlxBuffer *vlx_figure_apply(VlxFigure *self, VlxScene *scene, VlxBuffer *picture,
                                    double scale, GError **error);

G_END_DECLS

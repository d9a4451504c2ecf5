/* What is drawn at a place in the world, over one eye's picture: measurements, their captions and
 * the crosshair. */
#pragma once

#include "figure/vlx-ink-private.h"
#include "figure/vlx-sheet-private.h"

/* Captions that wait for everything else to be drawn, and then go where they cover least of it. */
typedef struct VlxCaptions VlxCaptions;

/* They stay within @area. */
VlxCaptions *vlx_captions_new(VlxInk *ink, VlxRect area);
void vlx_captions_free(VlxCaptions *self);
G_DEFINE_AUTOPTR_CLEANUP_FUNC(VlxCaptions, vlx_captions_free)

/* @text outlives the captions. */
void vlx_captions_add(VlxCaptions *self, const char *text, VlxColor color, double x, double y);

/* Tells of a line that captions had better not cover. */
void vlx_captions_avoid(VlxCaptions *self, double x0, double y0, double x1, double y1);
void vlx_captions_draw(VlxCaptions *self);

/* One caption on its plate, as a new ARGB32 image that may be in an error state. */
cairo_surface_t *vlx_caption_paint(const char *text, VlxColor color, double scale);

/* @area is where the picture of @sheet's eye number @eye lies, in the ink's units. */
void vlx_draw_crosshair(VlxInk *ink, VlxRect area, const VlxSheet *sheet, guint eye,
                        const VlxSceneSnapshot *scene);
void vlx_draw_measurements(VlxInk *ink, VlxRect area, const VlxSheet *sheet, guint eye,
                           const GPtrArray *measurements);

/* Text and rules over a picture. Each has a halo of the background's colour, which keeps it legible
 * where it crosses the image. It works on any thread. */
#pragma once

#include "figure/vlx-figure-private.h"

#include <pango/pangocairo.h>

#define VLX_INK_MARGIN 12.0 /* between the picture's edge and what is drawn there */

typedef struct {
  double x, y, width, height;
} VlxRect;

typedef enum {
  VLX_TEXT_PLAIN,
  VLX_TEXT_SMALL,
  VLX_TEXT_BOLD,
  VLX_TEXT_TITLE,
} VlxTextStyle;

/* Lengths are in the units of @cr, in which the font has its own size. */
typedef struct {
  cairo_t *cr;
  double width, height; /* of the picture */
  VlxColor color, halo;
  double halo_reach;
  gboolean right_to_left;
  gboolean on_pixels; /* a unit is a pixel, of a screen or an image */
  PangoFontDescription *font;
  PangoLayout *layout;
  GArray *taken; /* of VlxRect: what has been drawn, for captions to keep clear of */
} VlxInk;

void vlx_ink_init(VlxInk *self, cairo_t *cr, double width, double height,
                  const VlxFigureData *figure, VlxColor background);
void vlx_ink_clear(VlxInk *self);

static inline gboolean
vlx_color_is_light(VlxColor color)
{
  return 0.3 * color.red + 0.6 * color.green + 0.1 * color.blue > 0.55;
}

static inline void
vlx_cairo_set_color(cairo_t *cr, VlxColor color, double opacity)
{
  cairo_set_source_rgba(cr, color.red, color.green, color.blue, color.alpha * opacity);
}

/* Chooses the text for the calls below, and gives its size. Lines longer than @most_width, unless
 * that is 0, end in an ellipsis. */
VlxRect vlx_ink_set_text(VlxInk *self, const char *text, VlxTextStyle style, double most_width);

/* Draws the text with its top left corner at @x, @y. */
void vlx_ink_show_text(VlxInk *self, double x, double y, VlxColor color);

/* Strokes the current path in the ink's colour. */
void vlx_ink_stroke(VlxInk *self, double line_width);

/* The nearest place on a border between the pixels of the picture, so that rules are crisp. */
double vlx_ink_snap_x(const VlxInk *self, double x);
double vlx_ink_snap_y(const VlxInk *self, double y);

/* Where something @width wide starts, if it keeps @gap from the edge at which lines of text end. */
static inline double
vlx_ink_from_end(const VlxInk *self, double gap, double width)
{
  return self->right_to_left ? gap : self->width - gap - width;
}

static inline void
vlx_ink_take(VlxInk *self, VlxRect rect)
{
  g_array_append_val(self->taken, rect);
}

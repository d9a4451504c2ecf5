#include "figure/vlx-ink-private.h"

#include <math.h>

#define FONT_PIXELS 13.0
#define MOST_FONT_PIXELS 200.0
#define PIXELS_PER_POINT (96.0 / 72)
#define DARK_HALO 1.25    /* how far it reaches */
#define LIGHT_HALO 2.25   /* scans are dark, and dark text on them needs more */
#define STAMP_OPACITY 0.6 /* of the halo's, as about three stamps overlap */

/* Its size is in pixels. */
static PangoFontDescription *
choose_font(const char *description)
{
  PangoFontDescription *font =
      pango_font_description_from_string(description != NULL ? description : "");
  double size = (double)pango_font_description_get_size(font) / PANGO_SCALE;

  if (!pango_font_description_get_size_is_absolute(font))
    size *= PIXELS_PER_POINT;
  size = size > 0 ? CLAMP(size, 4, MOST_FONT_PIXELS) : FONT_PIXELS;
  pango_font_description_set_absolute_size(font, size * PANGO_SCALE);
  if (pango_font_description_get_family(font) == NULL)
    pango_font_description_set_family_static(font, "Sans");
  return font;
}

static gboolean
is_on_pixels(cairo_t *cr)
{
  cairo_surface_type_t type = cairo_surface_get_type(cairo_get_target(cr));
  double x = 1, y = 0;

  cairo_user_to_device_distance(cr, &x, &y);
  return x == 1 && (type == CAIRO_SURFACE_TYPE_IMAGE || type == CAIRO_SURFACE_TYPE_XLIB);
}

/* Hinted metrics would lay text out differently at each scale, and coloured fringes suit one screen
 * alone. */
static PangoLayout *
create_layout(cairo_t *cr)
{
  PangoLayout *layout = pango_cairo_create_layout(cr);
  cairo_font_options_t *options = cairo_font_options_create();

  cairo_font_options_set_antialias(options, CAIRO_ANTIALIAS_GRAY);
  cairo_font_options_set_hint_style(options, CAIRO_HINT_STYLE_SLIGHT);
  cairo_font_options_set_hint_metrics(options, CAIRO_HINT_METRICS_OFF);
  pango_cairo_context_set_font_options(pango_layout_get_context(layout), options);
  /* Glyphs go on whole units, which suits small text only while those are pixels. */
  pango_context_set_round_glyph_positions(pango_layout_get_context(layout), is_on_pixels(cr));
  cairo_font_options_destroy(options);
  return layout;
}

void
vlx_ink_init(VlxInk *self, cairo_t *cr, double width, double height, const VlxFigureData *figure,
             VlxColor background)
{
  const VlxColor black = {0, 0, 0, 1}, white = {1, 1, 1, 1};

  *self = (VlxInk){
      .cr = cr,
      .width = width,
      .height = height,
      .color = vlx_color_is_light(background) ? black : white,
      .halo = background,
      .right_to_left = figure->right_to_left,
      .on_pixels = is_on_pixels(cr),
      .font = choose_font(figure->font),
      .layout = create_layout(cr),
      .taken = g_array_new(FALSE, FALSE, sizeof(VlxRect)),
  };
  if (background.alpha < 0.5) {
    self->color = figure->ink_color;
    self->halo = vlx_color_is_light(self->color) ? black : white;
  }
  self->halo.alpha = vlx_color_is_light(self->halo) ? 0.95 : 0.7;
  self->halo_reach = vlx_color_is_light(self->halo) ? LIGHT_HALO : DARK_HALO;
  cairo_set_line_join(cr, CAIRO_LINE_JOIN_ROUND);
}

void
vlx_ink_clear(VlxInk *self)
{
  g_clear_pointer(&self->font, pango_font_description_free);
  g_clear_object(&self->layout);
  g_clear_pointer(&self->taken, g_array_unref);
}

VlxRect
vlx_ink_set_text(VlxInk *self, const char *text, VlxTextStyle style, double most_width)
{
  static const double sizes[] = {
      [VLX_TEXT_PLAIN] = 1, [VLX_TEXT_SMALL] = 0.88, [VLX_TEXT_BOLD] = 1, [VLX_TEXT_TITLE] = 1.2};
  PangoFontDescription *font = pango_font_description_copy_static(self->font);
  g_autofree char *valid = g_utf8_make_valid(text, -1);
  PangoRectangle extents;

  pango_font_description_set_absolute_size(font,
                                           pango_font_description_get_size(font) * sizes[style]);
  if (style == VLX_TEXT_BOLD || style == VLX_TEXT_TITLE)
    pango_font_description_set_weight(font, PANGO_WEIGHT_BOLD);
  pango_layout_set_font_description(self->layout, font);
  pango_font_description_free(font);
  pango_layout_set_alignment(self->layout,
                             style == VLX_TEXT_TITLE ? PANGO_ALIGN_CENTER : PANGO_ALIGN_LEFT);
  pango_layout_set_ellipsize(self->layout, PANGO_ELLIPSIZE_END);
  pango_layout_set_width(self->layout,
                         most_width != 0 ? (int)(CLAMP(most_width, 1, 1e5) * PANGO_SCALE) : -1);
  pango_layout_set_text(self->layout, valid, -1);
  pango_layout_get_pixel_extents(self->layout, NULL, &extents);
  return (VlxRect){0, 0, extents.width, extents.height};
}

/* Stroking the glyphs' outlines is slow. At a screen's scale, a view that redraws sixty times a
 * second stamps the cached glyphs around the text instead. */
static void
draw_halo(VlxInk *self, double x, double y, double opacity)
{
  cairo_t *cr = self->cr;

  if (!self->on_pixels || self->halo_reach > DARK_HALO) {
    cairo_move_to(cr, x, y);
    pango_cairo_layout_path(cr, self->layout);
    vlx_cairo_set_color(cr, self->halo, opacity);
    cairo_set_line_width(cr, 2 * self->halo_reach);
    cairo_stroke(cr);
    return;
  }
  vlx_cairo_set_color(cr, self->halo, STAMP_OPACITY * opacity);
  for (int dy = -1; dy <= 1; dy++)
    for (int dx = -1; dx <= 1; dx += dy == 0 ? 2 : 1) {
      cairo_move_to(cr, x + dx, y + dy);
      pango_cairo_show_layout(cr, self->layout);
    }
}

void
vlx_ink_show_text(VlxInk *self, double x, double y, VlxColor color)
{
  cairo_t *cr = self->cr;
  double baseline = (double)pango_layout_get_baseline(self->layout) / PANGO_SCALE;
  PangoRectangle extents;

  pango_layout_get_pixel_extents(self->layout, NULL, &extents);
  if (!(x < self->width && y < self->height && x > -extents.width && y > -extents.height))
    return;
  vlx_ink_take(self, (VlxRect){x, y, extents.width, extents.height});
  x = vlx_ink_snap_x(self, x - extents.x);
  y = vlx_ink_snap_y(self, y + baseline) - baseline;

  if (self->halo.alpha > 0)
    draw_halo(self, x, y, color.alpha);
  cairo_move_to(cr, x, y);
  vlx_cairo_set_color(cr, color, 1);
  pango_cairo_show_layout(cr, self->layout);
  cairo_new_path(cr);
}

void
vlx_ink_stroke(VlxInk *self, double line_width)
{
  cairo_t *cr = self->cr;

  vlx_cairo_set_color(cr, self->halo, 1);
  cairo_set_line_cap(cr, CAIRO_LINE_CAP_ROUND);
  cairo_set_line_width(cr, line_width + 2 * self->halo_reach);
  cairo_stroke_preserve(cr);
  vlx_cairo_set_color(cr, self->color, 1);
  cairo_set_line_cap(cr, CAIRO_LINE_CAP_BUTT);
  cairo_set_line_width(cr, line_width);
  cairo_stroke(cr);
}

static void
snap(const VlxInk *self, double *x, double *y)
{
  cairo_user_to_device(self->cr, x, y);
  *x = round(*x);
  *y = round(*y);
  cairo_device_to_user(self->cr, x, y);
}

double
vlx_ink_snap_x(const VlxInk *self, double x)
{
  double y = 0;

  snap(self, &x, &y);
  return x;
}

double
vlx_ink_snap_y(const VlxInk *self, double y)
{
  double x = 0;

  snap(self, &x, &y);
  return y;
}

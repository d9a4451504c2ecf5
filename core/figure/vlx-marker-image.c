#include "figure/vlx-marker-image-private.h"

#include <pango/pangocairo.h>

#define FONT_SIZE 14 /* pixels */
#define DOT_SIZE 9
#define MAX_SIDE 8192
#define MAX_TEXT 4096 /* characters */

static PangoLayout *
lay_out(const char *text, double size)
{
  PangoContext *context = pango_font_map_create_context(pango_cairo_font_map_get_default());
  PangoLayout *layout = pango_layout_new(context);
  PangoFontDescription *font = pango_font_description_from_string("Sans");
  g_autofree char *start = g_utf8_substring(text, 0, MIN(g_utf8_strlen(text, -1), MAX_TEXT));
  pango_font_description_set_absolute_size(font, MAX(size, 1) * PANGO_SCALE);
  pango_layout_set_font_description(layout, font);
  pango_font_description_free(font);
  pango_layout_set_text(layout, start, -1);
  g_object_unref(context);
  return layout;
}

/* Fills the path, with a rim of the opposite brightness that keeps it legible on anything. */
static void
fill_with_rim(cairo_t *cr, VlxColor color, double rim)
{
  double grey = 0.3 * color.red + 0.6 * color.green + 0.1 * color.blue > 0.25 ? 0 : 1;

  cairo_set_source_rgba(cr, grey, grey, grey, 0.7);
  cairo_set_line_width(cr, 2 * rim);
  cairo_set_line_join(cr, CAIRO_LINE_JOIN_ROUND);
  cairo_stroke_preserve(cr);
  cairo_set_source_rgb(cr, color.red, color.green, color.blue);
  cairo_fill(cr);
}

static void
paint_picture(cairo_t *cr, VlxMarkerPicture *picture, double top, double width, double height)
{
  cairo_surface_t *source =
      cairo_image_surface_create_for_data((guchar *)picture->pixels, CAIRO_FORMAT_ARGB32,
                                          picture->width, picture->height, 4 * picture->width);

  cairo_save(cr);
  cairo_translate(cr, 0, top);
  cairo_scale(cr, width / picture->width, height / picture->height);
  cairo_set_source_surface(cr, source, 0, 0);
  cairo_pattern_set_extend(cairo_get_source(cr), CAIRO_EXTEND_PAD);
  cairo_rectangle(cr, 0, 0, picture->width, picture->height);
  cairo_fill(cr);
  cairo_restore(cr);
  cairo_surface_destroy(source);
}

cairo_surface_t *
vlx_marker_paint(const VlxMarkerData *marker, double scale, double *left, double *top)
{
  VlxMarkerPicture *picture = marker->picture;
  gboolean has_text = marker->text != NULL && marker->text[0] != '\0',
           dot = !has_text && picture == NULL;
  double font_size = (marker->size > 0 ? marker->size : FONT_SIZE) * scale;
  double icon_height = 0, icon_width = 0, rim = MAX(font_size / 12, scale);
  int text_width = 0, text_height = 0;

  if (dot || picture != NULL) {
    double own = dot ? DOT_SIZE : picture->height;
    icon_height = ceil((marker->size > 0 ? marker->size : own) * scale);
    icon_width = dot ? icon_height : ceil(icon_height * picture->width / picture->height);
  }
  g_autoptr(PangoLayout) layout = has_text ? lay_out(marker->text, font_size) : NULL;
  if (has_text)
    pango_layout_get_pixel_size(layout, &text_width, &text_height);

  double text_left = icon_width + (has_text && picture != NULL ? ceil(font_size / 3) : 0);
  double height = MAX(icon_height, text_height);
  double margin = ceil(2 * rim);
  cairo_surface_t *image = cairo_image_surface_create(
      CAIRO_FORMAT_ARGB32, MIN(text_left + text_width + 2 * margin, MAX_SIDE),
      MIN(height + 2 * margin, MAX_SIDE));

  cairo_t *cr = cairo_create(image);
  cairo_translate(cr, margin, margin);
  if (picture != NULL)
    paint_picture(cr, picture, floor((height - icon_height) / 2), icon_width, icon_height);
  if (dot)
    cairo_arc(cr, height / 2, height / 2, height / 2, 0, 2 * G_PI);
  if (has_text) {
    cairo_move_to(cr, text_left, floor((height - text_height) / 2));
    pango_cairo_layout_path(cr, layout);
  }
  fill_with_rim(cr, marker->color, rim);
  cairo_destroy(cr);
  cairo_surface_flush(image);
  *left = -margin - marker->anchor_x * (cairo_image_surface_get_width(image) - 2 * margin);
  *top = -margin - marker->anchor_y * (cairo_image_surface_get_height(image) - 2 * margin);
  return image;
}

#include "volume-view/vlx-canvas-private.h"

VlxCanvas
vlx_canvas_for_view(VlxVolumeView *self, cairo_t *cr, double width, double height)
{
  GtkStyleContext *style = gtk_widget_get_style_context(GTK_WIDGET(self));
  g_autoptr(GdkRGBA) background = NULL;

  g_object_get(self, "background-color", &background, NULL);
  VlxCanvas canvas = {self,
                      cr,
                      width,
                      height,
                      *background,
                      {1, 1, 1, 1},
                      gtk_widget_get_direction(GTK_WIDGET(self)) == GTK_TEXT_DIR_RTL};
  if (background->alpha < 0.5)
    gtk_style_context_get_color(style, gtk_style_context_get_state(style), &canvas.ink);
  else if (0.3 * background->red + 0.6 * background->green + 0.1 * background->blue > 0.55)
    canvas.ink = (GdkRGBA){0, 0, 0, 1};
  return canvas;
}

void
vlx_canvas_set_color(const VlxCanvas *canvas, const GdkRGBA *color, double opacity)
{
  cairo_set_source_rgba(canvas->cr, color->red, color->green, color->blue, color->alpha * opacity);
}

void
vlx_canvas_draw_text(const VlxCanvas *canvas, const char *text, double x, double y,
                     const GdkRGBA *color)
{
  g_autoptr(PangoLayout) layout = gtk_widget_create_pango_layout(GTK_WIDGET(canvas->view), text);
  int width, height;

  pango_layout_get_pixel_size(layout, &width, &height);
  x += x < 0 ? canvas->width - width : 0;
  y += y < 0 ? canvas->height - height : 0;
  if (!(x < canvas->width && y < canvas->height && x > -width && y > -height))
    return;
  cairo_move_to(canvas->cr, x, y);
  pango_cairo_layout_path(canvas->cr, layout);
  vlx_canvas_set_color(canvas, &canvas->background, 0.6 * color->alpha);
  cairo_set_line_width(canvas->cr, 2.5);
  cairo_set_line_join(canvas->cr, CAIRO_LINE_JOIN_ROUND);
  cairo_stroke(canvas->cr);

  cairo_move_to(canvas->cr, x, y);
  vlx_canvas_set_color(canvas, color, 1);
  pango_cairo_show_layout(canvas->cr, layout);
  cairo_new_path(canvas->cr);
}

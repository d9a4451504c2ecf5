#include "view/vlx-figure-style-private.h"

void
vlx_figure_take_style(VlxFigure *figure, GtkWidget *widget)
{
  GtkStyleContext *style = gtk_widget_get_style_context(widget);
  PangoContext *context = gtk_widget_get_pango_context(widget);
  PangoFontDescription *font =
      pango_font_description_copy_static(pango_context_get_font_description(context));
  double dots_per_inch = pango_cairo_context_get_resolution(context);
  GdkRGBA color;

  /* A figure knows no screen, so it gets the size in pixels. */
  if (!pango_font_description_get_size_is_absolute(font) && dots_per_inch > 0)
    pango_font_description_set_absolute_size(font, pango_font_description_get_size(font) *
                                                       dots_per_inch / 72);

  g_autofree char *description = pango_font_description_to_string(font);
  pango_font_description_free(font);
  gtk_style_context_get_color(style, gtk_style_context_get_state(style), &color);
  g_object_set(figure, "font", description, "ink-color",
               &(VlxColor){color.red, color.green, color.blue, color.alpha}, "right-to-left",
               gtk_widget_get_direction(widget) == GTK_TEXT_DIR_RTL, NULL);
}

/* VlxVolumeView: the texts and the orientation marker, which belong to the picture. */
#include "volume-view/vlx-volume-view-private.h"

#include "volume-view/vlx-canvas-private.h"

#include <math.h>

#define MARKER_RADIUS 42.0

typedef struct {
  double x, y;
  gboolean has_color;
  GdkRGBA color;
  char *text;
} Text;

static gboolean
draw_numbered_text(gpointer number, gpointer value, gpointer data)
{
  const VlxCanvas *canvas = data;
  const Text *text = value;

  vlx_canvas_draw_text(canvas, text->text, text->x, text->y,
                       text->has_color ? &text->color : &canvas->ink);
  return FALSE;
}

gboolean
vlx_view_is_idle(VlxVolumeView *self)
{
  VlxMode mode;
  g_object_get(self, "mode", &mode, NULL);
  return mode == VLX_MODE_IDLE;
}

static gboolean
has_marker(VlxVolumeView *self)
{
  VlxBuffer *volume = vlx_volume_view_get_primary(self);

  if (volume == NULL || vlx_buffer_is_empty(volume))
    volume = vlx_volume_view_get_secondary(self);
  return self->show_orientation && volume != NULL && !vlx_buffer_is_empty(volume) &&
         vlx_buffer_get_oriented(volume) && !vlx_view_is_idle(self);
}

gboolean
vlx_view_has_annotations(VlxVolumeView *self)
{
  return g_tree_nnodes(self->texts) > 0 || has_marker(self);
}

void
vlx_view_draw_annotations(VlxVolumeView *self, cairo_t *cr, double width, double height,
                          const double axes[9])
{
  VlxCanvas canvas = vlx_canvas_for_view(self, cr, width, height);

  cairo_save(cr);
  g_tree_foreach(self->texts, draw_numbered_text, &canvas);
  if (has_marker(self)) {
    g_autoptr(PangoLayout) layout = gtk_widget_create_pango_layout(GTK_WIDGET(self), NULL);
    double radius = fmin(MARKER_RADIUS, fmin(width, height) / 6),
           inset = radius * (1 + VLX_CANVAS_MARGIN / MARKER_RADIUS);
    cairo_translate(cr, canvas.rtl ? width - inset : inset, height - inset);
    vlx_orientation_marker_draw(cr, layout, radius, axes);
  }
  cairo_restore(cr);
}

static int
compare_numbers(gconstpointer a, gconstpointer b, gpointer unused)
{
  return (GPOINTER_TO_UINT(a) > GPOINTER_TO_UINT(b)) - (GPOINTER_TO_UINT(a) < GPOINTER_TO_UINT(b));
}

static void
text_free(gpointer data)
{
  Text *text = data;
  g_free(text->text);
  g_free(text);
}

GTree *
vlx_view_texts_new(void)
{
  return g_tree_new_full(compare_numbers, NULL, NULL, text_free);
}

/**
 * vlx_volume_view_print_text:
 * @self: a view
 * @number: which overlay to set; higher ones are drawn on top
 * @text: (nullable): plain text, never read as markup; %NULL or "" removes the overlay
 * @x: the pixels from the view's left edge to the text or, if negative, from its right edge
 * @y: the pixels from its top edge or, if negative, from its bottom edge
 * @color: (nullable): the colour, or %NULL for one that stands out from the background
 *
 * Shows text over the picture, in the widget's font. Captures hold it too.
 */
void
vlx_volume_view_print_text(VlxVolumeView *self, guint number, const char *text, double x, double y,
                           const GdkRGBA *color)
{
  g_return_if_fail(VLX_IS_VOLUME_VIEW(self));

  g_tree_remove(self->texts, GUINT_TO_POINTER(number));
  if (text != NULL && *text != '\0') {
    Text given = {x, y, color != NULL, color != NULL ? *color : (GdkRGBA){0},
                  g_utf8_make_valid(text, -1)};
    g_tree_insert(self->texts, GUINT_TO_POINTER(number), g_memdup2(&given, sizeof given));
  }
  gtk_widget_queue_draw(GTK_WIDGET(self));
}

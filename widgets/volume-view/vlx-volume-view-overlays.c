/* VlxVolumeView: what is drawn over the picture. */
#include "volume-view/vlx-volume-view-private.h"

#include <glib/gi18n-lib.h>
#include <math.h>

#define MARGIN 12.0
#define MARKER_RADIUS 42.0
/* A longer gap between two frames is a rest, not a slow frame, if there were frames before it. */
#define FPS_SPAN_US G_USEC_PER_SEC

typedef struct {
  double x, y;
  gboolean has_color;
  GdkRGBA color;
  char *text;
} Text;

typedef struct {
  VlxVolumeView *view;
  cairo_t *cr;
  double width, height;
  GdkRGBA background, ink;
  gboolean rtl;
} Canvas;

static Canvas
canvas_for(VlxVolumeView *self, cairo_t *cr, double width, double height)
{
  GtkStyleContext *style = gtk_widget_get_style_context(GTK_WIDGET(self));
  g_autoptr(GdkRGBA) background = NULL;

  g_object_get(self, "background-color", &background, NULL);
  Canvas canvas = {self,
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

static void
set_color(cairo_t *cr, const GdkRGBA *color, double opacity)
{
  cairo_set_source_rgba(cr, color->red, color->green, color->blue, color->alpha * opacity);
}

/* A negative @x or @y is the gap to the right or bottom edge. A rim of the background's colour keeps
 * the text legible over the volume. */
static void
draw_text(const Canvas *canvas, const char *text, double x, double y, const GdkRGBA *color)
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
  set_color(canvas->cr, &canvas->background, 0.6 * color->alpha);
  cairo_set_line_width(canvas->cr, 2.5);
  cairo_set_line_join(canvas->cr, CAIRO_LINE_JOIN_ROUND);
  cairo_stroke(canvas->cr);

  cairo_move_to(canvas->cr, x, y);
  set_color(canvas->cr, color, 1);
  pango_cairo_show_layout(canvas->cr, layout);
  cairo_new_path(canvas->cr);
}

static gboolean
draw_numbered_text(gpointer number, gpointer value, gpointer data)
{
  const Canvas *canvas = data;
  const Text *text = value;

  draw_text(canvas, text->text, text->x, text->y, text->has_color ? &text->color : &canvas->ink);
  return FALSE;
}

static gboolean
is_idle(VlxVolumeView *self)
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
         vlx_buffer_get_oriented(volume) && !is_idle(self);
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
  Canvas canvas = canvas_for(self, cr, width, height);

  cairo_save(cr);
  g_tree_foreach(self->texts, draw_numbered_text, &canvas);
  if (has_marker(self)) {
    g_autoptr(PangoLayout) layout = gtk_widget_create_pango_layout(GTK_WIDGET(self), NULL);
    double radius = fmin(MARKER_RADIUS, fmin(width, height) / 6),
           inset = radius * (1 + MARGIN / MARKER_RADIUS);
    cairo_translate(cr, canvas.rtl ? width - inset : inset, height - inset);
    vlx_orientation_marker_draw(cr, layout, radius, axes);
  }
  cairo_restore(cr);
}

/* An open cube, with a word under it where there is room. */
static void
draw_placeholder(const Canvas *canvas)
{
  g_autoptr(PangoLayout) layout =
      gtk_widget_create_pango_layout(GTK_WIDGET(canvas->view), _("No volume"));
  double radius = fmin(44, fmin(canvas->width, canvas->height) / 4);
  cairo_t *cr = canvas->cr;
  int width, height;

  pango_layout_get_pixel_size(layout, &width, &height);
  gboolean has_room = width < canvas->width && 3 * radius + 2 * height < canvas->height;
  double x = canvas->width / 2, y = (canvas->height - (has_room ? MARGIN + height : 0)) / 2;

  for (int i = 0; i < 6; i++)
    cairo_line_to(cr, x + radius * sin(i * G_PI / 3), y + radius * cos(i * G_PI / 3));
  cairo_close_path(cr);
  for (int i = 0; i < 6; i += 2) {
    cairo_move_to(cr, x, y);
    cairo_line_to(cr, x + radius * sin(i * G_PI / 3), y + radius * cos(i * G_PI / 3));
  }
  set_color(cr, &canvas->ink, 0.3);
  cairo_set_line_width(cr, fmax(radius / 16, 1));
  cairo_set_line_join(cr, CAIRO_LINE_JOIN_ROUND);
  cairo_stroke(cr);
  if (has_room) {
    set_color(cr, &canvas->ink, 0.55);
    cairo_move_to(cr, round(x - width / 2.0), round(y + radius + MARGIN));
    pango_cairo_show_layout(cr, layout);
    cairo_new_path(cr);
  }
}

static void
draw_frame_rate(const Canvas *canvas)
{
  const gint64 *times = canvas->view->frame_times;
  int frames = 1;

  while (frames + 1 < VLX_VIEW_FPS_FRAMES && times[0] - times[frames + 1] < FPS_SPAN_US)
    frames++;
  g_autofree char *text =
      times[frames] == 0
          ? g_strdup(_("– fps"))
          : g_strdup_printf(_("%.1f fps"), 1e6 * frames / MAX(times[0] - times[frames], 1));
  draw_text(canvas, text, canvas->rtl ? MARGIN : -MARGIN, MARGIN, &canvas->ink);
}

static void
draw_error(const Canvas *canvas)
{
  g_autofree char *message = g_utf8_make_valid(canvas->view->error->message, -1);
  g_autoptr(PangoLayout) layout = gtk_widget_create_pango_layout(GTK_WIDGET(canvas->view), message);
  const double corner = 6, padding = 10;
  cairo_t *cr = canvas->cr;
  PangoRectangle text;

  pango_layout_set_width(layout,
                         CLAMP(canvas->width - 2 * (MARGIN + padding), 1, 560) * PANGO_SCALE);
  pango_layout_set_height(layout, fmax(canvas->height / 2, 1) * PANGO_SCALE);
  pango_layout_set_wrap(layout, PANGO_WRAP_WORD_CHAR);
  pango_layout_set_ellipsize(layout, PANGO_ELLIPSIZE_END);
  pango_layout_get_pixel_extents(layout, NULL, &text);

  double width = text.width + 2 * padding, height = text.height + 2 * padding;
  double left = round((canvas->width - width) / 2), top = MARGIN;
  cairo_arc(cr, left + width - corner, top + corner, corner, -G_PI_2, 0);
  cairo_arc(cr, left + width - corner, top + height - corner, corner, 0, G_PI_2);
  cairo_arc(cr, left + corner, top + height - corner, corner, G_PI_2, G_PI);
  cairo_arc(cr, left + corner, top + corner, corner, G_PI, 3 * G_PI_2);
  cairo_set_source_rgba(cr, 0.65, 0.11, 0.16, 0.95);
  cairo_fill(cr);

  cairo_set_source_rgb(cr, 1, 1, 1);
  cairo_move_to(cr, left + padding - text.x, top + padding);
  pango_cairo_show_layout(cr, layout);
  cairo_new_path(cr);
}

/* The theme's outline is made for the window's colours, and may not show on the scene's. */
static void
draw_focus(const Canvas *canvas)
{
  set_color(canvas->cr, &canvas->ink, 0.5);
  cairo_set_line_width(canvas->cr, 2);
  cairo_rectangle(canvas->cr, 1, 1, canvas->width - 2, canvas->height - 2);
  cairo_stroke(canvas->cr);
}

/* Where Enter picks. It is open in the middle, so as not to hide that. */
static void
draw_cross(const Canvas *canvas)
{
  const double inner = 4, outer = 11, x = round(canvas->width / 2), y = round(canvas->height / 2);
  cairo_t *cr = canvas->cr;

  for (int side = -1; side <= 1; side += 2) {
    cairo_move_to(cr, x + side * inner, y);
    cairo_line_to(cr, x + side * outer, y);
    cairo_move_to(cr, x, y + side * inner);
    cairo_line_to(cr, x, y + side * outer);
  }
  cairo_set_line_cap(cr, CAIRO_LINE_CAP_ROUND);
  cairo_set_source_rgba(cr, 0, 0, 0, 0.7);
  cairo_set_line_width(cr, 4);
  cairo_stroke_preserve(cr);
  cairo_set_source_rgb(cr, 1, 1, 1);
  cairo_set_line_width(cr, 2);
  cairo_stroke(cr);
}

static gboolean
is_picking_heard(VlxVolumeView *self)
{
  return g_signal_has_handler_pending(self, g_signal_lookup("picked", VLX_TYPE_VOLUME_VIEW), 0,
                                      FALSE);
}

void
vlx_view_draw_status(VlxVolumeView *self, cairo_t *cr, double width, double height)
{
  Canvas canvas = canvas_for(self, cr, width, height);
  gboolean by_keyboard = gtk_widget_has_visible_focus(GTK_WIDGET(self)) && !self->pointer.in_use;

  cairo_save(cr);
  if (!is_idle(self) && vlx_frame_loop_scene_is_empty(vlx_volume_view_get_scene(self)))
    draw_placeholder(&canvas);
  else if (by_keyboard && !is_idle(self) && is_picking_heard(self))
    draw_cross(&canvas);
  if (self->show_fps)
    draw_frame_rate(&canvas);
  if (self->show_errors && self->error != NULL)
    draw_error(&canvas);
  if (by_keyboard)
    draw_focus(&canvas);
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

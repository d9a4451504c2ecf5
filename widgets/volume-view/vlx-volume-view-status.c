/* VlxVolumeView: what it tells of itself over the picture, on the screen alone. */
#include "volume-view/vlx-volume-view-private.h"

#include "vlx-rounded-box-private.h"
#include "volume-view/vlx-canvas-private.h"

#include <glib/gi18n-lib.h>
#include <math.h>

/* A longer gap between two frames is a rest, not a slow frame, if there were frames before it. */
#define FPS_SPAN_US G_USEC_PER_SEC

#define SIDE_ROOM 48.0 /* left free beside a note, for buttons that lie over the view */

static const GdkRGBA note_color = {0, 0, 0, 0.55}, error_color = {0.65, 0.11, 0.16, 0.95};

/* An open cube, with a word under it where there is room. */
static void
draw_placeholder(const VlxCanvas *canvas)
{
  g_autoptr(PangoLayout) layout =
      gtk_widget_create_pango_layout(GTK_WIDGET(canvas->view), _("No volume"));
  double radius = fmin(44, fmin(canvas->width, canvas->height) / 4);
  cairo_t *cr = canvas->cr;
  int width, height;

  pango_layout_get_pixel_size(layout, &width, &height);
  gboolean has_room = width < canvas->width && 3 * radius + 2 * height < canvas->height;
  double x = canvas->width / 2,
         y = (canvas->height - (has_room ? VLX_CANVAS_MARGIN + height : 0)) / 2;

  for (int i = 0; i < 6; i++)
    cairo_line_to(cr, x + radius * sin(i * G_PI / 3), y + radius * cos(i * G_PI / 3));
  cairo_close_path(cr);
  for (int i = 0; i < 6; i += 2) {
    cairo_move_to(cr, x, y);
    cairo_line_to(cr, x + radius * sin(i * G_PI / 3), y + radius * cos(i * G_PI / 3));
  }
  vlx_canvas_set_color(canvas, &canvas->ink, 0.3);
  cairo_set_line_width(cr, fmax(radius / 16, 1));
  cairo_set_line_join(cr, CAIRO_LINE_JOIN_ROUND);
  cairo_stroke(cr);
  if (has_room) {
    vlx_canvas_set_color(canvas, &canvas->ink, 0.55);
    cairo_move_to(cr, round(x - width / 2.0), round(y + radius + VLX_CANVAS_MARGIN));
    pango_cairo_show_layout(cr, layout);
    cairo_new_path(cr);
  }
}

static void
draw_frame_rate(const VlxCanvas *canvas)
{
  const gint64 *times = canvas->view->frame_times;
  int frames = 1;

  while (frames + 1 < VLX_VIEW_FPS_FRAMES && times[0] - times[frames + 1] < FPS_SPAN_US)
    frames++;
  g_autofree char *text =
      times[frames] == 0
          ? g_strdup(_("– fps"))
          : g_strdup_printf(_("%.1f fps"), 1e6 * frames / MAX(times[0] - times[frames], 1));
  vlx_canvas_draw_text(canvas, text, canvas->rtl ? VLX_CANVAS_MARGIN : -VLX_CANVAS_MARGIN,
                       VLX_CANVAS_MARGIN, &canvas->ink);
}

static void
draw_convergence(const VlxCanvas *canvas)
{
  double done = round(canvas->view->convergence * canvas->width);
  double top = canvas->height - VLX_VIEW_BAR_HEIGHT;

  vlx_canvas_set_color(canvas, &canvas->ink, 0.12);
  cairo_rectangle(canvas->cr, 0, top, canvas->width, VLX_VIEW_BAR_HEIGHT);
  cairo_fill(canvas->cr);
  vlx_canvas_set_color(canvas, &canvas->ink, 0.5);
  cairo_rectangle(canvas->cr, canvas->rtl ? canvas->width - done : 0, top, done,
                  VLX_VIEW_BAR_HEIGHT);
  cairo_fill(canvas->cr);
}

/* White text on a plate at the top. @along places it between the edges, from 0 to 1, and it leaves
 * @room pixels of the width free. */
static void
draw_plate(const VlxCanvas *canvas, const char *words, const GdkRGBA *color, double along,
           double room)
{
  g_autofree char *message = g_utf8_make_valid(words, -1);
  g_autoptr(PangoLayout) layout = gtk_widget_create_pango_layout(GTK_WIDGET(canvas->view), message);
  const double corner = 6, padding = 10;
  cairo_t *cr = canvas->cr;
  PangoRectangle text;

  pango_layout_set_width(layout,
                         CLAMP(canvas->width - room - 2 * (VLX_CANVAS_MARGIN + padding), 1, 560) *
                             PANGO_SCALE);
  pango_layout_set_height(layout, fmax(canvas->height / 2, 1) * PANGO_SCALE);
  pango_layout_set_wrap(layout, PANGO_WRAP_WORD_CHAR);
  pango_layout_set_ellipsize(layout, PANGO_ELLIPSIZE_END);
  pango_layout_get_pixel_extents(layout, NULL, &text);

  double width = text.width + 2 * padding, height = text.height + 2 * padding;
  double left = round(VLX_CANVAS_MARGIN + along * (canvas->width - 2 * VLX_CANVAS_MARGIN - width));
  double top = VLX_CANVAS_MARGIN * (along != 0.5 && canvas->view->show_fps ? 3 : 1);
  vlx_rounded_box(cr, left, top, width, height, corner);
  gdk_cairo_set_source_rgba(cr, color);
  cairo_fill(cr);

  cairo_set_source_rgb(cr, 1, 1, 1);
  cairo_move_to(cr, left + padding - text.x, top + padding);
  pango_cairo_show_layout(cr, layout);
  cairo_new_path(cr);
}

/* Whether a source's voxels are still coming, are held back by the budget, or have failed. */
static void
draw_detail(const VlxCanvas *canvas)
{
  VlxDetail *detail = vlx_renderer_get_detail(canvas->view->renderer);
  const char *message = vlx_detail_get_message(detail);
  gboolean has_failed = vlx_detail_get_state(detail) == VLX_DETAIL_STATE_FAILED;

  if (message != NULL && (!has_failed || canvas->view->show_errors))
    draw_plate(canvas, message, has_failed ? &error_color : &note_color, !canvas->rtl, SIDE_ROOM);
}

/* The theme's outline is made for the window's colours, and may not show on the scene's. */
static void
draw_focus(const VlxCanvas *canvas)
{
  vlx_canvas_set_color(canvas, &canvas->ink, 0.5);
  cairo_set_line_width(canvas->cr, 2);
  cairo_rectangle(canvas->cr, 1, 1, canvas->width - 2, canvas->height - 2);
  cairo_stroke(canvas->cr);
}

/* Where Enter picks. It is open in the middle, so as not to hide that. */
static void
draw_cross(const VlxCanvas *canvas)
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
is_idle(VlxVolumeView *self)
{
  VlxMode mode;
  g_object_get(self, "mode", &mode, NULL);
  return mode == VLX_MODE_IDLE;
}

static gboolean
is_picking_heard(VlxVolumeView *self)
{
  return self->click_moves_cursor ||
         g_signal_has_handler_pending(self, g_signal_lookup("picked", VLX_TYPE_VOLUME_VIEW), 0,
                                      FALSE);
}

void
vlx_view_draw_status(VlxVolumeView *self, cairo_t *cr, double width, double height)
{
  VlxCanvas canvas = vlx_canvas_for_view(self, cr, width, height);
  gboolean by_keyboard = gtk_widget_has_visible_focus(GTK_WIDGET(self)) && !self->pointer.in_use;

  cairo_save(cr);
  if (!is_idle(self) && vlx_frame_loop_scene_is_empty(vlx_volume_view_get_scene(self)))
    draw_placeholder(&canvas);
  else if (by_keyboard && !is_idle(self) && is_picking_heard(self))
    draw_cross(&canvas);
  if (self->show_fps)
    draw_frame_rate(&canvas);
  if (self->convergence > 0 && self->convergence < 1 &&
      vlx_frame_loop_traces_paths(vlx_volume_view_get_scene(self)))
    draw_convergence(&canvas);
  if (self->show_errors && self->error != NULL)
    draw_plate(&canvas, self->error->message, &error_color, 0.5,
               fmin(2 * SIDE_ROOM, canvas.width / 4.0));
  else
    draw_detail(&canvas);
  if (by_keyboard)
    draw_focus(&canvas);
  cairo_restore(cr);
}

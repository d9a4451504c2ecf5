#include "volume-view/vlx-volume-status-private.h"

#include "view/vlx-view-private.h"
#include "vlx-rounded-box-private.h"
#include "volume-view/vlx-frame-loop-private.h"

#include <glib/gi18n-lib.h>
#include <math.h>

#define FPS_FRAMES 32
/* A longer gap between two frames is a rest, not a slow frame, if there were frames before it. */
#define FPS_SPAN_US G_USEC_PER_SEC
#define MARGIN 12.0
#define SIDE_ROOM 48.0 /* left free beside a note, for buttons that lie over the view */
#define BAR_HEIGHT 3   /* of the bar along the bottom that shows the convergence */

struct VlxVolumeStatus {
  VlxVolumeViewport *viewport;
  gint64 frame_times[FPS_FRAMES]; /* of the last moving frames, the latest first */
  double convergence;
};

typedef struct {
  GtkWidget *view;
  const VlxVolumeReport *report;
  cairo_t *cr;
  double width, height;
  GdkRGBA background, ink; /* the ink shows on the scene's background */
  gboolean rtl;
} Canvas;

static Canvas
make_canvas(VlxVolumeStatus *self, cairo_t *cr, const VlxVolumeReport *report)
{
  GtkWidget *view = self->viewport->widget;
  GtkStyleContext *style = gtk_widget_get_style_context(view);
  g_autoptr(VlxColor) color = NULL;

  g_object_get(vlx_volume_viewport_get_scene(self->viewport), "background-color", &color, NULL);

  Canvas canvas = {
      .view = view,
      .report = report,
      .cr = cr,
      .width = gtk_widget_get_allocated_width(view),
      .height = gtk_widget_get_allocated_height(view),
      .background = {color->red, color->green, color->blue, color->alpha},
      .ink = {1, 1, 1, 1},
      .rtl = gtk_widget_get_direction(view) == GTK_TEXT_DIR_RTL,
  };
  if (color->alpha < 0.5)
    gtk_style_context_get_color(style, gtk_style_context_get_state(style), &canvas.ink);
  else if (0.3 * color->red + 0.6 * color->green + 0.1 * color->blue > 0.55)
    canvas.ink = (GdkRGBA){0, 0, 0, 1};
  return canvas;
}

static void
set_color(const Canvas *canvas, const GdkRGBA *color, double opacity)
{
  cairo_set_source_rgba(canvas->cr, color->red, color->green, color->blue, color->alpha * opacity);
}

/* A negative @x or @y is the gap to the right or bottom edge. A rim of the background's colour keeps
 * the text legible over the volume. */
static void
draw_text(const Canvas *canvas, const char *text, double x, double y, const GdkRGBA *color)
{
  g_autoptr(PangoLayout) layout = gtk_widget_create_pango_layout(canvas->view, text);
  int width, height;

  pango_layout_get_pixel_size(layout, &width, &height);
  x += x < 0 ? canvas->width - width : 0;
  y += y < 0 ? canvas->height - height : 0;
  if (!(x < canvas->width && y < canvas->height && x > -width && y > -height))
    return;
  cairo_move_to(canvas->cr, x, y);
  pango_cairo_layout_path(canvas->cr, layout);
  set_color(canvas, &canvas->background, 0.6 * color->alpha);
  cairo_set_line_width(canvas->cr, 2.5);
  cairo_set_line_join(canvas->cr, CAIRO_LINE_JOIN_ROUND);
  cairo_stroke(canvas->cr);

  cairo_move_to(canvas->cr, x, y);
  set_color(canvas, color, 1);
  pango_cairo_show_layout(canvas->cr, layout);
  cairo_new_path(canvas->cr);
}

/* An open cube, with a word under it where there is room. */
static void
draw_placeholder(const Canvas *canvas)
{
  g_autoptr(PangoLayout) layout = gtk_widget_create_pango_layout(canvas->view, _("No volume"));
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
  set_color(canvas, &canvas->ink, 0.3);
  cairo_set_line_width(cr, fmax(radius / 16, 1));
  cairo_set_line_join(cr, CAIRO_LINE_JOIN_ROUND);
  cairo_stroke(cr);
  if (has_room) {
    set_color(canvas, &canvas->ink, 0.55);
    cairo_move_to(cr, round(x - width / 2.0), round(y + radius + MARGIN));
    pango_cairo_show_layout(cr, layout);
    cairo_new_path(cr);
  }
}

static void
draw_frame_rate(const Canvas *canvas, const gint64 times[FPS_FRAMES])
{
  int frames = 1;

  while (frames + 1 < FPS_FRAMES && times[0] - times[frames + 1] < FPS_SPAN_US)
    frames++;
  g_autofree char *text =
      times[frames] == 0
          ? g_strdup(_("– fps"))
          : g_strdup_printf(_("%.1f fps"), 1e6 * frames / MAX(times[0] - times[frames], 1));
  draw_text(canvas, text, canvas->rtl ? MARGIN : -MARGIN, MARGIN, &canvas->ink);
}

static void
draw_convergence(const Canvas *canvas, double convergence)
{
  double done = round(convergence * canvas->width);
  double top = canvas->height - BAR_HEIGHT;

  set_color(canvas, &canvas->ink, 0.12);
  cairo_rectangle(canvas->cr, 0, top, canvas->width, BAR_HEIGHT);
  cairo_fill(canvas->cr);
  set_color(canvas, &canvas->ink, 0.5);
  cairo_rectangle(canvas->cr, canvas->rtl ? canvas->width - done : 0, top, done, BAR_HEIGHT);
  cairo_fill(canvas->cr);
}

/* White text on a plate at the top. @along places it between the edges, from 0 to 1, and it leaves
 * @room pixels of the width free. */
static void
draw_plate(const Canvas *canvas, const char *words, const GdkRGBA *color, double along, double room)
{
  g_autofree char *message = g_utf8_make_valid(words, -1);
  g_autoptr(PangoLayout) layout = gtk_widget_create_pango_layout(canvas->view, message);
  const double corner = 6, padding = 10;
  cairo_t *cr = canvas->cr;
  PangoRectangle text;

  pango_layout_set_width(layout, CLAMP(canvas->width - room - 2 * (MARGIN + padding), 1, 560) *
                                     PANGO_SCALE);
  pango_layout_set_height(layout, fmax(canvas->height / 2, 1) * PANGO_SCALE);
  pango_layout_set_wrap(layout, PANGO_WRAP_WORD_CHAR);
  pango_layout_set_ellipsize(layout, PANGO_ELLIPSIZE_END);
  pango_layout_get_pixel_extents(layout, NULL, &text);

  double width = text.width + 2 * padding, height = text.height + 2 * padding;
  double left = round(MARGIN + along * (canvas->width - 2 * MARGIN - width));
  double top = MARGIN * (along != 0.5 && canvas->report->show_fps ? 3 : 1);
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
draw_detail(const Canvas *canvas, VlxDetail *detail)
{
  const char *message = vlx_detail_get_message(detail);
  gboolean has_failed = vlx_detail_get_state(detail) == VLX_DETAIL_STATE_FAILED;

  if (message != NULL && (!has_failed || canvas->report->show_errors))
    draw_plate(canvas, message, has_failed ? &VLX_VIEW_ERROR_COLOR : &VLX_VIEW_NOTE_COLOR,
               !canvas->rtl, SIDE_ROOM);
}

/* The theme's outline is made for the window's colours, and may not show on the scene's. */
static void
draw_focus(const Canvas *canvas)
{
  set_color(canvas, &canvas->ink, 0.5);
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

void
vlx_volume_status_draw(VlxVolumeStatus *self, cairo_t *cr, const VlxVolumeReport *report)
{
  VlxScene *scene = vlx_volume_viewport_get_scene(self->viewport);
  Canvas canvas = make_canvas(self, cr, report);
  VlxMode mode;

  g_object_get(scene, "mode", &mode, NULL);
  cairo_save(cr);
  if (mode != VLX_MODE_IDLE && vlx_frame_loop_scene_is_empty(scene))
    draw_placeholder(&canvas);
  else if (mode != VLX_MODE_IDLE && report->shows_focus && report->picks_matter)
    draw_cross(&canvas);
  if (report->show_fps)
    draw_frame_rate(&canvas, self->frame_times);
  if (self->convergence > 0 && self->convergence < 1 && vlx_frame_loop_traces_paths(scene))
    draw_convergence(&canvas, self->convergence);
  if (report->show_errors && report->error != NULL)
    draw_plate(&canvas, report->error->message, &VLX_VIEW_ERROR_COLOR, 0.5,
               fmin(2 * SIDE_ROOM, canvas.width / 4.0));
  else
    draw_detail(&canvas, vlx_renderer_get_detail(self->viewport->renderer));
  if (report->shows_focus)
    draw_focus(&canvas);
  cairo_restore(cr);
}

VlxVolumeStatus *
vlx_volume_status_new(VlxVolumeViewport *viewport)
{
  VlxVolumeStatus *self = g_new0(VlxVolumeStatus, 1);

  self->viewport = viewport;
  return self;
}

void
vlx_volume_status_free(VlxVolumeStatus *self)
{
  g_free(self);
}

void
vlx_volume_status_count_frame(VlxVolumeStatus *self)
{
  memmove(self->frame_times + 1, self->frame_times, sizeof self->frame_times - sizeof(gint64));
  self->frame_times[0] = g_get_monotonic_time();
}

double
vlx_volume_status_get_convergence(VlxVolumeStatus *self)
{
  return self->convergence;
}

gboolean
vlx_volume_status_set_convergence(VlxVolumeStatus *self, double convergence)
{
  GtkWidget *view = self->viewport->widget;

  if (convergence == self->convergence)
    return FALSE;
  self->convergence = convergence;
  if (vlx_frame_loop_traces_paths(vlx_volume_viewport_get_scene(self->viewport)))
    gtk_widget_queue_draw_area(view, 0, gtk_widget_get_allocated_height(view) - BAR_HEIGHT,
                               gtk_widget_get_allocated_width(view), BAR_HEIGHT);
  return TRUE;
}

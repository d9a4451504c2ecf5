/* VlxSliceView: putting the last picture on the screen, and what it tells over that. */
#include "slice-view/vlx-slice-view-private.h"

#include "vlx-figure-style-private.h"
#include "vlx-rounded-box-private.h"

#include <glib/gi18n-lib.h>
#include <math.h>

#define MARGIN 6.0
#define PADDING 4.0
#define NOTE_FONT_SCALE 0.85
#define LEAST_SIDE_FOR_NOTES 150
#define LETTER_ROOM 18.0
#define READOUT_ROOM 190.0 /* the usual width of its position */
#define HANDLE_RADIUS 4.0

typedef struct {
  VlxSliceView *view;
  cairo_t *cr; /* NULL to only find out what would be covered */
  int width, height;
} Canvas;

static const GdkRGBA note_color = {0, 0, 0, 0.55}, error_color = {0.65, 0.11, 0.16, 0.95};

/* While the view is being resized the last picture has another shape. It is then shown about the
 * centre, as large as fits. */
static void
paint_picture(const Canvas *canvas)
{
  VlxSliceView *self = canvas->view;
  const VlxSliceFrames *frames = &self->frames;
  VlxFigure *figure = vlx_slice_renderer_get_figure(self->renderer);
  double scale = fmin((double)canvas->width / frames->shown.width,
                      (double)canvas->height / frames->shown.height);
  double width = round(scale * frames->shown.width), height = round(scale * frames->shown.height);
  cairo_t *cr = canvas->cr;

  if (width < 1 || height < 1)
    return;
  cairo_save(cr);
  cairo_translate(cr, floor((canvas->width - width) / 2), floor((canvas->height - height) / 2));
  cairo_rectangle(cr, 0, 0, width, height);
  cairo_clip(cr);

  cairo_save(cr);
  cairo_scale(cr, width / cairo_image_surface_get_width(frames->surface),
              height / cairo_image_surface_get_height(frames->surface));
  cairo_set_source_surface(cr, frames->surface, 0, 0);
  cairo_pattern_set_filter(cairo_get_source(cr), CAIRO_FILTER_BILINEAR);
  cairo_pattern_set_extend(cairo_get_source(cr), CAIRO_EXTEND_PAD);
  cairo_paint(cr);
  cairo_restore(cr);
  vlx_figure_draw(figure, vlx_slice_view_get_scene(self), frames->picture, cr, width, height);
  cairo_restore(cr);
}

static gboolean
is_covered(const Canvas *canvas)
{
  const VlxSliceFrames *frames = &canvas->view->frames;

  return frames->surface != NULL && (gint64)frames->shown.width * canvas->height ==
                                        (gint64)frames->shown.height * canvas->width;
}

static void
paint_background(const Canvas *canvas)
{
  g_autoptr(VlxColor) color = NULL;

  g_object_get(vlx_slice_view_get_scene(canvas->view), "background-color", &color, NULL);
  if (color->alpha < 1)
    gtk_render_background(gtk_widget_get_style_context(GTK_WIDGET(canvas->view)), canvas->cr, 0, 0,
                          canvas->width, canvas->height);
  if (is_covered(canvas))
    return;
  cairo_set_source_rgba(canvas->cr, color->red, color->green, color->blue, color->alpha);
  cairo_paint(canvas->cr);
}

void
vlx_slices_drop_backdrop(VlxSliceView *self)
{
  g_clear_pointer(&self->backdrop.covered, cairo_region_destroy);
  self->backdrop.is_current = FALSE;
  g_clear_pointer(&self->backdrop.surface, cairo_surface_destroy);
}

static void
paint_backdrop(const Canvas *canvas)
{
  paint_background(canvas);
  if (canvas->view->frames.surface != NULL)
    paint_picture(canvas);
}

/* As one view is scrolled, the crosshairs of the others move over pictures that stay. The display
 * keeps a copy of those, which saves sending them and drawing their text each time. */
static void
paint_or_copy_backdrop(const Canvas *canvas)
{
  GtkWidget *widget = GTK_WIDGET(canvas->view);
  VlxSliceBackdrop *backdrop = &canvas->view->backdrop;

  vlx_figure_take_style(vlx_slice_renderer_get_figure(canvas->view->renderer), widget);
  if (!backdrop->is_current || !is_covered(canvas) ||
      cairo_image_surface_get_format(canvas->view->frames.surface) != CAIRO_FORMAT_RGB24) {
    paint_backdrop(canvas);
    backdrop->is_current = TRUE;
    return;
  }
  if (backdrop->surface == NULL) {
    Canvas copy = *canvas;
    backdrop->surface = gdk_window_create_similar_surface(
        gtk_widget_get_window(widget), CAIRO_CONTENT_COLOR, canvas->width, canvas->height);
    copy.cr = cairo_create(backdrop->surface);
    paint_backdrop(&copy);
    cairo_destroy(copy.cr);
  }
  cairo_set_source_surface(canvas->cr, backdrop->surface, 0, 0);
  cairo_paint(canvas->cr);
}

/* Notes a rectangle, and a pixel around it, as covered. Returns whether to draw in it. */
static gboolean
cover(const Canvas *canvas, double left, double top, double right, double bottom)
{
  int x = fmin(fmax(left - 1, 0), canvas->width), y = fmin(fmax(top - 1, 0), canvas->height);
  int end_x = fmin(fmax(right + 2, 0), canvas->width),
      end_y = fmin(fmax(bottom + 2, 0), canvas->height);

  if (end_x <= x || end_y <= y)
    return FALSE;
  cairo_region_union_rectangle(canvas->view->backdrop.covered,
                               &(cairo_rectangle_int_t){x, y, end_x - x, end_y - y});
  return canvas->cr != NULL;
}

static void
cover_crosshair(const Canvas *canvas)
{
  double handles[4][2], x, y;

  vlx_slices_locate_cursor(canvas->view, &x, &y);
  if (vlx_slices_list_arms(canvas->view, handles) > 0 &&
      fmin(fabs(handles[0][0] - x), fabs(handles[0][1] - y)) > 1e-3)
    cover(canvas, 0, 0, canvas->width, canvas->height);
  cover(canvas, x - 1, 0, x + 1, canvas->height);
  cover(canvas, 0, y - 1, canvas->width, y + 1);
}

/* It stops short of the letters at the edges. */
static void
draw_crosshair(const Canvas *canvas)
{
  gboolean show_cursor, show_orientation;
  double text_scale;

  g_object_get(canvas->view, "show-cursor", &show_cursor, "show-orientation", &show_orientation,
               "text-scale", &text_scale, NULL);
  if (!show_cursor || !vlx_slices_has_image(canvas->view))
    return;
  cover_crosshair(canvas);
  if (canvas->cr == NULL)
    return;

  double inset = show_orientation ? round(MARGIN + LETTER_ROOM * text_scale) : 0;
  cairo_save(canvas->cr);
  cairo_rectangle(canvas->cr, inset, inset, fmax(canvas->width - 2 * inset, 0),
                  fmax(canvas->height - 2 * inset, 0));
  cairo_clip(canvas->cr);
  vlx_slice_renderer_draw_cursor(canvas->view->renderer, canvas->cr, canvas->width, canvas->height);
  cairo_restore(canvas->cr);
}

/* White text on a plate, which shows on any image and in any theme. @along and @down place it
 * between the edges, from 0 to 1; @along starts where the user's lines of text do. */
static void
draw_note(const Canvas *canvas, const char *text, double along, double down, const GdkRGBA *plate)
{
  GtkWidget *widget = GTK_WIDGET(canvas->view);
  g_autofree char *valid = g_utf8_make_valid(text, -1);
  g_autoptr(PangoLayout) layout = gtk_widget_create_pango_layout(widget, valid);
  g_autoptr(PangoAttrList) attributes = pango_attr_list_new();
  gboolean rtl = gtk_widget_get_direction(widget) == GTK_TEXT_DIR_RTL;
  double inset = MARGIN + PADDING, text_scale;
  cairo_t *cr = canvas->cr;
  PangoRectangle size;

  g_object_get(widget, "text-scale", &text_scale, NULL);
  pango_attr_list_insert(attributes, pango_attr_scale_new(NOTE_FONT_SCALE * text_scale));
  pango_attr_list_insert(attributes, pango_attr_font_features_new("tnum"));
  pango_layout_set_attributes(layout, attributes);
  pango_layout_set_width(layout, fmax(canvas->width - 2 * inset, 1) * PANGO_SCALE);
  pango_layout_set_wrap(layout, PANGO_WRAP_WORD_CHAR);
  pango_layout_set_ellipsize(layout, along == 0 ? PANGO_ELLIPSIZE_END : PANGO_ELLIPSIZE_NONE);
  pango_layout_get_pixel_extents(layout, NULL, &size);

  double left = round(inset + (rtl ? 1 - along : along) * (canvas->width - 2 * inset - size.width));
  double top = round(inset + down * (canvas->height - 2 * inset - size.height));
  /* In a narrow view the readout moves up, clear of the letter and then of the scale bar. Its own
   * width has no say, or it would jump as the digits change. */
  if (down == 1)
    top -= round(LETTER_ROOM * text_scale) * ((canvas->width < 2.4 * READOUT_ROOM * text_scale) +
                                              (canvas->width < 1.6 * READOUT_ROOM * text_scale));
  if (!cover(canvas, left - PADDING, top - PADDING, left + size.width + PADDING,
             top + size.height + PADDING))
    return;
  vlx_rounded_box(cr, left - PADDING, top - PADDING / 2, size.width + 2 * PADDING,
                  size.height + PADDING, PADDING);
  gdk_cairo_set_source_rgba(cr, plate);
  cairo_fill(cr);
  cairo_set_source_rgb(cr, 0.92, 0.92, 0.92);
  cairo_move_to(cr, left - size.x, top);
  pango_cairo_show_layout(cr, layout);
  cairo_new_path(cr);
}

static void
draw_detail(const Canvas *canvas)
{
  VlxDetail *detail = vlx_slice_renderer_get_detail(canvas->view->renderer);
  const char *message = vlx_detail_get_message(detail);

  if (vlx_detail_get_state(detail) == VLX_DETAIL_STATE_FAILED)
    draw_note(canvas, message, 0.5, 0.5, &error_color);
  else if (message != NULL)
    draw_note(canvas, message, 1, 0, &note_color);
}

static void
draw_notes(const Canvas *canvas)
{
  VlxSliceView *self = canvas->view;

  if (self->error_message != NULL) {
    draw_note(canvas, self->error_message, 0.5, 0.5, &error_color);
  } else if (!vlx_slices_has_image(self)) {
    draw_note(canvas, vlx_slices_lacks_curve(self) ? _("No curve") : _("No volume"), 0.5, 0.5,
              &note_color);
  } else if (self->show_readout && MIN(canvas->width, canvas->height) >= LEAST_SIDE_FOR_NOTES) {
    g_autofree char *plane = vlx_slices_describe_plane(self);
    draw_note(canvas, plane, 0, 0, &note_color);
    draw_note(canvas, self->readout, 0, 1, &note_color);
  }
  if (self->error_message == NULL)
    draw_detail(canvas);
}

static void
draw_handles(const Canvas *canvas)
{
  VlxSliceView *self = canvas->view;
  cairo_t *cr = canvas->cr;
  double handles[4][2];

  for (guint i = 0, count = vlx_slices_list_handles(self, handles); i < count; i++) {
    double x = handles[i][0], y = handles[i][1], reach = HANDLE_RADIUS + 1;
    if (!cover(canvas, x - reach, y - reach, x + reach, y + reach))
      continue;
    cairo_set_line_width(cr, 1.5);
    cairo_arc(cr, x, y, HANDLE_RADIUS, 0, 2 * G_PI);
    gdk_cairo_set_source_rgba(cr, vlx_slices_is_on_handle(self, handles[i]) ? &(GdkRGBA){1, 1, 1, 1}
                                                                            : &note_color);
    cairo_fill_preserve(cr);
    cairo_set_source_rgba(cr, 1, 1, 1, 0.85);
    cairo_stroke(cr);
  }
}

/* The theme's outline is made for the window's colours. This one shows on any. */
static void
draw_focus(const Canvas *canvas)
{
  cairo_set_source_rgb(canvas->cr, 0.35, 0.6, 0.95);
  cairo_set_line_width(canvas->cr, 2);
  cairo_rectangle(canvas->cr, 1, 1, canvas->width - 2, canvas->height - 2);
  cairo_stroke(canvas->cr);
}

static void
draw_overlays(VlxSliceView *self, cairo_t *cr)
{
  const Canvas canvas = {self, cr, gtk_widget_get_allocated_width(GTK_WIDGET(self)),
                         gtk_widget_get_allocated_height(GTK_WIDGET(self))};

  draw_crosshair(&canvas);
  if (self->pointer.is_inside && vlx_pointer_tool_get_tool(self->tool) == VLX_TOOL_NONE)
    draw_handles(&canvas);
  draw_notes(&canvas);
}

void
vlx_slices_queue_draw(VlxSliceView *self)
{
  if (self->backdrop.covered == NULL) {
    gtk_widget_queue_draw(GTK_WIDGET(self));
    return;
  }

  draw_overlays(self, NULL);
  gtk_widget_queue_draw_region(GTK_WIDGET(self), self->backdrop.covered);
  cairo_region_subtract(self->backdrop.covered, self->backdrop.covered);
}

gboolean
vlx_slices_draw(GtkWidget *widget, cairo_t *cr)
{
  VlxSliceView *self = VLX_SLICE_VIEW(widget);
  const Canvas canvas = {self, cr, gtk_widget_get_allocated_width(widget),
                         gtk_widget_get_allocated_height(widget)};

  cairo_save(cr);
  paint_or_copy_backdrop(&canvas);
  if (self->backdrop.covered == NULL)
    self->backdrop.covered = cairo_region_create();
  draw_overlays(self, cr);
  if (gtk_widget_has_visible_focus(widget) && !self->pointer.in_use)
    draw_focus(&canvas);
  cairo_restore(cr);
  return GDK_EVENT_PROPAGATE;
}

#include "slice-view/vlx-slice-painter-private.h"

#include "slice-view/vlx-slice-readout-private.h"
#include "view/vlx-figure-style-private.h"
#include "view/vlx-view-private.h"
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

/* The picture with its figure, kept for while only the crosshair and the readout change. */
typedef struct {
  gboolean is_current;      /* neither has changed since the last paint */
  cairo_surface_t *surface; /* NULL until they are painted a second time */
  cairo_region_t *covered;  /* by overlays that no queued draw will paint over; may be NULL */
  double cursor[12];        /* its position and axes at the renderer's last change */
} Backdrop;

struct VlxSlicePainter {
  GtkWidget *view;
  VlxSliceViewport *viewport;
  VlxSliceRenderer *renderer;
  VlxSlicePicture picture;
  Backdrop backdrop;
};

typedef struct {
  VlxSlicePainter *painter;
  const VlxSliceOverlays *overlays;
  cairo_t *cr; /* NULL to only find out what would be covered */
  int width, height;
} Canvas;

/* While the view is being resized the last picture has another shape. It is then shown about the
 * centre, as large as fits. */
static void
paint_picture(const Canvas *canvas)
{
  VlxSlicePainter *self = canvas->painter;
  const VlxSlicePicture *picture = &self->picture;
  VlxFigure *figure = vlx_slice_renderer_get_figure(self->renderer);
  double scale =
      fmin((double)canvas->width / picture->width, (double)canvas->height / picture->height);
  double width = round(scale * picture->width), height = round(scale * picture->height);
  cairo_t *cr = canvas->cr;

  if (width < 1 || height < 1)
    return;
  cairo_save(cr);
  cairo_translate(cr, floor((canvas->width - width) / 2), floor((canvas->height - height) / 2));
  cairo_rectangle(cr, 0, 0, width, height);
  cairo_clip(cr);

  cairo_save(cr);
  cairo_scale(cr, width / cairo_image_surface_get_width(picture->surface),
              height / cairo_image_surface_get_height(picture->surface));
  cairo_set_source_surface(cr, picture->surface, 0, 0);
  cairo_pattern_set_filter(cairo_get_source(cr), CAIRO_FILTER_BILINEAR);
  cairo_pattern_set_extend(cairo_get_source(cr), CAIRO_EXTEND_PAD);
  cairo_paint(cr);
  cairo_restore(cr);
  vlx_figure_draw(figure, vlx_slice_renderer_get_scene(self->renderer), picture->buffer, cr, width,
                  height);
  cairo_restore(cr);
}

static gboolean
is_covered(const Canvas *canvas)
{
  const VlxSlicePicture *picture = &canvas->painter->picture;

  return picture->surface != NULL &&
         (gint64)picture->width * canvas->height == (gint64)picture->height * canvas->width;
}

static void
paint_background(const Canvas *canvas)
{
  g_autoptr(VlxColor) color = NULL;

  g_object_get(vlx_slice_renderer_get_scene(canvas->painter->renderer), "background-color", &color,
               NULL);
  if (color->alpha < 1)
    gtk_render_background(gtk_widget_get_style_context(canvas->painter->view), canvas->cr, 0, 0,
                          canvas->width, canvas->height);
  if (is_covered(canvas))
    return;
  cairo_set_source_rgba(canvas->cr, color->red, color->green, color->blue, color->alpha);
  cairo_paint(canvas->cr);
}

void
vlx_slice_painter_drop_backdrop(VlxSlicePainter *self)
{
  g_clear_pointer(&self->backdrop.covered, cairo_region_destroy);
  self->backdrop.is_current = FALSE;
  g_clear_pointer(&self->backdrop.surface, cairo_surface_destroy);
}

static void
paint_backdrop(const Canvas *canvas)
{
  paint_background(canvas);
  if (canvas->painter->picture.surface != NULL)
    paint_picture(canvas);
}

/* As one view is scrolled, the crosshairs of the others move over pictures that stay. The display
 * keeps a copy of those, which saves sending them and drawing their text each time. */
static void
paint_or_copy_backdrop(const Canvas *canvas)
{
  GtkWidget *widget = canvas->painter->view;
  Backdrop *backdrop = &canvas->painter->backdrop;

  vlx_figure_take_style(vlx_slice_renderer_get_figure(canvas->painter->renderer), widget);
  if (!backdrop->is_current || !is_covered(canvas) ||
      cairo_image_surface_get_format(canvas->painter->picture.surface) != CAIRO_FORMAT_RGB24) {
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
  cairo_region_union_rectangle(canvas->painter->backdrop.covered,
                               &(cairo_rectangle_int_t){x, y, end_x - x, end_y - y});
  return canvas->cr != NULL;
}

static void
cover_crosshair(const Canvas *canvas)
{
  double arms[4][2], x, y;

  vlx_slice_viewport_locate_cursor(canvas->painter->viewport, &x, &y);
  if (vlx_slice_viewport_list_arms(canvas->painter->viewport, arms) > 0 &&
      fmin(fabs(arms[0][0] - x), fabs(arms[0][1] - y)) > 1e-3)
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

  g_object_get(canvas->painter->view, "show-cursor", &show_cursor, "show-orientation",
               &show_orientation, "text-scale", &text_scale, NULL);
  if (!show_cursor || !vlx_slice_viewport_has_image(canvas->painter->viewport))
    return;
  cover_crosshair(canvas);
  if (canvas->cr == NULL)
    return;

  double inset = show_orientation ? round(MARGIN + LETTER_ROOM * text_scale) : 0;
  cairo_save(canvas->cr);
  cairo_rectangle(canvas->cr, inset, inset, fmax(canvas->width - 2 * inset, 0),
                  fmax(canvas->height - 2 * inset, 0));
  cairo_clip(canvas->cr);
  vlx_slice_renderer_draw_cursor(canvas->painter->renderer, canvas->cr, canvas->width,
                                 canvas->height);
  cairo_restore(canvas->cr);
}

/* White text on a plate, which shows on any image and in any theme. @along and @down place it
 * between the edges, from 0 to 1; @along starts where the user's lines of text do. */
static void
draw_note(const Canvas *canvas, const char *text, double along, double down, const GdkRGBA *plate)
{
  GtkWidget *widget = canvas->painter->view;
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
  VlxDetail *detail = vlx_slice_renderer_get_detail(canvas->painter->renderer);
  const char *message = vlx_detail_get_message(detail);

  if (vlx_detail_get_state(detail) == VLX_DETAIL_STATE_FAILED)
    draw_note(canvas, message, 0.5, 0.5, &VLX_VIEW_ERROR_COLOR);
  else if (message != NULL)
    draw_note(canvas, message, 1, 0, &VLX_VIEW_NOTE_COLOR);
}

static void
draw_notes(const Canvas *canvas)
{
  const VlxSliceOverlays *overlays = canvas->overlays;

  if (overlays->error_message != NULL) {
    draw_note(canvas, overlays->error_message, 0.5, 0.5, &VLX_VIEW_ERROR_COLOR);
  } else if (!vlx_slice_viewport_has_image(canvas->painter->viewport)) {
    draw_note(canvas,
              vlx_slice_viewport_lacks_curve(canvas->painter->viewport) ? _("No curve")
                                                                        : _("No volume"),
              0.5, 0.5, &VLX_VIEW_NOTE_COLOR);
  } else if (overlays->readout != NULL &&
             MIN(canvas->width, canvas->height) >= LEAST_SIDE_FOR_NOTES) {
    g_autofree char *plane =
        vlx_slice_describe_plane(canvas->painter->viewport, overlays->window_text);
    draw_note(canvas, plane, 0, 0, &VLX_VIEW_NOTE_COLOR);
    draw_note(canvas, overlays->readout, 0, 1, &VLX_VIEW_NOTE_COLOR);
  }
  if (overlays->error_message == NULL)
    draw_detail(canvas);
}

static void
draw_handles(const Canvas *canvas)
{
  const VlxSliceOverlays *overlays = canvas->overlays;
  cairo_t *cr = canvas->cr;

  for (guint i = 0; i < overlays->n_handles; i++) {
    double x = overlays->handles[i][0], y = overlays->handles[i][1], reach = HANDLE_RADIUS + 1;
    if (!cover(canvas, x - reach, y - reach, x + reach, y + reach))
      continue;
    cairo_set_line_width(cr, 1.5);
    cairo_arc(cr, x, y, HANDLE_RADIUS, 0, 2 * G_PI);
    gdk_cairo_set_source_rgba(cr, (int)i == overlays->hovered_handle ? &(GdkRGBA){1, 1, 1, 1}
                                                                     : &VLX_VIEW_NOTE_COLOR);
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
draw_overlays(const Canvas *canvas)
{
  draw_crosshair(canvas);
  draw_handles(canvas);
  draw_notes(canvas);
}

static Canvas
make_canvas(VlxSlicePainter *self, cairo_t *cr, const VlxSliceOverlays *overlays)
{
  return (Canvas){self, overlays, cr, gtk_widget_get_allocated_width(self->view),
                  gtk_widget_get_allocated_height(self->view)};
}

void
vlx_slice_painter_queue_draw(VlxSlicePainter *self, const VlxSliceOverlays *overlays)
{
  const Canvas canvas = make_canvas(self, NULL, overlays);

  if (self->backdrop.covered == NULL) {
    gtk_widget_queue_draw(self->view);
    return;
  }

  draw_overlays(&canvas);
  gtk_widget_queue_draw_region(self->view, self->backdrop.covered);
  cairo_region_subtract(self->backdrop.covered, self->backdrop.covered);
}

void
vlx_slice_painter_draw(VlxSlicePainter *self, cairo_t *cr, const VlxSliceOverlays *overlays)
{
  const Canvas canvas = make_canvas(self, cr, overlays);

  cairo_save(cr);
  paint_or_copy_backdrop(&canvas);
  if (self->backdrop.covered == NULL)
    self->backdrop.covered = cairo_region_create();
  draw_overlays(&canvas);
  if (overlays->shows_focus)
    draw_focus(&canvas);
  cairo_restore(cr);
}

/* Each change has a signal of its own, so one that has moved the cursor has done nothing else. */
static void
on_renderer_changed(VlxSlicePainter *self)
{
  double *seen = self->backdrop.cursor, now[12];
  VlxCursor *cursor = vlx_slice_renderer_get_active_cursor(self->renderer);
  gboolean has_moved = FALSE;

  g_object_get(cursor, "position-x", &now[0], "position-y", &now[1], "position-z", &now[2], NULL);
  memcpy(now + 3, vlx_cursor_get_axes(cursor), 9 * sizeof *now);
  for (gsize i = 0; i < G_N_ELEMENTS(now); i++) {
    has_moved |= now[i] != seen[i];
    seen[i] = now[i];
  }
  if (!has_moved)
    vlx_slice_painter_drop_backdrop(self);
}

VlxSlicePainter *
vlx_slice_painter_new(VlxSliceViewport *viewport)
{
  VlxSlicePainter *self = g_new(VlxSlicePainter, 1);
  GCallback drop_backdrop = G_CALLBACK(vlx_slice_painter_drop_backdrop);

  *self = (VlxSlicePainter){vlx_slice_viewport_get_widget(viewport), viewport,
                            vlx_slice_viewport_get_renderer(viewport)};
  vlx_view_connect(self->view, self->renderer, "changed", G_CALLBACK(on_renderer_changed), self);
  g_signal_connect_swapped(self->view, "style-updated", drop_backdrop, self);
  g_signal_connect_swapped(self->view, "unmap", drop_backdrop, self);
  return self;
}

void
vlx_slice_painter_free(VlxSlicePainter *self)
{
  vlx_slice_painter_set_picture(self, NULL);
  g_free(self);
}

void
vlx_slice_painter_set_picture(VlxSlicePainter *self, const VlxSlicePicture *picture)
{
  g_clear_object(&self->picture.buffer);
  g_clear_pointer(&self->picture.surface, cairo_surface_destroy);
  vlx_slice_painter_drop_backdrop(self);
  if (picture != NULL)
    self->picture =
        (VlxSlicePicture){g_object_ref(picture->buffer), cairo_surface_reference(picture->surface),
                          picture->width, picture->height};
}

gboolean
vlx_slice_painter_has_picture(VlxSlicePainter *self)
{
  return self->picture.buffer != NULL;
}

/* VlxVolumeView: putting the last picture on the screen. */
#include "volume-view/vlx-volume-view-private.h"

#include "vlx-figure-style-private.h"
#include "vlx-picture-private.h"

#include <math.h>

void
vlx_view_picture_clear(VlxViewPicture *self)
{
  g_clear_pointer(&self->surface, cairo_surface_destroy);
  g_clear_object(&self->frame.picture);
}

gboolean
vlx_view_picture_set(VlxViewPicture *self, const VlxLoopFrame *frame, GError **error)
{
  cairo_surface_t *surface = frame->format == VLX_PIXEL_FORMAT_ARGB32
                                 ? vlx_picture_wrap(frame->picture, frame->opaque, error)
                                 : vlx_picture_to_surface(frame->picture, error);

  if (surface == NULL)
    return FALSE;
  vlx_view_picture_clear(self);
  *self = (VlxViewPicture){*frame, surface};
  g_object_ref(frame->picture);
  self->content = vlx_picture_find_content(surface, &self->plain);
  return TRUE;
}

static void
paint_background(VlxVolumeView *self, cairo_t *cr)
{
  g_autoptr(GdkRGBA) color = NULL;

  g_object_get(self, "background-color", &color, NULL);
  gdk_cairo_set_source_rgba(cr, color);
  cairo_paint(cr);
}

/* While the view is being resized the last picture has another shape. It is then scaled as the next
 * one will be: by the shorter side, about the centre. */
static void
paint_picture(const VlxViewPicture *self, cairo_t *cr, double width, double height)
{
  double scale = MIN(width, height) / MIN(self->frame.width, self->frame.height);
  double covered_x = round(self->frame.width * scale),
         covered_y = round(self->frame.height * scale);
  double left = floor((width - covered_x) / 2), top = floor((height - covered_y) / 2);
  double step_x = covered_x / cairo_image_surface_get_width(self->surface),
         step_y = covered_y / cairo_image_surface_get_height(self->surface);
  /* The filter reaches one of the picture's pixels past its content. */
  const cairo_rectangle_int_t *content = &self->content;
  double x0 = fmax(floor((content->x - 1) * step_x), 0),
         x1 = fmin(ceil((content->x + content->width + 1) * step_x), covered_x);
  double y0 = fmax(floor((content->y - 1) * step_y), 0),
         y1 = fmin(ceil((content->y + content->height + 1) * step_y), covered_y);

  cairo_save(cr);
  cairo_rectangle(cr, 0, 0, width, height);
  cairo_translate(cr, left, top);
  cairo_rectangle(cr, x0, y0, x1 - x0, y1 - y0);
  cairo_set_fill_rule(cr, CAIRO_FILL_RULE_EVEN_ODD);
  cairo_set_source_rgba(cr, self->plain.red, self->plain.green, self->plain.blue,
                        self->plain.alpha);
  cairo_fill(cr);

  cairo_rectangle(cr, x0, y0, x1 - x0, y1 - y0);
  cairo_scale(cr, step_x, step_y);
  cairo_set_source_surface(cr, self->surface, 0, 0);
  /* The pair that pixman and the X server have fast paths for, with no faded rim. */
  cairo_pattern_set_filter(cairo_get_source(cr), CAIRO_FILTER_BILINEAR);
  cairo_pattern_set_extend(cairo_get_source(cr), CAIRO_EXTEND_PAD);
  cairo_fill(cr);
  cairo_restore(cr);
}

gboolean
vlx_view_draw(GtkWidget *widget, cairo_t *cr)
{
  VlxVolumeView *self = VLX_VOLUME_VIEW(widget);
  VlxFigure *figure = vlx_renderer_get_figure(self->renderer);
  GtkStyleContext *style = gtk_widget_get_style_context(widget);
  int width = gtk_widget_get_allocated_width(widget),
      height = gtk_widget_get_allocated_height(widget);

  /* An opaque picture and its plain surround cover the whole view. */
  if (self->shown.surface == NULL ||
      cairo_surface_get_content(self->shown.surface) != CAIRO_CONTENT_COLOR)
    gtk_render_background(style, cr, 0, 0, width, height);
  if (self->shown.surface != NULL)
    paint_picture(&self->shown, cr, width, height);
  else
    paint_background(self, cr);
  vlx_figure_take_style(figure, widget);
  vlx_figure_draw(figure, vlx_volume_view_get_scene(self), self->shown.frame.picture, cr, width,
                  height);
  vlx_view_draw_status(self, cr, width, height);
  return GDK_EVENT_PROPAGATE;
}

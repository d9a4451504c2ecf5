#include "volume-view/vlx-volume-painter-private.h"

#include "view/vlx-figure-style-private.h"
#include "view/vlx-picture-private.h"

#include <math.h>

struct VlxVolumePainter {
  VlxVolumeViewport *viewport;
  VlxLoopFrame frame;            /* holds its buffer, which the annotations are drawn by */
  cairo_surface_t *surface;      /* NULL while there is no picture */
  cairo_rectangle_int_t content; /* of the surface, in its pixels */
  VlxColor plain;                /* the colour of the rest of it */
};

VlxVolumePainter *
vlx_volume_painter_new(VlxVolumeViewport *viewport)
{
  VlxVolumePainter *self = g_new0(VlxVolumePainter, 1);

  self->viewport = viewport;
  return self;
}

void
vlx_volume_painter_free(VlxVolumePainter *self)
{
  vlx_volume_painter_drop_picture(self);
  g_free(self);
}

void
vlx_volume_painter_drop_picture(VlxVolumePainter *self)
{
  g_clear_pointer(&self->surface, cairo_surface_destroy);
  g_clear_object(&self->frame.picture);
}

gboolean
vlx_volume_painter_set_frame(VlxVolumePainter *self, const VlxLoopFrame *frame, GError **error)
{
  cairo_surface_t *surface = frame->format == VLX_PIXEL_FORMAT_ARGB32
                                 ? vlx_picture_wrap(frame->picture, frame->opaque, error)
                                 : vlx_picture_to_surface(frame->picture, error);

  if (surface == NULL)
    return FALSE;
  g_object_ref(frame->picture);
  vlx_volume_painter_drop_picture(self);
  self->frame = *frame;
  self->surface = surface;
  self->content = vlx_picture_find_content(surface, &self->plain);
  gtk_widget_queue_draw(self->viewport->widget);
  return TRUE;
}

static void
paint_background(VlxScene *scene, cairo_t *cr)
{
  g_autoptr(VlxColor) color = NULL;

  g_object_get(scene, "background-color", &color, NULL);
  cairo_set_source_rgba(cr, color->red, color->green, color->blue, color->alpha);
  cairo_paint(cr);
}

/* While the view is being resized the last picture has another shape. It is then scaled as the next
 * one will be: by the shorter side, about the centre. */
static void
paint_picture(VlxVolumePainter *self, cairo_t *cr, double width, double height)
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

void
vlx_volume_painter_draw(VlxVolumePainter *self, cairo_t *cr)
{
  GtkWidget *view = self->viewport->widget;
  VlxScene *scene = vlx_volume_viewport_get_scene(self->viewport);
  VlxFigure *figure = vlx_renderer_get_figure(self->viewport->renderer);
  int width = gtk_widget_get_allocated_width(view), height = gtk_widget_get_allocated_height(view);

  /* An opaque picture and its plain surround cover the whole view. */
  if (self->surface == NULL || cairo_surface_get_content(self->surface) != CAIRO_CONTENT_COLOR)
    gtk_render_background(gtk_widget_get_style_context(view), cr, 0, 0, width, height);
  if (self->surface != NULL)
    paint_picture(self, cr, width, height);
  else
    paint_background(scene, cr);
  vlx_figure_take_style(figure, view);
  vlx_figure_draw(figure, scene, self->frame.picture, cr, width, height);
}

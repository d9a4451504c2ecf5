/* Where things are in the plot, and which stretch of the values it shows. */
#include "tf-graph/vlx-graph-private.h"

#include <math.h>

#define STRIP_HEIGHT 12
#define GAP 8        /* leaves room for a handle on the rim */
#define FAR_AWAY 1e6 /* pixels; cairo's coordinates wrap around not far beyond */
#define MOST_ZOOM 1e5
#define LEAST_ZOOM 0.05

VlxGraphLayout
vlx_graph_layout(VlxTFGraph *self)
{
  g_autoptr(PangoLayout) text = gtk_widget_create_pango_layout(self->plot, "0.00");
  VlxGraphLayout layout = {.low = self->low, .high = self->high};
  int text_width;

  pango_layout_get_pixel_size(text, &text_width, &layout.text_height);
  int left = text_width + GAP + 5, top = GAP + 3;
  int below = GAP + STRIP_HEIGHT + layout.text_height + 8;
  layout.curves =
      (GdkRectangle){left, top, MAX(gtk_widget_get_allocated_width(self->plot) - left - GAP - 4, 1),
                     MAX(gtk_widget_get_allocated_height(self->plot) - top - below, 1)};
  layout.strip =
      (GdkRectangle){left, top + layout.curves.height + GAP, layout.curves.width, STRIP_HEIGHT};
  return layout;
}

double
vlx_graph_pixel_of_x(const VlxGraphLayout *layout, double x)
{
  double pixel = layout->curves.width * ((x - layout->low) / (layout->high - layout->low));
  return layout->curves.x + CLAMP(pixel, -FAR_AWAY, FAR_AWAY);
}

double
vlx_graph_x_at(const VlxGraphLayout *layout, double pixel)
{
  return layout->low +
         (layout->high - layout->low) * (pixel - layout->curves.x) / layout->curves.width;
}

/* Opacity adds up along a ray, so all that is translucent lies below about 0.1. On a square-root
 * scale that has a third of the height. */
double
vlx_graph_pixel_of_level(const VlxGraphLayout *layout, VlxChannel channel, double level)
{
  double height = channel == VLX_CHANNEL_OPACITY ? sqrt(level) : level;
  return layout->curves.y + layout->curves.height * (1 - height);
}

double
vlx_graph_level_at(const VlxGraphLayout *layout, VlxChannel channel, double pixel)
{
  double height = CLAMP(1 - (pixel - layout->curves.y) / layout->curves.height, 0, 1);
  return channel == VLX_CHANNEL_OPACITY ? height * height : height;
}

gboolean
vlx_graph_units(VlxTFGraph *self, double *scale, double *offset)
{
  gboolean real = vlx_tf_editor_units(VLX_TF_EDITOR(self), scale, offset);

  if (self->channel == VLX_CHANNEL_GRADIENT_OPACITY)
    *offset = 0;
  return real;
}

double
vlx_graph_round_step(double least)
{
  double power = pow(10, floor(log10(least)));
  return power * (least <= power ? 1 : least <= 2 * power ? 2 : least <= 5 * power ? 5 : 10);
}

static void
find_whole(VlxTFGraph *self, double *low, double *high)
{
  double first, last;

  vlx_tf_editor_extent(VLX_TF_EDITOR(self), low, high);
  if (self->channel != VLX_CHANNEL_GRADIENT_OPACITY)
    return;

  /* An edge that crosses the whole range within 4 mm is about as steep as scans get. */
  *high = (*high - *low) / 4;
  *low = 0;
  if (vlx_draft_span(vlx_graph_draft(self), vlx_graph_axis_channels(self), &first, &last))
    *high = CLAMP(last, *high, G_MAXFLOAT);
}

static void
show(VlxTFGraph *self, double low, double high, gboolean zoomed)
{
  self->low = low;
  self->high = high;
  self->zoomed = zoomed;
  gtk_widget_queue_draw(self->plot);
}

void
vlx_graph_fit(VlxTFGraph *self)
{
  find_whole(self, &self->whole_low, &self->whole_high);
  self->domain = vlx_graph_draft(self)->domain;
  show(self, self->whole_low, self->whole_high, FALSE);
}

/* Whether the axis is far from the stretch @low..@high and from all points, or far too long for
 * them, as it is once a stray point has been taken back. */
static gboolean
is_lost(VlxTFGraph *self, double low, double high)
{
  const GArray *curve = vlx_graph_curve(self);
  gboolean shows_points = vlx_curve_find(curve, self->low) < vlx_curve_find(curve, self->high);
  double first, last;

  if (self->drag != VLX_DRAG_NONE)
    return FALSE;
  if (!shows_points && (self->low > high || self->high < low))
    return TRUE;
  vlx_draft_span(vlx_graph_draft(self), vlx_graph_axis_channels(self), &first, &last);
  return self->high - self->low > 2 * (fmax(high, last) - fmin(low, first)) / LEAST_ZOOM;
}

void
vlx_graph_update_axis(VlxTFGraph *self, gboolean foreign)
{
  double low, high;

  find_whole(self, &low, &high);
  gboolean moved = low != self->whole_low || high != self->whole_high;
  gboolean outgrown =
      !self->zoomed && self->drag == VLX_DRAG_NONE && (low < self->low || high > self->high);

  /* The axis holds still under the user's own edits. */
  if (self->domain != vlx_graph_draft(self)->domain || (foreign && (moved || !self->zoomed)) ||
      is_lost(self, low, high))
    vlx_graph_fit(self);
  else if (outgrown)
    show(self, fmin(low, self->low), fmax(high, self->high), FALSE);
}

void
vlx_graph_zoom(VlxTFGraph *self, double x, double factor)
{
  double whole = self->whole_high - self->whole_low, span = self->high - self->low;
  double narrowest = fmax(whole / MOST_ZOOM, fabs(x) * 1e-9);
  double ratio = fmax(fmin(span / factor, whole / LEAST_ZOOM), narrowest) / span;

  show(self, x + (self->low - x) * ratio, x + (self->high - x) * ratio, TRUE);
}

void
vlx_graph_pan(VlxTFGraph *self, double by)
{
  show(self, self->low + by, self->high + by, TRUE);
}

void
vlx_graph_reveal(VlxTFGraph *self, double x)
{
  double span = self->high - self->low;

  if (x >= self->low && x <= self->high)
    return;
  x = CLAMP(x, -G_MAXFLOAT, G_MAXFLOAT);
  span = fmax(span, fabs(x) * 1e-6);
  x -= span * (x < self->low ? 0.1 : 0.9);
  show(self, x, x + span, TRUE);
}

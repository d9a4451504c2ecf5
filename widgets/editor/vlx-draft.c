#include "editor/vlx-draft-private.h"

#include <math.h>

#define HANDY_POINTS 64

void
vlx_draft_init(VlxDraft *self)
{
  *self = (VlxDraft){.opacity_unit = 1, .visible = TRUE};
  for (int c = 0; c < VLX_DRAFT_CHANNELS; c++)
    self->curves[c] = g_array_new(FALSE, FALSE, sizeof(VlxKnot));
}

void
vlx_draft_clear(VlxDraft *self)
{
  for (int c = 0; c < VLX_DRAFT_CHANNELS; c++)
    g_clear_pointer(&self->curves[c], g_array_unref);
}

void
vlx_curve_assign(GArray *curve, const GArray *source)
{
  g_array_append_vals(g_array_set_size(curve, 0), source->data, source->len);
}

void
vlx_draft_copy(VlxDraft *self, const VlxDraft *source)
{
  for (int c = 0; c < VLX_DRAFT_CHANNELS; c++)
    vlx_curve_assign(self->curves[c], source->curves[c]);
  vlx_draft_copy_settings(self, source);
}

void
vlx_draft_copy_settings(VlxDraft *self, const VlxDraft *source)
{
  self->robust = source->robust;
  self->gradient_per_voxel = source->gradient_per_voxel;
  self->domain = source->domain;
  self->opacity_unit = source->opacity_unit;
  self->visible = source->visible;
}

void
vlx_draft_read(VlxDraft *self, VlxTransferFunction *function, gint64 id)
{
  for (int c = 0; c < VLX_DRAFT_CHANNELS; c++) {
    gsize count;
    g_autofree double *numbers = vlx_transfer_function_get_curve(function, id, c, &count);
    g_array_append_vals(g_array_set_size(self->curves[c], 0), numbers, count / 2);
  }
  self->domain = vlx_transfer_function_get_domain(function, id);
  self->opacity_unit = vlx_transfer_function_get_opacity_unit(function, id);
  self->robust = vlx_transfer_function_get_robust(function, id);
  self->gradient_per_voxel = vlx_transfer_function_get_gradient_per_voxel(function, id);
  self->visible = vlx_transfer_function_get_visible(function, id);
}

/* The row is put together elsewhere, so that nobody sees it half changed. */
void
vlx_draft_write(const VlxDraft *self, guint channels, VlxTransferFunction *function, gint64 id)
{
  g_autoptr(VlxTransferFunction) bench = vlx_transfer_function_new();

  vlx_transfer_function_copy_row(bench, id, function, id);
  for (int c = 0; c < VLX_DRAFT_CHANNELS; c++)
    if (channels & 1U << c)
      vlx_transfer_function_set_curve(bench, id, c, (const double *)self->curves[c]->data,
                                      2 * (gsize)self->curves[c]->len, NULL);
  vlx_transfer_function_set_domain(bench, id, self->domain);
  vlx_transfer_function_set_opacity_unit(bench, id, self->opacity_unit);
  vlx_transfer_function_set_robust(bench, id, self->robust);
  vlx_transfer_function_set_gradient_per_voxel(bench, id, self->gradient_per_voxel);
  vlx_transfer_function_copy_row(function, id, bench, id);
}

gboolean
vlx_curve_equal(const GArray *a, const GArray *b)
{
  return a->len == b->len &&
         (a->len == 0 || memcmp(a->data, b->data, a->len * sizeof(VlxKnot)) == 0);
}

gboolean
vlx_draft_equal(const VlxDraft *a, const VlxDraft *b)
{
  for (int c = 0; c < VLX_DRAFT_CHANNELS; c++)
    if (!vlx_curve_equal(a->curves[c], b->curves[c]))
      return FALSE;
  return a->domain == b->domain && a->opacity_unit == b->opacity_unit && a->visible == b->visible &&
         a->robust == b->robust && a->gradient_per_voxel == b->gradient_per_voxel;
}

gboolean
vlx_draft_span(const VlxDraft *self, guint channels, double *low, double *high)
{
  *low = INFINITY;
  *high = -INFINITY;
  for (int c = 0; c < VLX_DRAFT_CHANNELS; c++)
    if ((channels & 1U << c) && self->curves[c]->len > 0) {
      *low = fmin(*low, vlx_knot(self->curves[c], 0)->x);
      *high = fmax(*high, vlx_knot(self->curves[c], self->curves[c]->len - 1)->x);
    }
  return *low <= *high;
}

gboolean
vlx_draft_has_points(const VlxDraft *self)
{
  double low, high;
  return vlx_draft_span(self, VLX_VALUE_CHANNELS, &low, &high);
}

guint
vlx_curve_find(const GArray *curve, double x)
{
  guint first = 0;

  for (guint count = curve->len; count > 0;) {
    guint half = count / 2;
    gboolean beyond = vlx_knot(curve, first + half)->x > x;
    first += beyond ? 0 : half + 1;
    count = beyond ? half : count - half - 1;
  }
  return first;
}

double
vlx_draft_evaluate(const VlxDraft *self, VlxChannel channel, double x)
{
  const GArray *curve = self->curves[channel];
  guint next = vlx_curve_find(curve, x);

  if (curve->len == 0)
    return channel != VLX_CHANNEL_OPACITY;

  VlxKnot a = *vlx_knot(curve, MAX(next, 1) - 1), b = *vlx_knot(curve, MIN(next, curve->len - 1));
  return b.x > a.x ? a.y + (b.y - a.y) * fmin((x / 2 - a.x / 2) / (b.x / 2 - a.x / 2), 1) : a.y;
}

GdkRGBA
vlx_draft_color(const VlxDraft *self, double x)
{
  return (GdkRGBA){vlx_draft_evaluate(self, VLX_CHANNEL_RED, x),
                   vlx_draft_evaluate(self, VLX_CHANNEL_GREEN, x),
                   vlx_draft_evaluate(self, VLX_CHANNEL_BLUE, x), 1};
}

VlxKnot
vlx_draft_peak(const VlxDraft *self)
{
  const GArray *curve = self->curves[VLX_CHANNEL_OPACITY];
  VlxKnot peak = {0, 0};

  for (guint i = 0; i < curve->len; i++)
    if (vlx_knot(curve, i)->y >= peak.y)
      peak = *vlx_knot(curve, i);
  return peak;
}

void
vlx_draft_set_source(const VlxDraft *self, cairo_t *cr, const GdkRectangle *area, double low,
                     double high)
{
  const int density = 2; /* enough for a HiDPI screen */
  int width = CLAMP(density * area->width, 1, G_MAXINT16);
  cairo_surface_t *line = cairo_image_surface_create(CAIRO_FORMAT_RGB24, width, 1);
  guint32 *pixels = (guint32 *)cairo_image_surface_get_data(line);

  for (int i = 0; i < width && pixels != NULL; i++) {
    GdkRGBA c = vlx_draft_color(self, low + (high - low) * ((i + 0.5) / width));
    pixels[i] = lround(255 * c.red) << 16 | lround(255 * c.green) << 8 | lround(255 * c.blue);
  }
  cairo_surface_mark_dirty(line);
  cairo_surface_set_device_scale(line, density, 1);
  cairo_set_source_surface(cr, line, area->x, area->y);
  cairo_pattern_set_extend(cairo_get_source(cr), CAIRO_EXTEND_PAD);
  cairo_surface_destroy(line);
}

guint
vlx_curve_insert(GArray *curve, VlxKnot knot)
{
  guint index = vlx_curve_find(curve, knot.x);

  g_array_insert_val(curve, index, knot);
  return index;
}

/* It passes no point that it only reaches, so that a step keeps its direction. */
guint
vlx_curve_move(GArray *curve, guint index, VlxKnot to)
{
  for (; index > 0 && vlx_knot(curve, index - 1)->x > to.x; index--)
    *vlx_knot(curve, index) = *vlx_knot(curve, index - 1);
  for (; index + 1 < curve->len && vlx_knot(curve, index + 1)->x < to.x; index++)
    *vlx_knot(curve, index) = *vlx_knot(curve, index + 1);
  *vlx_knot(curve, index) = to;
  return index;
}

/* One pass: a point is dropped while the line from the last one kept to the next stays within the
 * fan of slopes that pass near all those dropped so far. */
void
vlx_curve_simplify(GArray *curve)
{
  double least = -INFINITY, most = INFINITY;
  guint kept = 1;

  if (curve->len <= HANDY_POINTS)
    return;
  for (guint i = 1; i < curve->len; i++) {
    VlxKnot from = *vlx_knot(curve, kept - 1), here = *vlx_knot(curve, i);
    if (i + 1 < curve->len && here.x > from.x && vlx_knot(curve, i + 1)->x > here.x) {
      VlxKnot next = *vlx_knot(curve, i + 1);
      double play = MIN(1 / 255.0, 0.05 * here.y), slope = (next.y - from.y) / (next.x - from.x);
      least = fmax(least, (here.y - play - from.y) / (here.x - from.x));
      most = fmin(most, (here.y + play - from.y) / (here.x - from.x));
      if (slope >= least && slope <= most)
        continue;
    }
    *vlx_knot(curve, kept++) = here;
    least = -INFINITY;
    most = INFINITY;
  }
  g_array_set_size(curve, kept);
}

/* A product or a mix of curves is worked out at the points of all of them, and taken to be straight
 * in between. */
#include "classify/labels/vlx-label-rows-private.h"

#include "base/vlx-math-private.h"

#define MOST_OPAQUE (1 - 1e-7)

double
vlx_extinction(double opacity)
{
  return -log1p(-fmin(opacity, MOST_OPAQUE));
}

static gboolean
spans_robust_range(const VlxRowScale *self, const VlxRow *row)
{
  return row->domain == VLX_DOMAIN_RELATIVE && row->robust && self->robust_high > self->robust_low;
}

/* Data of one value counts as the top of its range, unless that value is 0. */
double
vlx_row_scale_place(const VlxRowScale *self, const VlxRow *row, double value)
{
  if (row->domain == VLX_DOMAIN_REAL)
    return value;
  if (spans_robust_range(self, row))
    return (value - self->robust_low) / (self->robust_high - self->robust_low);
  return self->high > self->low ? (value - self->low) / (self->high - self->low)
                                : (self->low != 0) + value - self->low;
}

static double
real_value(const VlxRowScale *self, const VlxRow *row, double place)
{
  if (spans_robust_range(self, row))
    return self->robust_low + place * (self->robust_high - self->robust_low);
  return row->domain == VLX_DOMAIN_REAL ? place : self->low + place * (self->high - self->low);
}

double
vlx_row_scale_unit(const VlxRowScale *self, const VlxRow *row)
{
  return row->opacity_unit > 0 ? row->opacity_unit : self->default_unit;
}

VlxColor
vlx_row_color_at(const VlxRow *self, double x)
{
  return (VlxColor){
      vlx_row_evaluate(self, VLX_CHANNEL_RED, x), vlx_row_evaluate(self, VLX_CHANNEL_GREEN, x),
      vlx_row_evaluate(self, VLX_CHANNEL_BLUE, x), vlx_row_evaluate(self, VLX_CHANNEL_OPACITY, x)};
}

VlxRow *
vlx_row_of_color(gint64 id, VlxColor color, double unit)
{
  const double levels[] = {color.red, color.green, color.blue, color.alpha};
  VlxRow *row = vlx_row_new(id, NULL);

  for (int c = 0; c <= VLX_CHANNEL_OPACITY; c++)
    vlx_row_set_curve(row, c, &(VlxPoint){0, levels[c]}, 1);
  row->opacity_unit = unit;
  return row;
}

VlxRow *
vlx_row_trim(const VlxRow *self, const VlxRowScale *scale, double value, double softness)
{
  const VlxCurve *opacity = &self->curves[VLX_CHANNEL_OPACITY];
  double from = vlx_row_scale_place(scale, self, value - softness);
  double to = vlx_row_scale_place(scale, self, value + softness);
  g_autofree VlxPoint *points = g_new(VlxPoint, opacity->count + 2);
  VlxRow *row = vlx_row_new(self->id, self);
  gsize count = 0, i = 0;

  points[count++] = (VlxPoint){from, 0};
  for (; i < opacity->count && opacity->points[i].x <= to; i++) {
    VlxPoint p = opacity->points[i];
    if (p.x > from)
      points[count++] = (VlxPoint){p.x, p.y * (p.x - from) / (to - from)};
  }
  points[count++] = (VlxPoint){to, vlx_row_evaluate(self, VLX_CHANNEL_OPACITY, to)};
  for (; i < opacity->count && opacity->count > 1; i++)
    points[count++] = opacity->points[i];
  vlx_row_set_curve(row, VLX_CHANNEL_OPACITY, points, count);

  /* The one point of a flat curve may lie anywhere, and must not widen what is baked. */
  for (int c = 0; c < VLX_CHANNEL_OPACITY; c++)
    if (row->curves[c].count == 1)
      vlx_row_set_curve(row, c, &(VlxPoint){to, self->curves[c].points[0].y}, 1);
  return row;
}

static int
compare_values(gconstpointer a, gconstpointer b)
{
  return VLX_COMPARE(*(const double *)a, *(const double *)b);
}

/* The real values of all points, in rising order, with one just before each step. */
static GArray *
list_knots(const VlxRow *const *rows, gsize count, const VlxRowScale *scale)
{
  GArray *knots = g_array_new(FALSE, FALSE, sizeof(double));
  double hair = 1e-9 * (scale->high - scale->low);

  for (gsize r = 0; r < count; r++)
    for (int c = 0; c <= VLX_CHANNEL_OPACITY; c++) {
      const VlxCurve *curve = &rows[r]->curves[c];
      for (gsize i = 0; curve->count > 1 && i < curve->count; i++) {
        double x = CLAMP(real_value(scale, rows[r], curve->points[i].x), -G_MAXFLOAT, G_MAXFLOAT);
        if (i > 0 && curve->points[i - 1].x == curve->points[i].x)
          x += hair;
        else if (i + 1 < curve->count && curve->points[i + 1].x == curve->points[i].x)
          x -= hair;
        g_array_append_val(knots, x);
      }
    }
  if (knots->len == 0)
    g_array_append_val(knots, scale->low);
  g_array_sort(knots, compare_values);
  return knots;
}

static VlxColor
mix_at(const VlxRow *const *rows, gsize count, const VlxRowScale *scale, double value, double unit)
{
  const double least_weight = 1e-30; /* so that what is clear has a colour too */
  VlxVec3 sum = {0};
  double extinction = 0;

  for (gsize r = 0; r < count; r++) {
    VlxColor c = vlx_row_color_at(rows[r], vlx_row_scale_place(scale, rows[r], value));
    double own = vlx_extinction(c.alpha) * unit / vlx_row_scale_unit(scale, rows[r]);
    sum = vlx_vec3_along(sum, vlx_vec3(c.red, c.green, c.blue), own + least_weight);
    extinction += own + least_weight;
  }
  return (VlxColor){sum.x / extinction, sum.y / extinction, sum.z / extinction,
                    -expm1(-extinction)};
}

VlxRow *
vlx_row_mix(gint64 id, const VlxRow *const *rows, gsize count, const VlxRowScale *scale)
{
  if (count == 1)
    return vlx_row_ref(rows[0]);

  g_autoptr(GArray) knots = list_knots(rows, count, scale);
  g_autofree VlxPoint *points = g_new(VlxPoint, 4 * (gsize)knots->len);
  VlxRow *mix = vlx_row_new(id, NULL);

  mix->opacity_unit = INFINITY;
  for (gsize r = 0; r < count; r++)
    mix->opacity_unit = fmin(mix->opacity_unit, vlx_row_scale_unit(scale, rows[r]));
  for (guint i = 0; i < knots->len; i++) {
    double x = g_array_index(knots, double, i);
    VlxColor color = mix_at(rows, count, scale, x, mix->opacity_unit);
    const double levels[] = {color.red, color.green, color.blue, color.alpha};
    for (gsize c = 0; c < 4; c++)
      points[c * knots->len + i] = (VlxPoint){x, levels[c]};
  }
  for (gsize c = 0; c < 4; c++)
    vlx_row_set_curve(mix, c, points + c * knots->len, knots->len);
  return mix;
}

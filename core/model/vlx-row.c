#include "model/vlx-row-private.h"

#include "base/vlx-math-private.h"

VlxRow *
vlx_row_new(gint64 id, const VlxRow *model)
{
  VlxRow *self = g_atomic_rc_box_new0(VlxRow);

  *self = model != NULL ? *model : (VlxRow){.visible = TRUE, .opacity_unit = 1};
  self->id = id;
  if (id != VLX_DEFAULT_ROW)
    self->blend_mode = VLX_BLEND_MODE_COMPOSITE;
  self->name = g_strdup(self->name);
  for (int c = 0; c < VLX_N_CHANNELS; c++)
    self->curves[c].points =
        g_memdup2(self->curves[c].points, self->curves[c].count * sizeof(VlxPoint));
  return self;
}

VlxRow *
vlx_row_ref(const VlxRow *self)
{
  return g_atomic_rc_box_acquire((VlxRow *)self);
}

static void
row_clear(gpointer data)
{
  VlxRow *self = data;
  g_free(self->name);
  for (int c = 0; c < VLX_N_CHANNELS; c++)
    g_free(self->curves[c].points);
}

void
vlx_row_unref(VlxRow *self)
{
  g_atomic_rc_box_release_full(self, row_clear);
}

gboolean
vlx_row_equal(const VlxRow *a, const VlxRow *b)
{
  if (a == b || a == NULL || b == NULL)
    return a == b;
  for (int c = 0; c < VLX_N_CHANNELS; c++) {
    const VlxCurve *p = &a->curves[c], *q = &b->curves[c];
    if (p->count != q->count)
      return FALSE;
    for (gsize i = 0; i < p->count; i++)
      if (p->points[i].x != q->points[i].x || p->points[i].y != q->points[i].y)
        return FALSE;
  }
  return a->id == b->id && a->visible == b->visible && a->domain == b->domain &&
         a->robust == b->robust && a->gradient_per_voxel == b->gradient_per_voxel &&
         a->blend_mode == b->blend_mode && a->opacity_unit == b->opacity_unit &&
         a->table_width == b->table_width && g_strcmp0(a->name, b->name) == 0;
}

gboolean
vlx_row_has_points(const VlxRow *self)
{
  double low, high;
  return self != NULL && vlx_row_span(self, &low, &high);
}

static int
compare_points(gconstpointer a, gconstpointer b, gpointer unused)
{
  return VLX_COMPARE(((const VlxPoint *)a)->x, ((const VlxPoint *)b)->x);
}

void
vlx_row_set_curve(VlxRow *self, VlxChannel channel, const VlxPoint *points, gsize count)
{
  VlxPoint *sorted = g_memdup2(points, count * sizeof *points);

  for (gsize i = 0; i < count; i++)
    sorted[i].y = CLAMP(sorted[i].y, 0, 1);
  if (count > 1)
    g_qsort_with_data(sorted, (int)count, sizeof *sorted, compare_points, NULL);
  g_free(self->curves[channel].points);
  self->curves[channel] = (VlxCurve){count, sorted};
  if (channel != VLX_CHANNEL_GRADIENT_OPACITY)
    self->table_width = 0;
}

/* @next is the first point beyond @x. */
static inline double
interpolate(const VlxCurve *curve, VlxChannel channel, gsize next, double x)
{
  if (curve->count == 0)
    return channel == VLX_CHANNEL_OPACITY ? 0 : 1;
  if (next == 0 || next == curve->count)
    return curve->points[next == 0 ? 0 : next - 1].y;

  /* Halved, so that the widest finite span does not overflow. */
  const VlxPoint *a = &curve->points[next - 1], *b = a + 1;
  return a->y + (b->y - a->y) * fmin((x / 2 - a->x / 2) / (b->x / 2 - a->x / 2), 1);
}

double
vlx_row_evaluate(const VlxRow *self, VlxChannel channel, double x)
{
  const VlxCurve *curve = &self->curves[channel];
  gsize low = 0, high = curve->count;

  while (low < high) {
    gsize middle = (low + high) / 2;
    if (curve->points[middle].x <= x)
      low = middle + 1;
    else
      high = middle;
  }
  return interpolate(curve, channel, low, x);
}

void
vlx_row_sample(const VlxRow *self, VlxChannel channel, double first, double step, gsize count,
               float *out, gsize stride)
{
  const VlxCurve *curve = &self->curves[channel];
  gsize next = 0;

  for (gsize n = 0; n < count; n++) {
    gsize i = step < 0 ? count - 1 - n : n;
    double x = first + step * (gssize)i;
    while (next < curve->count && curve->points[next].x <= x)
      next++;
    out[i * stride] = interpolate(curve, channel, next, x);
  }
}

gboolean
vlx_row_span(const VlxRow *self, double *low, double *high)
{
  *low = INFINITY;
  *high = -INFINITY;
  for (int c = 0; c <= VLX_CHANNEL_OPACITY; c++)
    if (self->curves[c].count > 0) {
      *low = fmin(*low, self->curves[c].points[0].x);
      *high = fmax(*high, self->curves[c].points[self->curves[c].count - 1].x);
    }
  return *low <= *high;
}

static int
compare_id(const void *id, const void *row)
{
  return VLX_COMPARE(*(const gint64 *)id, (*(VlxRow *const *)row)->id);
}

const VlxRow *
vlx_row_set_find(const GPtrArray *rows, gint64 id)
{
  VlxRow **found =
      rows->len > 0 ? bsearch(&id, rows->pdata, rows->len, sizeof(gpointer), compare_id) : NULL;
  return found != NULL ? *found : NULL;
}

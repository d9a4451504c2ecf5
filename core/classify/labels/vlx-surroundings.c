#include "classify/labels/vlx-surroundings-private.h"

#define RAYS_ACROSS 12 /* on each side of each of the volume's three faces */
#define N_RAYS ((gsize)3 * RAYS_ACROSS * RAYS_ACROSS)
#define MOST_SAMPLES 128
#define HALVINGS 14

/* Around an isolated label the share rises slowly beyond this, or the label would stay hidden. */
#define SEE_THROUGH 0.35
#define SLOPE_BEYOND 0.25

/* What a ray meets that is not clear. Lengths are in the row's opacity unit. */
typedef struct {
  float step;
  guint count;
  float extinctions[MOST_SAMPLES];
} Ray;

double
vlx_surroundings_share(const VlxLabelSettings *settings)
{
  double share = settings->surroundings;

  if (settings->highlighted != 0 && settings->highlight_mode == VLX_HIGHLIGHT_MODE_ISOLATE &&
      share > SEE_THROUGH)
    return SEE_THROUGH + SLOPE_BEYOND * (share - SEE_THROUGH);
  return share;
}

/* The middle of part @index, when @size voxels are cut into @count parts. */
static gsize
spread(gsize index, gsize count, gsize size)
{
  return (2 * index + 1) * size / (2 * count);
}

static void
cast(Ray *ray, guint number, const VlxRow *row, const VlxRowScale *scale, const VlxVoxels *voxels)
{
  int axis = (int)(number % 3), u = (axis + 1) % 3, v = (axis + 2) % 3;
  gsize samples = MIN(voxels->size[axis], MOST_SAMPLES), at[3];
  double length = voxels->size[axis] * vlx_affine_spacing(&voxels->matrix, axis);

  ray->step = fmin(length / samples / vlx_row_scale_unit(scale, row), 1e20);
  ray->count = 0;
  at[u] = spread(number / 3 % RAYS_ACROSS, RAYS_ACROSS, voxels->size[u]);
  at[v] = spread(number / 3 / RAYS_ACROSS, RAYS_ACROSS, voxels->size[v]);
  for (gsize i = 0; i < samples; i++) {
    at[axis] = spread(i, samples, voxels->size[axis]);

    gsize index = vlx_voxels_index(voxels, at[0], at[1], at[2]);
    double value =
        vlx_element_get(voxels->type, voxels->data, index) * voxels->scale + voxels->offset;
    double opacity = isfinite(value) ? vlx_row_evaluate(row, VLX_CHANNEL_OPACITY,
                                                        vlx_row_scale_place(scale, row, value))
                                     : 0;
    if (opacity > 0)
      ray->extinctions[ray->count++] = vlx_extinction(opacity);
  }
}

static double
gather(const Ray *rays, float per_ceiling)
{
  double total = 0;

  for (const Ray *ray = rays; ray < rays + N_RAYS; ray++) {
    float depth = 0;
    for (guint i = 0; i < ray->count; i++)
      depth += ray->extinctions[i] / (1 + ray->extinctions[i] * per_ceiling);
    total -= expm1((double)-depth * ray->step);
  }
  return total;
}

VlxThinning
vlx_thinning_find(const VlxRow *row, const VlxRowScale *scale, const VlxVoxels *voxels,
                  double share)
{
  g_autofree Ray *rays = g_new(Ray, N_RAYS);
  double low = -36, high = 12; /* the ceiling's logarithm to base 2 */
  guint hits = 0;

  for (guint i = 0; i < N_RAYS; i++) {
    cast(&rays[i], i, row, scale, voxels);
    hits += rays[i].count > 0;
  }

  double full = gather(rays, 0);
  if (!(full > 0 && share > 0))
    return (VlxThinning){.factor = share};

  /* The rays' mean opacity a becomes 1 / (1 / a + 1 / share − 1). */
  double wanted = hits / (hits / full + 1 / share - 1);
  for (int i = 0; i < HALVINGS; i++) {
    double middle = (low + high) / 2;
    *(gather(rays, exp2(-middle)) < wanted ? &low : &high) = middle;
  }
  return (VlxThinning){1, exp2((low + high) / 2)};
}

double
vlx_thinning_apply(const VlxThinning *self, double opacity)
{
  double extinction = vlx_extinction(opacity);

  if (self->ceiling == 0)
    return self->factor * opacity;
  return -expm1(-extinction / (1 + extinction / self->ceiling));
}

VlxRow *
vlx_thinning_make_row(const VlxThinning *self, const VlxRow *row)
{
  const VlxCurve *curve = &row->curves[VLX_CHANNEL_OPACITY];
  g_autofree VlxPoint *points = g_new(VlxPoint, curve->count);
  VlxRow *thinned = vlx_row_new(row->id, row);

  for (gsize i = 0; i < curve->count; i++)
    points[i] = (VlxPoint){curve->points[i].x, vlx_thinning_apply(self, curve->points[i].y)};
  vlx_row_set_curve(thinned, VLX_CHANNEL_OPACITY, points, curve->count);
  return thinned;
}

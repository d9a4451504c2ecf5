/* A sphere or a box is convex, so it holds one run of each row: the row is cut as a ray would be.
 */
#include "model/measurements/vlx-solid-private.h"

#include "model/measurements/vlx-measurement-data-private.h"

/* A centre that lies on the surface stays inside in spite of rounding. In voxels. */
#define TOLERANCE 1e-9

typedef struct {
  VlxSolid solid;
  VlxAffine matrix; /* from a voxel to the solid's own axes, with its centre at 0 */
  VlxRegion bounds;
} Cutter;

gboolean
vlx_solid_from_measurement(VlxMeasurement *measurement, VlxSolid *out)
{
  const VlxMeasurementFields *fields = &measurement->state.fields;
  guint count;
  const VlxVec3 *points = vlx_measurement_state_points(&measurement->state, &count);

  if (!vlx_measurement_kind_is_region(fields->kind) || count == 0)
    return FALSE;

  gboolean is_box = fields->kind == VLX_MEASUREMENT_KIND_BOX;
  *out = (VlxSolid){
      .shape = is_box ? VLX_SOLID_BOX : VLX_SOLID_SPHERE,
      .center = points[0],
      .axes = {fields->axes[0], fields->axes[1], fields->axes[2]},
      .reach = is_box ? vlx_vec3_scale(fields->size, 0.5)
                      : vlx_vec3(fields->radius, fields->radius, fields->radius),
  };
  return TRUE;
}

VlxBounds
vlx_solid_bounds(const VlxSolid *self)
{
  VlxVec3 half = self->reach;

  for (int a = 0; a < 3 && self->shape == VLX_SOLID_BOX; a++)
    half.v[a] = fabs(self->axes[0].v[a] * self->reach.x) +
                fabs(self->axes[1].v[a] * self->reach.y) + fabs(self->axes[2].v[a] * self->reach.z);
  return (VlxBounds){vlx_vec3_sub(self->center, half), vlx_vec3_add(self->center, half)};
}

/* These narrow [*low, *high] to the t for which start + t·step is inside. */

static void
cut_sphere(double radius, VlxVec3 start, VlxVec3 step, double *low, double *high)
{
  double step_squared = vlx_vec3_dot(step, step);
  double closest = -vlx_vec3_dot(start, step) / step_squared;
  double miss = vlx_vec3_length(vlx_vec3_along(start, step, closest));

  if (miss > radius) {
    *high = -1;
    return;
  }

  double half = sqrt((radius - miss) * (radius + miss) / step_squared);
  *low = fmax(*low, closest - half);
  *high = fmin(*high, closest + half);
}

static void
cut_slab(double reach, double start, double step, double *low, double *high)
{
  if (step != 0) {
    double enter = (-reach - start) / step, leave = (reach - start) / step;
    *low = fmax(*low, fmin(enter, leave));
    *high = fmin(*high, fmax(enter, leave));
  } else if (fabs(start) > reach) {
    *high = -1;
  }
}

static guint
cut_row(gconstpointer data, gsize y, gsize z, VlxVoxelRun *runs)
{
  const Cutter *self = data;
  VlxVec3 start = vlx_affine_point(&self->matrix, vlx_vec3(0, y, z));
  VlxVec3 step = vlx_affine_column(&self->matrix, 0);
  double low = self->bounds.x, high = low + self->bounds.size_x - 1;

  if (self->solid.shape == VLX_SOLID_SPHERE)
    cut_sphere(self->solid.reach.x, start, step, &low, &high);
  for (int axis = 0; axis < 3 && self->solid.shape == VLX_SOLID_BOX; axis++)
    cut_slab(self->solid.reach.v[axis], start.v[axis], step.v[axis], &low, &high);
  if (ceil(low) > floor(high))
    return 0;
  runs[0] = (VlxVoxelRun){0, ceil(low), floor(high) - ceil(low) + 1};
  return 1;
}

/* A box of voxels that holds all of the solid; empty if the solid misses the grid. */
static VlxRegion
find_bounds(const VlxSolid *solid, const VlxVoxels *grid)
{
  VlxAffine to_grid;
  guint64 first[3], count[3];

  vlx_affine_invert(&grid->matrix, &to_grid);
  for (int axis = 0; axis < 3; axis++) {
    double middle = vlx_affine_point(&to_grid, solid->center).v[axis], reach = 0;
    for (int own = 0; own < 3; own++)
      reach += solid->reach.v[own] * fabs(vlx_affine_direction(&to_grid, solid->axes[own]).v[axis]);

    double low = fmax(floor(middle - reach), 0);
    double high = fmin(ceil(middle + reach), grid->size[axis] - 1);
    if (solid->shape == VLX_SOLID_POINT)
      low = high = vlx_tally_voxel_at(middle, grid->size[axis]);
    if (low < 0 || low > high)
      return (VlxRegion){0};
    first[axis] = low;
    count[axis] = high - low + 1;
  }
  return (VlxRegion){first[0], first[1], first[2], count[0], count[1], count[2]};
}

gboolean
vlx_solid_tally(const VlxSolid *self, const VlxVoxels *grid, gboolean has_values, VlxTally *out,
                GCancellable *cancellable, GError **error)
{
  Cutter cutter = {*self, .bounds = find_bounds(self, grid)};
  VlxAffine from_center = grid->matrix, to_own = {0};

  for (int axis = 0; axis < 3; axis++) {
    from_center.m[axis][3] -= self->center.v[axis];
    memcpy(to_own.m[axis], self->axes[axis].v, sizeof(VlxVec3));
    cutter.solid.reach.v[axis] += TOLERANCE * vlx_affine_spacing(&grid->matrix, 0);
  }
  cutter.matrix = vlx_affine_multiply(&to_own, &from_center);

  VlxGrouping grouping = {
      .grid = grid,
      .has_values = has_values,
      .rows = cutter.bounds,
      .n_groups = 1,
      .split = cut_row,
      .data = &cutter,
  };
  g_autofree VlxTally *tally = vlx_tally_groups(&grouping, cancellable, error);
  if (tally != NULL)
    *out = *tally;
  return tally != NULL;
}

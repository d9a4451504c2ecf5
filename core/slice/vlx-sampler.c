#include "slice/vlx-sampler-private.h"

#include "simd/vlx-simd-level-private.h"

/* The sine of the angle below which a slice counts as parallel to the voxels' planes. It lets
 * through the rounding of a file's single-precision matrix. */
#define PARALLEL 1e-4
#define MOST_SLAB_PLANES 65536

const VlxSpanFuncs *
vlx_span_choose(void)
{
#ifdef __x86_64__
  const VlxSpanFuncs *levels[] = {
      [VLX_SIMD_LEVEL_BASELINE] = &vlx_span_baseline,
      [VLX_SIMD_LEVEL_AVX2] = &vlx_span_avx2,
      [VLX_SIMD_LEVEL_AVX512] = &vlx_span_avx512,
  };
  return levels[vlx_simd_level()];
#else
  return &vlx_span_baseline;
#endif
}

static VlxSampler
make_sampler(const VlxSpanFuncs *funcs, const VlxVoxels *voxels, guint component, VlxFilter filter)
{
  gsize size = vlx_element_size(voxels->type), skipped = component * size;
  gsize bytes = vlx_voxels_count(voxels) * voxels->components * size - skipped;
  VlxSampler self = {funcs};

  self.source = (VlxSpanSource){
      .data = voxels->data + skipped,
      .type = voxels->type,
      .size = {voxels->size[0], voxels->size[1], voxels->size[2]},
      .components = voxels->components,
      .filter = filter,
      .scale = voxels->scale,
      .offset = voxels->offset,
      .last_word = bytes >= 4 && bytes <= G_MAXINT32 ? (gint32)((bytes - 4) / size) : -1,
  };
  vlx_affine_invert(&voxels->matrix, &self.to_voxels);
  return self;
}

VlxSampler
vlx_sampler_for_values(const VlxSpanFuncs *funcs, const VlxVoxels *voxels, guint component,
                       VlxFilter filter)
{
  return make_sampler(funcs, voxels, component, filter);
}

/* There are few enough slots for a float to hold each exactly. */
VlxSampler
vlx_sampler_for_labels(const VlxSpanFuncs *funcs, const VlxVoxels *voxels, const VlxLabels *labels)
{
  VlxVoxels slots = *voxels;

  slots.data = labels->data;
  slots.type = labels->slot_size == 1   ? VLX_ELEMENT_TYPE_UINT8
               : labels->slot_size == 2 ? VLX_ELEMENT_TYPE_UINT16
                                        : VLX_ELEMENT_TYPE_INT32;
  slots.components = 1;
  slots.scale = 1;
  slots.offset = 0;
  return make_sampler(funcs, &slots, 0, VLX_FILTER_NEAREST);
}

/* A run of pixels, in voxels. */
typedef struct {
  VlxVec3 start, step;
  VlxVec3 per_step; /* 1 / step, or 0 along an axis that it does not move along */
  int count;
} Line;

static Line
find_line(const VlxSampler *self, const VlxSliceRow *row, int first, int count)
{
  Line line = {
      .start = vlx_affine_point(&self->to_voxels, vlx_vec3_along(row->start, row->step, first)),
      .step = vlx_affine_direction(&self->to_voxels, row->step),
      .count = count,
  };

  for (int axis = 0; axis < 3; axis++)
    line.per_step.v[axis] = fabs(line.step.v[axis]) > 1e-12 ? 1 / line.step.v[axis] : 0;
  return line;
}

static inline void
fill(float *values, int first, int end, float value)
{
  for (int i = first; i < end; i++)
    values[i] = value;
}

/* Reads the pixels of @line that lie in the voxels' boxes, were it to begin at @start. Those are
 * from *@first to before *@end. It may write to the slack beyond them. */
static gboolean
read_inside(const VlxSampler *self, const Line *line, VlxVec3 start, float *values, int *first,
            int *end)
{
  double from = 0, to = line->count - 1;
  float start_at[3], step[3];

  for (int axis = 0; axis < 3; axis++) {
    double low = -0.5 - start.v[axis], high = low + self->source.size[axis];
    double a = low * line->per_step.v[axis], b = high * line->per_step.v[axis];
    if (line->per_step.v[axis] != 0) {
      from = MAX(from, MIN(a, b));
      to = MIN(to, MAX(a, b));
    } else if (!(low <= 0 && high >= 0)) {
      return FALSE;
    }
  }
  if (!(from <= to))
    return FALSE;
  *first = (int)from + ((int)from < from);
  *end = (int)to + 1;
  if (*first >= *end)
    return FALSE;

  for (int axis = 0; axis < 3; axis++) {
    start_at[axis] = start.v[axis] + *first * line->step.v[axis];
    step[axis] = CLAMP(line->step.v[axis], -1e6, 1e6);
  }
  self->funcs->sample(&self->source, start_at, step, *end - *first, values + *first);
  return TRUE;
}

gboolean
vlx_sampler_read(const VlxSampler *self, const VlxSliceRow *row, int first, int count,
                 float outside, float *values)
{
  Line line = find_line(self, row, first, count);
  int from, to;

  if (!row->exists || !read_inside(self, &line, line.start, values, &from, &to))
    from = to = 0;
  fill(values, 0, from, outside);
  fill(values, to, count + VLX_SPAN_SLACK, outside);
  return from < to;
}

VlxSliceStack
vlx_slice_stack(const VlxAffine *to_voxels, VlxVec3 point, VlxVec3 normal)
{
  VlxVec3 per_mm = vlx_affine_direction(to_voxels, normal);

  /* A row of the matrix is the normal of the planes on which that index is constant. */
  for (int axis = 0; axis < 3; axis++) {
    const double *m = to_voxels->m[axis];
    if (vlx_vec3_length(vlx_vec3_cross(vlx_vec3_unit(vlx_vec3(m[0], m[1], m[2])), normal)) <
        PARALLEL) {
      double index = vlx_affine_point(to_voxels, point).v[axis];
      return (VlxSliceStack){1 / fabs(per_mm.v[axis]), TRUE,
                             (round(index) - index) / per_mm.v[axis]};
    }
  }
  return (VlxSliceStack){.spacing = 1 / vlx_vec3_length(per_mm)};
}

/* Narrows the depths from *@front to *@back to those at which @line, moved by @per_mm for each, may
 * meet the volume. */
static void
clip_depths(const VlxSampler *self, const Line *line, VlxVec3 per_mm, double *front, double *back)
{
  for (int axis = 0; axis < 3; axis++) {
    double a = line->start.v[axis], b = a + line->step.v[axis] * (line->count - 1);
    double low = -0.5 - MAX(a, b), high = self->source.size[axis] - 0.5 - MIN(a, b);
    double speed = per_mm.v[axis];

    if (fabs(speed) > 1e-12) {
      *front = fmax(*front, (speed > 0 ? low : high) / speed);
      *back = fmin(*back, (speed > 0 ? high : low) / speed);
    } else if (low > 0 || high < 0) {
      *back = -INFINITY;
    }
  }
}

void
vlx_slab_begin(const VlxSlab *slab, int count, float *values, float *weights)
{
  fill(values, 0, count + VLX_SPAN_SLACK, slab->mode == VLX_SLAB_MODE_AVERAGE ? 0 : NAN);
  fill(weights, 0, count + VLX_SPAN_SLACK, 0);
}

void
vlx_slab_end(const VlxSlab *slab, int count, float *values, const float *weights)
{
  for (int i = 0; slab->mode == VLX_SLAB_MODE_AVERAGE && i < count + VLX_SPAN_SLACK; i++)
    values[i] = weights[i] > 0 ? values[i] / weights[i] : NAN;
}

/* A slab is read at its two faces and at planes a voxel apart between them, which pass through the
 * voxels' centres where they can. Between those the linear filter gives a straight line, so the
 * maximum and the minimum are then exact, and so is the average by the trapezoid rule. */
gboolean
vlx_sampler_add_slab(const VlxSampler *self, const VlxSliceRow *row, int first, int count,
                     const VlxSlab *slab, float *values, float *weights)
{
  const double thickness = slab->thickness;
  const VlxSlabMode mode = slab->mode;
  Line line = find_line(self, row, first, count);
  VlxVec3 per_mm = vlx_affine_direction(&self->to_voxels, row->normal);
  VlxSliceStack stack = vlx_slice_stack(&self->to_voxels, row->start, row->normal);
  double half = thickness / 2, front = -half, back = half, spacing = stack.spacing;
  VlxSpanValues plane;
  gboolean any = FALSE;

  clip_depths(self, &line, per_mm, &front, &back);
  spacing = fmax(spacing, (back - front) / MOST_SLAB_PLANES);

  double lowest = floor((front - stack.offset) / spacing);
  double planes =
      row->exists && front <= back ? ceil((back - stack.offset) / spacing) - lowest : -1;
  for (int n = 0, from, to; n <= MIN(planes, MOST_SLAB_PLANES + 2); n++) {
    double depth = stack.offset + (lowest + n) * spacing;
    double before = CLAMP(depth - spacing, -half, half),
           after = CLAMP(depth + spacing, -half, half);

    depth = CLAMP(depth, -half, half);
    if (depth < slab->from || depth >= slab->to ||
        !read_inside(self, &line, vlx_vec3_along(line.start, per_mm, depth), plane, &from, &to))
      continue;
    fill(plane, to, to + VLX_SPAN_SLACK, NAN);
    if (mode == VLX_SLAB_MODE_MAXIMUM)
      self->funcs->keep_maximum(plane + from, to - from, values + from);
    else if (mode == VLX_SLAB_MODE_MINIMUM)
      self->funcs->keep_minimum(plane + from, to - from, values + from);
    else
      self->funcs->add_weighted(plane + from, (after - before) / fmin(spacing, thickness),
                                to - from, values + from, weights + from);
    any = TRUE;
  }
  return any;
}

gboolean
vlx_sampler_read_slab(const VlxSampler *self, const VlxSliceRow *row, int first, int count,
                      double thickness, VlxSlabMode mode, VlxSpanValues values)
{
  const VlxSlab slab = {thickness, mode, -INFINITY, INFINITY};
  VlxSpanValues weights;

  vlx_slab_begin(&slab, count, values, weights);
  gboolean any = vlx_sampler_add_slab(self, row, first, count, &slab, values, weights);
  vlx_slab_end(&slab, count, values, weights);
  return any;
}

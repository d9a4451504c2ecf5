#include "classify/vlx-gradients-private.h"

#include "base/vlx-parallel-private.h"

#define ROWS_PER_TASK 64

typedef struct {
  const VlxVoxels *voxels;
  VlxRegion region;
  float weights[3];
  gboolean non_finite;
  gsize tasks_per_slice;
  VlxGradientRowFunc func;
  gpointer data;
} Work;

void
vlx_gradient_weights(VlxGradientMethod method, float weights[3])
{
  const double all[][3] = {
      [VLX_GRADIENT_METHOD_ZUCKER_HUMMEL] = {1, sqrt(2) / 2, sqrt(3) / 3},
      [VLX_GRADIENT_METHOD_CENTRAL] = {1, 0, 0},
      [VLX_GRADIENT_METHOD_SOBEL] = {4, 2, 1},
  };
  const double *w = all[method];

  for (int i = 0; i < 3; i++)
    weights[i] = w[i] / (2 * (w[0] + 4 * w[1] + 4 * w[2]));
}

/* The region's part of a row, with one more voxel at each end. */
static void
read_row(const Work *work, gssize y, gssize z, float *out)
{
  const VlxVoxels *v = work->voxels;
  gsize x = work->region.x, count = work->region.size_x;
  gsize row = vlx_voxels_index(v, 0, CLAMP(y, 0, (gssize)v->size[1] - 1),
                               CLAMP(z, 0, (gssize)v->size[2] - 1));

  if (v->components == 1)
    vlx_voxels_read(v, row + x, count, out + 1);
  else
    for (gsize i = 0; i < count; i++)
      out[i + 1] = vlx_element_get(v->type, v->data, row + (x + i) * v->components);
  out[0] = vlx_element_get(v->type, v->data, row + (MAX(x, 1) - 1) * v->components);
  out[count + 1] =
      vlx_element_get(v->type, v->data, row + MIN(x + count, v->size[0] - 1) * v->components);
}

/* @rows[z][y] are the nine around the one wanted. Opposite voxels are subtracted before anything is
 * weighted, so that where nothing varies the gradient is exactly 0. */
static inline __attribute__((always_inline)) void
convolve(float *rows[3][3], gsize count, const float weights[3], gboolean non_finite,
         float *restrict gx, float *restrict gy, float *restrict gz)
{
  const float w0 = weights[0], w1 = weights[1], w2 = weights[2];
  const float *const r[3][3] = {{rows[0][0], rows[0][1], rows[0][2]},
                                {rows[1][0], rows[1][1], rows[1][2]},
                                {rows[2][0], rows[2][1], rows[2][2]}};

#define F(x, y, z) (non_finite && !isfinite(r[z][y][i + (x)]) ? r[1][1][i + 1] : r[z][y][i + (x)])
#define DX(a, b) (F(2, a, b) - F(0, a, b))
#define DY(a, b) (F(a, 2, b) - F(a, 0, b))
#define DZ(a, b) (F(a, b, 2) - F(a, b, 0))
#define SUM(D)                                                   \
  (w0 * D(1, 1) + w1 * (D(0, 1) + D(2, 1) + D(1, 0) + D(1, 2)) + \
   w2 * (D(0, 0) + D(2, 0) + D(0, 2) + D(2, 2)))
  for (gsize i = 0; i < count; i++) {
    gx[i] = SUM(DX);
    gy[i] = SUM(DY);
    gz[i] = SUM(DZ);
    if (non_finite && !isfinite(r[1][1][i + 1] + gx[i] + gy[i] + gz[i]))
      gx[i] = gy[i] = gz[i] = 0;
  }
}

VLX_VECTORISED static void
convolve_finite(float *rows[3][3], gsize count, const float weights[3], float *restrict gx,
                float *restrict gy, float *restrict gz)
{
  convolve(rows, count, weights, FALSE, gx, gy, gz);
}

static void
run_task(gsize index, guint worker, gpointer data)
{
  const Work *work = data;
  const VlxRegion *r = &work->region;
  gssize z = r->z + index / work->tasks_per_slice;
  gssize first = r->y + index % work->tasks_per_slice * ROWS_PER_TASK;
  gssize end = MIN(first + ROWS_PER_TASK, (gssize)(r->y + r->size_y));
  gsize stride = r->size_x + 2;
  g_autofree float *memory = g_new(float, 12 * stride);
  float *const gradient[3] = {memory + 9 * stride, memory + 10 * stride, memory + 11 * stride};
  float *rows[3][3];

  for (int k = 0; k < 3; k++)
    for (int j = 0; j < 3; j++) {
      rows[k][j] = memory + (3 * k + j) * stride;
      if (j > 0)
        read_row(work, first + j - 2, z + k - 1, rows[k][j]);
    }
  for (gssize y = first; y < end; y++) {
    for (int k = 0; k < 3; k++) {
      float *spare = rows[k][0];
      rows[k][0] = rows[k][1];
      rows[k][1] = rows[k][2];
      rows[k][2] = spare;
      read_row(work, y + 1, z + k - 1, spare);
    }
    if (work->non_finite)
      convolve(rows, r->size_x, work->weights, TRUE, gradient[0], gradient[1], gradient[2]);
    else
      convolve_finite(rows, r->size_x, work->weights, gradient[0], gradient[1], gradient[2]);
    work->func(y, z, gradient, work->data);
  }
}

void
vlx_gradients_foreach_row(const VlxVoxels *voxels, VlxGradientMethod method,
                          const VlxRegion *region, VlxGradientRowFunc func, gpointer data)
{
  Work work = {
      .voxels = voxels,
      .region = *region,
      .non_finite = vlx_voxels_has_non_finite(voxels),
      .tasks_per_slice = (region->size_y + ROWS_PER_TASK - 1) / ROWS_PER_TASK,
      .func = func,
      .data = data,
  };

  vlx_gradient_weights(method, work.weights);
  vlx_parallel_for(work.tasks_per_slice * region->size_z, run_task, &work);
}

VlxRegion
vlx_gradients_reach(const VlxVoxels *voxels, const VlxRegion *r)
{
  VlxRegion reach = {MAX(r->x, 1) - 1, MAX(r->y, 1) - 1, MAX(r->z, 1) - 1};

  reach.size_x = MIN(r->x + r->size_x + 1, voxels->size[0]) - reach.x;
  reach.size_y = MIN(r->y + r->size_y + 1, voxels->size[1]) - reach.y;
  reach.size_z = MIN(r->z + r->size_z + 1, voxels->size[2]) - reach.z;
  return reach;
}

VlxVec3
vlx_gradient_edit_get(const VlxGradientEdit *edit, const VlxVoxels *voxels, gsize x, gsize y,
                      gsize z)
{
  const VlxRegion *r = &edit->region;
  const float *g = edit->values + 3 * (((z - r->z) * r->size_y + y - r->y) * r->size_x + x - r->x);
  VlxVec3 per_voxel = vlx_affine_transposed(&voxels->matrix, vlx_vec3(g[0], g[1], g[2]));

  return vlx_vec3_scale(per_voxel, voxels->scale != 0 ? 1 / voxels->scale : 0);
}

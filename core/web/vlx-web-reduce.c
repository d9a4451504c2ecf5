/* A smaller level of a grid. data/reduce.js does the same in the page. */
#include "web/vlx-web-export-private.h"

#include "base/vlx-memory-private.h"
#include "base/vlx-parallel-private.h"

typedef struct {
  const VlxVoxels *from, *to;
  gboolean nearest;
  gpointer data;
} Reduction;

/* The voxels' least side grows until there are few enough. */
static void
choose_size(const VlxVoxels *voxels, gsize most, gsize size[3])
{
  double spacing[3], side = INFINITY;

  for (int a = 0; a < 3; a++) {
    spacing[a] = vlx_affine_spacing(&voxels->matrix, a);
    side = fmin(side, spacing[a]);
    size[a] = voxels->size[a];
  }
  while (size[0] * size[1] * size[2] > most) {
    side *= 1.05;
    for (int a = 0; a < 3; a++)
      size[a] = fmax(ceil(voxels->size[a] * fmin(spacing[a] / side, 1)), 1);
  }
}

/* Of the finite values from @first up to @beyond; what the middle one is, if that is not finite. */
static double
mean_of_box(const VlxVoxels *voxels, const gsize first[3], const gsize beyond[3], guint component,
            double middle)
{
  double sum = 0, count = 0;

  if (!isfinite(middle))
    return middle;
  for (gsize z = first[2]; z < beyond[2]; z++)
    for (gsize y = first[1]; y < beyond[1]; y++)
      for (gsize x = first[0]; x < beyond[0]; x++) {
        double value = vlx_element_get(voxels->type, voxels->data,
                                       vlx_voxels_index(voxels, x, y, z) + component);
        sum += isfinite(value) ? value : 0;
        count += isfinite(value) != 0;
      }
  return voxels->type == VLX_ELEMENT_TYPE_FLOAT32 ? sum / count : round(sum / count);
}

static void
reduce_slice(gsize z, guint worker, gpointer data)
{
  const Reduction *self = data;
  const VlxVoxels *from = self->from, *to = self->to;

  for (gsize y = 0; y < to->size[1]; y++)
    for (gsize x = 0; x < to->size[0]; x++) {
      const gsize cell[3] = {x, y, z};
      gsize first[3], beyond[3], middle[3];
      for (int a = 0; a < 3; a++) {
        first[a] = (2 * cell[a] * from->size[a] + to->size[a]) / (2 * to->size[a]);
        beyond[a] = (2 * (cell[a] + 1) * from->size[a] + to->size[a]) / (2 * to->size[a]);
        middle[a] = (first[a] + beyond[a]) / 2;
      }
      for (guint c = 0; c < to->components; c++) {
        double value = vlx_element_get(from->type, from->data,
                                       vlx_voxels_index(from, middle[0], middle[1], middle[2]) + c);
        vlx_web_store(to->type, self->data, vlx_voxels_index(to, x, y, z) + c,
                      self->nearest ? value : mean_of_box(from, first, beyond, c, value));
      }
    }
}

gpointer
vlx_web_reduce(const VlxVoxels *voxels, gsize most, gboolean nearest, VlxVoxels *out,
               GError **error)
{
  VlxAffine to_whole = VLX_AFFINE_IDENTITY;

  /* Of two components, a picture shows the first. */
  *out = (VlxVoxels){.components = voxels->components < 3 ? 1 : voxels->components,
                     .type = voxels->type,
                     .scale = voxels->scale,
                     .offset = voxels->offset};
  choose_size(voxels, most, out->size);
  for (int a = 0; a < 3; a++) {
    to_whole.m[a][a] = (double)voxels->size[a] / out->size[a];
    to_whole.m[a][3] = (to_whole.m[a][a] - 1) / 2;
  }
  out->matrix = vlx_affine_multiply(&voxels->matrix, &to_whole);

  gpointer data =
      vlx_try_alloc(vlx_voxels_count(out) * out->components, vlx_element_size(out->type), error);
  if (data != NULL)
    vlx_parallel_for(out->size[2], reduce_slice, &(Reduction){voxels, out, nearest, data});
  out->data = data;
  return data;
}

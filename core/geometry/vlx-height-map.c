#include "geometry/vlx-height-map-private.h"

#include "base/vlx-error-private.h"
#include "base/vlx-memory-private.h"

#include <glib/gi18n-lib.h>

void
vlx_height_map_clear(VlxHeightMap *self)
{
  g_free(self->values);
}

gboolean
vlx_height_map_init(VlxHeightMap *self, VlxBuffer *buffer, GError **error)
{
  g_auto(VlxVoxels) voxels = {0};

  vlx_buffer_snapshot(buffer, &voxels);
  if (voxels.storage == NULL || voxels.size[2] != 1)
    return vlx_fail(error, INVALID, _("A height map must be one slice, not %zu×%zu×%zu"),
                    voxels.size[0], voxels.size[1], voxels.size[2]);

  gsize count = vlx_voxels_count(&voxels), n = voxels.components;
  *self = (VlxHeightMap){voxels.size[0], voxels.size[1], voxels.matrix,
                         vlx_try_alloc(count, n * sizeof(float), error)};
  if (self->values == NULL)
    return FALSE;
  vlx_voxels_lock(&voxels, NULL);
  vlx_voxels_read(&voxels, 0, count * n, self->values);
  for (gsize i = 0; i < count; i++) {
    const float *given = self->values + i * n;
    double value =
        (n >= 3 ? (given[0] + given[1] + given[2]) / 3 : given[0]) * voxels.scale + voxels.offset;
    self->values[i] = fabs(value) <= 1e15 ? value : NAN;
  }
  return TRUE;
}

void
vlx_height_map_fit(VlxBuffer *self, double relief)
{
  double across, down, low, high, matrix[16];
  vlx_buffer_get_spacing(self, &across, &down, NULL);
  if (!vlx_buffer_get_statistics(self, &low, &high, NULL))
    return;

  double side = fmax(across * vlx_buffer_get_size_x(self), down * vlx_buffer_get_size_y(self));
  if (relief == 0 && high - low > side)
    relief = side / 5;
  double factor = relief / (high - low), scale = vlx_buffer_get_value_scale(self) * factor;
  double offset = (vlx_buffer_get_value_offset(self) - low) * factor;
  if (factor > 0 && fabs(scale) + fabs(offset) < G_MAXFLOAT)
    g_object_set(self, "value-scale", scale, "value-offset", offset, NULL);

  if (vlx_buffer_get_oriented(self))
    return;
  memcpy(matrix, vlx_buffer_get_matrix(self), sizeof matrix);
  for (gsize row = 0; row < 3; row++) {
    matrix[4 * row + 3] += matrix[4 * row + 1] * (vlx_buffer_get_size_y(self) - 1);
    matrix[4 * row + 1] *= -1;
  }
  vlx_buffer_set_matrix(self, matrix, NULL);
}

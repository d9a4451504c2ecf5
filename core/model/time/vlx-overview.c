#include "model/time/vlx-overview-private.h"

#define SAMPLES 16381 /* a prime, so that the samples seldom line up with the rows */

void
vlx_overview_clear(VlxOverview *self)
{
  vlx_voxels_clear(&self->typical);
}

/* Of real values. */
static double
estimate_variance(const VlxVoxels *voxels, double stored_mean)
{
  gsize count = vlx_voxels_count(voxels) * voxels->components, samples = MIN(count, SAMPLES);
  double sum = 0;

  for (gsize i = 0; i < samples; i++) {
    double off = vlx_element_get(voxels->type, voxels->data, i * count / samples) - stored_mean;
    sum += isfinite(off) ? off * off : 0;
  }
  return sum / samples * voxels->scale * voxels->scale;
}

gboolean
vlx_overview_add(VlxOverview *self, VlxBuffer *frame)
{
  g_auto(VlxVoxels) voxels = {0};
  double low, high, variance = -1, mean = 0;

  vlx_buffer_snapshot(frame, &voxels);
  vlx_voxels_lock(&voxels, NULL);
  if (vlx_voxels_range(&voxels, &low, &high)) {
    VlxStatistics stored = vlx_voxels_statistics(&voxels);
    self->low = self->has_range ? MIN(self->low, low) : low;
    self->high = self->has_range ? MAX(self->high, high) : high;
    variance = low < high ? estimate_variance(&voxels, stored.sum / stored.count) : 0;
    self->least_variance = self->has_range ? MIN(self->least_variance, variance) : variance;
    self->has_range = TRUE;
    mean = stored.sum / stored.count * voxels.scale + voxels.offset;
  }
  if (self->typical.storage != NULL &&
      (variance != self->variance ? variance < self->variance : mean <= self->mean))
    return FALSE;
  vlx_voxels_clear(&self->typical);
  vlx_voxels_copy(&voxels, &self->typical);
  self->variance = variance;
  self->mean = mean;
  return TRUE;
}

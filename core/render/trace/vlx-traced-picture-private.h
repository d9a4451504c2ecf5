/* One eye's path-traced picture while it is still linear light, as a denoiser gets it. */
#pragma once

#include "model/vlx-settings-private.h"

/* Each array has width × height pixels, top row first, and each pixel is a mean over its paths. A
 * path that meets nothing counts as all zeros, so everything is premultiplied by the coverage. */
typedef struct {
  guint width, height, samples;
  float (*color)[4];  /* red, green and blue ahead of the exposure, and the coverage */
  float (*albedo)[4]; /* of the first scattering; then the variance of the mean (r + g + b) / 3 */
  float (*normal)[4]; /* there, in the world and on the eye's side; then the depth in mm */
} VlxTracedPicture;

/* Other blend modes and the unlit mode have no light to follow, and are ray cast. */
static inline gboolean
vlx_settings_trace_paths(const VlxSettings *self)
{
  return self->illumination == VLX_ILLUMINATION_PATH_TRACED &&
         self->blend_mode == VLX_BLEND_MODE_COMPOSITE && self->mode != VLX_MODE_CLASSIFIED &&
         self->mode != VLX_MODE_IDLE;
}

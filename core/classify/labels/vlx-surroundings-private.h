/* Thins out the tissue around labels, by the same amount to the eye whatever its look.
 *
 * One factor on the extinction cannot do that: what makes a solid head see-through makes the thin
 * skin and bones of a CT vanish. So the extinction σ is given a soft ceiling, σ / (1 + σ /
 * ceiling), which is chosen by casting a few hundred rays through the voxels. */
#pragma once

#include "classify/labels/vlx-label-rows-private.h"
#include "model/vlx-volume-private.h"

/* With a ceiling of 0, the opacity is only multiplied by the factor. */
typedef struct {
  double factor;
  double ceiling; /* for each opacity unit of the row */
} VlxThinning;

/* The share of their opacity that the surroundings keep, with regard to the highlight. */
double vlx_surroundings_share(const VlxLabelSettings *settings);

/* What leaves @share of the opacity that rays through @voxels, which are locked, gather from @row. */
VlxThinning vlx_thinning_find(const VlxRow *row, const VlxRowScale *scale, const VlxVoxels *voxels,
                              double share);
double vlx_thinning_apply(const VlxThinning *self, double opacity);

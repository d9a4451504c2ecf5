/* Makes the tissue around labels translucent, by the same visible amount under any transfer
 * function.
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

/* The share of their opacity that solid surroundings keep, with regard to the highlight. */
double vlx_surroundings_share(const VlxLabelSettings *settings);

/* For @row on @voxels, which are locked. A look that is solid keeps @share of its opacity, on average
 * over the rays that meet it, and one that is faint already keeps more. */
VlxThinning vlx_thinning_find(const VlxRow *row, const VlxRowScale *scale, const VlxVoxels *voxels,
                              double share);
double vlx_thinning_apply(const VlxThinning *self, double opacity);
/* A copy of @row that is thinned at its points. */
VlxRow *vlx_thinning_make_row(const VlxThinning *self, const VlxRow *row);

/* Gradients of a scalar volume's first component, in stored values per voxel along its own axes.
 *
 * Beyond the volume the edge voxels repeat. A neighbour that is not finite counts as the centre
 * voxel's value, and a centre that is not finite has no gradient. */
#pragma once

#include "model/vlx-scene-private.h"

/* Weights for (centre, edge, corner), already divided by 2Σw. */
void vlx_gradient_weights(VlxGradientMethod method, float weights[3]);

/* Calls @func with each row of @region, from several threads. @gradient holds x, y and z for
 * region->size_x voxels. @voxels are locked. */
typedef void (*VlxGradientRowFunc)(gsize y, gsize z, float *const gradient[3], gpointer data);
void vlx_gradients_foreach_row(const VlxVoxels *voxels, VlxGradientMethod method,
                               const VlxRegion *region, VlxGradientRowFunc func, gpointer data);

/* The voxels whose gradients an edit of @region changes. */
VlxRegion vlx_gradients_reach(const VlxVoxels *voxels, const VlxRegion *region);

/* The gradient that @edit gives a voxel within it, in the units above. */
VlxVec3 vlx_gradient_edit_get(const VlxGradientEdit *edit, const VlxVoxels *voxels, gsize x,
                              gsize y, gsize z);

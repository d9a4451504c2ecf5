/* The boundary of a mask as a mesh, in the mask's voxel coordinates. */
#pragma once

#include "model/shapes/vlx-mesh-private.h"

/* A byte for each voxel, 0 or 1. The outermost voxels are all 0. */
typedef struct {
  guint8 *data;
  gsize size[3];
} VlxMask;

/* vlx-shell-cubes.c: a closed manifold whose faces are anticlockwise from outside. Each vertex lies
 * halfway between the centres of a voxel inside and one outside. */
VlxMesh *vlx_shell_extract(const VlxMask *mask, GCancellable *cancellable, GError **error);

/* vlx-shell-smooth.c: takes the voxels' steps out of what that gave. */
gboolean vlx_shell_smooth(VlxMesh *mesh, const VlxMask *mask, GCancellable *cancellable,
                          GError **error);

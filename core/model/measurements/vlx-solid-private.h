/* The space that a region encloses, and the statistics of the voxels whose centres lie in it or on
 * its surface. */
#pragma once

#include "model/measurements/vlx-measurement.h"
#include "model/measurements/vlx-tally-private.h"
#include "model/source/vlx-voxel-box-private.h"

typedef enum {
  VLX_SOLID_SPHERE,
  VLX_SOLID_BOX,
  VLX_SOLID_POINT, /* stands for the voxel that holds it */
} VlxSolidShape;

typedef struct {
  VlxSolidShape shape;
  VlxVec3 center, axes[3];
  VlxVec3 reach; /* from the centre along each axis: half a side, or the radius */
} VlxSolid;

/* FALSE if @measurement is no sphere or box, or has no centre yet. */
gboolean vlx_solid_from_measurement(VlxMeasurement *measurement, VlxSolid *out);

/* In the world. */
VlxBounds vlx_solid_bounds(const VlxSolid *self);

/* @grid is locked. */
gboolean vlx_solid_tally(const VlxSolid *self, const VlxVoxels *grid, gboolean has_values,
                         VlxTally *out, GCancellable *cancellable, GError **error);

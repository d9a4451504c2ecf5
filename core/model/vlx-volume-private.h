/* A volume as it was at one moment, for any thread to read. */
#pragma once

#include "model/vlx-row-private.h"
#include "model/vlx-voxels-private.h"

/* Gradients that the program gave for a region of a volume. It never changes, and is an atomic
 * GRcBox. */
typedef struct {
  guint64 serial; /* unique in the process, and rising */
  VlxRegion region;
  float values[]; /* x, y, z for each voxel, in real values per mm along the world's axes */
} VlxGradientEdit;

typedef struct {
  VlxVoxels values, labels; /* either may be empty; unlocked at first */
  GPtrArray *rows;
  GPtrArray *gradient_edits; /* oldest first */
} VlxVolumeSnapshot;

void vlx_volume_snapshot_clear(VlxVolumeSnapshot *self);
G_DEFINE_AUTO_CLEANUP_CLEAR_FUNC(VlxVolumeSnapshot, vlx_volume_snapshot_clear)

/* The voxels that rays cross: the values, or else the labels. */
static inline const VlxVoxels *
vlx_volume_snapshot_grid(const VlxVolumeSnapshot *self)
{
  return self->values.storage != NULL ? &self->values : &self->labels;
}

static inline gboolean
vlx_volume_snapshot_holds_colors(const VlxVolumeSnapshot *self)
{
  return self->values.storage != NULL && self->values.components >= 3;
}

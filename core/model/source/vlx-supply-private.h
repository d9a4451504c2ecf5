/* The sources of a volume's snapshot, whose values or labels are then only an overview. */
#pragma once

#include "model/source/vlx-pyramid-private.h"
#include "model/vlx-scene-private.h"

typedef struct {
  VlxPyramid *pyramid; /* NULL if these voxels have no source; the source is held */
  guint frame;
  gboolean is_loaded; /* the snapshot has an overview, and not the voxel that holds its place */
  gboolean is_true;   /* that is the overview's level in this frame, and no mere stand-in */
  VlxAffine motion;   /* what has been done to the snapshot's matrices, in the world */
  VlxVoxels finest;   /* the grid of level 0, with no storage */
} VlxStream;

typedef enum {
  VLX_STREAM_VALUES,
  VLX_STREAM_LABELS,
  VLX_N_STREAMS,
} VlxStreamKind;

typedef struct VlxSupply {
  VlxStream streams[VLX_N_STREAMS];
  gboolean is_series;
  gboolean never_waits;
} VlxSupply;

/* For vlx-volume-snapshot.c. */
void vlx_supply_snapshot(VlxVolume *volume, VlxVolumeSnapshot *out);
void vlx_supply_move(VlxSupply *self, const VlxAffine *motion);
gboolean vlx_supply_wait(VlxVolumeSnapshot *volume, GCancellable *cancellable, GError **error);
void vlx_supply_free(VlxSupply *self);

gboolean vlx_scene_snapshot_has_sources(const VlxSceneSnapshot *scene);
/* Has locking make do with what is there of the sources' overviews, instead of waiting. */
void vlx_scene_snapshot_never_wait(VlxSceneSnapshot *scene);

/* vlx-scene-snapshot.c. Puts the scene's box around the voxels that its volumes have at present. */
void vlx_scene_snapshot_fit_to_voxels(VlxSceneSnapshot *self);

/* NULL if those voxels are in memory. */
static inline VlxStream *
vlx_volume_snapshot_stream(const VlxVolumeSnapshot *self, VlxStreamKind kind)
{
  return self->supply != NULL && self->supply->streams[kind].pyramid != NULL
             ? &self->supply->streams[kind]
             : NULL;
}

static inline VlxVoxels *
vlx_volume_snapshot_voxels(VlxVolumeSnapshot *self, VlxStreamKind kind)
{
  return kind == VLX_STREAM_VALUES ? &self->values : &self->labels;
}

/* As vlx_volume_snapshot_grid(), but of a source its finest level, which has no voxels to read.
 * Cameras, slices and opacities go by it, so that they are the same whichever level is shown. */
static inline const VlxVoxels *
vlx_volume_snapshot_extent(const VlxVolumeSnapshot *self)
{
  const VlxStream *stream = vlx_volume_snapshot_stream(
      self, self->values.storage != NULL ? VLX_STREAM_VALUES : VLX_STREAM_LABELS);

  return stream != NULL ? &stream->finest : vlx_volume_snapshot_grid(self);
}

/* From the world to the voxels of a level. */
VlxAffine vlx_stream_to_level(const VlxStream *self, guint level);

/* Gives voxels that were read from the pyramid the snapshot's place. */
static inline void
vlx_stream_place(const VlxStream *self, VlxVoxels *voxels)
{
  voxels->matrix = vlx_affine_multiply(&self->motion, &voxels->matrix);
}

/* The coarsest level, up to the overview's, that pixels of @pixel mm cannot tell from the finest. A
 * plane with the unit vector @normal, unless that is 0, does not care for the axis along it. */
guint vlx_stream_level_for_pixel(const VlxStream *self, double pixel, VlxVec3 normal);

/* The real value at a point, from the finest level that is in memory there. FALSE, with the
 * overview's level, if there is none but that. */
gboolean vlx_stream_peek(const VlxStream *self, VlxVec3 point, double *value, guint *level);

/* What is to be measured: the voxels within some bounds in the world, at one level. */
typedef struct {
  guint level;
  VlxVoxelBox box;
} VlxExcerpt;

/* At the finest level where they are within @most_voxels and half the budget. @bounds may be NULL
 * for all. */
VlxExcerpt vlx_stream_excerpt(const VlxStream *self, const VlxBounds *bounds, double most_voxels);
/* @out is unlocked. */
gboolean vlx_stream_read_excerpt(const VlxStream *self, const VlxExcerpt *excerpt, guint frame,
                                 GCancellable *cancellable, VlxVoxels *out, GError **error);

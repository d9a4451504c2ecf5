/* What a source knows of its voxels. It is settled before the first read, and any thread may then
 * read it. */
#pragma once

#include "model/source/vlx-volume-source.h"
#include "model/vlx-voxels-private.h"

#define VLX_MAX_LEVELS 64
#define VLX_DEFAULT_BUDGET_MIB 640

typedef struct {
  guint64 size[3], chunk[3];
  VlxAffine matrix; /* from a voxel's centre to the world */
  double rows[16];  /* the same, as vlx_volume_source_get_level_matrix() gives it */
} VlxStoredLevel;

typedef struct {
  char *name;
  VlxElementType type;
  guint frames;
  double scale, offset;
  gboolean oriented;
  VlxNotes notes;
  gboolean holds_labels;
  gboolean has_range;
  double low, high; /* real values */
  guint parallel_reads;

  guint n_levels;
  VlxStoredLevel levels[VLX_MAX_LEVELS]; /* the finest first */
} VlxSourceFacts;

const VlxSourceFacts *vlx_volume_source_peek(VlxVolumeSource *self);

/* In bytes. It may change at any time. */
guint64 vlx_volume_source_budget(VlxVolumeSource *self);

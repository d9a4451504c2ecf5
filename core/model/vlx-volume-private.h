/* What a volume holds, and its state at one moment for any thread to read. */
#pragma once

#include "model/vlx-row-private.h"
#include "model/vlx-volume.h"
#include "model/vlx-voxels-private.h"

/* How labels are shown, apart from their rows. */
typedef struct {
  gint64 highlighted; /* 0 for none */
  VlxHighlightMode highlight_mode;
  gboolean color_all;
  double surroundings;
  double trim;
  gboolean trim_set;
} VlxLabelSettings;

/* The volume's plain properties. */
typedef struct {
  gboolean visible;
  double opacity;
  VlxVolumeRole role;
  double window, level;
  VlxColormap colormap;
  VlxColor color;
  double threshold;
  gboolean threshold_set;
  VlxLabelSettings labels;
} VlxVolumeSettings;

/* The part that a volume plays among the others, which decides the look that it gets by itself. */
typedef enum {
  VLX_VOLUME_PART_ALONE,
  VLX_VOLUME_PART_BACKDROP, /* the anatomy, with other matter to be seen inside it */
  VLX_VOLUME_PART_OVERLAY,
} VlxVolumePart;

struct _VlxVolume {
  GObject parent_instance;
  VlxVolumeSettings settings;
  char *name;
  VlxBuffer *buffer, *labels;
  VlxTransferFunction *transfer_function;
  VlxSequence *sequence;
  struct VlxFeed *feed, *label_feed; /* NULL without such a source */
  VlxBuffer *typical;                /* of the sequence */
  gboolean sequence_is_new;          /* during the "changed" that tells of it */
  VlxAffine placement;
  double matrix[16]; /* what vlx_volume_get_matrix() last returned */
  guint64 contents;  /* unique in the process; new when all the voxels are replaced or moved */

  gpointer scene;     /* the first that holds it, which is not referenced */
  VlxVolumePart part; /* in that scene */
};

void vlx_volume_install_settings(GObjectClass *klass);
/* For finalising: lets go of the buffers, the sequence and the sources, with no signal. */
void vlx_volume_clear_voxels(VlxVolume *self);

/* Tells the volume which scene it is in, or NULL, and what part it plays there. */
void vlx_volume_set_home(VlxVolume *self, gpointer scene, VlxVolumePart part);
gboolean vlx_volume_has_values(VlxVolume *self);
/* Values or labels. */
gboolean vlx_volume_has_data(VlxVolume *self);

/* Gradients that the program gave for a region of a volume. It never changes, and is an atomic
 * GRcBox. */
typedef struct {
  guint64 serial; /* unique in the process, and rising */
  VlxRegion region;
  float values[]; /* x, y, z for each voxel, in real values per mm along the world's axes */
} VlxGradientEdit;

typedef struct {
  char *name;
  VlxVolumeSettings settings;
  VlxVolumePart part;
  VlxVoxels values, labels; /* either may be empty. Their matrices include the volume's own */
  GPtrArray *rows;
  GPtrArray *gradient_edits; /* oldest first */

  /* Of a time series, or else empty: the frame that looks are chosen from, and the real range of
   * all frames. */
  VlxVoxels typical;
  double series_low, series_high;
  gboolean series_fades;           /* see vlx_sequence_fades() */
  struct VlxPendingFrame *pending; /* what locking puts in place of the values; may be NULL */

  /* NULL unless the values or the labels are the overview of a source. */
  struct VlxSupply *supply;
} VlxVolumeSnapshot;

void vlx_volume_snapshot(VlxVolume *self, VlxVolumeSnapshot *out);
/* Applies @motion, in the world, after the matrices that it has. */
void vlx_volume_snapshot_move(VlxVolumeSnapshot *self, const VlxAffine *motion);

/* Waits for any frame that is still being decoded, and locks all the voxels. */
gboolean vlx_volume_snapshots_lock(VlxVolumeSnapshot *volumes, guint count,
                                   GCancellable *cancellable, GError **error);
void vlx_volume_snapshot_unlock(VlxVolumeSnapshot *self);

/* The real values that a relative row spans, as from vlx_voxels_range(). It needs the lock. */
gboolean vlx_volume_snapshot_range(const VlxVolumeSnapshot *self, double *low, double *high);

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

static inline const VlxVoxels *
vlx_volume_snapshot_typical(const VlxVolumeSnapshot *self)
{
  return self->typical.storage != NULL ? &self->typical : &self->values;
}

static inline gboolean
vlx_volume_snapshot_is_shown(const VlxVolumeSnapshot *self)
{
  return self->settings.visible && self->settings.opacity > 0;
}

/* What the editors need to know of a volume, found once for all of them and kept up to date off the
 * main thread. Emits "changed". */
#pragma once

#include <volumex.h>

#define VLX_FACTS_BINS 8192

#define VLX_TYPE_VOLUME_FACTS (vlx_volume_facts_get_type())
G_DECLARE_FINAL_TYPE(VlxVolumeFacts, vlx_volume_facts, VLX, VOLUME_FACTS, GObject)

struct _VlxVolumeFacts {
  GObject parent_instance;
  VlxBuffer *buffer;

  gboolean known; /* the range and the automatic look */
  double low, high, robust_low, robust_high;
  VlxTransferFunction *automatic;

  /* NULL until they have been counted: the voxels before each of the bins from low to high. */
  double *below;
  guint comb; /* bins from one value that can occur to the next; 1 for continuous data */

  GCancellable *counting;
  guint timeout;

  /* The facts of a VlxVolume have its range and its look, which may differ from its buffer's, and
   * leave the counting to the facts of that buffer. Both the buffer and those may be NULL. */
  VlxVolume *volume;
  VlxVolumeFacts *of_buffer;
};

/* Each returns a reference. */
VlxVolumeFacts *vlx_volume_facts_for_buffer(VlxBuffer *buffer);
VlxVolumeFacts *vlx_volume_facts_for_volume(VlxVolume *volume);

/* The voxels for each bin around the stretch @from..@to of real values. */
double vlx_volume_facts_density(const VlxVolumeFacts *self, double from, double to);

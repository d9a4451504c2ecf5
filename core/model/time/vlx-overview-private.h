/* A summary of all the frames of a series, from which one transfer function is chosen for them. */
#pragma once

#include "model/vlx-voxels-private.h"

/* Starts as all zeros. */
typedef struct {
  gboolean has_range;
  double low, high; /* real values */

  /* The frame that looks are chosen from is the one with the most contrast: the peak of an
   * enhancement, or the start of a field that fades. */
  VlxVoxels typical; /* never locked */
  double variance, mean;
  double least_variance; /* of any frame */
} VlxOverview;

void vlx_overview_clear(VlxOverview *self);
G_DEFINE_AUTO_CLEANUP_CLEAR_FUNC(VlxOverview, vlx_overview_clear)

/* Returns whether @frame is now the typical one. */
gboolean vlx_overview_add(VlxOverview *self, VlxBuffer *frame);

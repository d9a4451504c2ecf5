/* The colours that slices give to a volume's values. */
#pragma once

#include "model/vlx-volume-private.h"

/* A volume's settings, with all that was left automatic worked out. Numbers are real values. */
typedef struct {
  VlxColormap colormap; /* never automatic */
  VlxColor color;       /* for VLX_COLORMAP_COLOR */
  double window, level;
  double threshold; /* −∞ for none. With VLX_COLORMAP_SIGNED it is of the magnitude */
  double fade;      /* the opacity rises from 0 over this much above the threshold */
  double opacity;
  gboolean adds; /* it is a channel, whose light adds to what lies below */
} VlxSliceLook;

/* @volume is locked, and has values. What it takes from the data is kept with the data. */
VlxSliceLook vlx_slice_look(const VlxVolumeSnapshot *volume);

/* @place runs from 0 to 1 across the window. The colour is opaque. */
VlxColor vlx_slice_look_map(const VlxSliceLook *self, double place);

/* The same for a value, with an alpha of 0 below the threshold. */
VlxColor vlx_slice_look_color(const VlxSliceLook *self, double value);

/* The real values between which locked @voxels are best shown in grey. */
void vlx_find_gray_range(const VlxVoxels *voxels, double *low, double *high);

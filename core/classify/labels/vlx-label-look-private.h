/* How one label is drawn, given the volume's rows and its label settings. The 3D picture, slices
 * and picks all ask here. */
#pragma once

#include "classify/labels/vlx-label-rows-private.h"
#include "model/vlx-volume-private.h"

/* In rising order of how much they stand out. */
typedef enum {
  VLX_LABEL_HIDDEN,
  VLX_LABEL_SURROUNDINGS, /* as tissue with no label, thinned out with it */
  VLX_LABEL_PLAIN,        /* with the default row, at its full density */
  VLX_LABEL_COLORED,
} VlxLabelKind;

typedef struct {
  VlxLabelKind kind;
  const VlxRow *row; /* NULL for the default row or, if it is coloured, for `color` alone */
  VlxColor color;    /* what slices draw, if its alpha, the greatest opacity in 3D, is not 0 */
} VlxLabelLook;

/* @volume need not be locked. @id is a label, and never a set of them. */
VlxLabelLook vlx_label_look(const VlxVolumeSnapshot *volume, gint64 id);

/* The row that 3D draws for the voxels that hold @id, which may stand for a set: the mix of its
 * coloured members. @scan, unless NULL, shows through what is hidden or faint. The result is NULL
 * where the default row serves, or nothing is drawn. */
VlxRow *vlx_label_make_row(const VlxVolumeSnapshot *volume, gint64 id, const VlxRowScale *scale,
                           const VlxRow *scan, VlxLabelKind *kind);

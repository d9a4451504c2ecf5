/* A slice as rows of pixels in the world, and how it is to be drawn. */
#pragma once

#include "model/vlx-scene-private.h"
#include "slice/vlx-slice-enums.h"

/* The widest outline, in pixels, and so the rows that are read above and below a picture. */
#define VLX_RESLICE_MARGIN 16

#define VLX_DEFAULT_LABEL_OPACITY 0.3

/* A row of pixels is a straight line in the world, also where the rows together are no plane. */
typedef struct {
  gboolean exists;
  VlxVec3 start;  /* the centre of its first pixel */
  VlxVec3 step;   /* to the next pixel */
  VlxVec3 normal; /* a unit vector across the slice */
} VlxSliceRow;

typedef struct {
  guint width, height;
  const VlxSliceRow *rows; /* from VLX_RESLICE_MARGIN above the picture to as many below it */
  double thickness;        /* mm; 0 for no slab */
  VlxSlabMode slab_mode;
  VlxLabelStyle label_style;
  double label_opacity;
  int outline_width; /* pixels */
  VlxColor background;

  /* NULL, or the values and then the labels of each volume, where those have been read along the
   * rows already. Each is locked or empty, and has a voxel for each pixel: real values, or labels
   * with VLX_RESLICE_MARGIN all around. */
  const VlxVoxels *images;
} VlxReslice;

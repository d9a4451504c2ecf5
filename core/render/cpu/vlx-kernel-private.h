/* The CPU kernel: what it is told about a pass, and its entry for each SIMD level. vlx-kernel.c
 * describes the method. */
#pragma once

#include "render/stage/vlx-stage-private.h"

/* A place that moves along a ray, at origin + t × step in a grid's voxel coordinates. The fourth
 * components are 0. */
typedef struct {
  double origin[4], step[4];
} VlxGridRay;

/* Any 3D array that rays read. */
typedef struct {
  const guint8 *data;
  VlxElementType type;
  int components;
  int n[3];
  gsize element, row, slice, bytes; /* sizes in bytes */
  gsize slice_voxels;
  gboolean has_fast_path; /* it has one component and at least 4 voxels a side */
  gboolean is_huge;       /* its byte offsets pass 31 bits */

  /* The ray of a pixel is corner + column × per_column + row × per_row, with centres at halves. */
  VlxGridRay corner, per_column, per_row;
  /* How far the rays of a square of pixels reach below and above its first, for each pixel of its
   * side after the first. */
  VlxGridRay spread_low, spread_high;
  gssize to_beam_below; /* roughly what a beam's height adds to a voxel's index */
} VlxGrid;

typedef struct {
  float low, high;
} VlxInterval;

/* What the kernel knows of a pass through one volume. */
typedef struct {
  const VlxFrame *frame;
  const VlxPreparedVolume *prepared; /* NULL in a frame that has no volume */
  const VlxSettings *settings;
  VlxTarget target;
  float background[4]; /* premultiplied */

  VlxGrid volume, labels, gradients, occlusion, shadows;
  gboolean shared_grid;  /* the labels lie on the volume's grid */
  gboolean plain_values; /* one trilinear read of the volume gives a sample's value */
  /* Samples are composited straight from the palette's entries, and no depths are wanted. */
  gboolean composites_entries;

  double depth_zero;     /* in mm, at t = 0 */
  float first_t, last_t; /* between which there is anything to draw */
  guint beam_side;       /* in pixels */
  /* Two planes get one sample where transmittance × contrast is at most this; 0 for never. */
  float merge_limit;

  /* Stored values outside these add nothing to the picture. */
  VlxInterval visible_in_any_row, visible_in_default_row;

  /* `maximum` and `minimum` show the sample with the greatest key, sign × stored value. */
  float sign;
  float invisible_key; /* no key up to this one is visible */
  /* The depth of that sample is needed only for fog, gradients, labels and depth targets, and to
   * sort it among surfaces. Without the first four, a ray may start from a guess. */
  gboolean may_seed;
  float flat_key; /* if so: all keys up to this one look the same */

  float gradient_weights[3];
  float per_gradient_unit;
  float to_normal[3][3]; /* from a gradient in field units to the world, at a harmless scale */
  float normal_length;   /* the stored values per mm of a normal of length 1 */
  float to_light[3];
  int squarings; /* that take the square of a cosine to the power of the shininess, or −1 */
} VlxKernel;

/* Draws the tile whose first pixel is (@x, @y). There is one of @kernels for each of the
 * frame's volumes, and at least one. @spans may be NULL, as from the stage. */
typedef void VlxKernelFunc(const VlxKernel *kernels, guint x, guint y, const VlxTileSpans *spans);
VlxKernelFunc vlx_kernel_baseline, vlx_kernel_avx2, vlx_kernel_avx512;

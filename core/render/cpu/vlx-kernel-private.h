/* The CPU kernel: what it is told about a pass, and its entry for each SIMD level.
 *
 * Its depths are t, counted in steps from a sample plane near the volume's centre. That keeps them
 * small enough for single precision, and puts the planes at whole numbers. */
#pragma once

#include "render/stage/vlx-stage-private.h"

/* Any 3D array that rays read. */
typedef struct {
  const guint8 *data;
  VlxElementType type;
  int components;
  int n[3];
  gsize element, row, slice, bytes; /* sizes in bytes */
  gsize slice_voxels;
  gboolean roomy; /* one component and at least 4 voxels a side, as the fast paths need */
  gboolean wide;  /* offsets pass 31 bits */

  /* The ray of pixel (column, row) is at origin + t × step, each being [0] + column × [1] + row ×
   * [2] with pixel centres at halves. */
  double origin[3][4], step[3][4];
  float t_in_view; /* any t in front of the eye */
} VlxGrid;

/* What the kernel knows of a pass through one volume. */
typedef struct {
  const VlxFrame *frame;
  const VlxPreparedVolume *prepared; /* NULL in a frame that has no volume */
  const VlxSettings *settings;
  VlxTarget target;
  float background[4]; /* premultiplied */

  VlxGrid volume, labels, gradients, openness;
  gboolean shared_grid;  /* of the labels and the volume */
  gboolean plain_values; /* one linear read of the volume gives a sample's value */

  double depth_zero;     /* in mm, at t = 0 */
  float first_t, last_t; /* between which there is anything to draw */
  float seen[2]
            [2];  /* stored values outside these add nothing: in any row, and in the default one */
  float sign;     /* the greatest of sign × stored value wins, where one does */
  float flat_key; /* all such keys up to this one look the same */
  gboolean depthless_extremes; /* nothing but layers could show where the winner lies */

  float gradient_weights[3];
  float per_gradient_unit;
  float to_normal[3][3]; /* from a gradient in field units to the world, at a harmless scale */
  float normal_length;   /* the stored values per mm of a normal of length 1 */
  float to_light[3];
  int squarings; /* n if the shininess is 2^n, or else −1 */
} VlxKernel;

/* Draws the tile whose first pixel is (@x, @y). There is one of @kernels for each of the
 * frame's volumes, and at least one. @spans may be NULL, as from the stage. */
typedef void VlxKernelFunc(const VlxKernel *kernels, guint x, guint y, const VlxTileSpans *spans);
VlxKernelFunc vlx_kernel_baseline, vlx_kernel_avx2, vlx_kernel_avx512;

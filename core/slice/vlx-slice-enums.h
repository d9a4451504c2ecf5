#pragma once

#include "base/vlx-common.h"

G_BEGIN_DECLS

/**
 * VlxSlicePlane:
 * @VLX_SLICE_PLANE_AXIAL: Across the cursor's z axis, with anterior up.
 * @VLX_SLICE_PLANE_CORONAL: Across its y axis, with superior up.
 * @VLX_SLICE_PLANE_SAGITTAL: Across its x axis, with superior up and posterior to the right.
 * @VLX_SLICE_PLANE_STRAIGHTENED: Along a curve, which runs straight down the picture.
 *
 * Where a slice lies. The first three pass through the cursor, and turn with its axes.
 */
typedef enum {
  VLX_SLICE_PLANE_AXIAL,
  VLX_SLICE_PLANE_CORONAL,
  VLX_SLICE_PLANE_SAGITTAL,
  VLX_SLICE_PLANE_STRAIGHTENED,
} VlxSlicePlane;

/**
 * VlxConvention:
 * @VLX_CONVENTION_RADIOLOGICAL: The patient's left is on the right of the picture.
 * @VLX_CONVENTION_NEUROLOGICAL: The patient's left is on the left.
 *
 * Which way round axial and coronal slices are shown.
 */
typedef enum {
  VLX_CONVENTION_RADIOLOGICAL,
  VLX_CONVENTION_NEUROLOGICAL,
} VlxConvention;

/**
 * VlxSlabMode:
 * @VLX_SLAB_MODE_MAXIMUM: The greatest value, for vessels and nodules.
 * @VLX_SLAB_MODE_MINIMUM: The least value, for airways.
 * @VLX_SLAB_MODE_AVERAGE: The mean by length, which lowers the noise.
 *
 * What a pixel shows of the values through a slab.
 */
typedef enum {
  VLX_SLAB_MODE_MAXIMUM,
  VLX_SLAB_MODE_MINIMUM,
  VLX_SLAB_MODE_AVERAGE,
} VlxSlabMode;

/**
 * VlxLabelStyle:
 * @VLX_LABEL_STYLE_BOTH: A translucent fill within an opaque outline.
 * @VLX_LABEL_STYLE_FILL: The fill alone.
 * @VLX_LABEL_STYLE_OUTLINE: The outline alone.
 * @VLX_LABEL_STYLE_NONE: Labels are not drawn.
 *
 * How a slice shows labels.
 */
typedef enum {
  VLX_LABEL_STYLE_BOTH,
  VLX_LABEL_STYLE_FILL,
  VLX_LABEL_STYLE_OUTLINE,
  VLX_LABEL_STYLE_NONE,
} VlxLabelStyle;

G_END_DECLS

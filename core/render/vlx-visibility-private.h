/* Whether anything in a block can be seen, and how much it can vary, given the ranges of its values
 * and labels. */
#pragma once

#include "render/vlx-ranges-private.h"

#define VLX_CONTRAST_PARTS 64 /* of a unit of contrast, in the tables below */

typedef struct {
  /* For the default row, counts of visible entries below a key's and up to it, by the two halves of
   * a VlxRange. */
  guint32 below[VLX_LAST_KEY + 1], through[VLX_LAST_KEY + 1];

  /* For labels, or NULL; one for each slot and one more. */
  struct VlxSlotSight {
    VlxRange keys;              /* a range around the values that it shows */
    guint32 defaults, own_rows; /* how many earlier slots show something, by each kind of row */
  } * slots;
  guint32 n_slots;
  VlxRange own_keys; /* around all that the labels' own rows show */

  /* See VlxOccupancy.contrast. The default row's total variation up to each key, by the two halves
   * of a VlxRange: their difference bounds the contrast between them. */
  gboolean bounds_contrast; /* else the next three are not set */
  gint32 variation_to_low[VLX_LAST_KEY + 1], variation_to_high[VLX_LAST_KEY + 1];
  guint8
      densest[VLX_LAST_KEY + 1]; /* with labels: the most extinction of any row, up to each key */
  float contrast_unit;
} VlxVisibility;

/* @self is zeroed at first, and may be set again. */
void vlx_visibility_set(VlxVisibility *self, const VlxPreparedVolume *volume);
void vlx_visibility_clear(VlxVisibility *self);

/* The stored values between which something may be seen, in any row or the default one. */
void vlx_palette_visible_values(const VlxPalette *palette, gboolean default_only, float *low,
                                float *high);

/* The geometric mean of a voxel's sides, in mm. */
static inline double
vlx_mean_voxel_side(const VlxVoxels *voxels)
{
  double mean = 1;

  for (int a = 0; a < 3; a++)
    mean *= cbrt(vlx_affine_spacing(&voxels->matrix, a));
  return mean;
}

static inline gboolean
vlx_ranges_overlap(VlxRange a, VlxRange b)
{
  return a.high + b.inverse_low >= VLX_LAST_KEY && b.high + a.inverse_low >= VLX_LAST_KEY;
}

static inline gboolean
vlx_visibility_of_values(const VlxVisibility *self, VlxRange values)
{
  return self->through[values.high] > self->below[values.inverse_low];
}

/* Of a block that is not empty. */
static inline guint
vlx_visibility_contrast(const VlxVisibility *self, VlxRange values, gboolean own_rows)
{
  if (!self->bounds_contrast)
    return VLX_CONTRAST_UNBOUNDED;

  guint32 parts = self->variation_to_high[values.high] - self->variation_to_low[values.inverse_low];
  guint contrast = parts / VLX_CONTRAST_PARTS + 1;
  if (own_rows)
    contrast = MAX(contrast, self->densest[values.high]);
  return MIN(contrast, VLX_CONTRAST_UNBOUNDED);
}

static inline gboolean
vlx_visibility_of_labels(const VlxVisibility *self, VlxRange values, VlxRange labels)
{
  const struct VlxSlotSight *first = &self->slots[VLX_LAST_KEY - labels.inverse_low];
  const struct VlxSlotSight *end =
      &self->slots[labels.high == VLX_LAST_KEY ? self->n_slots : labels.high + 1U];

  if (end->defaults > first->defaults && vlx_visibility_of_values(self, values))
    return TRUE;
  return end->own_rows > first->own_rows &&
         vlx_ranges_overlap(values, end == first + 1 ? first->keys : self->own_keys);
}

static inline gboolean
vlx_visibility_all_default(const VlxVisibility *self, VlxRange labels)
{
  guint first = VLX_LAST_KEY - labels.inverse_low;
  return labels.high < VLX_LAST_KEY &&
         self->slots[labels.high + 1].defaults - self->slots[first].defaults ==
             labels.high + 1 - first;
}

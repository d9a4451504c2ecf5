/* Whether anything in a block can be seen, given the ranges of its values and labels. */
#pragma once

#include "render/vlx-ranges-private.h"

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
} VlxVisibility;

/* @self is zeroed at first, and may be set again. */
void vlx_visibility_set(VlxVisibility *self, const VlxPreparedVolume *volume);
void vlx_visibility_clear(VlxVisibility *self);

/* The stored values between which something may be seen, in any row or the default one. */
void vlx_palette_visible_values(const VlxPalette *palette, gboolean default_only, float *low,
                                float *high);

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

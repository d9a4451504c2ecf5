/* A transfer function baked for one volume: what the back ends and the classifier look samples up
 * in. Everything is in groups of four floats, so it can be uploaded as it is. */
#pragma once

#include "classify/vlx-automatic-private.h"
#include "classify/vlx-labels-private.h"
#include "model/vlx-scene-enums.h"

/* Takes a number to an entry: first + (int)clamp(number × scale + bias, 0, last). */
typedef struct {
  float scale, bias, last;
  float first;
} VlxLookup;

typedef struct {
  VlxLookup value;    /* from a stored value */
  VlxLookup gradient; /* from the length of the gradient, in stored values per mm, to an entry
                         whose first float is the factor on the opacity */
  float per_unit;     /* the density / the opacity unit in mm */
  float shown;        /* 0 for a hidden row, whose samples no blend mode counts, or else 1 */
  float label; /* the label id, which stands for the value where there is no scalar volume; of a set
                  that shows one member, that member's */
  float sum_unit; /* what 1 in the sums is worth, as a fourth float */
} VlxSlot;

typedef struct {
  VlxAlphaTest alpha_test;
  double alpha_threshold;
  gboolean optical;  /* wish for entries that hold log2(1 − a) / unit */
  gboolean integral; /* wish for sums */
  double density;    /* a factor on the extinction */
} VlxPaletteOptions;

typedef struct {
  guint64 serial; /* unique in the process */

  /* Red, green, blue, and a fourth float that is 0 for a sample that is not seen, the alpha test
   * included. If @optical, α = 1 − 2^(fourth × length); else it is the opacity a. A palette with
   * gradient opacity is never optical. */
  float (*entries)[4];
  guint32 n_entries;
  gboolean optical;
  gboolean gradient_opacity;

  /* For pre-integration, or NULL. With w = |fourth|, sums[i] adds up (w·red, w·green, w·blue, w)
   * over the entries before i, modulo 2^32, in each row's sum_unit, which has the fourth's sign.
   * Differences within a row are below 2^31. There are n_entries + 1. */
  guint32 (*sums)[4];

  /* One for each of the label volume's slots, if there is one, and then the default row's. Without
   * a scalar volume each label has one entry, and the default row is looked up by label id. */
  VlxSlot *slots;
  guint32 n_slots;
} VlxPalette;

/* Replaces *@palette, which may be NULL, if anything that it was baked from differs. @volume is
 * locked, and @labels is NULL if it has none. */
void vlx_palette_update(VlxPalette **palette, const VlxVolumeSnapshot *volume,
                        const VlxLabels *labels, VlxPaletteOptions options);
void vlx_palette_free(VlxPalette *self);
G_DEFINE_AUTOPTR_CLEANUP_FUNC(VlxPalette, vlx_palette_free)

static inline guint32
vlx_lookup(const VlxLookup *self, float number)
{
  float place = number * self->scale + self->bias;
  return (guint32)self->first + (guint32)(place > 0 ? MIN(place, self->last) : 0);
}

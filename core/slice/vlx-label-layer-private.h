/* The labels of one volume on a slice: their fill and their outlines. */
#pragma once

#include "slice/vlx-sampler-private.h"

typedef struct {
  VlxSampler sampler; /* it reads slots */
  float outside;      /* the slot of label 0 */
  gboolean is_image;  /* it reads one of a VlxReslice's images */
  VlxSpanLabels paint;
  GArray *colors; /* what `paint` looks up */

  /* Only where segments overlap: the labels that each slot shows are members[starts[slot]] up to
   * members[starts[slot + 1]], by rising id. */
  GArray *members, *starts;
} VlxLabelLayer;

/* @volume is locked, and has labels. There is nothing to clear after a failure. */
gboolean vlx_label_layer_init(VlxLabelLayer *self, const VlxVolumeSnapshot *volume,
                              const VlxReslice *settings, const VlxSpanFuncs *funcs,
                              GError **error);
void vlx_label_layer_clear(VlxLabelLayer *self);

/* @width is in pixels, and 0 for none. Rows of slots lie @stride apart. */
void vlx_label_layer_set_outline(VlxLabelLayer *self, int width, int stride);

/* Paints @count pixels, from column @x of row @y on. @slots has the outline's width around it. */
void vlx_label_layer_paint(const VlxLabelLayer *self, const float *slots, int x, int y, int count,
                           VlxSpanColors *colors);

/* Curves as VTK and the programs built on it define them, with midpoints, sharpness and colour
 * spaces. A row gets straight pieces that follow them. */
#pragma once

#include "io/tf/vlx-tf-reading-private.h"
#include "io/tf/vlx-tf-spaces-private.h"

typedef struct {
  double x;
  double level[3];            /* a colour, or an opacity in the first */
  double midpoint, sharpness; /* of the way to the next node; 0.5 and 0 make it straight */
} VlxNode;

/* Nodes from groups of @group numbers: x and @n_levels levels, and then midpoint and sharpness if
 * there is room. */
GArray *vlx_nodes_from_numbers(const GArray *numbers, guint group, guint n_levels);

/* Sorts @nodes and follows them with straight pieces. VLX_CHANNEL_RED stands for all three colours. */
void vlx_tf_set_nodes(VlxTFReading *self, VlxRow *row, VlxChannel channel, GArray *nodes,
                      VlxSpace space);

/* Stretches the points of @row over the data's range. */
void vlx_tf_make_relative(VlxRow *row);

/* For a colour map that comes with no opacity. */
void vlx_tf_add_ramp(VlxTFReading *self, VlxRow *row);

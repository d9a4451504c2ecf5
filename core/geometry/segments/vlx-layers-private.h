/* Overlapping labels sorted into layers within which none overlap, as 3D Slicer stores them. */
#pragma once

#include "model/vlx-notes-private.h"

typedef struct VlxLayers VlxLayers;

/* Each label, from the least up, goes in the first layer that has room for it. @overlaps may be
 * NULL, which gives one layer. */
VlxLayers *vlx_layers_new(VlxOverlaps *overlaps);
void vlx_layers_free(VlxLayers *self);
G_DEFINE_AUTOPTR_CLEANUP_FUNC(VlxLayers, vlx_layers_free)

guint vlx_layers_count(const VlxLayers *self);
/* The layer that @label is in. */
guint vlx_layers_find(const VlxLayers *self, gint64 label);
/* The label that a voxel which holds @value has in @layer, or 0. */
gint64 vlx_layers_pick(const VlxLayers *self, gint64 value, guint layer);

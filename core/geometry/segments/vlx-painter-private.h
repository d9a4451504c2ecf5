/* Paints segments into one label volume, in any order. Where they overlap, a voxel gets an id that
 * stands for the set of them. */
#pragma once

#include "model/vlx-voxels-private.h"

#define VLX_ALL_LAYERS (-1)

typedef struct VlxPainter VlxPainter;

VlxPainter *vlx_painter_new(gsize n_voxels, GError **error);
void vlx_painter_free(VlxPainter *self);
G_DEFINE_AUTOPTR_CLEANUP_FUNC(VlxPainter, vlx_painter_free)

/* Adds @count voxels, @stride apart from number @first on, to @label, which is not 0. */
gboolean vlx_painter_add(VlxPainter *self, guint32 label, gsize first, gsize stride, gsize count,
                         GError **error);

/* From now on the painter only tells what vlx_painter_find_layer() asks. The voxels are for g_free(), and
 * have the smallest type that holds them. The ids of sets lie above all labels and above
 * @greatest_label, so that a label with no voxels keeps its id. Unless @layer is VLX_ALL_LAYERS,
 * the labels of the other layers are left out. */
guint8 *vlx_painter_finish(VlxPainter *self, guint32 greatest_label, int layer,
                           VlxElementType *type, VlxOverlaps **overlaps, GError **error);
/* The layer of @label, or −1 if it has no voxel. */
int vlx_painter_find_layer(const VlxPainter *self, guint32 label);

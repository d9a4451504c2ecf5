/* Where a shape is, and which way it is turned. */
#pragma once

#include "base/vlx-math-private.h"

#include <glib-object.h>

#define VLX_FAR 1e9 /* mm; the limit of the shapes' lengths */

typedef struct {
  VlxVec3 position, up, pivot;
  double twist, scale;
} VlxPlacement;

/* These install position-x, -y and -z for a VlxVec3 at @offset in the instance, or those with
 * up-x, -y, -z, twist, pivot-x, -y, -z and scale for a VlxPlacement. */
void vlx_install_position(GObjectClass *klass, gsize offset);
void vlx_install_placement(GObjectClass *klass, gsize offset);

void vlx_set_position(gpointer object, double x, double y, double z);
void vlx_set_up(gpointer object, double x, double y, double z);

/* Makes @pivot that of @object, whose placement is @self, and leaves the shape where it is. */
void vlx_move_pivot(gpointer object, const VlxPlacement *self, VlxVec3 pivot);

/* From the shape's own coordinates to the world's. */
VlxAffine vlx_placement_matrix(const VlxPlacement *self);

/* Bits 0, 1 and 2 of @corner say whether it is at the high end of x, y and z. */
static inline VlxVec3
vlx_box_corner(VlxVec3 low, VlxVec3 high, int corner)
{
  return vlx_vec3(corner & 1 ? high.x : low.x, corner & 2 ? high.y : low.y,
                  corner & 4 ? high.z : low.z);
}

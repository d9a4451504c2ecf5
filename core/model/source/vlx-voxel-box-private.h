/* Boxes of voxels, with their axes in arrays. */
#pragma once

#include "base/vlx-math-private.h"
#include "model/vlx-buffer.h"

/* From @low up to, but not including, @high. */
typedef struct {
  gint64 low[3], high[3];
} VlxVoxelBox;

/* The least and greatest coordinates of some points. */
typedef struct {
  VlxVec3 low, high;
} VlxBounds;

#define VLX_NO_BOUNDS \
  ((VlxBounds){{{INFINITY, INFINITY, INFINITY}}, {{-INFINITY, -INFINITY, -INFINITY}}})

static inline void
vlx_bounds_add(VlxBounds *self, VlxVec3 point)
{
  for (int a = 0; a < 3; a++) {
    self->low.v[a] = MIN(self->low.v[a], point.v[a]);
    self->high.v[a] = MAX(self->high.v[a], point.v[a]);
  }
}

static inline gint64
vlx_voxel_box_side(const VlxVoxelBox *self, int axis)
{
  return MAX(self->high[axis] - self->low[axis], 0);
}

/* A level may have more voxels than 64 bits can count. */
static inline double
vlx_voxel_box_count(const VlxVoxelBox *self)
{
  return (double)vlx_voxel_box_side(self, 0) * vlx_voxel_box_side(self, 1) *
         vlx_voxel_box_side(self, 2);
}

static inline gboolean
vlx_voxel_box_is_empty(const VlxVoxelBox *self)
{
  return vlx_voxel_box_count(self) == 0;
}

static inline VlxVoxelBox
vlx_voxel_box_intersect(const VlxVoxelBox *a, const VlxVoxelBox *b)
{
  VlxVoxelBox both;

  for (int i = 0; i < 3; i++) {
    both.low[i] = MAX(a->low[i], b->low[i]);
    both.high[i] = MIN(a->high[i], b->high[i]);
  }
  return both;
}

static inline gboolean
vlx_voxel_box_holds(const VlxVoxelBox *self, const VlxVoxelBox *inner)
{
  VlxVoxelBox both = vlx_voxel_box_intersect(self, inner);

  return vlx_voxel_box_is_empty(inner) || memcmp(&both, inner, sizeof both) == 0;
}

/* Where a voxel is among those of the box, x fastest. */
static inline gsize
vlx_voxel_box_index(const VlxVoxelBox *self, gint64 x, gint64 y, gint64 z)
{
  return ((z - self->low[2]) * vlx_voxel_box_side(self, 1) + y - self->low[1]) *
             vlx_voxel_box_side(self, 0) +
         x - self->low[0];
}

/* Steps @place through the box, x fastest. Returns FALSE after the last voxel. */
static inline gboolean
vlx_voxel_box_next(const VlxVoxelBox *self, gint64 place[3])
{
  for (int a = 0; a < 3; a++) {
    if (++place[a] < self->high[a])
      return TRUE;
    place[a] = self->low[a];
  }
  return FALSE;
}

/* NOLINTBEGIN(bugprone-macro-parentheses): @place is declared */
#define VLX_FOR_EACH_PLACE(place, box)                                  \
  for (gint64 place[3] = {(box)->low[0], (box)->low[1], (box)->low[2]}, \
              place##_goes_on = !vlx_voxel_box_is_empty(box);           \
       place##_goes_on; place##_goes_on = vlx_voxel_box_next(box, place))
/* NOLINTEND(bugprone-macro-parentheses) */

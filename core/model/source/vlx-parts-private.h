/* Boxes of a pyramid's levels as ordinary voxels, which 3D pictures are drawn from.
 *
 * A part stays on its pyramid's shelf, with all that was prepared from it, until its room is needed
 * and nothing holds it. So views of one source share their parts. */
#pragma once

#include "model/source/vlx-pyramid-private.h"

typedef struct VlxPartShelf VlxPartShelf;

/* What a part is. It is compared as bytes, and has no padding. */
typedef struct {
  VlxPyramid *pyramid;
  VlxVoxelBox box;
  guint32 level, frame;
  guint64 cost; /* bytes, with what will be prepared from it */
} VlxPartKey;

typedef struct {
  VlxPartKey key;
  VlxVoxels voxels; /* always locked, since nothing edits them */
  guint holders;    /* under the shelf's lock */
} VlxPart;

VlxPartShelf *vlx_part_shelf_new(void);
void vlx_part_shelf_free(VlxPartShelf *self);

/* The bytes that the parts of one picture may take together. */
guint64 vlx_pyramid_allowance(VlxPyramid *self);

/* Drops parts that nothing holds, the longest unused first, until @bytes more would fit. */
void vlx_pyramid_make_room(VlxPyramid *self, guint64 bytes);

/* Takes over @voxels, which are locked. Returns the part, held. */
VlxPart *vlx_part_shelve(const VlxPartKey *key, VlxVoxels *voxels);

/* A part that is held holds its source. */
VlxPart *vlx_part_hold(VlxPart *self);
void vlx_part_release(VlxPart *self);
G_DEFINE_AUTOPTR_CLEANUP_FUNC(VlxPart, vlx_part_release)

/* An array that releases its parts. */
GPtrArray *vlx_parts_new(void);
/* Adds those of one frame to such an array. */
void vlx_pyramid_list_parts(VlxPyramid *self, guint frame, GPtrArray *parts);

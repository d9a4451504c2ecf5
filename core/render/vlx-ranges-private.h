/* The least and greatest value in each block of a volume, with a voxel of overlap so that they
 * bound every interpolated value too. They are prepared once and kept with the voxels.
 *
 * Values are 16-bit keys that sort as they do: exact for 8 and 16 bits, and rounded outward for
 * wider types. The key of a colour is that of its alpha, and of a label its slot. */
#pragma once

#include "render/vlx-frame-private.h"

#define VLX_LAST_KEY 65535
#define VLX_RANGE_PADDING 8 /* spare blocks at the end of an array, which vector loads may read */

/* Both halves combine by taking the greater, and all zeros is a block with no finite value. */
typedef struct {
  guint16 inverse_low; /* VLX_LAST_KEY − the least key */
  guint16 high;
} VlxRange;

/* Blocks from @first to @last, inclusive. */
typedef struct {
  gssize first[3], last[3];
} VlxBlockBox;

static inline gsize
vlx_count_blocks(gsize voxels, guint side)
{
  return (voxels - 1) / side + 1;
}

/* @box with @by more blocks on each side, as far as a grid of @size has them. */
static inline VlxBlockBox
vlx_block_box_grow(VlxBlockBox box, gssize by, const gsize size[3])
{
  for (int a = 0; a < 3; a++) {
    box.first[a] = CLAMP(box.first[a] - by, 0, (gssize)size[a] - 1);
    box.last[a] = CLAMP(box.last[a] + by, 0, (gssize)size[a] - 1);
  }
  return box;
}

static inline VlxRange
vlx_range_join(VlxRange a, VlxRange b)
{
  return (VlxRange){MAX(a.inverse_low, b.inverse_low), MAX(a.high, b.high)};
}

/* @voxels are locked. With @labels, of their slots, and @side is VLX_BLOCK. NULL if there is no memory for it. */
const VlxRange *vlx_ranges_get(const VlxVoxels *voxels, const VlxLabels *labels, guint side);

/* The blocks whose ranges take in a voxel of @region. */
VlxBlockBox vlx_ranges_reach(const VlxRegion *region, guint side);

float vlx_key_value(VlxElementType type, guint key);

/* The nearest key at or below @value, or with @upward at or above it, as far as there is one. */
guint vlx_value_key(VlxElementType type, float value, gboolean upward);

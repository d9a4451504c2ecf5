/* The CPU kernel: reading voxels a block at a time, on levels that have VLX_SIMD_BLOCKS.
 *
 * On one plane, a packet's rays mostly fall among the same few voxels. Those are loaded into
 * registers once, and permutations pick each ray's from there. That takes a third less time than
 * gathering them. A block is 4×4×4 voxels, and serves rays up to about half a voxel apart. */
#pragma once

#include "render/cpu/vlx-kernel-grid-private.h"

#ifdef VLX_SIMD_BLOCKS

/* The blocks at up to 16 depths, a lane for each. */
typedef struct {
  vf corner[3];
  vu in_slice, slice; /* the corner's index within its slice, and that slice */
} Blocks;

/* Whether a block holds the packet at all depths up to @t. */
VLX_INLINE gboolean
fits_in_block(const VlxGrid *grid, const GridRays *rays, float t)
{
  return grid->has_fast_path && xyz_least(2 - extent_at(&rays->bounds, t)) > 0;
}

VLX_INLINE void
place_blocks(const VlxGrid *grid, const GridRays *rays, vf depths, Blocks *blocks)
{
  vi first[3];

  for (int a = 0; a < 3; a++) {
    first[a] = v_trunc(
        v_clamp(rays->bounds.low[a] + depths * rays->bounds.low_step[a], 0, grid->n[a] - 4));
    blocks->corner[a] = v_float(first[a]);
  }
  blocks->in_slice = (vu)first[0] + (vu)first[1] * grid->n[0];
  blocks->slice = (vu)first[2];
}

/* The index of block @i's first voxel. */
VLX_INLINE gsize
block_start(const VlxGrid *grid, const Blocks *blocks, int i)
{
  return ((const guint32 *)&blocks->in_slice)[i] +
         ((const guint32 *)&blocks->slice)[i] * grid->slice_voxels;
}

/* Finds the rays' cells in block @i, as x + 4y + 16z. Returns the rays whose cells stick out of the
 * block, as some do at the volume's rim and where their stretches are cut short. */
VLX_INLINE vm
find_in_block(const GridRays *rays, vf t, const Blocks *blocks, int i, vi *index, vf fraction[3])
{
  vi voxel[3];

  for (int a = 0; a < 3; a++)
    v_split(position_at(rays, t, a) - ((const float *)&blocks->corner[a])[i], &voxel[a],
            &fraction[a]);
  *index = (vi)((vu)voxel[0] + ((vu)voxel[1] << 2) + ((vu)voxel[2] << 4));
  return v_reaches(v_max_unsigned(v_max_unsigned(voxel[0], voxel[1]), voxel[2]), 3);
}

/* In a block of 1 or 2 bytes a voxel: for each of @count @offsets, the voxel that far from
 * @index and the one after it, as the halves of a lane. The offsets are whole rows. */
VLX_INLINE void
pick_pairs(const VlxGrid *grid, gsize start, vi index, int size, const int offsets[], int count,
           vi pairs[])
{
  const guint8 *from = grid->data + start * size;

  if (size == 1) {
    vi block = load_byte_block(from, grid->row, grid->slice);
    for (int i = 0; i < count; i++)
      pairs[i] = v_pick_bytes(block, (index >> 2) + offsets[i] / 4, index & 3);
  } else {
    vi front = load_eighths(from, from + grid->slice, grid->row);
    vi back = load_eighths(from + 2 * grid->slice, from + 3 * grid->slice, grid->row);
    for (int i = 0; i < count; i++)
      pairs[i] = v_pick_halves(
          front, back, (vi)(((vu)index << 16 | (vu)index) + (offsets[i] * 0x10001 + 0x10000)));
  }
}

/* The corners in a block of 4 bytes a voxel. Each cell has one face in an even slice and one in an
 * odd slice. The even one comes first, and the fraction along z is turned round to match. */
VLX_INLINE void
pick_words(const VlxGrid *grid, gsize start, vi index, vf fraction[3], vi corners[8])
{
  vi slices[4];

  for (int z = 0; z < 4; z++)
    slices[z] = load_rows(grid->data + start * 4 + z * grid->slice, grid->row);

  vu in_slice = (vu)index & 15;
  vu even = in_slice | (((vu)index + 16) >> 1 & 16), odd = in_slice | ((vu)index >> 1 & 16);
  for (int i = 0; i < 4; i++) {
    corners[i] = v_pick_words(slices[0], slices[2], (vi)(even + (i & 1) + (i >> 1) * 4));
    corners[i + 4] = v_pick_words(slices[1], slices[3], (vi)(odd + (i & 1) + (i >> 1) * 4));
  }
  fraction[2] = v_select(v_same(index & 16, (vi){0}), fraction[2], 1 - fraction[2]);
}

#endif

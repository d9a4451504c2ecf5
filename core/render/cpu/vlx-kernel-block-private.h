/* The kernel: reading a grid a block at a time.
 *
 * On one plane, a packet's rays mostly fall among the same few voxels. A level that has
 * VLX_SIMD_BLOCKS loads those into registers and picks each ray's from there, which is several
 * times faster than gathering. Other levels gather, through the same calls. */
#pragma once

#include "render/cpu/vlx-kernel-grid-private.h"

/* What a packet fits in: a block of 4×4×4 voxels, or 3 to 8 slices of 8×8, or neither. */
enum {
  GATHER = -1,
  SMALL_BLOCK = 0
};

/* The blocks for a run of planes, a lane for each. They are worked out together, ahead of the
 * loads that wait for them. */
typedef struct {
  int footprint;
  vf corner[3]; /* For twice as many planes, to fetch ahead: the first voxel within its slice, and
                   that slice. */
  vu in_slice[2], slice[2];
} Blocks;

/* Where each ray's cell is. Any grid of the same size can be read with it. */
typedef struct {
  vf share[3];
  vi index;     /* of the cell's low corner: within a small block it is x + 4y + 16z */
  gssize first; /* the index of that block's first voxel, or one of these: */
} InBlock;

enum {
  NOT_LOCATED = -1,
  IN_WHOLE_GRID = -2
};

#ifdef VLX_SIMD_BLOCKS
VLX_INLINE int
find_footprint(const VlxGrid *grid, const Track *track, float plane)
{
  xyz extent = track->high - track->low + plane * (track->high_step - track->low_step);

  if (xyz_least(2.1F - extent) > 0)
    return grid->roomy ? SMALL_BLOCK : GATHER;
  if (xyz_least(6.0F - extent) > 0 && grid->element < 4 && grid->roomy &&
      MIN(MIN(grid->n[0], grid->n[1]), grid->n[2]) >= 8)
    return CLAMP((int)extent[2], 0, 5) + 3;
  return GATHER;
}

VLX_INLINE void
plan_blocks(const VlxGrid *grid, const Track *track, float plane, int count, int footprint,
            Blocks *blocks)
{
  const vf planes = plane + (vf){0, 1, 2, 3, 4, 5, 6, 7, 8, 9, 10, 11, 12, 13, 14, 15};
  vi first[3];

  blocks->footprint = footprint;
  for (int half = 0; half < (count > 8 ? 2 : 1); half++) {
    for (int a = 0; a < 3; a++) {
      int span = footprint == SMALL_BLOCK ? 4 : a < 2 ? 8 : footprint;
      first[a] = v_trunc(v_clamp(track->low[a] + (planes + half * 16.0F) * track->low_step[a], 0,
                                 grid->n[a] - span));
      if (half == 0)
        blocks->corner[a] = v_float(first[a]);
    }
    blocks->in_slice[half] = (vu)first[0] + (vu)first[1] * grid->n[0];
    blocks->slice[half] = (vu)first[2];
  }
}

VLX_INLINE gsize
block_start(const VlxGrid *grid, const Blocks *blocks, int i)
{
  return ((const guint32 *)blocks->in_slice)[i] +
         ((const guint32 *)blocks->slice)[i] * grid->slice_voxels;
}

/* Finds the rays' cells, counted from block @i's corner, and returns the rays whose cell starts
 * @limit or more from it. There are some at the volume's rim, and where rays are cut short. */
VLX_INLINE vm
find_in_block(const Track *track, const Place *place, const Blocks *blocks, int i, int limit,
              Cells *cells)
{
  for (int a = 0; a < 3; a++) {
    vf x = track_position(track, place->t, a) - blocks->corner[a][i];
    v_split(x, &cells->voxel[a], &cells->share[a]);
  }
  return place->lanes & v_reaches(v_max_unsigned(v_max_unsigned(cells->voxel[0], cells->voxel[1]),
                                                 cells->voxel[2]),
                                  limit);
}

VLX_INLINE vm
find_in_small_block(const VlxGrid *grid, const Track *track, const Place *place,
                    const Blocks *blocks, int i, InBlock *in)
{
  Cells cells;
  vm outside = find_in_block(track, place, blocks, i, 3, &cells);

  for (int a = 0; a < 3; a++)
    in->share[a] = cells.share[a];
  in->index = (vi)((vu)cells.voxel[0] + ((vu)cells.voxel[1] << 2) + ((vu)cells.voxel[2] << 4));
  in->first = block_start(grid, blocks, i);
  return outside;
}

VLX_INLINE vm
find_in_slices(const Track *track, const Place *place, const Blocks *blocks, int i, Cells *cells)
{
  vm outside = find_in_block(track, place, blocks, i, 7, cells);
  return outside | (place->lanes & v_reaches(cells->voxel[2], blocks->footprint - 1));
}

/* For the two halves of a lane: @index + @offset, and the voxel after it. */
VLX_INLINE vi
pair_index(vi index, guint offset)
{
  return (vi)(((vu)index << 16) + (vu)index + (offset * 0x10001 + 0x10000));
}

/* A small block of 1 or 2 bytes a voxel. */
VLX_INLINE void
load_block(const VlxGrid *grid, gsize first, int size, vi block[2])
{
  const guint8 *from = grid->data + first * size;

  if (size == 1) {
    block[0] = block[1] = load_byte_block(from, grid->row, grid->slice);
  } else {
    block[0] = load_eighths(from, from + grid->slice, grid->row);
    block[1] = load_eighths(from + 2 * grid->slice, from + 3 * grid->slice, grid->row);
  }
}

VLX_INLINE vi
pick_pair(const vi block[2], int size, vi index)
{
  return size == 1 ? v_pick_bytes(block[0], index) : v_pick_halves(block[0], block[1], index);
}

VLX_INLINE void
pick_corner_words(const VlxGrid *grid, const InBlock *in, vi corners[8])
{
  vi slices[4];

  for (int z = 0; z < 4; z++)
    slices[z] = load_rows(grid->data + in->first * 4 + z * grid->slice, grid->row);

  /* A cell takes one of its faces from slice 0 or 2, and the other from slice 1 or 3. */
  vi in_slice = in->index & 15;
  vi even = in_slice | (vi)(((vu)in->index + 16) >> 1 & 16), odd = in_slice | (in->index >> 1 & 16);
  vm swapped = ~v_same(in->index & 16, (vi){0});
  for (int i = 0; i < 4; i++) {
    vi a = v_pick_words(slices[0], slices[2], even + (i & 1) + (i >> 1) * 4);
    vi b = v_pick_words(slices[1], slices[3], odd + (i & 1) + (i >> 1) * 4);
    corners[i] = v_select_int(swapped, b, a);
    corners[i + 4] = v_select_int(swapped, a, b);
  }
}

VLX_INLINE vf
read_small_block(const VlxGrid *grid, const InBlock *in, int size)
{
  vi block[2], bits[8];

  if (size == 4) {
    pick_corner_words(grid, in, bits);
    return mix_words(grid, bits, in->share);
  }
  load_block(grid, in->first, size, block);
  for (int i = 0; i < 4; i++)
    bits[i] = pick_pair(block, size, pair_index(in->index, (i & 1) * 4 + (i >> 1) * 16));
  return mix_pairs(grid, size, bits, in->share);
}

VLX_INLINE vf
read_slices(const VlxGrid *grid, gsize first, int slices, const Cells *cells, int size)
{
  const guint8 *from = grid->data + first * size;
  vi index = (vi)((vu)cells->voxel[0] + ((vu)cells->voxel[1] << 3)), pairs[4] = {0};
  vm below = v_no_lanes();

  for (int z = 0; z < slices; z++, from += grid->slice) {
    const guint8 *half = from + 4 * grid->row;
    const vi block[2] = {size == 1 ? load_eighths(from, half, grid->row)
                                   : load_rows(from, grid->row),
                         size == 1 ? (vi){0} : load_rows(half, grid->row)};
    vm here = v_same(cells->voxel[2], v_splat_int(z));
    for (int y = 0; y < 2; y++) {
      vi pair = pick_pair(block, size, pair_index(index, 8 * y));
      pairs[y] = v_select_int(here, pair, pairs[y]);
      pairs[y + 2] = v_select_int(below, pair, pairs[y + 2]);
    }
    below = here;
  }
  return mix_pairs(grid, size, pairs, cells->share);
}
#else
VLX_INLINE int
find_footprint(const VlxGrid *grid, const Track *track, float plane)
{
  return GATHER;
}

VLX_INLINE void
plan_blocks(const VlxGrid *grid, const Track *track, float plane, int count, int footprint,
            Blocks *blocks)
{
  blocks->footprint = footprint;
}
#endif

/* Asks for a quarter of the rows of the block eight planes after @i. Each row stays under the packet
 * for several planes, and the quarter changes with @i, so most of them are asked for in time. */
VLX_INLINE void
fetch_ahead(const VlxGrid *grid, const Blocks *blocks, int i, int size, int footprint)
{
#ifdef VLX_SIMD_BLOCKS
  if (footprint == GATHER)
    return;

  const guint8 *from = grid->data + block_start(grid, blocks, i + 8) * size;
  for (int z = 0; z < (footprint == SMALL_BLOCK ? 4 : footprint); z++)
    for (int y = 0; y < (footprint == SMALL_BLOCK ? 4 : 8); y += 4)
      __builtin_prefetch(from + z * grid->slice + (y + ((i + z) & 3)) * grid->row);
#endif
}

/* Likewise for a grid of words, whose rows leave the cache too soon to ask for only some. */
VLX_INLINE void
fetch_words_ahead(const VlxGrid *grid, const Blocks *blocks, int i)
{
#ifdef VLX_SIMD_BLOCKS
  if (blocks->footprint != SMALL_BLOCK)
    return;

  const guint8 *middle = grid->data + block_start(grid, blocks, i) * 4 + 6;
  for (int z = 0; z < 4; z++)
    for (int y = 0; y < 4; y++)
      __builtin_prefetch(middle + z * grid->slice + y * grid->row);
#endif
}

/* Trilinear, on plane @i of @blocks, from a grid that gather_linear() could read. */
VLX_INLINE vf
read_linear(const VlxGrid *grid, const Track *track, const Place *place, const Blocks *blocks,
            int i, int size)
{
#ifdef VLX_SIMD_BLOCKS
  InBlock in;
  Cells cells;

  if (blocks->footprint == SMALL_BLOCK &&
      !v_any(find_in_small_block(grid, track, place, blocks, i, &in)))
    return read_small_block(grid, &in, size);
  if (blocks->footprint > 0 && size < 4 && !v_any(find_in_slices(track, place, blocks, i, &cells)))
    return read_slices(grid, block_start(grid, blocks, i), blocks->footprint, &cells, size);
#endif
  return gather_linear(grid, track, place->t, size);
}

/* Finds the rays' block on one plane, without reading it. */
VLX_INLINE void
locate(const VlxGrid *grid, const Track *track, const Place *place, InBlock *in)
{
#ifdef VLX_SIMD_BLOCKS
  Blocks blocks;
  if (find_footprint(grid, track, place->plane) == SMALL_BLOCK) {
    plan_blocks(grid, track, place->plane, 1, SMALL_BLOCK, &blocks);
    if (!v_any(find_in_small_block(grid, track, place, &blocks, 0, in)))
      return;
  }
#endif
  in->first = NOT_LOCATED;
}

/* The corners in any grid of one 4-byte component. */
VLX_INLINE void
read_corner_words(const VlxGrid *grid, const Track *track, vf t, const InBlock *in, vf share[3],
                  vi corners[8])
{
#ifdef VLX_SIMD_BLOCKS
  if (in->first >= 0) {
    pick_corner_words(grid, in, corners);
    for (int a = 0; a < 3; a++)
      share[a] = in->share[a];
    return;
  }
#endif
  if (in->first == IN_WHOLE_GRID && !grid->wide) {
    gather_words(grid, grid->data, in->index, corners);
    for (int a = 0; a < 3; a++)
      share[a] = in->share[a];
    return;
  }
  gather_corner_words(grid, track, t, share, corners);
}

/* The bits of the nearest voxel, in any grid of one component. */
VLX_INLINE vi
read_nearest(const VlxGrid *grid, const Track *track, vf t, const InBlock *in)
{
  vi voxel[3];

#ifdef VLX_SIMD_BLOCKS
  if (in->first >= 0 && grid->element < 4) {
    vi index = in->index, block[2];
    for (int a = 0; a < 3; a++)
      index =
          v_select_int(v_less(in->share[a], v_splat(0.5F)), index, (vi)((vu)index + (1 << 2 * a)));
    load_block(grid, in->first, grid->element, block);
    return pick_pair(block, grid->element, index) & 0xFFFF;
  }
#endif
  if (in->first == IN_WHOLE_GRID && !grid->wide) {
    const int strides[3] = {1, grid->n[0], grid->slice_voxels};
    vi index = in->index;
    for (int a = 0; a < 3; a++)
      index += v_select_int(v_less(in->share[a], v_splat(0.5F)), (vi){0}, v_splat_int(strides[a]));
    return read_elements(grid, index);
  }
  find_nearest(grid, track, t, voxel);
  return read_voxels(grid, voxel, 0);
}

/* The CPU kernel: finding where a packet's samples lie in a grid, and reading there.
 *
 * A location is found once, and serves every grid of the same size: the values, their gradients and
 * the labels. It hides whether voxels are gathered or picked from a block. */
#pragma once

#include "render/cpu/vlx-kernel-block-private.h"

typedef struct {
  vf fraction[3];
  vi index;     /* of the low corner of each ray's cell */
  gssize block; /* the first voxel of the block that @index counts in, or one of these: */
} Location;

enum {
  NOT_LOCATED = -1,
  IN_WHOLE_GRID = -2
};

VLX_INLINE void
set_location(Location *at, const vf fraction[3], vi index, gssize block)
{
  for (int a = 0; a < 3; a++)
    at->fraction[a] = fraction[a];
  at->index = index;
  at->block = block;
}

/* In a grid that has a fast path and is not huge. @inside promises that all the rays are between
 * the outermost voxel centres. */
VLX_INLINE void
locate_in_whole_grid(const VlxGrid *grid, const GridRays *rays, vf t, gboolean inside, Location *at)
{
  vu voxel[3];
  vf fraction[3];

  for (int a = 0; a < 3; a++) {
    vf x = position_at(rays, t, a);
    if (!inside)
      x = v_clamp(x, 0, grid->n[a] - 1);
    voxel[a] = (vu)v_trunc(inside ? x : v_min(x, v_splat(grid->n[a] - 2)));
    fraction[a] = x - v_float((vi)voxel[a]);
  }
  set_location(at, fraction,
               (vi)(voxel[0] + voxel[1] * grid->n[0] + voxel[2] * (guint32)grid->slice_voxels),
               IN_WHOLE_GRID);
}

/* In any grid. @lanes are the rays that count, and most of them are at the depth @plane. */
VLX_INLINE void
locate(const VlxGrid *grid, const GridRays *rays, vf t, float plane, vm lanes, Location *at)
{
#ifdef VLX_SIMD_BLOCKS
  Blocks blocks;
  vf fraction[3];
  vi index;

  if (fits_in_block(grid, rays, plane)) {
    place_blocks(grid, rays, v_splat(plane), &blocks);
    if (!v_any(lanes & find_in_block(rays, t, &blocks, 0, &index, fraction))) {
      set_location(at, fraction, index, block_start(grid, &blocks, 0));
      return;
    }
  }
#endif
  if (grid->has_fast_path && !grid->is_huge)
    locate_in_whole_grid(grid, rays, t, FALSE, at);
  else
    at->block = NOT_LOCATED;
}

VLX_INLINE void
prefetch_row(const VlxGrid *grid, gsize voxel, gsize offset, int size)
{
  guintptr address = (guintptr)grid->data + (voxel + grid->to_beam_below) * size + offset;

  /* It may lie beyond the grid. NOLINTNEXTLINE(performance-no-int-to-ptr) */
  __builtin_prefetch((const void *)address, 0, 2);
}

VLX_INLINE void
prefetch_cell(const VlxGrid *grid, guint32 voxel, int size)
{
  for (guint i = 0; i < 4; i++)
    prefetch_row(grid, voxel, (i >> 1) * grid->slice + (i & 1) * grid->row, size);
}

/* Asks the cache for voxels that the beam below this one will read at the same depth. That is long
 * enough ahead for them to come from main memory. Each row of voxels stays under a packet for
 * several planes, so a few are enough, which change with @turn: a quarter of a block's, or those
 * around one ray, or around the two ends of a diagonal of the widest packet. */
VLX_INLINE void
prefetch_below(const VlxGrid *grid, const Location *at, gboolean in_block, guint turn, int size)
{
  if (in_block) {
    for (guint i = 0; i < 4; i++)
      prefetch_row(grid, at->block + 2, i * grid->slice + ((i + turn) & 3) * grid->row, size);
  } else if (PACKET_HEIGHT > 2) {
    guint corner = (turn & 1) * (PACKET_WIDTH - 1);
    prefetch_cell(grid, at->index[corner], size);
    prefetch_cell(grid, at->index[LANES - 1 - corner], size);
  } else {
    prefetch_cell(grid, at->index[LANES / 2], size);
  }
}

/* The next functions interpolate trilinearly, in a grid of any type but int8. They are compiled for
 * each @type of 1 or 2 bytes; any other stands for the grid's own type of 4 bytes. */
VLX_INLINE int
size_of(VlxElementType type)
{
  return type == VLX_ELEMENT_TYPE_UINT8                                      ? 1
         : type == VLX_ELEMENT_TYPE_UINT16 || type == VLX_ELEMENT_TYPE_INT16 ? 2
                                                                             : 4;
}

VLX_INLINE vf
read_in_whole_grid(const VlxGrid *grid, const Location *at, VlxElementType type)
{
  vi bits[8];

  if (size_of(type) == 4) {
    gather_words(grid, grid->data, &at->index, bits);
    return interpolate_words(grid->type, bits, at->fraction);
  }
  gather_pairs(grid, grid->data, &at->index, size_of(type), bits);
  return interpolate_pairs(type, bits, at->fraction);
}

#ifdef VLX_SIMD_BLOCKS
VLX_INLINE vf
read_in_block(const VlxGrid *grid, const Location *at, VlxElementType type)
{
  vf fraction[3] = {at->fraction[0], at->fraction[1], at->fraction[2]};
  vi bits[8];

  if (size_of(type) == 4) {
    pick_words(grid, at->block, at->index, fraction, bits);
    return interpolate_words(grid->type, bits, fraction);
  }
  pick_pairs(grid, at->block, at->index, size_of(type), (const int[]){0, 4, 16, 20}, 4, bits);
  return interpolate_pairs(type, bits, fraction);
}
#endif

VLX_INLINE vf
read_linear(const VlxGrid *grid, const GridRays *rays, vf t, const Location *at,
            VlxElementType type)
{
#ifdef VLX_SIMD_BLOCKS
  if (at->block >= 0)
    return read_in_block(grid, at, type);
#endif
  return at->block == IN_WHOLE_GRID ? read_in_whole_grid(grid, at, type)
                                    : read_linear_slowly(grid, rays, t);
}

static __attribute__((noinline)) void
read_corner_words_slowly(const VlxGrid *grid, const GridRays *rays, vf t, Cells *cells,
                         vi corners[8])
{
  find_cells(grid, rays, t, cells);
  read_corners(grid, cells, 0, corners);
}

/* The corners in any grid of one 4-byte component, and the fractions that weigh them. */
VLX_INLINE void
read_corner_words(const VlxGrid *grid, const GridRays *rays, vf t, const Location *at,
                  vf fraction[3], vi corners[8])
{
  for (int a = 0; a < 3; a++)
    fraction[a] = at->fraction[a];
#ifdef VLX_SIMD_BLOCKS
  if (G_LIKELY(at->block >= 0)) {
    pick_words(grid, at->block, at->index, fraction, corners);
    return;
  }
#endif
  if (G_LIKELY(at->block == IN_WHOLE_GRID)) {
    gather_words(grid, grid->data, &at->index, corners);
    return;
  }

  /* Through copies, so that the usual paths can stay in registers. */
  Cells cells;
  vi read[8];
  read_corner_words_slowly(grid, rays, t, &cells, read);
  for (int a = 0; a < 3; a++)
    fraction[a] = cells.fraction[a];
  for (int i = 0; i < 8; i++)
    corners[i] = read[i];
}

/* The index of the nearest voxel, where neighbours along y and z are @row and @slice apart. */
VLX_INLINE vi
nearest_index(const Location *at, int row, int slice)
{
  const int strides[3] = {1, row, slice};
  vu index = (vu)at->index;

  for (int a = 0; a < 3; a++)
    index += (vu)v_keep_int(v_less_equal(v_splat(0.5F), at->fraction[a]), v_splat_int(strides[a]));
  return (vi)index;
}

/* The bits of the nearest voxel, in any grid of one component. */
VLX_INLINE vi
read_nearest(const VlxGrid *grid, const GridRays *rays, vf t, const Location *at)
{
  vi voxel[3];

#ifdef VLX_SIMD_BLOCKS
  if (at->block >= 0 && grid->element < 4) {
    vi pair;
    pick_pairs(grid, at->block, nearest_index(at, 4, 16), grid->element, (const int[]){0}, 1,
               &pair);
    return pair & 0xFFFF;
  }
#endif
  if (at->block == IN_WHOLE_GRID && !grid->is_huge)
    return read_elements(grid, nearest_index(at, grid->n[0], grid->slice_voxels));
  find_nearest(grid, rays, t, voxel);
  return read_voxels(grid, voxel, 0);
}

/* The kernel: reading a grid at the places where a packet's rays are. */
#pragma once

#include "render/cpu/vlx-kernel-private.h"
#include "simd/vlx-simd-private.h"

/* A packet's rays in the voxel coordinates of one grid. */
typedef struct {
  vf origin[3], step[3];
  xyz low, low_step, high, high_step; /* the corners of a box around them, likewise */
} Track;

/* Where a packet is. Rays that are not cut short are all on the plane. */
typedef struct {
  vf t;
  float plane;
  vm lanes; /* the rays that count */
} Place;

/* The voxel at the low corner of each ray's cell, and how far across it the ray is. */
typedef struct {
  vi voxel[3];
  vf share[3];
} Cells;

VLX_INLINE vf
track_position(const Track *track, vf t, int axis)
{
  return track->origin[axis] + t * track->step[axis];
}

VLX_INLINE void
find_cells(const VlxGrid *grid, const Track *track, vf t, Cells *cells)
{
  for (int a = 0; a < 3; a++) {
    vf x = v_clamp(track_position(track, t, a), 0, grid->n[a] - 1);
    cells->voxel[a] = v_trunc(v_min(x, v_splat(MAX(grid->n[a] - 2, 0))));
    cells->share[a] = x - v_float(cells->voxel[a]);
  }
}

VLX_INLINE void
find_nearest(const VlxGrid *grid, const Track *track, vf t, vi voxel[3])
{
  for (int a = 0; a < 3; a++)
    voxel[a] = v_trunc(v_clamp(track_position(track, t, a) + 0.5F, 0, grid->n[a] - 1));
}

VLX_INLINE vi
clamp_voxel(const VlxGrid *grid, vi voxel, int axis)
{
  return v_trunc(v_clamp(v_float(voxel), 0, grid->n[axis] - 1));
}

/* Splits the voxels' addresses into a base and 32-bit indices. NULL if they lie too far apart. */
VLX_INLINE const guint8 *
find_base(const VlxGrid *grid, const vi voxel[3], vi *index)
{
  const guint8 *base = grid->data;
  vi z = voxel[2];

  *index = (vi){0};
  if (G_UNLIKELY(grid->wide)) {
    int first = v_least(v_float(z)), last = v_greatest(v_float(z));
    if ((last - first + 1) * grid->slice > G_MAXINT32)
      return NULL;
    base += first * grid->slice;
    z -= first;
  }
  *index = voxel[0] + (voxel[1] + z * grid->n[1]) * grid->n[0];
  return base;
}

VLX_INLINE vf
to_float(VlxElementType type, vi bits)
{
  switch (type) {
  case VLX_ELEMENT_TYPE_INT8:
    return v_float((vi)((vu)bits << 24) >> 24);
  case VLX_ELEMENT_TYPE_INT16:
    return v_float((vi)((vu)bits << 16) >> 16);
  case VLX_ELEMENT_TYPE_UINT32:
    return __builtin_convertvector((vu)bits, vf);
  case VLX_ELEMENT_TYPE_FLOAT32:
    return (vf)bits;
  default:
    return v_float(bits);
  }
}

VLX_INLINE vi
low_bytes(vi word, int count)
{
  return count == 4 ? word : word & ((1 << 8 * count) - 1);
}

/* From a grid that is not wide, and has at least four bytes. No load passes its end. */
VLX_INLINE vi
read_elements(const VlxGrid *grid, vi index)
{
  vi at = index << (int)(grid->element / 2), excess = at - (int)(grid->bytes - 4);

  excess &= ~(excess >> 31);
  return low_bytes((vi)((vu)v_load(grid->data, at - excess, 1) >> (vu)(excess * 8)), grid->element);
}

/* The bits of one element for each ray, from any grid at all. */
static vi
read_voxels(const VlxGrid *grid, const vi voxel[3], int component)
{
  int size = grid->element;
  vi bits = {0};

  if (!grid->wide && grid->bytes >= 4 && G_BYTE_ORDER == G_LITTLE_ENDIAN)
    return read_elements(grid, (voxel[0] + (voxel[1] + voxel[2] * grid->n[1]) * grid->n[0]) *
                                       grid->components +
                                   component);
  for (int i = 0; i < LANES; i++) {
    const guint8 *at = grid->data + voxel[2][i] * grid->slice + voxel[1][i] * grid->row +
                       (gsize)(voxel[0][i] * grid->components + component) * size;
    bits[i] = size == 1 ? *at : size == 2 ? *(const guint16 *)at : load_word(at);
  }
  return bits;
}

/* The corners of the cells in a roomy grid of 1 or 2 bytes. @pairs[y + 2z] has the low x in its low
 * half. Bytes of the upper slice are loaded from two earlier, so as not to pass the end. */
VLX_INLINE void
gather_pairs(const VlxGrid *grid, const guint8 *base, vi index, int size, vi pairs[4])
{
  for (int i = 0; i < 4; i++) {
    const guint8 *row = base + (i & 1) * grid->row + (i >> 1) * grid->slice;
    if (size == 2) {
      pairs[i] = v_load(row, index, 2);
    } else {
      vu bytes = i < 2 ? (vu)v_load(row, index, 1) : (vu)v_load(row - 2, index, 1) >> 16;
      pairs[i] = (vi)((bytes & 0xFF) | (bytes << 8 & 0xFF0000));
    }
  }
}

VLX_INLINE void
gather_words(const VlxGrid *grid, const guint8 *base, vi index, vi corners[8])
{
  for (gsize i = 0; i < 4; i++)
    v_load_pairs(base + (i & 1) * grid->row + (i >> 1) * grid->slice, index, 4, &corners[2 * i],
                 &corners[2 * i + 1]);
}

/* The bits of the cells' corners, [x + 2y + 4z], from any grid. */
static void
read_corners(const VlxGrid *grid, const Cells *cells, int component, vi corners[8])
{
  vi index, pairs[4];
  const guint8 *base = grid->roomy ? find_base(grid, cells->voxel, &index) : NULL;

  if (base != NULL && grid->element == 4) {
    gather_words(grid, base, index, corners);
  } else if (base != NULL) {
    gather_pairs(grid, base, index, grid->element, pairs);
    for (int i = 0; i < 8; i++)
      corners[i] = (pairs[i / 2] >> 16 * (i & 1)) & 0xFFFF;
  } else {
    for (int i = 0; i < 8; i++) {
      vi voxel[3];
      for (int a = 0; a < 3; a++)
        voxel[a] = cells->voxel[a] + (grid->n[a] > 1 && (i >> a & 1));
      corners[i] = read_voxels(grid, voxel, component);
    }
  }
}

/* The bits of the 4×4×4 voxels around the cells, [x + 4y + 16z], with the edges repeating. */
static void
read_surroundings(const VlxGrid *grid, const Cells *cells, int component, vi out[64])
{
  vm at_edge = v_no_lanes();
  vi index = {0}, taps[3][4];
  int size = grid->element;

  for (int a = 0; a < 3; a++) {
    for (int i = 0; i < 4; i++)
      taps[a][i] = clamp_voxel(grid, cells->voxel[a] + (i - 1), a);
    at_edge |= ~v_same(taps[a][0] + 3, taps[a][3]);
  }

  const vi first[3] = {taps[0][0], taps[1][0], taps[2][0]};
  const guint8 *base = grid->roomy && !v_any(at_edge) ? find_base(grid, first, &index) : NULL;
  for (gsize i = 0; i < 16; i++, out += 4) {
    if (base == NULL) {
      for (int x = 0; x < 4; x++)
        out[x] = read_voxels(grid, (const vi[3]){taps[0][x], taps[1][i & 3], taps[2][i >> 2]},
                             component);
      continue;
    }

    const guint8 *row = base + (i & 3) * grid->row + (i >> 2) * grid->slice;
    vi words[4] = {0};
    if (size == 1)
      words[0] = v_load(row, index, 1);
    for (gsize w = 0; w + 1 < (gsize)size; w += 2)
      v_load_pairs(row + 4 * w, index, size, &words[w], &words[w + 1]);
    for (int x = 0; x < 4; x++)
      out[x] = low_bytes(words[x * size / 4] >> (x * size % 4 * 8), size);
  }
}

VLX_INLINE vf
mix_corners(const vf c[8], const vf share[3])
{
  vf near = v_mix(v_mix(c[0], c[1], share[0]), v_mix(c[2], c[3], share[0]), share[1]);
  vf far = v_mix(v_mix(c[4], c[5], share[0]), v_mix(c[6], c[7], share[0]), share[1]);
  return v_mix(near, far, share[2]);
}

VLX_INLINE vf
mix_words(const VlxGrid *grid, const vi bits[8], const vf share[3])
{
  vf corners[8];

  for (int i = 0; i < 8; i++)
    corners[i] =
        grid->type == VLX_ELEMENT_TYPE_FLOAT32 ? (vf)bits[i] : to_float(grid->type, bits[i]);
  return mix_corners(corners, share);
}

/* Along x it interpolates in fixed point, to 2^-14 of a voxel, which takes one instruction a pair.
 * That needs signed halves, so unsigned 16-bit values are shifted there and back. */
VLX_INLINE vf
mix_pairs(const VlxGrid *grid, int size, const vi pairs[4], const vf share[3])
{
  gboolean shifted = size == 2 && grid->type == VLX_ELEMENT_TYPE_UINT16;
  vu right = (vu)v_trunc(share[0] * 16384 + 0.5F); /* anything, in rays that do not count */
  vi weights = (vi)((right << 16) - right + 16384);
  vf rows[4];

  for (int i = 0; i < 4; i++)
    rows[i] = v_float(v_dot_pairs(pairs[i] ^ (shifted ? (int)0x80008000 : 0), weights));
  vf value = v_mix(v_mix(rows[0], rows[1], share[1]), v_mix(rows[2], rows[3], share[1]), share[2]);
  return size == 1 ? value * 0x1p-14F : value * 0x1p-14F + (shifted ? 32768.0F : 0);
}

/* Trilinear, from any grid. */
static __attribute__((noinline)) vf
read_linear_slowly(const VlxGrid *grid, const Track *track, vf t)
{
  Cells cells;
  vi bits[8];

  find_cells(grid, track, t, &cells);
  read_corners(grid, &cells, 0, bits);
  return mix_words(grid, bits, cells.share);
}

/* Trilinear, from a roomy grid of any type but int8, whose elements take @size bytes. */
VLX_INLINE vf
gather_cells(const VlxGrid *grid, const guint8 *base, vi index, const vf share[3], int size)
{
  vi bits[8];

  if (size == 4) {
    gather_words(grid, base, index, bits);
    return mix_words(grid, bits, share);
  }
  gather_pairs(grid, base, index, size, bits);
  return mix_pairs(grid, size, bits, share);
}

VLX_INLINE vf
gather_linear(const VlxGrid *grid, const Track *track, vf t, int size)
{
  Cells cells;
  vi index;

  find_cells(grid, track, t, &cells);
  const guint8 *base = find_base(grid, cells.voxel, &index);
  if (G_UNLIKELY(base == NULL))
    return read_linear_slowly(grid, track, t);
  return gather_cells(grid, base, index, cells.share, size);
}

/* The corners in any grid of one 4-byte component. */
VLX_INLINE void
gather_corner_words(const VlxGrid *grid, const Track *track, vf t, vf share[3], vi corners[8])
{
  Cells cells;
  vi index;

  find_cells(grid, track, t, &cells);
  const guint8 *base = grid->roomy ? find_base(grid, cells.voxel, &index) : NULL;
  for (int a = 0; a < 3; a++)
    share[a] = cells.share[a];
  if (G_LIKELY(base != NULL)) {
    gather_words(grid, base, index, corners);
  } else {
    /* Through copies, so that the usual path can stay in registers. */
    Cells copy = cells;
    vi read[8];
    read_corners(grid, &copy, 0, read);
    for (int i = 0; i < 8; i++)
      corners[i] = read[i];
  }
}

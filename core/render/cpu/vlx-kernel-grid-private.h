/* The CPU kernel: reading voxels. Each ray's are gathered from memory one by one. */
#pragma once

#include "render/cpu/vlx-kernel-private.h"
#include "simd/vlx-simd-private.h"

#define SLACK 0.01F /* voxels, against rounding */

/* A box around neighbouring rays: at depth t it reaches from low + t × low_step to the like. */
typedef struct {
  xyz low, low_step, high, high_step;
} Bounds;

/* A packet's rays in the voxel coordinates of one grid. */
typedef struct {
  vf origin[3], step[3];
#ifdef VLX_SIMD_BLOCKS
  Bounds bounds;
#endif
} GridRays;

/* A cell is the cube between eight voxel centres. This is the voxel at the low corner of each
 * ray's cell, and how far across the cell the ray is. */
typedef struct {
  vi voxel[3];
  vf fraction[3];
} Cells;

VLX_INLINE xyz
to_xyz(const double v[4])
{
  return (xyz){v[0], v[1], v[2], v[3]};
}

VLX_INLINE void
find_pixel_ray(const VlxGrid *grid, double column, double row, xyz *origin, xyz *step)
{
  VlxGridRay ray;

  for (int a = 0; a < 4; a++) {
    ray.origin[a] = grid->corner.origin[a] + column * grid->per_column.origin[a] +
                    row * grid->per_row.origin[a];
    ray.step[a] =
        grid->corner.step[a] + column * grid->per_column.step[a] + row * grid->per_row.step[a];
  }
  *origin = to_xyz(ray.origin);
  *step = to_xyz(ray.step);
}

/* For a square of @side pixels whose first ray is given. */
VLX_INLINE Bounds
bound_rays(const VlxGrid *grid, xyz origin, xyz step, int side)
{
  float reach = side - 1;

  return (Bounds){origin + reach * to_xyz(grid->spread_low.origin) - SLACK,
                  step + reach * to_xyz(grid->spread_low.step),
                  origin + reach * to_xyz(grid->spread_high.origin) + SLACK,
                  step + reach * to_xyz(grid->spread_high.step)};
}

VLX_INLINE xyz
extent_at(const Bounds *bounds, float t)
{
  return bounds->high - bounds->low + t * (bounds->high_step - bounds->low_step);
}

VLX_INLINE vf
lane_columns(void)
{
  return v_float(v_trunc(v_lane_numbers()) % PACKET_WIDTH);
}

VLX_INLINE vf
lane_rows(void)
{
  return v_float(v_trunc(v_lane_numbers()) / PACKET_WIDTH);
}

/* For the packet whose first pixel has its centre at (@column, @row). */
VLX_INLINE void
set_rays(const VlxGrid *grid, float column, float row, GridRays *rays)
{
  const VlxGridRay *across = &grid->per_column, *down = &grid->per_row;
  xyz origin, step;

  find_pixel_ray(grid, column, row, &origin, &step);
  for (int a = 0; a < 3; a++) {
    rays->origin[a] = origin[a] + (lane_columns() * (float)across->origin[a] +
                                   lane_rows() * (float)down->origin[a]);
    rays->step[a] =
        step[a] + (lane_columns() * (float)across->step[a] + lane_rows() * (float)down->step[a]);
  }
#ifdef VLX_SIMD_BLOCKS
  rays->bounds = bound_rays(grid, origin, step, PACKET_WIDTH);
#endif
}

VLX_INLINE vf
position_at(const GridRays *rays, vf t, int axis)
{
  return rays->origin[axis] + t * rays->step[axis];
}

/* Beyond the outermost voxel centres, the edge repeats. */
VLX_INLINE void
find_cells(const VlxGrid *grid, const GridRays *rays, vf t, Cells *cells)
{
  for (int a = 0; a < 3; a++) {
    vf x = v_clamp(position_at(rays, t, a), 0, grid->n[a] - 1);
    cells->voxel[a] = v_trunc(v_min(x, v_splat(MAX(grid->n[a] - 2, 0))));
    cells->fraction[a] = x - v_float(cells->voxel[a]);
  }
}

VLX_INLINE void
find_nearest(const VlxGrid *grid, const GridRays *rays, vf t, vi voxel[3])
{
  for (int a = 0; a < 3; a++)
    voxel[a] = v_trunc(v_clamp(position_at(rays, t, a) + 0.5F, 0, grid->n[a] - 1));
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
  if (G_UNLIKELY(grid->is_huge)) {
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

/* From a grid that is not huge, and has at least four bytes. No load passes its end. */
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

  if (!grid->is_huge && grid->bytes >= 4 && G_BYTE_ORDER == G_LITTLE_ENDIAN)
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

/* The corners of the cells at @index, in a grid of 1 or 2 bytes that has a fast path. @pairs[y + 2z]
 * has the low x in its low half. */
VLX_INLINE void
gather_pairs(const VlxGrid *grid, const guint8 *base, const vi *index, int size, vi pairs[4])
{
  /* Four bytes are loaded where two are wanted. In the upper slice they might pass the end, so
   * there the load starts two earlier. */
  const guint8 *upper = base + grid->slice - (size == 1 ? 2 : 0);
  const guint8 *const rows[4] = {base, base + grid->row, upper, upper + grid->row};

  v_gather(rows, 4, (const guint32 *)index, size, pairs);
  for (int i = 0; i < 4 && size == 1; i++)
    pairs[i] = v_widen_bytes(pairs[i], i & 2);
}

/* Likewise in a grid of 4 bytes, as @corners[x + 2y + 4z]. */
VLX_INLINE void
gather_words(const VlxGrid *grid, const guint8 *base, const vi *index, vi corners[8])
{
  const guint8 *upper = base + grid->slice;
  const guint8 *const rows[4] = {base, base + grid->row, upper, upper + grid->row};

  v_gather_pairs(rows, 4, (const guint32 *)index, 4, corners);
}

/* The bits of the cells' corners, [x + 2y + 4z], from any grid. */
static void
read_corners(const VlxGrid *grid, const Cells *cells, int component, vi corners[8])
{
  vi index, pairs[4];
  const guint8 *base = grid->has_fast_path ? find_base(grid, cells->voxel, &index) : NULL;

  if (base != NULL && grid->element == 4) {
    gather_words(grid, base, &index, corners);
  } else if (base != NULL) {
    if (grid->element == 1)
      gather_pairs(grid, base, &index, 1, pairs);
    else
      gather_pairs(grid, base, &index, 2, pairs);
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
  const guint8 *base =
      grid->has_fast_path && !v_any(at_edge) ? find_base(grid, first, &index) : NULL;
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
interpolate_corners(const vf c[8], const vf fraction[3])
{
  vf near = v_mix(v_mix(c[0], c[1], fraction[0]), v_mix(c[2], c[3], fraction[0]), fraction[1]);
  vf far = v_mix(v_mix(c[4], c[5], fraction[0]), v_mix(c[6], c[7], fraction[0]), fraction[1]);
  return v_mix(near, far, fraction[2]);
}

VLX_INLINE vf
interpolate_words(VlxElementType type, const vi bits[8], const vf fraction[3])
{
  vf corners[8];

  if (type == VLX_ELEMENT_TYPE_FLOAT32)
    return interpolate_corners((const vf *)bits, fraction);
  for (int i = 0; i < 8; i++)
    corners[i] = to_float(type, bits[i]);
  return interpolate_corners(corners, fraction);
}

/* Along x it interpolates in fixed point, to 2^-14 of a voxel, which takes one instruction a pair.
 * That needs signed halves, so unsigned 16-bit values are shifted there and back. */
VLX_INLINE vf
interpolate_pairs(VlxElementType type, const vi pairs[4], const vf fraction[3])
{
  const gboolean shifted = type == VLX_ELEMENT_TYPE_UINT16;
  /* Floats from 512 on are 2^-14 apart, so the sum has the fraction in its low bits. */
  vu right = (vu)(fraction[0] + 512);
  vi weights = (vi)((right << 16) - right + ((vu)v_splat(512) + 16384));
  vf rows[4];

  for (int i = 0; i < 4; i++)
    rows[i] = v_float(v_dot_pairs(pairs[i] ^ (shifted ? (int)0x80008000 : 0), weights));
  vf value = v_mix(v_mix(rows[0], rows[1], fraction[1]), v_mix(rows[2], rows[3], fraction[1]),
                   fraction[2]);
  return shifted ? value * 0x1p-14F + 32768 : value * 0x1p-14F;
}

/* Trilinear, from any grid. */
static __attribute__((noinline, unused)) vf
read_linear_slowly(const VlxGrid *grid, const GridRays *rays, vf t)
{
  Cells cells;
  vi bits[8];

  find_cells(grid, rays, t, &cells);
  read_corners(grid, &cells, 0, bits);
  return interpolate_words(grid->type, bits, cells.fraction);
}

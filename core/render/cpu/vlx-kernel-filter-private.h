/* The CPU kernels: values, colours, labels and gradients at any points of a volume, by the scene's
 * filter. The ray caster and the path tracer share this. */
#pragma once

#include "render/cpu/vlx-gradient-field-private.h"
#include "render/cpu/vlx-kernel-grid-private.h"

/* For the four voxels around a cell. */
VLX_INLINE void
cubic_weights(vf fraction, vf weights[4])
{
  for (int side = 0; side < 2; side++) {
    vf x = side == 0 ? fraction : 1 - fraction, rest = 1 - x;
    weights[1 + side] = VLX_MITCHELL_INNER(float, x);
    weights[side == 0 ? 0 : 3] = VLX_MITCHELL_OUTER(float, rest);
  }
}

/* As differences from one of the values, so that a constant stays exactly itself. */
static vf
interpolate_cubic(const vf values[64], const vf fraction[3])
{
  vf weights[3][4], sum = {0}, centre = values[21];

  for (int a = 0; a < 3; a++)
    cubic_weights(fraction[a], weights[a]);
  for (int i = 0; i < 16; i++) {
    vf row = {0};
    for (int x = 0; x < 4; x++)
      row += weights[0][x] * (values[4 * i + x] - centre);
    sum += weights[1][i & 3] * weights[2][i >> 2] * row;
  }
  return centre + sum;
}

/* The voxels that the scene's filter reads, as bits. Returns how many there are. */
static int
read_taps(const VlxKernel *k, const VlxGrid *grid, const GridRays *rays, vf t, int component,
          Cells *cells, vi taps[64])
{
  if (k->settings->filter == VLX_FILTER_NEAREST) {
    find_nearest(grid, rays, t, cells->voxel);
    taps[0] = read_voxels(grid, cells->voxel, component);
    return 1;
  }
  find_cells(grid, rays, t, cells);
  if (k->settings->filter == VLX_FILTER_CUBIC) {
    read_surroundings(grid, cells, component, taps);
    return 64;
  }
  read_corners(grid, cells, component, taps);
  return 8;
}

VLX_INLINE vf
interpolate_taps(const vf *taps, int count, const Cells *cells)
{
  return count == 1   ? taps[0]
         : count == 8 ? interpolate_corners(taps, cells->fraction)
                      : interpolate_cubic(taps, cells->fraction);
}

/* One component's taps as numbers. Those that are not finite become the nearest voxel's, so the
 * result is not finite just where that one is not. */
static int
read_tap_values(const VlxKernel *k, const GridRays *rays, vf t, int component, Cells *cells,
                vf values[64])
{
  vi bits[64], voxel[3];
  int count = read_taps(k, &k->volume, rays, t, component, cells, bits);

  for (int i = 0; i < count; i++)
    values[i] = to_float(k->volume.type, bits[i]);
  if (k->prepared->non_finite) {
    find_nearest(&k->volume, rays, t, voxel);
    vf nearest = (vf)read_voxels(&k->volume, voxel, component);
    for (int i = 0; i < count; i++)
      values[i] = v_select(v_finite(values[i]) & v_finite(nearest), values[i], nearest);
  }
  return count;
}

VLX_INLINE void
unpack_colors(const vi *words, int count, vf taps[4][64])
{
  for (int c = 0; c < 4; c++)
    for (int i = 0; i < count; i++)
      taps[c][i] = v_float(words[i] >> 8 * c & 0xFF) * (1.0F / 255);
}

/* From straight taps to a premultiplied colour. */
VLX_INLINE void
interpolate_colors(vf taps[4][64], int count, const Cells *cells, vf color[4])
{
  color[3] = v_clamp(interpolate_taps(taps[3], count, cells), 0, 1);
  for (int c = 0; c < 3; c++) {
    for (int i = 0; i < count; i++)
      taps[c][i] *= taps[3][i];
    color[c] = v_min(v_max(interpolate_taps(taps[c], count, cells), (vf){0}), color[3]);
  }
}

/* The colour of RGB or RGBA data, premultiplied. Returns the lanes where it is finite. */
static vm
read_color(const VlxKernel *k, const GridRays *rays, vf t, vf color[4])
{
  vm finite = v_all_lanes();
  vf taps[4][64];
  Cells cells;
  int count = 8;

  if (k->volume.components == 1) { /* four bytes, read as one word */
    vi words[64];
    count = read_taps(k, &k->volume, rays, t, 0, &cells, words);
    unpack_colors(words, count, taps);
  } else {
    for (int c = 0; c < k->volume.components; c++) {
      count = read_tap_values(k, rays, t, c, &cells, taps[c]);
      finite &= v_finite(taps[c][0]);
      for (int i = 0; i < count; i++)
        taps[c][i] = v_clamp(taps[c][i] * k->prepared->direct_scale, 0, 1);
    }
    for (int i = 0; i < count && k->volume.components == 3; i++)
      taps[3][i] = v_max(v_max(taps[0][i], taps[1][i]), taps[2][i]);
  }
  interpolate_colors(taps, count, &cells, color);
  return finite;
}

/* From premultiplied to straight, with the alpha test that a palette would have made. */
VLX_INLINE void
straighten_color(const VlxSettings *settings, vf color[4])
{
  const vf threshold = v_splat(settings->alpha_threshold);
  vf a = color[3], per_alpha = 1 / v_max(a, v_splat(1e-20F));

  for (int c = 0; c < 3; c++)
    color[c] *= per_alpha;
  if (settings->alpha_test == VLX_ALPHA_TEST_GREATER)
    color[3] = v_keep(v_less(threshold, a), a);
  else if (settings->alpha_test == VLX_ALPHA_TEST_LESS)
    color[3] = v_keep(v_less(a, threshold), a);
  else if (settings->alpha_test == VLX_ALPHA_TEST_EQUAL)
    color[3] = v_keep(v_less_equal(v_abs(a - threshold), v_splat(1.0F / 510)), a);
}

/* The trilinear weights of a cell's corners, times @scale. */
VLX_INLINE void
corner_weights(const vf fraction[3], float scale, vf weights[8])
{
  const vf z[2] = {scale - fraction[2] * scale, fraction[2] * scale};

  for (gsize i = 0; i < 4; i++) {
    vf yz = z[i >> 1] * (i & 1 ? fraction[1] : 1 - fraction[1]);
    weights[2 * i + 1] = yz * fraction[0];
    weights[2 * i] = yz * (1 - fraction[0]);
  }
}

/* The label with the most weight among the corners; of equals, the first. */
static vi
read_smooth_label(const VlxGrid *grid, const GridRays *rays, vf t)
{
  Cells cells;
  vi corners[8];
  vf weights[8], most = v_splat(-1);
  vm mixed = v_no_lanes();

  find_cells(grid, rays, t, &cells);
  read_corners(grid, &cells, 0, corners);
  for (int i = 1; i < 8; i++)
    mixed |= ~v_same(corners[i], corners[0]);

  vi winner = corners[0];
  corner_weights(cells.fraction, 1, weights);
  for (int i = 0; i < 8 && v_any(mixed); i++) {
    vf sum = {0};
    for (int j = i; j < 8; j++)
      sum += v_keep(v_same(corners[i], corners[j]), weights[j]);
    winner = v_select_int(v_less(most, sum), corners[i], winner);
    most = v_max(most, sum);
  }
  return winner;
}

/* Beyond labels that have a grid of their own, the label is 0. */
VLX_INLINE vi
mark_outside(const VlxKernel *k, const GridRays *rays, vf t, vi slot)
{
  for (int a = 0; a < 3; a++) {
    vf from_middle = v_abs(position_at(rays, t, a) - (k->labels.n[a] - 1) * 0.5F);
    slot = v_select_int(v_less(v_splat(k->labels.n[a] * 0.5F), from_middle),
                        v_splat_int(k->prepared->labels->outside), slot);
  }
  return slot;
}

/* One component of a packed gradient, to be multiplied by 2^exponent. */
VLX_INLINE vf
unpack_mantissa(vi word, int axis)
{
  return v_float((vi)((vu)word << 9 * axis));
}

/* @x × 2^exponent, for x ≥ 0. A 0 turns into something too small to matter. */
VLX_INLINE vf
apply_exponent(vi word, vf x)
{
  return (vf)((vu)x + (((vu)word << 23) & 31 << 23));
}

static void
read_filtered_gradient(const VlxKernel *k, const GridRays *rays, vf t, vf g[3])
{
  vi words[64];
  vf taps[64];
  Cells cells;
  int count = read_taps(k, &k->gradients, rays, t, 0, &cells, words);

  for (int a = 0; a < 3; a++) {
    for (int i = 0; i < count; i++)
      taps[i] = unpack_mantissa(words[i], a) *
                apply_exponent(words[i], v_splat(ldexpf(1, VLX_PACKED_EXPONENT)));
    g[a] = interpolate_taps(taps, count, &cells);
  }
}

/* The gradient along @axis at @centre, among the 4×4×4 values of read_surroundings(). */
VLX_INLINE vf
differentiate(const VlxKernel *k, const vf *centre, int axis, gboolean non_finite)
{
  const int along = 1 << 2 * axis, across = 1 << 2 * ((axis + 1) % 3),
            up = 1 << 2 * ((axis + 2) % 3);
  vf sums[3] = {0};

  for (int j = -1; j <= 1; j++)
    for (int i = -1; i <= 1; i++) {
      vf ahead = centre[i * across + j * up + along], behind = centre[i * across + j * up - along];
      if (non_finite)
        sums[i * i + j * j] +=
            v_select(v_finite(ahead), ahead, *centre) - v_select(v_finite(behind), behind, *centre);
      else
        sums[i * i + j * j] += ahead - behind;
    }
  vf sum = sums[0] * k->gradient_weights[0] + sums[1] * k->gradient_weights[1] +
           sums[2] * k->gradient_weights[2];
  return non_finite ? v_keep(v_finite(*centre), sum) : sum;
}

/* 1 where two slots show the same label. A segment that others overlap spans several slots, which
 * have one outline while they show it alone. */
static vf
shows_same_label(const VlxPalette *palette, vi slots, vi own)
{
  vf same;

  for (int lane = 0; lane < LANES; lane++)
    same[lane] = palette->slots[slots[lane]].label == palette->slots[own[lane]].label;
  return same;
}

/* With no field: for the outlines of labels, and for volumes too large to keep one. @own is
 * the slot of the label. */
static void
compute_gradient(const VlxKernel *k, const GridRays *rays, vf t, vi own, vm lanes, vf g[3])
{
  const VlxGrid *grid = k->prepared->scalars ? &k->volume : &k->labels;
  vm varies = v_no_lanes();
  Cells cells;
  vi bits[64];
  vf values[64], corners[3][8];

  find_cells(grid, rays, t, &cells);
  read_surroundings(grid, &cells, 0, bits);
  for (int i = 0; i < 64; i++)
    varies |= ~v_same(bits[i], bits[0]);
  g[0] = g[1] = g[2] = (vf){0};
  if (!v_any(varies & lanes))
    return;

  for (int i = 0; i < 64; i++)
    values[i] = k->prepared->scalars ? to_float(grid->type, bits[i]) * k->per_gradient_unit
                                     : v_keep(v_same(bits[i], own), v_splat(1));
  if (!k->prepared->scalars && k->prepared->source->labels.notes.overlaps != NULL)
    for (int i = 0; i < 64; i++)
      values[i] = shows_same_label(k->prepared->palette, bits[i], own);
  for (gsize i = 0; i < 8; i++) {
    const vf *centre = values + 21 + (i & 1) + (i & 2) * 2 + (i & 4) * 4;
    for (int a = 0; a < 3; a++)
      corners[a][i] = k->prepared->non_finite ? differentiate(k, centre, a, TRUE)
                                              : differentiate(k, centre, a, FALSE);
  }
  for (int a = 0; a < 3 && k->prepared->scalars && k->settings->filter == VLX_FILTER_NEAREST; a++)
    cells.fraction[a] = v_keep(v_less_equal(v_splat(0.5F), cells.fraction[a]), v_splat(1));
  for (int a = 0; a < 3; a++)
    g[a] = interpolate_corners(corners[a], cells.fraction);
}

VLX_INLINE void
read_entries(const void *table, vi offsets, vf out[4])
{
  vi memory;
  v_load_entries(table, v_spill(offsets, &memory), out);
}

/* log2(1 − a), which for an opaque sample is enough to stop a ray in any length. */
VLX_INLINE vf
log2_transmittance(vf a)
{
  vf faint = a * (float)(-1 / G_LN2) * (1 + 0.5F * a);
  vf density = v_select(v_less(a, v_splat(1e-3F)), faint, v_log2(v_max(1 - a, v_splat(1e-30F))));

  return v_select(v_less(a, v_splat(1)), density, v_splat(-1e6F));
}

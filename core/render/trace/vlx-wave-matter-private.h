/* The CPU's path tracer: what one volume holds at scattered points, in its voxel coordinates. */
#pragma once

#include "render/cpu/vlx-kernel-filter-private.h"
#include "render/trace/vlx-wave-rays-private.h"

typedef struct {
  vf color[4];   /* as a palette's entry, with gradient opacity applied */
  vf extinction; /* for each mm */
  vi slot;
} Matter;

/* Points are rays that stand still. Those of idle lanes all lie in one voxel, which is in the
 * cache.
 */
VLX_INLINE GridRays
hold_points(const vf point[3], vm lanes)
{
  return (GridRays){{v_keep(lanes, point[0]), v_keep(lanes, point[1]), v_keep(lanes, point[2])}};
}

static vf
read_any_value(const VlxKernel *k, const GridRays *at)
{
  Cells cells;
  vf values[64];

  if (!k->prepared->scalars)
    return (vf){0};
  int count = read_tap_values(k, at, (vf){0}, 0, &cells, values);
  return interpolate_taps(values, count, &cells);
}

static vi
read_slot(const VlxKernel *k, const GridRays *at)
{
  const VlxAffine *map = &k->prepared->to_label;
  GridRays moved = *at;
  vi voxel[3], slot;

  for (int a = 0; a < 3 && !k->shared_grid; a++)
    moved.origin[a] = dot_with((float[]){map->m[a][0], map->m[a][1], map->m[a][2]}, at->origin) +
                      (float)map->m[a][3];
  if (k->settings->smooth_labels) {
    slot = read_smooth_label(&k->labels, &moved, (vf){0});
  } else {
    find_nearest(&k->labels, &moved, (vf){0}, voxel);
    slot = read_voxels(&k->labels, voxel, 0);
  }
  return k->shared_grid ? slot : mark_outside(k, &moved, (vf){0}, slot);
}

/* Of the opacity of RGB data, by central differences. */
static void
read_color_gradient(const VlxKernel *k, const GridRays *at, vf g[3])
{
  for (int a = 0; a < 3; a++) {
    g[a] = (vf){0};
    for (int way = -1; way <= 1; way += 2) {
      GridRays moved = *at;
      vf color[4];
      moved.origin[a] += (float)way;
      vm finite = read_color(k, &moved, (vf){0}, color);
      g[a] += 0.5F * way * v_keep(finite, color[3]);
    }
  }
}

/* In stored values for each mm along the world's axes. */
static void
read_gradient(const VlxKernel *k, const VlxTraceVolume *volume, const GridRays *at, vi slot,
              vm lanes, vf gradient[3])
{
  vf g[3];

  if (k->prepared->direct)
    read_color_gradient(k, at, g);
  else if (k->gradients.data != NULL)
    read_filtered_gradient(k, at, (vf){0}, g);
  else
    compute_gradient(k, at, (vf){0}, slot, lanes, g);
  for (int a = 0; a < 3 && !k->prepared->direct; a++)
    g[a] /= k->per_gradient_unit;
  apply_transposed(&volume->to_voxel, g, gradient);
}

/* The entry for @number, by the lookup at @field of each lane's slot. */
VLX_INLINE void
look_up_by_slot(const VlxPalette *palette, vi slot, int field, vf number, vf entry[4])
{
  vf lookup[4];

  read_entries(palette->slots, slot * (int)sizeof(VlxSlot) + field, lookup);
  vf place = v_min(v_max(number * lookup[0] + lookup[1], (vf){0}), lookup[2]);
  read_entries(palette->entries, (v_trunc(place) + v_trunc(lookup[3])) << 4, entry);
}

/* @value is that of read_any_value(). */
static void
classify(const VlxKernel *k, const VlxTraceVolume *volume, const GridRays *at, vf value, vm lanes,
         Matter *out)
{
  const VlxPalette *palette = k->prepared->palette;
  vf row[4] = {v_splat(k->prepared->direct_per_unit)}; /* a slot from its per_unit on */
  vm present = v_finite(value);

  out->slot = (vi){0};
  if (k->prepared->direct) {
    present = read_color(k, at, (vf){0}, out->color);
    straighten_color(k->settings, out->color);
  } else {
    out->slot = k->prepared->labels != NULL ? read_slot(k, at) : v_splat_int(palette->n_slots - 1);
    look_up_by_slot(palette, out->slot, G_STRUCT_OFFSET(VlxSlot, value), value, out->color);
    if (!palette->optical)
      read_entries(&palette->slots->per_unit, out->slot * (int)sizeof(VlxSlot), row);
  }
  out->color[3] = v_keep(present & lanes, out->color[3]);

  vm seen = v_less((vf){0}, out->color[3]);
  if (palette != NULL && palette->gradient_opacity && v_any(seen)) {
    vf gradient[3], factor[4];
    read_gradient(k, volume, at, out->slot, seen, gradient);
    look_up_by_slot(palette, out->slot, G_STRUCT_OFFSET(VlxSlot, gradient), normalize(gradient),
                    factor);
    out->color[3] *= factor[0];
  }

  vf fourth = palette != NULL && palette->optical ? out->color[3]
                                                  : log2_transmittance(out->color[3]) * row[0];
  out->extinction = v_min(fourth * (float)-G_LN2, v_splat(volume->densest));
}

VLX_INLINE void
read_matter(const VlxKernel *k, const VlxTraceVolume *volume, const vf point[3], vm lanes,
            Matter *out)
{
  GridRays at = hold_points(point, lanes);

  classify(k, volume, &at, read_any_value(k, &at), lanes, out);
}

/* The kernel: normals, light and depth cues. */
#pragma once

#include "render/cpu/vlx-gradient-field-private.h"
#include "render/cpu/vlx-kernel-sample-private.h"

#define NO_NORMAL 1e-20F /* a squared length, well below the least that a field can hold */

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

VLX_INLINE void
read_linear_gradient(const VlxKernel *k, const Packet *p, const Sample *s, vf g[3])
{
  vf share[3], weights[8];
  vi words[8];

  read_corner_words(&k->gradients, &p->volume, s->place.t, &s->in, share, words);
  corner_weights(share, ldexpf(1, VLX_PACKED_EXPONENT), weights);
  for (int i = 0; i < 8; i++) {
    vf weight = apply_exponent(words[i], weights[i]);
    for (int a = 0; a < 3; a++)
      g[a] = i == 0 ? weight * unpack_mantissa(words[i], a)
                    : g[a] + weight * unpack_mantissa(words[i], a);
  }
}

static void
read_filtered_gradient(const VlxKernel *k, const Packet *p, vf t, vf g[3])
{
  vi words[64];
  vf taps[64];
  Cells cells;
  int count = read_taps(k, &k->gradients, &p->volume, t, 0, &cells, words);

  for (int a = 0; a < 3; a++) {
    for (int i = 0; i < count; i++)
      taps[i] = unpack_mantissa(words[i], a) *
                apply_exponent(words[i], v_splat(ldexpf(1, VLX_PACKED_EXPONENT)));
    g[a] = mix_taps(taps, count, &cells);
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

/* With no field: for the outlines of labels, and for volumes too large to keep one. */
static void
work_out_gradient(const VlxKernel *k, const Packet *p, const Sample *s, vf g[3])
{
  const VlxGrid *grid = k->prepared->scalars ? &k->volume : &k->labels;
  vm varies = v_no_lanes();
  Cells cells;
  vi bits[64];
  vf values[64], corners[3][8];

  find_cells(grid, &p->volume, s->place.t, &cells);
  read_surroundings(grid, &cells, 0, bits);
  for (int i = 0; i < 64; i++)
    varies |= ~v_same(bits[i], bits[0]);
  g[0] = g[1] = g[2] = (vf){0};
  if (!v_any(varies & s->place.lanes))
    return;

  vi own = v_trunc(v_float(s->slot) * (1.0F / sizeof(VlxSlot)) + 0.5F);
  for (int i = 0; i < 64; i++)
    values[i] = k->prepared->scalars ? to_float(grid->type, bits[i]) * k->per_gradient_unit
                                     : v_keep(v_same(bits[i], own), v_splat(1));
  for (gsize i = 0; i < 8; i++) {
    const vf *centre = values + 21 + (i & 1) + (i & 2) * 2 + (i & 4) * 4;
    for (int a = 0; a < 3; a++)
      corners[a][i] = k->prepared->non_finite ? differentiate(k, centre, a, TRUE)
                                              : differentiate(k, centre, a, FALSE);
  }
  for (int a = 0; a < 3 && k->prepared->scalars && k->settings->filter == VLX_FILTER_NEAREST; a++)
    cells.share[a] = v_keep(v_less_equal(v_splat(0.5F), cells.share[a]), v_splat(1));
  for (int a = 0; a < 3; a++)
    g[a] = mix_corners(corners[a], cells.share);
}

VLX_INLINE void
store_normal(const VlxKernel *k, const vf g[3], Sample *s)
{
  for (int a = 0; a < 3; a++)
    s->normal[a] =
        k->to_normal[a][0] * g[0] + k->to_normal[a][1] * g[1] + k->to_normal[a][2] * g[2];
}

static __attribute__((noinline)) void
sample_normals(const VlxKernel *restrict k, const Packet *restrict p, Batch *restrict batch)
{
  if (k->gradients.data != NULL && k->settings->filter == VLX_FILTER_LINEAR) {

    FOR_EACH_SAMPLE (s, batch) {
      vf g[3];

      if (batch->end - batch->first > SHORT_BATCH)
        fetch_words_ahead(&k->gradients, &batch->blocks, s - batch->samples + 4);
      read_linear_gradient(k, p, s, g);
      store_normal(k, g, s);
    }
    return;
  }
  FOR_EACH_SAMPLE (s, batch) {
    vf g[3];
    if (k->gradients.data != NULL)
      read_filtered_gradient(k, p, s->place.t, g);
    else
      work_out_gradient(k, p, s, g);
    store_normal(k, g, s);
  }
}

VLX_INLINE vf
highlight(const VlxKernel *k, vf cosine)
{
  vf x = v_clamp(cosine, 1e-30F, 1);

  if (k->squarings < 0)
    return v_exp2(v_log2(x) * k->frame->light.shininess);
  for (int i = 0; i < k->squarings; i++)
    x *= x;
  return x;
}

/* @normal may have any length, and point to either side. */
VLX_INLINE void
light_color(const VlxKernel *k, const Packet *p, const vf normal[3], const vf base[3], vf out[3])
{
  const VlxLight *light = &k->frame->light;
  vf squared = v_dot(normal, normal);
  vf scale = (vf)((vi)v_rsqrt(v_max(squared, v_splat(NO_NORMAL))) |
                  ((vi)v_dot(normal, p->to_eye) & G_MININT32));
  vf toward = normal[0] * k->to_light[0] + normal[1] * k->to_light[1] + normal[2] * k->to_light[2];
  vf lambert = v_max(toward * scale, (vf){0});
  vf shine = light->specular ? highlight(k, v_dot(normal, p->halfway) * scale) : (vf){0};
  vm has_normal = v_less(v_splat(NO_NORMAL), squared);

  if (light->cel_levels > 0) {
    float levels = light->cel_levels;
    lambert = v_min(v_float(v_trunc(lambert * levels) + 1), v_splat(levels)) / levels;
    shine = v_keep(v_less(v_splat(0.5F), shine), v_splat(1));
  }
  for (int c = 0; c < 3; c++) {
    vf lit =
        base[c] * (light->ambient[c] + light->diffuse[c] * lambert) + light->highlight[c] * shine;
    out[c] = v_select(has_normal, v_min(lit, v_splat(1)), base[c]);
  }
}

/* Rays that have passed a later face keep that one. */
VLX_INLINE void
enter_cut_face(const VlxKernel *k, Packet *p, vf t, const vf normal[3])
{
  vf skin_end = t + (float)(vlx_frame_skin(k->frame, k->prepared) / k->frame->step);
  vm kept = v_less(skin_end, p->skin_end) & v_less(v_splat(-1e9F), p->skin_end);

  p->skin_end = v_select(kept, p->skin_end, skin_end);
  for (int a = 0; a < 3; a++)
    p->cut_normal[a] = v_select(kept, p->cut_normal[a], normal[a]);
  p->any_cut = v_any(v_less(p->enter, p->skin_end));
}

/* The volume's rim is a cut face for the rays whose first sample in it is seen. */
static void
find_rim_cuts(const VlxKernel *k, Packet *p, Batch *batch)
{
  vf latest = v_splat(-INFINITY), normal[3] = {0};
  vm cut = v_no_lanes();

  FOR_EACH_SAMPLE (s, batch)
    cut |= s->place.lanes & v_less((vf){0}, v_abs(s->color[3])) &
           v_less(s->place.t - 0.5F * s->length, p->rim + 2e-3F);
  if (!v_any(cut))
    return;

  /* A ray enters by the last of the three near sides that it passes. */
  for (int axis = 0; axis < 3; axis++) {
    vf step = p->volume.step[axis], speed = v_max(v_abs(step), v_splat(1e-20F));
    vf origin = p->volume.origin[axis];
    vf t = v_select(v_less(step, (vf){0}), origin - (k->volume.n[axis] - 0.5F), -0.5F - origin) /
           speed;
    for (int a = 0; a < 3; a++)
      normal[a] = v_select(v_less(latest, t), v_splat(k->to_normal[a][axis]), normal[a]);
    latest = v_max(latest, t);
  }
  enter_cut_face(k, p, v_select(cut, p->rim, v_splat(-1e9F)), normal);
}

static void
light_near_cut(const VlxKernel *k, const Packet *p, Sample *s)
{
  vf share = v_clamp((p->skin_end - s->place.t) / v_max(s->length, v_splat(1e-20F)) + 0.5F, 0, 1);
  vf by_cut[3];

  light_color(k, p, p->cut_normal, s->color, by_cut);
  light_color(k, p, s->normal, s->color, s->color);
  for (int c = 0; c < 3; c++)
    s->color[c] = v_mix(s->color[c], by_cut[c], share);
}

static __attribute__((noinline)) void
light_samples(const VlxKernel *restrict k, const Packet *restrict p, Batch *restrict batch)
{
  if (p->any_cut &&
      v_any(v_less(v_splat(batch->samples[batch->first].place.plane - 0.5F), p->skin_end))) {
    FOR_EACH_SAMPLE (s, batch)
      light_near_cut(k, p, s);
    return;
  }
  FOR_EACH_SAMPLE (s, batch)
    light_color(k, p, s->normal, s->color, s->color);
}

static __attribute__((noinline)) void
shade_by_openness(const VlxKernel *restrict k, const Packet *restrict p, Batch *restrict batch)
{
  const VlxGrid *grid = &k->openness;
  float strength = k->settings->depth_shading, plane = batch->samples[0].place.plane;
  Blocks blocks;

  plan_blocks(grid, &p->openness, plane, 1, find_footprint(grid, &p->openness, plane), &blocks);
  FOR_EACH_SAMPLE (s, batch) {
    vf open = grid->roomy
                  ? read_linear(grid, &p->openness, &s->place, &blocks, s - batch->samples, 1)
                  : read_linear_slowly(grid, &p->openness, s->place.t);
    for (int c = 0; c < 3; c++)
      s->color[c] *= open * (strength / 255) + (1 - strength);
  }
}

static void
fog_samples(const VlxKernel *k, Batch *batch)
{
  const VlxLight *light = &k->frame->light;

  FOR_EACH_SAMPLE (s, batch) {
    vf z = v_max(depth_of(k, s->place.t) - light->fog_front, (vf){0}), x = z * light->fog_rate;
    vf left = light->fog == VLX_FOG_LINEAR
                  ? v_clamp((light->fog_end - z) * light->fog_rate, 0, 1)
                  : v_exp2((light->fog == VLX_FOG_EXP ? x : x * x) * (float)(-1 / G_LN2));
    for (int c = 0; c < 3; c++)
      s->color[c] = v_mix(v_splat(light->fog_color[c]), s->color[c], left);
  }
}

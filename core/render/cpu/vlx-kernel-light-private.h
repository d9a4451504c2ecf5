/* The CPU kernel: shading. Normals from the gradient, Blinn–Phong light, ambient occlusion and fog.
 */
#pragma once

#include "render/cpu/vlx-kernel-sample-private.h"

#define NO_NORMAL 1e-20F /* a squared length, well below the least that a field can hold */

VLX_INLINE void
read_linear_gradient(const VlxKernel *k, const Packet *p, const Sample *s, vf g[3])
{
  vf fraction[3], weights[8];
  vi words[8];

  read_corner_words(&k->gradients, &p->volume, s->t, &s->at, fraction, words);
  corner_weights(fraction, ldexpf(1, VLX_PACKED_EXPONENT), weights);
  for (int i = 0; i < 8; i++) {
    vf weight = apply_exponent(words[i], weights[i]);
    for (int a = 0; a < 3; a++)
      g[a] = i == 0 ? weight * unpack_mantissa(words[i], a)
                    : g[a] + weight * unpack_mantissa(words[i], a);
  }
}

VLX_INLINE void
store_normal(const Packet *p, const vf g[3], Sample *s)
{
  for (int a = 0; a < 3; a++)
    s->normal[a] = v_dot(p->lighting.to_normal[a], g);
}

/* The normals are in the world, and as long as the gradients. */
static __attribute__((noinline)) void
sample_normals(const VlxKernel *restrict k, const Packet *p, Batch *batch)
{
  if (k->gradients.data != NULL && k->settings->filter == VLX_FILTER_LINEAR) {
    FOR_EACH_SAMPLE (s, batch) {
      vf g[3];
#ifdef VLX_SIMD_BLOCKS
      if (s->at.block >= 0)
        prefetch_below(&k->gradients, &s->at, TRUE, INDEX_OF(s), 4);
#endif
      if (s->at.block == IN_WHOLE_GRID)
        prefetch_below(&k->gradients, &s->at, FALSE, INDEX_OF(s), 4);
      read_linear_gradient(k, p, s, g);
      store_normal(p, g, s);
    }
    return;
  }
  FOR_EACH_SAMPLE (s, batch) {
    vf g[3];
    if (k->gradients.data != NULL)
      read_filtered_gradient(k, &p->volume, s->t, g);
    else
      compute_gradient(k, &p->volume, s->t,
                       v_trunc(v_float(s->slot) * (1.0F / sizeof(VlxSlot)) + 0.5F),
                       rays_that_count(s), g);
    store_normal(p, g, s);
  }
}

/* Raises each of @count cosines, given as squares, to the power of the shininess. */
VLX_INLINE void
find_highlights(const VlxKernel *k, int count, vf x[])
{
  for (int j = 0; j < count && k->squarings < 0; j++)
    x[j] = v_exp2(v_log2(v_clamp(x[j], 1e-37F, 1)) * (0.5F * k->frame->light.shininess));
  for (int i = 0; i < k->squarings; i++)
    for (int j = 0; j < count; j++)
      x[j] *= x[j];
}

/* The share of the key light that reaches the depth @t. @normal may have any length and point to
 * either side. Where there is none, or it is NULL, the light's direction stands in. */
VLX_INLINE vf
read_shadow(const VlxKernel *k, const Packet *p, vf t, const vf normal[3])
{
  const VlxAffine *lift = &k->frame->shadows->lift;
  vf outward[3] = {p->lighting.to_light[0], p->lighting.to_light[1], p->lighting.to_light[2]};
  GridRays lifted;
  Location at;

  if (normal != NULL) {
    vf squared = v_max(v_dot(normal, normal), v_splat(NO_NORMAL));
    vf scale = (vf)((vi)v_rsqrt(squared) ^ ((vi)v_dot(normal, p->to_eye) & G_MININT32));
    for (int a = 0; a < 3; a++)
      outward[a] = v_select(v_less(v_splat(NO_NORMAL), squared), normal[a] * scale, outward[a]);
  }
  for (int a = 0; a < 3; a++) {
    lifted.step[a] = p->shadows.step[a];
    lifted.origin[a] = p->shadows.origin[a];
    for (int b = 0; b < 3; b++)
      lifted.origin[a] += (float)lift->m[a][b] * outward[b];
  }
  locate_in_whole_grid(&k->shadows, &lifted, t, FALSE, &at);
  return read_in_whole_grid(&k->shadows, &at, VLX_ELEMENT_TYPE_UINT8) * (1.0F / 255);
}

/* For a colour that has no normal to be lit by. */
VLX_INLINE vf
dim_in_shadow(const VlxKernel *k, vf color, int channel, vf reach)
{
  return color * v_mix(v_splat(k->frame->light.shade[channel]), v_splat(1), reach);
}

/* Lights one or two colours, by normals that may have any length and point to either side. @reaches
 * are the shares of the key light that get to them, or NULL for all of it. */
VLX_INLINE void
light_colors(const VlxKernel *k, const Packet *p, int count, const vf *const normals[],
             const vf *const bases[], const vf reaches[], vf out[][3])
{
  const VlxLight *light = &k->frame->light;
  const Lighting *l = &p->lighting;
  vf squared[2], lambert[2], shine[2] = {0};
  vi away[2]; /* the sign bit, where the normal points away from the eye */

  for (int j = 0; j < count; j++) {
    squared[j] = v_max(v_dot(normals[j], normals[j]), v_splat(NO_NORMAL));
    away[j] = (vi)v_dot(normals[j], p->to_eye) & G_MININT32;
    lambert[j] =
        v_max((vf)((vi)v_dot(normals[j], l->to_light) ^ away[j]), (vf){0}) * v_rsqrt(squared[j]);
  }
  if (light->specular) {
    for (int j = 0; j < count; j++) {
      vf along = v_max((vf)((vi)v_dot(normals[j], p->halfway) ^ away[j]), (vf){0});
      shine[j] = along * along / squared[j];
    }
    find_highlights(k, count, shine);
  }
  for (int j = 0; j < count && reaches != NULL; j++) {
    lambert[j] *= reaches[j];
    shine[j] *= reaches[j];
  }
  for (int j = 0; j < count && G_UNLIKELY(light->cel_levels > 0); j++) {
    float levels = light->cel_levels;
    lambert[j] = v_min(v_float(v_trunc(lambert[j] * levels) + 1), v_splat(levels)) / levels;
    shine[j] = v_keep(v_less(v_splat(0.5F), shine[j]), v_splat(1));
  }
  for (int c = 0; c < 3; c++)
    for (int j = 0; j < count; j++) {
      vf base = bases[j][c];
      vf lit = base * (l->ambient[c] + l->diffuse[c] * lambert[j]) + l->highlight[c] * shine[j];
      if (reaches != NULL)
        base = dim_in_shadow(k, base, c, reaches[j]);
      out[j][c] = v_select(v_less(v_splat(NO_NORMAL), squared[j]), v_min(lit, v_splat(1)), base);
    }
}

/* Rays that have passed a later face keep that one. */
VLX_INLINE void
enter_cut_face(const VlxKernel *k, Packet *p, vf t, const vf normal[3])
{
  vf cut_end = t + (float)(vlx_frame_skin(k->frame, k->prepared) / k->frame->step);
  vm kept = v_less(cut_end, p->cut_end) & v_less(v_splat(-1e9F), p->cut_end);

  p->cut_end = v_select(kept, p->cut_end, cut_end);
  for (int a = 0; a < 3; a++)
    p->cut_normal[a] = v_select(kept, p->cut_normal[a], normal[a]);
  p->any_cut = v_any(v_less(p->near, p->cut_end));
}

/* The volume's rim is a cut face for the rays whose first sample in it is seen. */
VLX_INLINE void
find_rim_cuts(const VlxKernel *k, Packet *p, Batch *batch)
{
  vf latest = v_splat(-INFINITY), normal[3] = {0};
  vm cut = v_no_lanes();

  if (!v_any(v_less(v_splat(front_of(batch) - 0.01F), p->rim)))
    return;
  FOR_EACH_SAMPLE (s, batch)
    cut |= rays_that_count(s) & v_less((vf){0}, v_abs(s->color[3])) &
           v_less(s->t - 0.5F * s->length, p->rim + 2e-3F);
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
  vf share = v_clamp((p->cut_end - s->t) / v_max(s->length, v_splat(1e-20F)) + 0.5F, 0, 1);
  const vf *const normals[] = {s->normal, p->cut_normal}, *const bases[] = {s->color, s->color};
  vf lit[2][3];

  if (k->frame->shadows != NULL)
    light_colors(
        k, p, 2, normals, bases,
        (const vf[]){read_shadow(k, p, s->t, normals[0]), read_shadow(k, p, s->t, normals[1])},
        lit);
  else
    light_colors(k, p, 2, normals, bases, NULL, lit);
  for (int c = 0; c < 3; c++)
    s->color[c] = v_mix(lit[0][c], lit[1][c], share);
}

VLX_INLINE void
light_step(const guint at[], int count, const VlxKernel *restrict k, const Packet *p, Batch *batch,
           const vf reaches[BATCH])
{
  Sample *s[2] = {&batch->samples[at[0]], &batch->samples[at[count - 1]]};
  vf lit[2][3];

  light_colors(k, p, count, (const vf *[]){s[0]->normal, s[1]->normal},
               (const vf *[]){s[0]->color, s[1]->color},
               reaches != NULL ? (const vf[]){reaches[at[0]], reaches[at[count - 1]]} : NULL, lit);
  for (int j = 0; j < count; j++)
    for (int c = 0; c < 3; c++)
      s[j]->color[c] = lit[j][c];
}

static __attribute__((noinline)) void
light_in_shadows(const VlxKernel *restrict k, const Packet *p, Batch *batch)
{
  vf reaches[BATCH];

  FOR_EACH_SAMPLE (s, batch)
    reaches[INDEX_OF(s)] = read_shadow(k, p, s->t, s->normal);
  IN_TWOS(batch->live, light_step, k, p, batch, reaches);
}

static __attribute__((noinline)) void
dim_unlit_samples(const VlxKernel *restrict k, const Packet *p, Batch *batch)
{
  FOR_EACH_SAMPLE (s, batch) {
    vf reach = read_shadow(k, p, s->t, NULL);
    for (int c = 0; c < 3; c++)
      s->color[c] = dim_in_shadow(k, s->color[c], c, reach);
  }
}

static __attribute__((noinline)) void
light_samples(const VlxKernel *restrict k, const Packet *p, Batch *batch)
{
  if (p->any_cut && v_any(v_less(v_splat(front_of(batch)), p->cut_end))) {
    FOR_EACH_SAMPLE (s, batch)
      light_near_cut(k, p, s);
    return;
  }
  if (k->frame->shadows != NULL)
    light_in_shadows(k, p, batch);
  else
    IN_TWOS(batch->live, light_step, k, p, batch, NULL);
}

/* Depth shading. */
static __attribute__((noinline)) void
apply_ambient_occlusion(const VlxKernel *restrict k, const Packet *restrict p,
                        Batch *restrict batch)
{
  const float strength = k->settings->depth_shading;

  FOR_EACH_SAMPLE (s, batch) {
    Location at;
    locate(&k->occlusion, &p->occlusion, s->t, batch->stretches.middle[INDEX_OF(s)],
           rays_that_count(s), &at);
    vf open = read_linear(&k->occlusion, &p->occlusion, s->t, &at, VLX_ELEMENT_TYPE_UINT8);
    for (int c = 0; c < 3; c++)
      s->color[c] *= open * (strength / 255) + (1 - strength);
  }
}

static void
apply_fog(const VlxKernel *k, Batch *batch)
{
  const VlxLight *light = &k->frame->light;

  FOR_EACH_SAMPLE (s, batch) {
    vf z = v_max(depth_of(k, s->t) - light->fog_front, (vf){0}), x = z * light->fog_rate;
    vf left = light->fog == VLX_FOG_LINEAR
                  ? v_clamp((light->fog_end - z) * light->fog_rate, 0, 1)
                  : v_exp2((light->fog == VLX_FOG_EXP ? x : x * x) * (float)(-1 / G_LN2));
    for (int c = 0; c < 3; c++)
      s->color[c] = v_mix(v_splat(light->fog_color[c]), s->color[c], left);
  }
}

/* Shades the samples, and adds each to @color by its weight. */
VLX_INLINE void
shade_and_add(const VlxKernel *k, const Packet *p, Batch *batch, vf color[3])
{
  const VlxPreparedVolume *volume = k->prepared;

  if (volume->lit) {
    if (!volume->palette->gradient_opacity)
      sample_normals(k, p, batch);
    light_samples(k, p, batch);
  } else if (k->frame->shadows != NULL) {
    dim_unlit_samples(k, p, batch);
  }
  if (k->frame->ambient_occlusion != NULL)
    apply_ambient_occlusion(k, p, batch);
  if (k->frame->light.fog != VLX_FOG_NONE)
    apply_fog(k, batch);

  vf sum[3] = {color[0], color[1], color[2]};
  FOR_EACH_SAMPLE (s, batch)
    for (int c = 0; c < 3; c++)
      sum[c] += s->weight * s->color[c];
  for (int c = 0; c < 3; c++)
    color[c] = sum[c];
}

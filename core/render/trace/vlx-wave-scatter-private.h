/* The CPU's path tracer: scattering. Each vertex sends a shadow ray to a light, which is next-event
 * estimation, and draws the path's next direction. Both can find the environment, and multiple
 * importance sampling weighs the two by the power heuristic. */
#pragma once

#include "render/trace/vlx-wave-material-private.h"

#define SHADOW_RAY (-1.0F)
#define UNRIVALLED 1e15F /* a density for directions in which no shadow ray is sent */

/* A coat that mirrors the share @gloss into a lobe, over a Lambert surface or an isotropic medium. */
typedef struct {
  vf gloss, mirror[3];
} Coat;

VLX_INLINE Coat
find_coat(const Tracing *t, const Vertex *v)
{
  vf facing = -v_dot(v->normal, v->direction), rest = 1 - v_clamp(facing, 0, 1);
  vf fresnel = VLX_GLOSS_FACING +
               (VLX_GLOSS_GRAZING - VLX_GLOSS_FACING) * (rest * rest) * (rest * rest) * rest;
  Coat coat = {v_keep(v->is_surface, t->scene->gloss * fresnel)};

  for (int a = 0; a < 3; a++)
    coat.mirror[a] = v->direction[a] + 2 * facing * v->normal[a];
  return coat;
}

/* The density with which scatter() draws @toward. @color is what is scattered there, over that. */
static vf
evaluate(const Tracing *t, const Vertex *v, const Coat *coat, const vf toward[3], vf color[3])
{
  const float k = t->scene->gloss_focus;
  vf off = 1 - k * v_min(v_dot(coat->mirror, toward), v_splat(1));
  vf glossy = coat->gloss * ((1 - k * k) / (4 * PI)) / (off * off);
  vf matt = v_select(v->is_surface, v_max(v_dot(v->normal, toward), (vf){0}) * (1 / PI),
                     v_splat(1 / (4 * PI)));
  vf density = (1 - coat->gloss) * matt + glossy;
  vf share = glossy / v_max(density, v_splat(1e-20F));

  for (int c = 0; c < 3; c++)
    color[c] = v_mix(v->albedo[c], v_splat(t->scene->gloss_color[c]), share);
  return density;
}

VLX_INLINE vm
is_above(const Vertex *v, const vf toward[3])
{
  return ~v->is_surface | v_less((vf){0}, v_dot(v->normal, toward));
}

/* @texel gets the radiance. Returns the density with which shadow rays go that way. */
VLX_INLINE vf
read_environment(const Tracing *t, vi index, vf stretch, vf texel[4])
{
  read_entries(t->scene->environment->texels, index << 4, texel);
  return (1 - t->scene->key_chance) * texel[3] * stretch * stretch * stretch;
}

/* What rays that leave the scene find, with its share in multiple importance sampling. */
static void
see_environment(const Tracing *t, const vf direction[3], vf density, vf light[3])
{
  vf d[3], texel[4];
  vi place[2];

  for (int a = 0; a < 3; a++)
    d[a] = dot_with(t->pass->view.light_axes[a], direction);

  vf scale = 1 / (v_abs(d[0]) + v_abs(d[1]) + v_abs(d[2])), fold = v_max(-d[2] * scale, (vf){0});
  for (int a = 0; a < 2; a++)
    place[a] = v_trunc(
        v_clamp((d[a] * scale + with_sign_of(fold, d[a]) + 1) * (0.5F * VLX_ENVIRONMENT_SIDE), 0,
                VLX_ENVIRONMENT_SIDE - 1));

  vf rival = read_environment(t, place[1] * VLX_ENVIRONMENT_SIDE + place[0], scale, texel);
  vf ratio = rival / v_max(density, v_splat(1e-15F));
  for (int c = 0; c < 3; c++)
    light[c] = texel[c] / (1 + ratio * ratio);
}

/* Draws a direction in the environment's own axes, by its light. Returns the density. */
VLX_INLINE vf
aim_at_environment(const Tracing *t, vf ticket, vf across, vf down, vf d[3], vf texel[4])
{
  vi index = v_load((const guint8 *)t->scene->environment->tickets,
                    v_trunc(ticket * VLX_ENVIRONMENT_TICKETS), 2);

  index = (G_BYTE_ORDER == G_LITTLE_ENDIAN ? index : index >> 16) & 0xFFFF;
  d[0] = (v_float(index % VLX_ENVIRONMENT_SIDE) + across) * (2.0F / VLX_ENVIRONMENT_SIDE) - 1;
  d[1] = (v_float(index >> VLX_ENVIRONMENT_BITS) + down) * (2.0F / VLX_ENVIRONMENT_SIDE) - 1;
  d[2] = 1 - v_abs(d[0]) - v_abs(d[1]);
  for (int a = 0; a < 2; a++)
    d[a] -= with_sign_of(v_max(-d[2], (vf){0}), d[a]);
  return read_environment(t, index, normalize(d), texel);
}

/* Chooses the key light or the environment. @light gets what comes from there, if nothing is in the
 * way, for a throughput of 1. */
static void
sample_light(const Tracing *t, const Vertex *v, const Coat *coat, const Dice *dice, vf toward[3],
             vf light[3])
{
  const VlxTraceScene *scene = t->scene;
  const float(*axes)[3] = t->pass->view.light_axes;
  vf choice = roll(dice, t->bounce, VLX_DRAW_LIGHT), u = roll(dice, t->bounce, VLX_DRAW_LIGHT_U),
     w = roll(dice, t->bounce, VLX_DRAW_LIGHT_V);
  vm key = v_less(choice, v_splat(scene->key_chance));
  vf own[3], around[3] = {0}, texel[4] = {0}, density = v_splat(1);

  own[2] = 1 - u * scene->key_spread;
  around_circle(w, &own[0], &own[1]);
  for (int a = 0; a < 2; a++)
    own[a] *= square_root(1 - own[2] * own[2]);
  if (scene->key_chance < 1) {
    vf ticket = v_clamp((choice - scene->key_chance) / (1 - scene->key_chance), 0, 1 - 0x1p-24F);
    density = aim_at_environment(t, ticket, u, w, around, texel);
  }
  for (int a = 0; a < 3; a++)
    own[a] = v_select(key, own[a], around[a]);
  for (int a = 0; a < 3; a++)
    toward[a] = axes[0][a] * own[0] + axes[1][a] * own[1] + axes[2][a] * own[2];

  vf rival = v_keep(is_above(v, toward), evaluate(t, v, coat, toward, light));
  vf share = density / (density * density + rival * rival);
  for (int c = 0; c < 3; c++)
    light[c] *=
        rival * v_select(key, v_splat(scene->key_irradiance[c] / MAX(scene->key_chance, 1e-20F)),
                         texel[c] * share);
}

/* Draws the next direction, and returns its density. */
VLX_INLINE vf
scatter(const Tracing *t, const Vertex *v, const Coat *coat, const Dice *dice, vf toward[3],
        vf color[3])
{
  const float k = t->scene->gloss_focus;
  vm glossy = v_less(roll(dice, t->bounce, VLX_DRAW_LOBE), coat->gloss);
  vf u = roll(dice, t->bounce, VLX_DRAW_U), even = 2 * u - 1, axis[3];
  vf cosine = v_select(v->is_surface, square_root(u), even);

  for (int a = 0; a < 3; a++)
    axis[a] =
        v_select(glossy, coat->mirror[a], v_select(v->is_surface, v->normal[a], v->direction[a]));
  around_axis(axis, v_select(glossy, (even + k) / (1 + k * even), cosine),
              roll(dice, t->bounce, VLX_DRAW_V), toward);
  return v_select(is_above(v, toward), evaluate(t, v, coat, toward, color), v_splat(UNRIVALLED));
}

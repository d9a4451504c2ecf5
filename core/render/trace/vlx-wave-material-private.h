/* The CPU's path tracer: the colour and the normal of what a ray has met, and whether that scatters
 * as a surface. */
#pragma once

#include "render/trace/vlx-wave-shapes-private.h"

/* Where paths scatter. */
typedef struct {
  vf point[3]; /* from which their next rays start */
  vf direction[3];
  vf normal[3]; /* a unit vector against the direction */
  vf albedo[3];
  vm is_surface;
} Vertex;

VLX_INLINE vf
to_linear(vf x)
{
  x = v_clamp(x, 0, 1);
  vf curved = v_exp2(2.4F * v_log2(1 + (x - 1) * (1 / 1.055F)));
  return v_select(v_less(x, v_splat(0.04045F)), x * (1 / 12.92F), curved);
}

/* From 0 at @least to 1 at four times that. */
VLX_INLINE vf
ramp(vf x, float least)
{
  return v_clamp((x - least) * (1 / (3 * least)), 0, 1);
}

/* The last face by which each ray has entered the volume: a clip's, or a side of its box. Returns
 * its
 * t, which is far behind if there is none. @origin and @direction are in voxels. */
VLX_INLINE vf
find_last_face(const Tracing *t, guint index, guint i, const vf origin[3], const vf direction[3],
               vf normal[3])
{
  const VlxGrid *grid = &t->kernels[index].volume;
  vf at = t->scene->n_clips > 0 ? AT(t->rays->cut, i) : v_splat(-ENDLESS);

  load_three(t->rays->cut_normal, i, normal);
  for (int a = 0; a < 3; a++) {
    vf along = not_zero(direction[a]);
    vf wall = v_select(v_less((vf){0}, along), v_splat(-0.5F), v_splat(grid->n[a] - 0.5F));
    vf enter = (wall - origin[a]) / along;
    vm later = v_less(at, enter) & v_less(AT(t->rays->start, i), enter);
    at = v_select(later, enter, at);
    for (int c = 0; c < 3; c++)
      normal[c] = v_select(later, v_splat(t->scene->volumes[index].to_voxel.m[a][c]), normal[c]);
  }
  return at;
}

/* Of @lanes, those that lie close behind a face which cuts through matter. They take its normal. */
VLX_INLINE vm
find_cut_faces(const Tracing *t, guint index, guint i, vm lanes, vf *face_t, vf normal[3])
{
  const VlxTraceVolume *volume = &t->scene->volumes[index];
  vf world[3], origin[3], direction[3], point[3];
  Matter matter;

  load_three(t->rays->origin, i, world);
  apply_map(&volume->to_voxel, world, 1, origin);
  load_three(t->rays->direction, i, world);
  apply_map(&volume->to_voxel, world, 0, direction);
  *face_t = find_last_face(t, index, i, origin, direction, normal);
  lanes &= v_less(AT(t->rays->end, i) - *face_t, v_splat(t->kernels[index].prepared->skin));
  if (!v_any(lanes))
    return lanes;

  for (int a = 0; a < 3; a++)
    point[a] = origin[a] + (*face_t + VLX_FACE_LIFT * volume->voxel) * direction[a];
  read_matter(&t->kernels[index], volume, point, lanes, &matter);
  return lanes & v_less((vf){0}, matter.extinction);
}

/* How many mm along @normal make one voxel. */
VLX_INLINE vf
voxel_along(const VlxPreparedVolume *volume, const vf normal[3])
{
  const VlxAffine *m = &volume->voxels->matrix;
  vf sides[3];

  for (int a = 0; a < 3; a++)
    sides[a] = dot_with((float[]){m->m[0][a], m->m[1][a], m->m[2][a]}, normal);
  return square_root(v_dot(sides, sides));
}

/* For the @lanes that have met this volume at @hit. It leaves the albedo in sRGB. */
static void
meet_matter(const Tracing *t, guint index, guint i, vm lanes, const vf hit[3], vf chance, Vertex *v)
{
  const VlxKernel *k = &t->kernels[index];
  const VlxTraceVolume *volume = &t->scene->volumes[index];
  vf point[3], normal[3], face_normal[3], face_t;
  Matter matter;

  apply_map(&volume->to_voxel, hit, 1, point);
  GridRays at = hold_points(point, lanes);
  classify(k, volume, &at, read_any_value(k, &at), lanes, &matter);
  read_gradient(k, volume, &at, matter.slot, lanes, normal);

  vm on_face = find_cut_faces(t, index, i, lanes, &face_t, face_normal);
  for (int a = 0; a < 3; a++)
    normal[a] = v_select(on_face, face_normal[a], normal[a] * volume->edge_scale);

  vf strength = normalize(normal), facing = -v_dot(normal, v->direction);
  vm has_normal = on_face | v_less(v_splat(1e-7F), strength);
  vm is_surface =
      has_normal &
      v_less(chance, v_max(v_keep(~on_face, ramp(strength, VLX_FAINTEST_EDGE)),
                           ramp(matter.extinction * volume->voxel, VLX_THINNEST_SOLID)));
  for (int a = 0; a < 3; a++)
    normal[a] = v_select(has_normal, with_sign_of(normal[a], facing), -v->direction[a]);

  vf lift = voxel_along(k->prepared, normal) *
            v_select(on_face, v_splat(VLX_FACE_LIFT), v_splat(VLX_SURFACE_LIFT));
  vf back = v_keep(on_face, AT(t->rays->end, i) - face_t);
  v->is_surface |= lanes & is_surface;
  for (int a = 0; a < 3; a++) {
    v->point[a] += v_keep(lanes & is_surface, lift * normal[a] - back * v->direction[a]);
    v->normal[a] = v_select(lanes, normal[a], v->normal[a]);
    v->albedo[a] = v_select(lanes, matter.color[a], v->albedo[a]);
  }
}

/* The tints together leave Π(1 − s) of the matter's colour, and add their mean colour by s. */
static void
apply_tints(const Tracing *t, vm lanes, const vf hit[3], vf albedo[3])
{
  vf sum[4] = {0}, uncovered = v_splat(1);

  for (guint index = 0; index < t->pass->frame->n_volumes; index++) {
    const VlxKernel *k = &t->kernels[index];
    vm inside = lanes;
    vf point[3];
    Matter tint;

    if (!k->prepared->tints)
      continue;
    apply_map(&t->scene->volumes[index].to_voxel, hit, 1, point);
    for (int a = 0; a < 3; a++)
      inside &= v_less_equal(v_abs(point[a] - (k->volume.n[a] - 1) * 0.5F),
                             v_splat(k->volume.n[a] * 0.5F));
    read_matter(k, &t->scene->volumes[index], point, inside, &tint);

    vf share = tint.color[3] * (float)k->prepared->source->settings.opacity;
    for (int c = 0; c < 3; c++)
      sum[c] += v_keep(v_less((vf){0}, share), share * tint.color[c]);
    sum[3] += share;
    uncovered *= 1 - share;
  }

  vf scale = (1 - uncovered) / v_max(sum[3], v_splat(1e-20F));
  for (int c = 0; c < 3; c++)
    albedo[c] = albedo[c] * uncovered + sum[c] * scale;
}

static void
find_vertex(const Tracing *t, guint i, vf chance, Vertex *v)
{
  const VlxRayQueue *rays = t->rays;
  vm lanes = lanes_below(t->count, i);
  vm on_mesh = lanes & v_same(INT_AT(rays->met, i), v_splat_int(VLX_MET_SURFACE));
  vf hit[3];

  v->is_surface = on_mesh;
  load_three(rays->direction, i, v->direction);
  for (int a = 0; a < 3; a++) {
    hit[a] = v->point[a] = AT(rays->origin[a], i) + AT(rays->end, i) * v->direction[a];
    v->normal[a] = v->albedo[a] = (vf){0};
    if (v_any(on_mesh)) {
      v->normal[a] = AT(rays->normal[a], i);
      v->albedo[a] = AT(rays->color[a], i);
      v->point[a] += v_keep(on_mesh, t->scene->mesh_lift * (v->normal[a] - v->direction[a]));
    }
  }
  for (guint index = 0; index < t->pass->frame->n_volumes; index++) {
    vm here = lanes & v_same(INT_AT(rays->met, i), v_splat_int(index));
    if (v_any(here))
      meet_matter(t, index, i, here, hit, chance, v);
  }
  if (t->pass->frame->n_volumes > 1)
    apply_tints(t, lanes & ~on_mesh, hit, v->albedo);
  for (int c = 0; c < 3; c++)
    v->albedo[c] = to_linear(v->albedo[c]);
}

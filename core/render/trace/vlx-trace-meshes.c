#include "render/trace/vlx-trace-meshes-private.h"

typedef struct {
  const VlxTraceSurface *surface;
  guint32 seed;
  gboolean takes_any;
  VlxCrossing nearest;
  int winding;
} Search;

static void
walk(const VlxBvh *mesh, const VlxTraceMap *to_own, const VlxRay *ray, float end,
     VlxCrossingFunc func, Search *search)
{
  float origin[3], direction[3];

  for (int a = 0; a < 3; a++) {
    VlxVec3 row = vlx_vec3_from_floats(to_own->m[a]);
    origin[a] = vlx_vec3_dot(row, vlx_vec3_from_floats(ray->origin)) + to_own->m[a][3];
    direction[a] = vlx_vec3_dot(row, vlx_vec3_from_floats(ray->direction));
  }
  search->nearest.t = INFINITY;
  vlx_bvh_walk(mesh, origin, direction, ray->start, end, func, search);
}

static void
store_normal(const VlxTraceMap *to_own, VlxVec3 own, float normal[3])
{
  VlxVec3 sum = {{0, 0, 0}};

  for (int a = 0; a < 3; a++)
    sum = vlx_vec3_along(sum, vlx_vec3_from_floats(to_own->m[a]), own.v[a]);
  sum = vlx_vec3_unit(sum);
  for (int a = 0; a < 3; a++)
    normal[a] = sum.v[a];
}

static float
corner_weight(const VlxCrossing *crossing, int corner)
{
  return corner == 0 ? 1 - crossing->u - crossing->v : corner == 1 ? crossing->u : crossing->v;
}

static float
color_at(const VlxTraceSurface *surface, const VlxCrossing *crossing, int channel)
{
  const VlxMesh *mesh = surface->mesh->mesh;
  float sum = 0;

  if (mesh->colors == NULL)
    return surface->color[channel];
  for (int k = 0; k < 3; k++)
    sum += corner_weight(crossing, k) * mesh->colors[mesh->faces[crossing->face][k]][channel];
  return surface->color[channel] * sum / 255;
}

static void
stop_by_chance(const VlxCrossing *crossing, float *end, gpointer data)
{
  Search *self = data;
  float chance = (vlx_trace_hash(self->seed + crossing->face) >> 16) * 0x1p-16F;

  if (chance < color_at(self->surface, crossing, 3)) {
    self->nearest = *crossing;
    *end = self->takes_any ? -INFINITY : crossing->t;
  }
}

static void
describe_hit(const VlxTraceSurface *surface, const VlxCrossing *crossing, VlxSurfaceHit *hit)
{
  VlxMeshView view = vlx_mesh_view(surface->mesh->mesh);
  VlxVec3 flat = vlx_mesh_view_normal(&view, crossing->face), normal = {{0, 0, 0}};

  for (int k = 0; k < 3 && surface->normals != NULL; k++)
    normal = vlx_vec3_along(
        normal, vlx_normals_choose(surface->normals, view.faces[crossing->face][k], flat),
        corner_weight(crossing, k));
  if (vlx_vec3_dot(normal, normal) == 0)
    normal = flat;
  store_normal(&surface->to_own, vlx_vec3_scale(normal, crossing->exits ? -1 : 1), hit->normal);
  hit->t = crossing->t;
  for (int c = 0; c < 3; c++)
    hit->color[c] = color_at(surface, crossing, c);
}

gboolean
vlx_trace_surfaces(const VlxTraceScene *scene, gboolean clipped, const VlxRay *ray, guint32 seed,
                   VlxSurfaceHit *hit)
{
  hit->t = ray->end;
  for (guint i = 0; i < scene->n_surfaces; i++) {
    Search search = {&scene->surfaces[i], vlx_trace_hash(seed + i), ray->is_shadow};
    if (search.surface->clipped != clipped)
      continue;
    walk(search.surface->mesh, &search.surface->to_own, ray, hit->t, stop_by_chance, &search);
    if (search.nearest.t < hit->t)
      describe_hit(search.surface, &search.nearest, hit);
  }
  return hit->t < ray->end;
}

static void
count_crossing(const VlxCrossing *crossing, float *end, gpointer data)
{
  Search *self = data;

  self->winding += crossing->exits ? 1 : -1;
  if (crossing->t < self->nearest.t)
    self->nearest = *crossing;
}

/* The winding is 0 beyond the last crossing, which tells what it is at the start. */
gboolean
vlx_trace_mesh_clip(const VlxTraceClip *clip, const VlxRay *ray, float *t, float normal[3])
{
  VlxMeshView view = vlx_mesh_view(clip->mesh->mesh);
  Search search = {NULL};

  walk(clip->mesh, &clip->to_own, ray, G_MAXFLOAT, count_crossing, &search);
  *t = search.nearest.t;
  if (isfinite(*t))
    store_normal(&clip->to_own, vlx_mesh_view_normal(&view, search.nearest.face), normal);
  return ((search.winding & (clip->mesh->mesh->odd_rule ? 1 : ~0)) != 0) != clip->cuts_away;
}

#include "render/stream/vlx-visible-region-private.h"

#include "model/shapes/vlx-shape-data-private.h"

#define MOST_PLANES 48
#define PIXEL_MARGIN 1 /* for rays that are jittered */

/* Each plane keeps the points where normal · p + offset ≥ 0, with a normal of length 1. */
typedef struct {
  VlxVec3 normals[MOST_PLANES];
  double offsets[MOST_PLANES];
  guint count;
  double tolerance; /* mm */
} Planes;

/* @to_own takes the world to the coordinates of the plane. Planes out of sight are left out. */
static void
add_plane(Planes *self, const VlxAffine *to_own, VlxVec3 normal, double offset)
{
  offset += vlx_vec3_dot(normal, vlx_affine_column(to_own, 3));
  normal = vlx_affine_transposed(to_own, normal);
  offset /= vlx_vec3_length(normal);
  if (self->count == MOST_PLANES || !(fabs(offset) < 1e20))
    return;
  self->normals[self->count] = vlx_vec3_unit(normal);
  self->offsets[self->count++] = offset;
}

static void
add_box(Planes *self, const VlxAffine *to_own, VlxVec3 low, VlxVec3 high)
{
  for (int a = 0; a < 3; a++) {
    VlxVec3 axis = {{a == 0, a == 1, a == 2}};
    add_plane(self, to_own, axis, -low.v[a]);
    add_plane(self, to_own, vlx_vec3_scale(axis, -1), high.v[a]);
  }
}

static void
add_clip(Planes *self, const VlxClipData *clip)
{
  VlxAffine to_world = vlx_placement_matrix(&clip->placement), to_own;
  double sign = clip->invert ? -1 : 1, radius = clip->radius;
  VlxVec3 half =
      vlx_vec3(radius, radius, clip->shape == VLX_CLIP_SHAPE_SPHERE ? radius : clip->height / 2);

  if (!vlx_affine_invert(&to_world, &to_own))
    return;
  if (clip->shape == VLX_CLIP_SHAPE_BOX)
    half = vlx_vec3_scale(clip->size, 0.5);
  if (clip->shape == VLX_CLIP_SHAPE_PLANE)
    add_plane(self, &to_own,
              vlx_vec3_scale(vlx_vec3(clip->plane[0], clip->plane[1], clip->plane[2]), sign),
              sign * clip->plane[3]);
  else if (!clip->invert && clip->shape == VLX_CLIP_SHAPE_MESH)
    add_box(self, &to_own, clip->mesh->low, clip->mesh->high);
  else if (!clip->invert)
    add_box(self, &to_own, vlx_vec3_scale(half, -1), half);
}

/* Adds what the other planes keep of the line in which planes @i and @j meet. */
static void
add_edge(const Planes *self, guint i, guint j, GArray *edges)
{
  VlxVec3 along = vlx_vec3_cross(self->normals[i], self->normals[j]);
  double squared = vlx_vec3_dot(along, along), from = -INFINITY, to = INFINITY;

  if (squared < 1e-14)
    return;

  VlxVec3 point = vlx_vec3_along(
      vlx_vec3_scale(vlx_vec3_cross(self->normals[j], along), -self->offsets[i] / squared),
      vlx_vec3_cross(along, self->normals[i]), -self->offsets[j] / squared);
  along = vlx_vec3_unit(along);
  for (guint k = 0; k < self->count && from <= to; k++) {
    double rate = vlx_vec3_dot(self->normals[k], along);
    double room = vlx_vec3_dot(self->normals[k], point) + self->offsets[k] + self->tolerance;
    if (k == i || k == j)
      continue;
    if (rate > 1e-12)
      from = fmax(from, -room / rate);
    else if (rate < -1e-12)
      to = fmin(to, -room / rate);
    else if (room < 0)
      return;
  }

  VlxRegionEdge edge = {{vlx_vec3_along(point, along, from), vlx_vec3_along(point, along, to)}};
  if (from <= to && isfinite(to - from))
    g_array_append_val(edges, edge);
}

void
vlx_visible_region_add(GArray *edges, const VlxVoxels *grid, const VlxShapes *clips,
                       const VlxRays *rays)
{
  Planes planes = {.tolerance = 1e-3 * vlx_affine_spacing(&grid->matrix, 0)};
  VlxAffine to_voxels = VLX_AFFINE_IDENTITY;

  vlx_affine_invert(&grid->matrix, &to_voxels);
  add_box(&planes, &to_voxels, vlx_vec3(-0.5, -0.5, -0.5),
          vlx_vec3(grid->size[0] - 0.5, grid->size[1] - 0.5, grid->size[2] - 0.5));
  if (rays != NULL) {
    VlxAffine projection = vlx_rays_projection(rays);
    double frustum[6][4];
    vlx_rays_frustum(rays, PIXEL_MARGIN, frustum);
    for (int i = 0; i < 6; i++)
      add_plane(&planes, &projection, vlx_vec3(frustum[i][0], frustum[i][1], frustum[i][2]),
                frustum[i][3]);
  }
  for (guint i = 0; clips != NULL && i < clips->clips->len; i++)
    add_clip(&planes, &g_array_index(clips->clips, VlxClipData, i));

  for (guint i = 0; i < planes.count; i++)
    for (guint j = 0; j < i; j++)
      add_edge(&planes, i, j, edges);
}

static double
depth_of(const VlxRays *rays, VlxVec3 point)
{
  return vlx_vec3_dot(vlx_vec3_sub(vlx_affine_column(&rays->origin, 3), point), rays->back);
}

/* Every corner of a slab of the polyhedron lies on one of its edges. */
VlxBounds
vlx_visible_region_bounds(const GArray *edges, const VlxRays *rays, VlxDepths depths,
                          const VlxAffine *to_voxels)
{
  VlxBounds bounds = VLX_NO_BOUNDS;

  for (guint i = 0; i < edges->len; i++) {
    const VlxVec3 *ends = g_array_index(edges, VlxRegionEdge, i).ends;
    double first = depth_of(rays, ends[0]), last = depth_of(rays, ends[1]);
    if (MAX(first, last) < depths.near || MIN(first, last) > depths.far)
      continue;
    for (int end = 0; end < 2; end++) {
      double depth = end == 0 ? first : last, kept = CLAMP(depth, depths.near, depths.far);
      VlxVec3 point = kept == depth
                          ? ends[end]
                          : vlx_vec3_mix(ends[0], ends[1], (kept - first) / (last - first));
      vlx_bounds_add(&bounds, vlx_affine_point(to_voxels, point));
    }
  }
  return bounds;
}

void
vlx_visible_region_span(const GArray *edges, const VlxRays *rays, VlxDepths *depths)
{
  for (guint i = 0; i < 2 * edges->len; i++) {
    double depth = depth_of(rays, g_array_index(edges, VlxRegionEdge, i / 2).ends[i % 2]);
    depths->near = fmin(depths->near, depth);
    depths->far = fmax(depths->far, depth);
  }
}

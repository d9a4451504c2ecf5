/* The triangles that are drawn of a mesh, and what lighting and lines work out from them. */
#pragma once

#include "geometry/vlx-vector-private.h"
#include "model/shapes/vlx-mesh-private.h"

/* A whole mesh, or a simpler one over some of its vertices. It owns nothing. */
typedef struct {
  guint32 n_vertices, n_faces;
  float (*positions)[3];
  guint32 (*faces)[3];
  const guint32 *originals; /* each vertex's index in the whole mesh; NULL if it is that */
} VlxMeshView;

static inline VlxMeshView
vlx_mesh_view(const VlxMesh *mesh)
{
  return (VlxMeshView){mesh->n_vertices, mesh->n_faces, mesh->positions, mesh->faces};
}

static inline guint32
vlx_mesh_view_original(const VlxMeshView *self, guint32 vertex)
{
  return self->originals != NULL ? self->originals[vertex] : vertex;
}

static inline VlxVec3
vlx_mesh_view_normal(const VlxMeshView *self, guint32 face)
{
  const guint32 *v = self->faces[face];
  return vlx_triangle_normal(self->positions[v[0]], self->positions[v[1]], self->positions[v[2]]);
}

/* Lists the corners of vertex v from sorted[first[v]] up to sorted[first[v + 1]]. @first has room
 * for two more than there are vertices. */
void vlx_mesh_view_sort_corners(const VlxMeshView *self, guint32 *first, guint32 *sorted);

/* Each vertex has one unit normal for each smooth patch that meets there, on either side of it.
 * An atomic GRcBox. */
typedef struct {
  float (*normals)[3];
  guint32 first[]; /* for each vertex, and one more */
} VlxNormals;

VlxNormals *vlx_mesh_get_normals(VlxMesh *mesh, GError **error);

/* The one that suits a face whose normal is @face, turned to that side. */
static inline VlxVec3
vlx_normals_choose(const VlxNormals *self, guint32 vertex, VlxVec3 face)
{
  VlxVec3 best = {{0, 0, 0}};
  double agreement = 0;

  if (G_LIKELY(self->first[vertex + 1] - self->first[vertex] == 1)) {
    best = vlx_vec3_from_floats(self->normals[self->first[vertex]]);
    return vlx_vec3_scale(best, copysign(1, vlx_vec3_dot(best, face)));
  }

  for (guint32 i = self->first[vertex]; i < self->first[vertex + 1]; i++) {
    VlxVec3 normal = vlx_vec3_from_floats(self->normals[i]);
    double dot = vlx_vec3_dot(normal, face);
    if (fabs(dot) >= fabs(agreement)) {
      best = normal;
      agreement = dot;
    }
  }
  return vlx_vec3_scale(best, copysign(1, agreement));
}

typedef struct {
  guint32 ends[2];
  /* The third vertex of the face on each side: VLX_NO_INDEX if there is no face, and ends[0] if it
   * has no area. */
  guint32 wings[2];
} VlxEdge;

/* An atomic GRcBox. */
typedef struct {
  gsize count;
  VlxEdge edges[];
} VlxEdges;

VlxEdges *vlx_edges_new(const VlxMeshView *view, GError **error);
VlxEdges *vlx_mesh_get_edges(VlxMesh *mesh, GError **error);

/* Where a mesh is seen from, in its own coordinates: from p the eye lies along place − w·p. */
typedef struct {
  VlxVec3 place;
  double w; /* 0 for parallel rays, else 1 */
} VlxEye;

static inline VlxVec3
vlx_eye_direction(const VlxEye *self, VlxVec3 p)
{
  return vlx_vec3_along(self->place, p, -self->w);
}

/* Whether (N₁·V)(N₂·V) ≤ 0, or the edge is a boundary. That is so when both faces lie on one side
 * of the plane through the edge and the eye, which holds however they are wound. */
static inline gboolean
vlx_edge_is_outline(const VlxEdge *edge, float (*positions)[3], const VlxEye *eye)
{
  if (edge->wings[0] == edge->ends[0] || edge->wings[1] == edge->ends[0])
    return FALSE;
  if (edge->wings[1] == VLX_NO_INDEX)
    return TRUE;

  VlxVec3 start = vlx_vec3_from_floats(positions[edge->ends[0]]);
  VlxVec3 along = vlx_vec3_sub(vlx_vec3_from_floats(positions[edge->ends[1]]), start);
  VlxVec3 across = vlx_vec3_cross(along, vlx_eye_direction(eye, start));
  double sides = 1;
  for (int i = 0; i < 2; i++)
    sides *=
        vlx_vec3_dot(across, vlx_vec3_sub(vlx_vec3_from_floats(positions[edge->wings[i]]), start));
  return sides >= 0;
}

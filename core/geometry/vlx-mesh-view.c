#include "geometry/vlx-mesh-view-private.h"

#include "base/vlx-memory-private.h"

#define CREASE_COSINE 0.766 /* 40° */
#define MAX_PATCHES 32      /* at one vertex */

void
vlx_mesh_view_sort_corners(const VlxMeshView *self, guint32 *first, guint32 *sorted)
{
  const guint32 *corners = self->faces[0];

  memset(first, 0, ((gsize)self->n_vertices + 2) * sizeof *first);
  for (guint32 i = 0; i < 3 * self->n_faces; i++)
    first[corners[i] + 2]++;
  for (guint32 v = 2; v < self->n_vertices + 2; v++)
    first[v] += first[v - 1];
  for (guint32 i = 0; i < 3 * self->n_faces; i++)
    sorted[first[corners[i] + 1]++] = i;
}

/* Whether a face's normal is more than the rounding of its corners. */
static gboolean
has_area(const VlxMeshView *view, guint32 face, VlxVec3 normal)
{
  double longest = 0, reach = 0;

  for (int k = 0; k < 3; k++) {
    VlxVec3 p = vlx_vec3_from_floats(view->positions[view->faces[face][k]]);
    VlxVec3 side =
        vlx_vec3_sub(vlx_vec3_from_floats(view->positions[view->faces[face][(k + 1) % 3]]), p);
    longest = MAX(longest, vlx_vec3_dot(side, side));
    reach = MAX(reach, vlx_vec3_dot(p, p));
  }
  return vlx_vec3_dot(normal, normal) > longest * reach * FLT_EPSILON * FLT_EPSILON;
}

static double
corner_angle(const VlxMeshView *view, guint32 corner, double twice_area)
{
  const guint32 *corners = view->faces[0];
  VlxVec3 p = vlx_vec3_from_floats(view->positions[corners[corner]]);
  VlxVec3 a = vlx_vec3_from_floats(view->positions[corners[vlx_corner_next(corner)]]);
  VlxVec3 b = vlx_vec3_from_floats(view->positions[corners[vlx_corner_previous(corner)]]);

  return atan2f(twice_area, vlx_vec3_dot(vlx_vec3_sub(a, p), vlx_vec3_sub(b, p)));
}

/* Appends the normals of the vertex that has these corners. Faces count by their angle there, so
 * that it does not matter how a polygon was cut into triangles. */
static void
add_patches(const VlxMeshView *view, const guint32 *corners, guint32 count, double crease,
            VlxVector *normals)
{
  VlxVec3 sums[MAX_PATCHES];
  guint n_patches = 0;

  for (guint32 i = 0; i < count; i++) {
    VlxVec3 normal = vlx_mesh_view_normal(view, corners[i] / 3);
    if (!has_area(view, corners[i] / 3, normal))
      continue;

    double length = vlx_vec3_length(normal), best = 0;
    guint patch = 0;
    for (guint k = 0; k < n_patches; k++) {
      double cosine = vlx_vec3_dot(vlx_vec3_unit(sums[k]), normal) / length;
      if (fabs(cosine) > fabs(best)) {
        best = cosine;
        patch = k;
      }
    }
    if (n_patches == 0 || (fabs(best) < crease && n_patches < MAX_PATCHES)) {
      patch = n_patches++;
      sums[patch] = vlx_vec3(0, 0, 0);
    }
    double weight = corner_angle(view, corners[i], length) / length;
    sums[patch] = vlx_vec3_along(sums[patch], normal, best < 0 && crease > 0 ? -weight : weight);
  }

  for (guint k = 0; k < n_patches; k++) {
    VlxVec3 unit = vlx_vec3_unit(sums[k]);
    VLX_VECTOR_TRY_ADD(normals, ((float[]){unit.x, unit.y, unit.z}));
  }
}

VlxNormals *
vlx_mesh_get_normals(VlxMesh *mesh, GError **error)
{
  VlxNormals *self = vlx_mesh_get_derived(mesh, VLX_MESH_NORMALS);
  if (self != NULL)
    return self;

  VlxMeshView view = vlx_mesh_view(mesh);
  guint32 n = mesh->n_vertices, n_corners = 3 * mesh->n_faces;
  g_autofree guint32 *first = vlx_try_alloc((gsize)n + 2 + n_corners, sizeof *first, error);
  if (first == NULL)
    return NULL;

  guint32 *by_vertex = first + n + 2;
  vlx_mesh_view_sort_corners(&view, first, by_vertex);

  /* From here on @first counts normals instead. */
  VlxVector normals = {0};
  for (guint32 v = 0; v < n; v++) {
    guint32 start = first[v];
    first[v] = normals.length;
    add_patches(&view, by_vertex + start, first[v + 1] - start, mesh->uncreased ? 0 : CREASE_COSINE,
                &normals);
  }
  first[n] = normals.length;

  gsize index_size = ((gsize)n + 1) * sizeof *first, size = normals.length * sizeof(float[3]);
  g_autofree gpointer found = normals.data;
  if (normals.starved) {
    vlx_out_of_memory(2 * size, error);
    return NULL;
  }
  if (!vlx_check_allocation(index_size + size, 1, error))
    return NULL;
  self = g_atomic_rc_box_alloc(sizeof *self + index_size + size);
  memcpy(self->first, first, index_size);
  self->normals = (gpointer)(self->first + n + 1);
  if (size > 0)
    memcpy(self->first + n + 1, found, size);
  vlx_mesh_set_derived(mesh, VLX_MESH_NORMALS, self);
  return self;
}

typedef struct {
  const VlxMeshView *view;
  guint8 *flat; /* for each face, whether it has no area */
  VlxVector edges;
} EdgeList;

/* Of more than two faces, each is paired with the next. */
static void
add_edge(const guint32 *sides, guint32 n_sides, gpointer data)
{
  EdgeList *list = data;
  const guint32 *corners = list->view->faces[0];

  for (guint32 i = 0; i < MAX(n_sides - 1, 1); i++) {
    VlxEdge edge = {{corners[sides[0]], corners[vlx_corner_next(sides[0])]}, {0, VLX_NO_INDEX}};
    for (guint32 k = 0; k < MIN(n_sides, 2); k++)
      edge.wings[k] =
          list->flat[sides[i + k] / 3] ? edge.ends[0] : corners[vlx_corner_previous(sides[i + k])];
    *VLX_VECTOR_ADD(&list->edges, VlxEdge) = edge;
  }
}

VlxEdges *
vlx_edges_new(const VlxMeshView *view, GError **error)
{
  if (!vlx_check_allocation(view->n_faces, 6 * sizeof(VlxEdge), error))
    return NULL;

  g_autofree guint8 *flat = g_malloc(view->n_faces + 1);
  for (guint32 i = 0; i < view->n_faces; i++)
    flat[i] = !has_area(view, i, vlx_mesh_view_normal(view, i));

  EdgeList list = {view, flat};
  VlxEdges *self = NULL;
  vlx_vector_reserve(&list.edges, (gsize)view->n_faces * 3 / 2, sizeof(VlxEdge));
  if (vlx_foreach_edge(view->faces[0], view->n_faces, view->n_vertices, add_edge, &list, error)) {
    self = g_atomic_rc_box_alloc(sizeof *self + list.edges.length * sizeof(VlxEdge));
    self->count = list.edges.length;
    memcpy(self->edges, list.edges.data, self->count * sizeof(VlxEdge));
  }
  vlx_vector_clear(&list.edges);
  return self;
}

VlxEdges *
vlx_mesh_get_edges(VlxMesh *mesh, GError **error)
{
  VlxEdges *self = vlx_mesh_get_derived(mesh, VLX_MESH_EDGES);
  VlxMeshView view = vlx_mesh_view(mesh);

  if (self == NULL) {
    self = vlx_edges_new(&view, error);
    if (self != NULL)
      vlx_mesh_set_derived(mesh, VLX_MESH_EDGES, self);
  }
  return self;
}

/* Marching cubes (Lorensen and Cline) for a mask. The table of cases is derived from one rule for a
 * cube's faces: two inside corners on a diagonal are joined. Neighbouring cubes so agree on the
 * face between them, which closes the mesh, and thin slanted parts stay in one piece.
 *
 * Bits 0, 1 and 2 of a corner's number are its x, y and z. An edge is 3 × its lower corner + its
 * axis. */
#include "geometry/segments/vlx-shell-private.h"

#include "base/vlx-memory-private.h"

#define N_EDGES 24 /* of which 12 exist */
#define NO_EDGE N_EDGES
#define MAX_TRIANGLES 10

typedef struct {
  guint8 n_triangles;
  guint8 edges[MAX_TRIANGLES][3];
} Case;

static Case cases[256];

static guint
edge_between(guint a, guint b)
{
  return 3 * (a & b) + ((a ^ b) >> 1);
}

/* A bit for each of the two faces of the cube that an edge lies in. */
static guint
faces_of(guint edge)
{
  guint corner = edge / 3, bits = 0;

  for (guint axis = 0; axis < 3; axis++)
    if (axis != edge % 3)
      bits |= 1U << (2 * axis + (corner >> axis & 1));
  return bits;
}

/* On each face, the outline cuts off each run of outside corners. @next gets, for the edge where
 * such a cut starts, the edge where it ends. */
static void
trace_faces(guint inside, guint8 next[N_EDGES])
{
  memset(next, NO_EDGE, N_EDGES);
  for (guint face = 0; face < 6; face++) {
    guint axis = face / 2, far = face % 2, base = far << axis;
    guint u = 1U << (axis + 2 - far) % 3, v = 1U << (axis + 1 + far) % 3;
    const guint ring[4] = {base, base | u, base | u | v, base | v}; /* anticlockwise from outside */

    for (guint i = 0; i < 4; i++) {
      if (!(inside >> ring[i] & 1) || inside >> ring[(i + 1) % 4] & 1)
        continue;
      guint last = i + 1;
      while (!(inside >> ring[(last + 1) % 4] & 1))
        last++;
      next[edge_between(ring[last % 4], ring[(last + 1) % 4])] =
          edge_between(ring[i], ring[(i + 1) % 4]);
    }
  }
}

/* A diagonal that lay in a face of the cube could be the neighbour's too. */
static gboolean
is_good_apex(const guint8 *loop, guint count, guint apex)
{
  for (guint i = 2; i + 1 < count; i++)
    if (faces_of(loop[apex]) & faces_of(loop[(apex + i) % count]))
      return FALSE;
  return TRUE;
}

static void
add_fan(Case *self, const guint8 *loop, guint count)
{
  guint apex = 0;

  while (apex + 1 < count && !is_good_apex(loop, count, apex))
    apex++;
  for (guint i = 1; i + 1 < count; i++)
    memcpy(self->edges[self->n_triangles++],
           (guint8[]){loop[apex], loop[(apex + i) % count], loop[(apex + i + 1) % count]}, 3);
}

static gpointer
derive_cases(gpointer unused)
{
  for (guint inside = 0; inside < G_N_ELEMENTS(cases); inside++) {
    guint8 next[N_EDGES], loop[12];

    trace_faces(inside, next);
    for (guint first = 0; first < N_EDGES; first++) {
      guint count = 0;
      for (guint edge = first; next[edge] != NO_EDGE; next[loop[count++]] = NO_EDGE)
        edge = next[loop[count] = edge];
      add_fan(&cases[inside], loop, count);
    }
  }
  return NULL;
}

/* Of the cube whose lowest corner is @voxel. */
static inline const Case *
find_case(const guint8 *voxel, gsize row, gsize slice)
{
  const guint8 *above = voxel + slice;

  return &cases[voxel[0] | voxel[1] << 1 | voxel[row] << 2 | voxel[row + 1] << 3 | above[0] << 4 |
                above[1] << 5 | above[row] << 6 | above[row + 1] << 7];
}

/* Of the cubes between slices @z and @z + 1. */
static void
count_slab(const VlxMask *mask, gsize z, guint64 *n_vertices, guint64 *n_faces)
{
  const gsize row = mask->size[0], slice = row * mask->size[1];

  for (gsize y = 0; y + 1 < mask->size[1]; y++)
    for (gsize x = 0; x + 1 < row; x++) {
      const guint8 *voxel = mask->data + z * slice + y * row + x;
      *n_vertices += (voxel[0] ^ voxel[1]) + (voxel[0] ^ voxel[row]) + (voxel[0] ^ voxel[slice]);
      *n_faces += find_case(voxel, row, slice)->n_triangles;
    }
}

/* @numbers has the vertices of two slices: for each voxel and axis, 1 + the number of the vertex on
 * that edge. Those that are left from earlier slabs are at most @stale. */
static void
fill_slab(VlxMesh *mesh, const VlxMask *mask, gsize z, guint32 *numbers, const guint32 stale[2])
{
  const gsize row = mask->size[0], slice = row * mask->size[1];

  for (gsize y = 0; y + 1 < mask->size[1]; y++)
    for (gsize x = 0; x + 1 < row; x++) {
      const Case *found = find_case(mask->data + z * slice + y * row + x, row, slice);

      for (guint i = 0; i < 3U * found->n_triangles; i++) {
        guint edge = found->edges[i / 3][i % 3], corner = edge / 3, axis = edge % 3;
        const gsize at[3] = {x + (corner & 1), y + (corner >> 1 & 1), z + (corner >> 2)};
        guint32 *number = &numbers[3 * (at[2] % 2 * slice + at[1] * row + at[0]) + axis];

        if (*number <= stale[at[2] % 2]) {
          for (guint k = 0; k < 3; k++)
            mesh->positions[mesh->n_vertices][k] = at[k] + (k == axis ? 0.5F : 0);
          *number = ++mesh->n_vertices;
        }
        mesh->faces[mesh->n_faces + i / 3][i % 3] = *number - 1;
      }
      mesh->n_faces += found->n_triangles;
    }
}

VlxMesh *
vlx_shell_extract(const VlxMask *mask, GCancellable *cancellable, GError **error)
{
  static GOnce once = G_ONCE_INIT;
  guint64 n_vertices = 0, n_faces = 0;
  guint32 stale[2] = {0, 0};

  g_once(&once, derive_cases, NULL);
  for (gsize z = 0; z + 1 < mask->size[2] && !g_cancellable_is_cancelled(cancellable); z++)
    count_slab(mask, z, &n_vertices, &n_faces);

  g_autoptr(VlxMesh) mesh = vlx_mesh_new_sized(n_vertices, n_faces, FALSE, error);
  g_autofree guint32 *numbers =
      mesh != NULL ? vlx_try_alloc(mask->size[0] * mask->size[1], 6 * sizeof *numbers, error)
                   : NULL;
  if (numbers == NULL)
    return NULL;
  mesh->n_vertices = mesh->n_faces = 0;
  for (gsize z = 0; z + 1 < mask->size[2] && !g_cancellable_is_cancelled(cancellable); z++) {
    stale[(z + 1) % 2] = mesh->n_vertices;
    fill_slab(mesh, mask, z, numbers, stale);
  }
  return g_cancellable_set_error_if_cancelled(cancellable, error) ? NULL : g_steal_pointer(&mesh);
}

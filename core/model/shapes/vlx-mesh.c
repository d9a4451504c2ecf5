#include "model/shapes/vlx-mesh-private.h"

#include "base/vlx-error-private.h"
#include "base/vlx-memory-private.h"
#include "base/vlx-parallel-private.h"
#include "model/vlx-provenance-private.h"

#include <glib/gi18n-lib.h>

#define MAX_COORDINATE 1e15 /* mm; products of two must fit a float */

/* A buffer's numbers as rows: its elements, or its lines if it has one component. */
typedef struct {
  VlxVoxels voxels;
  guint64 count;
  guint width;
} Rows;

static void
rows_clear(Rows *self)
{
  vlx_voxels_clear(&self->voxels);
}
G_DEFINE_AUTO_CLEANUP_CLEAR_FUNC(Rows, rows_clear)

static void
rows_init(Rows *self, VlxBuffer *buffer)
{
  vlx_buffer_snapshot(buffer, &self->voxels);
  if (self->voxels.storage == NULL)
    return;
  self->width = self->voxels.components > 1 ? self->voxels.components : self->voxels.size[0];
  self->count = vlx_voxels_count(&self->voxels) * self->voxels.components / self->width;
}

static double
rows_get(const Rows *self, gsize row, guint column)
{
  const VlxVoxels *v = &self->voxels;
  return vlx_element_get(v->type, v->data, row * self->width + column) * v->scale + v->offset;
}

static void
mesh_clear(gpointer data)
{
  VlxMesh *self = data;

  g_free(self->positions);
  g_free(self->faces);
  g_free(self->colors);
  g_free(self->levels);
  vlx_provenance_unref(self->provenance);
  for (int i = 0; i < VLX_MESH_N_DERIVED; i++)
    g_clear_pointer(&self->derived[i], g_atomic_rc_box_release);
  pthread_mutex_destroy(&self->lock);
}

VlxMesh *
vlx_mesh_ref(VlxMesh *self)
{
  return g_atomic_rc_box_acquire(self);
}

void
vlx_mesh_unref(VlxMesh *self)
{
  g_atomic_rc_box_release_full(self, mesh_clear);
}

VlxMesh *
vlx_mesh_new_sized(guint64 n_vertices, guint64 n_faces, gboolean colors, GError **error)
{
  if (n_faces > VLX_MAX_TRIANGLES || n_vertices > 3ULL * VLX_MAX_TRIANGLES) {
    g_set_error_literal(error, VLX_ERROR, VLX_ERROR_TOO_LARGE,
                        _("A mesh may have at most 100 million triangles"));
    return NULL;
  }

  g_autoptr(VlxMesh) self = g_atomic_rc_box_new0(VlxMesh);
  pthread_mutex_init(&self->lock, NULL);
  self->serial = vlx_next_serial();
  self->n_vertices = n_vertices;
  self->n_faces = n_faces;
  self->positions = vlx_try_alloc(n_vertices + 1, sizeof *self->positions, error);
  if (self->positions == NULL)
    return NULL;
  self->faces = vlx_try_alloc(n_faces + 1, sizeof *self->faces, error);
  if (self->faces == NULL)
    return NULL;
  if (colors)
    self->colors = vlx_try_alloc(n_vertices + 1, sizeof *self->colors, error);
  return self->colors != NULL || !colors ? g_steal_pointer(&self) : NULL;
}

void
vlx_mesh_measure(VlxMesh *self)
{
  self->low = self->high = vlx_vec3_from_floats(self->positions[0]);
  for (guint32 i = 0; i < self->n_vertices; i++) {
    for (int axis = 0; axis < 3; axis++) {
      self->low.v[axis] = MIN(self->low.v[axis], self->positions[i][axis]);
      self->high.v[axis] = MAX(self->high.v[axis], self->positions[i][axis]);
    }
    self->translucent |= self->colors != NULL && self->colors[i][3] < 255;
  }
}

static gboolean
copy_positions(VlxMesh *self, Rows *rows, GError **error)
{
  vlx_voxels_lock(&rows->voxels, NULL);
  for (guint32 i = 0; i < self->n_vertices; i++)
    for (int axis = 0; axis < 3; axis++) {
      double value = rows_get(rows, i, axis);
      if (!(fabs(value) <= MAX_COORDINATE))
        return vlx_fail(error, INVALID,
                        _("Vertex %u has a coordinate that is NaN, infinite or too large: %g"), i,
                        value);
      self->positions[i][axis] = value == 0 ? 0 : value; /* −0 must weld with 0 */
    }
  vlx_voxels_unlock(&rows->voxels);
  return TRUE;
}

static gboolean
copy_faces(VlxMesh *self, Rows *rows, GError **error)
{
  vlx_voxels_lock(&rows->voxels, NULL);
  for (guint32 i = 0; i < self->n_faces; i++)
    for (int k = 0; k < 3; k++) {
      double index = rows_get(rows, i, k);
      if (!(index >= 0 && index < self->n_vertices) || index != (guint32)index)
        return vlx_fail(
            error, INVALID,
            _("Face %u has the index %.10g, which is out of range: there are %u vertices, "
              "numbered from 0"),
            i, index, self->n_vertices);
      self->faces[i][k] = index;
    }
  vlx_voxels_unlock(&rows->voxels);
  return TRUE;
}

static void
copy_colors(VlxMesh *self, Rows *rows)
{
  VlxElementType type = rows->voxels.type;
  double full = type == VLX_ELEMENT_TYPE_FLOAT32  ? 1
                : type == VLX_ELEMENT_TYPE_UINT16 ? 65535
                                                  : 255;

  vlx_voxels_lock(&rows->voxels, NULL);
  for (guint32 i = 0; i < self->n_vertices; i++)
    for (guint c = 0; c < 4; c++)
      self->colors[i][c] =
          c < rows->width ? lrint(255 * fmin(fmax(rows_get(rows, i, c) / full, 0), 1)) : 255;
  vlx_voxels_unlock(&rows->voxels);
}

/* The first vertex with the place and colour of @vertex. @table holds indices plus 1. */
static guint32
find_equal(const VlxMesh *self, guint32 vertex, guint32 *table, gsize mask)
{
  guint32 bits[3];
  guint64 hash = 0;

  memcpy(bits, self->positions[vertex], sizeof bits);
  for (int axis = 0; axis < 3; axis++) {
    hash = (hash + bits[axis]) * 0x9E3779B97F4A7C15U;
    hash ^= hash >> 32;
  }
  for (gsize slot = hash & mask;; slot = (slot + 1) & mask) {
    if (table[slot] == 0)
      table[slot] = vertex + 1;

    guint32 other = table[slot] - 1;
    const float *a = self->positions[vertex], *b = self->positions[other];
    if (a[0] == b[0] && a[1] == b[1] && a[2] == b[2] &&
        (self->colors == NULL || memcmp(self->colors[vertex], self->colors[other], 4) == 0))
      return other;
  }
}

static void
drop_unused_vertices(VlxMesh *self, guint32 *map)
{
  guint32 *corners = self->faces[0], kept = 0;

  memset(map, 0, self->n_vertices * sizeof *map);
  for (guint32 i = 0; i < 3 * self->n_faces; i++)
    map[corners[i]] = TRUE;
  for (guint32 i = 0; i < self->n_vertices; i++) {
    if (!map[i])
      continue;
    memmove(self->positions[kept], self->positions[i], sizeof *self->positions);
    if (self->colors != NULL)
      memmove(self->colors[kept], self->colors[i], sizeof *self->colors);
    map[i] = kept++;
  }
  for (guint32 i = 0; i < 3 * self->n_faces; i++)
    corners[i] = map[corners[i]];
  self->n_vertices = kept;
}

gboolean
vlx_mesh_weld(VlxMesh *self, GError **error)
{
  gsize slots = (gsize)2 << g_bit_storage(self->n_vertices);
  g_autofree guint32 *table = vlx_try_alloc(slots + self->n_vertices, sizeof *table, error);
  if (table == NULL)
    return FALSE;

  guint32 *map = table + slots, kept = 0;
  for (guint32 i = 0; i < self->n_vertices; i++)
    map[i] = find_equal(self, i, table, slots - 1);
  for (guint32 i = 0; i < self->n_faces; i++) {
    guint32 face[] = {map[self->faces[i][0]], map[self->faces[i][1]], map[self->faces[i][2]]};
    if (face[0] != face[1] && face[1] != face[2] && face[2] != face[0])
      memcpy(self->faces[kept++], face, sizeof face);
  }
  self->n_faces = kept;
  drop_unused_vertices(self, map);
  return TRUE;
}

gboolean
vlx_mesh_transform(VlxMesh *self, const VlxAffine *matrix, GError **error)
{
  VlxVec3 face = vlx_vec3_cross(vlx_affine_column(matrix, 0), vlx_affine_column(matrix, 1));
  gboolean mirrors = vlx_vec3_dot(face, vlx_affine_column(matrix, 2)) < 0;

  for (guint32 i = 0; i < self->n_vertices; i++) {
    VlxVec3 moved = vlx_affine_point(matrix, vlx_vec3_from_floats(self->positions[i]));
    if (!(vlx_vec3_length(moved) <= MAX_COORDINATE))
      return vlx_fail(error, INVALID, _("The mesh would lie too far from the origin"));
    for (int axis = 0; axis < 3; axis++)
      self->positions[i][axis] = (float)moved.v[axis] + 0.0F; /* −0 must weld with 0 */
  }
  for (guint32 i = 0; mirrors && i < self->n_faces; i++) {
    guint32 second = self->faces[i][1];
    self->faces[i][1] = self->faces[i][2];
    self->faces[i][2] = second;
  }
  return TRUE;
}

static VlxMesh *
copy_buffers(VlxBuffer *vertices, VlxBuffer *faces, VlxBuffer *colors, GError **error)
{
  g_auto(Rows) points = {0};
  g_auto(Rows) triangles = {0};
  g_auto(Rows) paint = {0};

  rows_init(&points, vertices);
  rows_init(&triangles, faces);
  rows_init(&paint, colors);
  if (points.width != 3 || triangles.width != 3) {
    g_set_error(error, VLX_ERROR, VLX_ERROR_INVALID,
                _("A mesh needs 3 numbers for each vertex and 3 for each face, not %u and %u"),
                points.width, triangles.width);
    return NULL;
  }
  if (paint.count > 0 && (paint.count != points.count || paint.width < 3 || paint.width > 4)) {
    g_set_error(error, VLX_ERROR, VLX_ERROR_INVALID,
                _("A mesh's colours need 3 or 4 components for each of its %zu vertices"),
                (gsize)points.count);
    return NULL;
  }

  g_autoptr(VlxMesh) self =
      vlx_mesh_new_sized(points.count, triangles.count, paint.count > 0, error);
  if (self == NULL || !copy_positions(self, &points, error) || !copy_faces(self, &triangles, error))
    return NULL;
  if (self->colors != NULL)
    copy_colors(self, &paint);
  return g_steal_pointer(&self);
}

VlxMesh *
vlx_mesh_new(VlxBuffer *vertices, VlxBuffer *faces, VlxBuffer *colors, GError **error)
{
  g_autoptr(VlxMesh) self = copy_buffers(vertices, faces, colors, error);

  if (self == NULL || !vlx_mesh_weld(self, error))
    return NULL;
  vlx_mesh_measure(self);
  return g_steal_pointer(&self);
}

VlxMesh *
vlx_mesh_new_verbatim(VlxBuffer *vertices, VlxBuffer *faces, VlxBuffer *colors, GError **error)
{
  g_autoptr(VlxMesh) self = copy_buffers(vertices, faces, colors, error);

  if (self == NULL)
    return NULL;
  for (guint32 i = 0; i < self->n_faces; i++) {
    const guint32 *face = self->faces[i];
    if (face[0] == face[1] || face[1] == face[2] || face[2] == face[0]) {
      g_set_error(error, VLX_ERROR, VLX_ERROR_INVALID, _("Face %u names a vertex twice"), i);
      return NULL;
    }
  }
  vlx_mesh_measure(self);
  return g_steal_pointer(&self);
}

gpointer
vlx_mesh_get_derived(VlxMesh *self, VlxMeshDerived slot)
{
  pthread_mutex_lock(&self->lock);
  gpointer box = self->derived[slot] != NULL ? g_atomic_rc_box_acquire(self->derived[slot]) : NULL;
  pthread_mutex_unlock(&self->lock);
  return box;
}

void
vlx_mesh_set_derived(VlxMesh *self, VlxMeshDerived slot, gpointer box)
{
  pthread_mutex_lock(&self->lock);
  g_clear_pointer(&self->derived[slot], g_atomic_rc_box_release);
  self->derived[slot] = g_atomic_rc_box_acquire(box);
  pthread_mutex_unlock(&self->lock);
}

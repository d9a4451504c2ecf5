#include "io/mesh/vlx-mesh-draft-private.h"

#include "base/vlx-memory-private.h"
#include "model/shapes/vlx-mesh-private.h"

/* Larger polygons stay fans: cutting ears takes the square of this. */
#define MAX_EAR_CORNERS 1024

void
vlx_mesh_draft_init(VlxMeshDraft *self, GCancellable *cancellable, GError **error)
{
  *self = (VlxMeshDraft){
      .positions = g_array_new(FALSE, FALSE, sizeof(float[3])),
      .colors = g_array_new(FALSE, FALSE, sizeof(guint8[4])),
      .faces = g_array_new(FALSE, FALSE, sizeof(guint32[3])),
      .polygons = g_array_new(FALSE, FALSE, sizeof(guint32[2])),
      .cancellable = cancellable,
      .error = error,
  };
}

void
vlx_mesh_draft_clear(VlxMeshDraft *self)
{
  g_clear_pointer(&self->positions, g_array_unref);
  g_clear_pointer(&self->colors, g_array_unref);
  g_clear_pointer(&self->faces, g_array_unref);
  g_clear_pointer(&self->polygons, g_array_unref);
}

gboolean
vlx_mesh_draft_fail(VlxMeshDraft *self, const char *format, ...)
{
  va_list args;

  va_start(args, format);
  g_autofree char *raw = g_strdup_vprintf(format, args);
  va_end(args);

  g_autofree char *message = g_utf8_make_valid(raw, -1);
  if (self->line > 0)
    g_set_error(self->error, VLX_ERROR, VLX_ERROR_CORRUPT, _("Line %zu: %s"), self->line, message);
  else
    g_set_error_literal(self->error, VLX_ERROR, VLX_ERROR_CORRUPT, message);
  return FALSE;
}

gboolean
vlx_mesh_draft_check_size(VlxMeshDraft *self, guint64 vertices, guint64 triangles)
{
  if (triangles <= VLX_MAX_TRIANGLES && vertices <= 3ULL * VLX_MAX_TRIANGLES)
    return self->polls++ % 4096 != 0 ||
           !g_cancellable_set_error_if_cancelled(self->cancellable, self->error);
  g_set_error_literal(self->error, VLX_ERROR, VLX_ERROR_TOO_LARGE,
                      _("A mesh may have at most 100 million triangles"));
  return FALSE;
}

/* A GArray doubles its memory whenever its bytes pass a power of two, and aborts if it cannot. */
static inline gboolean
append(VlxMeshDraft *self, GArray *array, gconstpointer item, gsize size)
{
  gsize held = array->len * size;

  if (g_bit_storage(held - 1) != g_bit_storage(held + size - 1) &&
      !vlx_check_allocation(held, 2, self->error))
    return FALSE;
  g_array_append_vals(array, item, 1);
  return TRUE;
}

gboolean
vlx_mesh_draft_add_corner(VlxMeshDraft *self, GArray *corners, guint32 vertex)
{
  return append(self, corners, &vertex, sizeof vertex) &&
         vlx_mesh_draft_check_size(self, 0, MAX(corners->len, 2) - 2);
}

/* Vertices that have no colour among others that do are grey. */
static gboolean
pad_colors(VlxMeshDraft *self)
{
  static const guint8 grey[] = {204, 204, 204, 255};

  while (self->colors->len < self->positions->len)
    if (!append(self, self->colors, grey, sizeof grey))
      return FALSE;
  return TRUE;
}

gboolean
vlx_mesh_draft_add_vertex(VlxMeshDraft *self, const double position[3], const double *color)
{
  float point[3];

  for (int axis = 0; axis < 3; axis++) {
    if (!(fabs(position[axis]) <= FLT_MAX))
      return vlx_mesh_draft_fail(self, _("Vertex %u has a coordinate that is NaN or infinite"),
                                 self->positions->len);
    point[axis] = self->lps && axis < 2 ? -position[axis] : position[axis];
  }
  if (color != NULL) {
    guint8 bytes[4];
    for (int c = 0; c < 4; c++)
      bytes[c] = lrint(255 * fmin(fmax(color[c], 0), 1));
    if (!pad_colors(self) || !append(self, self->colors, bytes, sizeof bytes))
      return FALSE;
  }
  return append(self, self->positions, point, sizeof point) &&
         vlx_mesh_draft_check_size(self, self->positions->len, 0);
}

gboolean
vlx_mesh_draft_add_polygon(VlxMeshDraft *self, const guint32 *corners, guint count)
{
  if (count < 3)
    return vlx_mesh_draft_fail(self, _("A face has %u corners, and needs at least 3"), count);
  if (!vlx_mesh_draft_check_size(self, 0, (guint64)self->faces->len + count - 2))
    return FALSE;

  const guint32 polygon[] = {self->faces->len, count};
  if (count > 3 && count <= MAX_EAR_CORNERS &&
      !append(self, self->polygons, polygon, sizeof polygon))
    return FALSE;
  for (guint i = 2; i < count; i++) {
    const guint32 face[] = {corners[0], corners[i - 1], corners[i]};
    if (!append(self, self->faces, face, sizeof face))
      return FALSE;
  }
  return TRUE;
}

gboolean
vlx_mesh_draft_read_point(VlxMeshDraft *self, char **line, double point[3])
{
  for (int axis = 0; axis < 3; axis++) {
    const char *word = vlx_text_next_word(line);
    if (word == NULL)
      return vlx_mesh_draft_fail(self, _("A vertex has %d of its 3 coordinates"), axis);
    if (!vlx_text_parse_double(word, &point[axis]))
      return vlx_mesh_draft_fail(self, _("The vertex coordinate “%.40s” is not a finite number"),
                                 word);
  }
  return TRUE;
}

static double
turn(VlxVec3 normal, const float *a, const float *b, const float *c)
{
  return vlx_vec3_dot(normal, vlx_triangle_normal(a, b, c));
}

static gboolean
is_ear(float (*points)[3], const guint32 *ring, guint count, guint tip, VlxVec3 normal)
{
  guint32 ear[] = {ring[(tip + count - 1) % count], ring[tip], ring[(tip + 1) % count]};
  const float *a = points[ear[0]], *b = points[ear[1]], *c = points[ear[2]];

  if (turn(normal, a, b, c) <= 0)
    return FALSE;
  for (guint i = 0; i < count; i++) {
    const float *p = points[ring[i]];
    if (ring[i] != ear[0] && ring[i] != ear[1] && ring[i] != ear[2] && turn(normal, a, b, p) >= 0 &&
        turn(normal, b, c, p) >= 0 && turn(normal, c, a, p) >= 0)
      return FALSE;
  }
  return TRUE;
}

/* A fan spills out of a concave polygon; such a one is cut up again, ear by ear. */
static void
recut_fan(float (*points)[3], guint32 (*fan)[3], guint count)
{
  guint32 ring[MAX_EAR_CORNERS];
  VlxVec3 normal = {{0, 0, 0}};
  gboolean spills = FALSE;

  ring[0] = fan[0][0];
  ring[1] = fan[0][1];
  for (guint i = 0; i < count - 2; i++) {
    ring[i + 2] = fan[i][2];
    normal = vlx_vec3_add(
        normal, vlx_triangle_normal(points[ring[0]], points[ring[i + 1]], points[ring[i + 2]]));
  }
  for (guint i = 2; i < count; i++)
    spills |= turn(normal, points[ring[0]], points[ring[i - 1]], points[ring[i]]) < 0;

  /* A polygon that crosses itself has no ears; then any corner will do. */
  for (guint tip = 0, tries = 8 * count + 64; spills && count >= 3; count--, fan++) {
    for (tip %= count; count > 3 && tries > 0 && !is_ear(points, ring, count, tip, normal); tries--)
      tip = (tip + 1) % count;
    for (guint k = 0; k < 3; k++)
      (*fan)[k] = ring[(tip + count - 1 + k) % count];
    memmove(ring + tip, ring + tip + 1, (count - tip - 1) * sizeof *ring);
    tip += count - 2;
  }
}

static VlxBuffer *
take_array(GArray *array, VlxElementType type, guint components, GError **error)
{
  gsize length;
  gpointer data = g_array_steal(array, &length);

  return vlx_buffer_new_take(data, type, length, 1, 1, components, error);
}

gboolean
vlx_mesh_draft_finish(VlxMeshDraft *self, VlxBuffer **vertices, VlxBuffer **faces,
                      VlxBuffer **colors)
{
  guint32(*all)[3] = (gpointer)self->faces->data, (*polygons)[2] = (gpointer)self->polygons->data;

  self->line = 0;
  if (self->faces->len == 0)
    return vlx_mesh_draft_fail(self, _("The file holds no triangles"));
  for (guint i = 0; i < self->faces->len; i++)
    for (int k = 0; k < 3; k++)
      if (all[i][k] >= self->positions->len)
        return vlx_mesh_draft_fail(
            self, _("Triangle %u has a vertex index that is out of range: there are %u vertices"),
            i, self->positions->len);
  for (guint i = 0; i < self->polygons->len; i++)
    recut_fan((gpointer)self->positions->data, all + polygons[i][0], polygons[i][1]);

  g_autoptr(VlxBuffer) paint = NULL;
  if (colors != NULL && self->colors->len > 0) {
    paint =
        pad_colors(self) ? take_array(self->colors, VLX_ELEMENT_TYPE_UINT8, 4, self->error) : NULL;
    if (paint == NULL)
      return FALSE;
  }
  g_autoptr(VlxBuffer) points =
      take_array(self->positions, VLX_ELEMENT_TYPE_FLOAT32, 3, self->error);
  *faces = points != NULL ? take_array(self->faces, VLX_ELEMENT_TYPE_UINT32, 3, self->error) : NULL;
  if (*faces == NULL)
    return FALSE;
  *vertices = g_steal_pointer(&points);
  if (colors != NULL)
    *colors = g_steal_pointer(&paint);
  return TRUE;
}

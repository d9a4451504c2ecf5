/* Whether a mesh encloses a space, and which side of each face that space is on. */
#include "model/shapes/vlx-mesh-private.h"

#include "base/vlx-memory-private.h"

#include <glib/gi18n-lib.h>

/* Only so many of a mesh's largest parts are asked whether they hold a cavity. */
#define MAX_HOSTS 256

#define SEAM 1e-6 /* of the mesh's size */

typedef struct {
  const guint32 *corners;
  guint32 *across; /* for each side, the only other one on its edge; may be NULL */
  guint32 open;    /* edges with an odd number of faces */
  guint32 crowded; /* edges with more than two */
  guint32 uneven;  /* edges that the faces do not run along equally often in both directions */
} Survey;

/* Faces that are joined by edges. */
typedef struct {
  guint32 first, end; /* in the order of the walk */
  double volume;      /* six times it; negative if the faces look inward */
  float low[3], high[3];
} Part;

static void
survey_edge(const guint32 *sides, guint32 n_sides, gpointer data)
{
  Survey *self = data;
  guint32 forward = 0;

  for (guint32 i = 0; i < n_sides; i++) {
    forward += self->corners[sides[i]] == self->corners[sides[0]];
    if (self->across != NULL)
      self->across[sides[i]] = n_sides == 2 ? sides[1 - i] : VLX_NO_INDEX;
  }
  self->open += n_sides % 2;
  self->crowded += n_sides > 2;
  self->uneven += 2 * forward != n_sides;
}

static gboolean
survey_mesh(const VlxMesh *mesh, guint32 *across, Survey *survey, GError **error)
{
  *survey = (Survey){mesh->faces[0], across};
  return vlx_foreach_edge(mesh->faces[0], mesh->n_faces, mesh->n_vertices, survey_edge, survey,
                          error);
}

/* Extends @walk by the part that holds its face at @first. @signs is 0 for faces not yet met, and
 * −1 for those that must be flipped to agree with most of their part. */
static Part
walk_part(const VlxMesh *mesh, const guint32 *across, guint32 *walk, guint32 first, gint8 *signs)
{
  const guint32 *corners = mesh->faces[0];
  const float *anchor = mesh->positions[mesh->faces[walk[first]][0]];
  Part part = {
      first, first + 1, 0, {INFINITY, INFINITY, INFINITY}, {-INFINITY, -INFINITY, -INFINITY}};
  gint64 votes = 0;

  signs[walk[first]] = 1;
  for (guint32 i = first; i < part.end; i++) {
    guint32 face = walk[i];
    const float *p[3];

    for (guint32 k = 0; k < 3; k++) {
      guint32 side = 3 * face + k, other = across[side];
      p[k] = mesh->positions[corners[side]];
      for (int axis = 0; axis < 3; axis++) {
        part.low[axis] = MIN(part.low[axis], p[k][axis]);
        part.high[axis] = MAX(part.high[axis], p[k][axis]);
      }
      if (other != VLX_NO_INDEX && signs[other / 3] == 0) {
        signs[other / 3] = corners[other] == corners[side] ? -signs[face] : signs[face];
        walk[part.end++] = other / 3;
      }
    }
    VlxVec3 arm = vlx_vec3_sub(vlx_vec3_from_floats(p[0]), vlx_vec3_from_floats(anchor));
    part.volume += signs[face] * vlx_vec3_dot(arm, vlx_triangle_normal(p[0], p[1], p[2]));
    votes += signs[face];
  }
  if (votes < 0) {
    part.volume = -part.volume;
    for (guint32 i = first; i < part.end; i++)
      signs[walk[i]] *= -1;
  }
  return part;
}

static int
compare_parts(gconstpointer a, gconstpointer b)
{
  double first = fabs(((const Part *)a)->volume), second = fabs(((const Part *)b)->volume);
  return (first < second) - (first > second);
}

static gboolean
holds(const Part *host, const Part *part)
{
  for (int axis = 0; axis < 3; axis++)
    if (part->low[axis] < host->low[axis] || part->high[axis] > host->high[axis])
      return FALSE;
  return TRUE;
}

/* Turns each outermost part outward. What lies within one turns with it, so cavities stay so. */
static void
turn_outward(GArray *parts, const guint32 *walk, gint8 *signs)
{
  g_array_sort(parts, compare_parts);

  const Part *all = (const Part *)parts->data;
  for (guint i = 0; i < parts->len; i++) {
    const Part *leader = &all[i];
    for (guint j = 0; j < MIN(i, MAX_HOSTS) && leader == &all[i]; j++)
      if (holds(&all[j], &all[i]))
        leader = &all[j];
    if (leader->volume < 0)
      for (guint32 k = all[i].first; k < all[i].end; k++)
        signs[walk[k]] *= -1;
  }
}

static void
flip_faces(VlxMesh *self, const gint8 *signs)
{
  for (guint32 i = 0; i < self->n_faces; i++)
    if (signs[i] < 0) {
      guint32 second = self->faces[i][1];
      self->faces[i][1] = self->faces[i][2];
      self->faces[i][2] = second;
    }
}

static gboolean
orient(VlxMesh *self, const Survey *given, GError **error)
{
  g_autofree guint32 *walk = vlx_try_alloc(self->n_faces, sizeof *walk + 1, error);
  if (walk == NULL)
    return FALSE;

  gint8 *signs = (gint8 *)(walk + self->n_faces);
  g_autoptr(GArray) parts = g_array_new(FALSE, FALSE, sizeof(Part));
  for (guint32 face = 0, walked = 0; face < self->n_faces; face++)
    if (signs[face] == 0) {
      walk[walked] = face;
      Part part = walk_part(self, given->across, walk, walked, signs);
      walked = part.end;
      g_array_append_val(parts, part);
    }
  turn_outward(parts, walk, signs);
  flip_faces(self, signs);

  /* Where more than two faces share an edge the parts need not be closed one by one. */
  Survey now;
  if (!survey_mesh(self, NULL, &now, error))
    return FALSE;
  if (now.uneven > 0) {
    flip_faces(self, signs);
    self->odd_rule = given->uneven > 0;
  }
  return TRUE;
}

/* CAD programs leave seams whose two sides differ only by rounding. */
static gboolean
close_seams(VlxMesh *self, GError **error)
{
  VlxVec3 size = vlx_vec3_sub(self->high, self->low);
  double grid = SEAM * fmax(size.x, fmax(size.y, size.z));

  for (guint32 i = 0; i < self->n_vertices; i++)
    for (int axis = 0; axis < 3; axis++)
      self->positions[i][axis] = round(self->positions[i][axis] / grid) * grid + 0.0;
  vlx_mesh_measure(self);
  return vlx_mesh_weld(self, error);
}

VlxMesh *
vlx_mesh_new_solid(VlxBuffer *vertices, VlxBuffer *faces, GError **error)
{
  g_autoptr(VlxMesh) self = vlx_mesh_new(vertices, faces, NULL, error);
  if (self == NULL)
    return NULL;
  if (self->n_faces == 0) {
    g_set_error_literal(error, VLX_ERROR, VLX_ERROR_INVALID,
                        _("The mesh is not closed: none of its triangles has three corners"));
    return NULL;
  }

  Survey survey;
  g_autofree guint32 *across = vlx_try_alloc(self->n_faces, 3 * sizeof *across, error);
  if (across == NULL || !survey_mesh(self, across, &survey, error))
    return NULL;
  if (survey.open > 0 && !(close_seams(self, error) && survey_mesh(self, across, &survey, error)))
    return NULL;
  if (survey.open > 0) {
    g_set_error(
        error, VLX_ERROR, VLX_ERROR_INVALID,
        _("The mesh is open, with %u edges that border a hole, and a clip needs a closed one"),
        survey.open);
    return NULL;
  }
  return orient(self, &survey, error) ? g_steal_pointer(&self) : NULL;
}

/**
 * vlx_mesh_is_closed:
 * @vertices: x, y and z for each vertex
 * @faces: three indices for each triangle, from 0
 *
 * Tells whether every edge of a mesh has exactly two faces, once equal vertices are welded. Such a
 * mesh can serve as a clip.
 *
 * Returns: %FALSE if it is open, or not a valid mesh
 */
gboolean
vlx_mesh_is_closed(VlxBuffer *vertices, VlxBuffer *faces)
{
  g_return_val_if_fail(VLX_IS_BUFFER(vertices) && VLX_IS_BUFFER(faces), FALSE);

  g_autoptr(VlxMesh) mesh = vlx_mesh_new(vertices, faces, NULL, NULL);
  Survey survey;
  return mesh != NULL && mesh->n_faces > 0 && survey_mesh(mesh, NULL, &survey, NULL) &&
         survey.open + survey.crowded == 0;
}

/* 3ds Max ASCII Scene Export: the base mesh of every *GEOMOBJECT, whose vertices are already in
 * the world. Animation, helpers and materials are left out. */
#include "io/mesh/vlx-mesh-draft-private.h"

typedef struct {
  VlxMeshDraft *draft;
  int depth;                    /* of braces */
  int object_depth, mesh_depth; /* within the open *GEOMOBJECT and *MESH, or 0 */
  guint first_vertex, first_face;
  gint64 promised[2]; /* vertices and faces; −1 if the mesh does not say */
} Parser;

static gboolean
read_index(Parser *self, const char *word, gint64 *value)
{
  if (word != NULL && vlx_text_parse_int(word, 0, G_MAXINT32, value))
    return TRUE;
  return vlx_mesh_draft_fail(self->draft, _("“%.40s” is not a count or an index"),
                             word != NULL ? word : "");
}

static gboolean
read_vertex(Parser *self, char **line)
{
  guint expected = self->draft->positions->len - self->first_vertex;
  gint64 index = 0;
  double point[3];

  if (!read_index(self, vlx_text_next_word(line), &index))
    return FALSE;
  if (index != expected)
    return vlx_mesh_draft_fail(self->draft, _("Vertex %u comes where vertex %u should"),
                               (guint)index, expected);
  return vlx_mesh_draft_read_point(self->draft, line, point) &&
         vlx_mesh_draft_add_vertex(self->draft, point, NULL);
}

/* "0: A: 0 B: 2 C: 3 AB: 1 …", where a long index may touch its colon. */
static gboolean
read_face(Parser *self, char **line)
{
  guint known = self->draft->positions->len - self->first_vertex;
  guint32 corners[3];

  vlx_text_next_word(line);
  for (int k = 0; k < 3; k++) {
    const char *word = vlx_text_next_word(line);
    gint64 index = 0;

    if (word == NULL || word[0] != 'A' + k || word[1] != ':')
      return vlx_mesh_draft_fail(self->draft, _("A face lacks its corner %c"), 'A' + k);
    if (!read_index(self, word[2] != '\0' ? word + 2 : vlx_text_next_word(line), &index))
      return FALSE;
    if (index >= known)
      return vlx_mesh_draft_fail(
          self->draft, _("The vertex index %u is out of range: the object has %u vertices"),
          (guint)index, known);
    corners[k] = self->first_vertex + index;
  }
  return vlx_mesh_draft_add_polygon(self->draft, corners, 3);
}

static gboolean
close_block(Parser *self)
{
  guint found[] = {self->draft->positions->len - self->first_vertex,
                   self->draft->faces->len - self->first_face};

  if (self->depth == 0)
    return vlx_mesh_draft_fail(self->draft, _("A “}” closes nothing"));
  for (int i = 0; i < 2 && self->depth == self->mesh_depth; i++)
    if (self->promised[i] >= 0 && self->promised[i] != found[i])
      return vlx_mesh_draft_fail(self->draft,
                                 i == 0 ? _("A mesh promises %u vertices but has %u")
                                        : _("A mesh promises %u faces but has %u"),
                                 (guint)self->promised[i], found[i]);
  if (self->depth == self->mesh_depth)
    self->mesh_depth = 0;
  if (self->depth == self->object_depth)
    self->object_depth = 0;
  self->depth--;
  return TRUE;
}

static gboolean
read_word(Parser *self, const char *word, char **line)
{
  if (strcmp(word, "}") == 0)
    return close_block(self);
  if (strcmp(word, "{") == 0) {
    self->depth++;
  } else if (strcmp(word, "*GEOMOBJECT") == 0) {
    self->object_depth = self->depth + 1;
  } else if (strcmp(word, "*MESH") == 0 && self->depth > 0 && self->depth == self->object_depth) {
    self->mesh_depth = self->depth + 1;
    self->first_vertex = self->draft->positions->len;
    self->first_face = self->draft->faces->len;
    self->promised[0] = self->promised[1] = -1;
  }
  if (self->mesh_depth == 0)
    return TRUE;
  if (strcmp(word, "*MESH_VERTEX") == 0)
    return read_vertex(self, line);
  if (strcmp(word, "*MESH_FACE") == 0)
    return read_face(self, line);
  if (strcmp(word, "*MESH_NUMVERTEX") == 0)
    return read_index(self, vlx_text_next_word(line), &self->promised[0]);
  if (strcmp(word, "*MESH_NUMFACES") == 0)
    return read_index(self, vlx_text_next_word(line), &self->promised[1]);
  return TRUE;
}

gboolean
vlx_read_ase(VlxMeshDraft *draft, char *text)
{
  Parser self = {draft};

  for (char *line; (line = vlx_text_next_line(&text)) != NULL;) {
    char *quote = strchr(line, '"');

    draft->line++;
    if (quote != NULL) /* names may hold braces and stars */
      memset(quote, ' ', strrchr(line, '"') - quote + 1);
    for (const char *word; (word = vlx_text_next_word(&line)) != NULL;)
      if (!read_word(&self, word, &line))
        return FALSE;
  }
  return self.depth == 0 ||
         vlx_mesh_draft_fail(draft, _("The file is truncated: a “{” is never closed"));
}

/* Wavefront OBJ: the polygons of all its objects, and the vertex colours that some programs add. */
#include "io/mesh/vlx-mesh-draft-private.h"

#include <math.h>

static gboolean
read_vertex(VlxMeshDraft *draft, char *line)
{
  double point[3], color[] = {0, 0, 0, 1};
  int extra = 0;

  if (!vlx_mesh_draft_read_point(draft, &line, point))
    return FALSE;
  for (const char *word; extra < 4 && (word = vlx_text_next_word(&line)) != NULL; extra++)
    if (!vlx_text_parse_double(word, &color[extra]))
      return vlx_mesh_draft_fail(draft, _("“%.40s” after a vertex is not a number"), word);

  gboolean bytes = fmax(color[0], fmax(color[1], color[2])) > 1.5;
  for (int c = 0; bytes && c < extra; c++)
    color[c] /= 255;
  return vlx_mesh_draft_add_vertex(draft, point, extra >= 3 ? color : NULL);
}

static gboolean
read_face(VlxMeshDraft *draft, char *line, GArray *corners)
{
  g_array_set_size(corners, 0);
  for (char *word; (word = vlx_text_next_word(&line)) != NULL;) {
    gint64 index, known = draft->positions->len;

    word[strcspn(word, "/")] = '\0';
    if (!vlx_text_parse_int(word, -known, G_MAXINT32, &index) || index == 0)
      return vlx_mesh_draft_fail(draft, _("The vertex index “%.40s” is out of range"), word);
    if (!vlx_mesh_draft_add_corner(draft, corners, index < 0 ? known + index : index - 1))
      return FALSE;
  }
  return vlx_mesh_draft_add_polygon(draft, (const guint32 *)corners->data, corners->len);
}

/* A backslash at the end of a line that is no comment joins the next to it. */
static void
join_lines(char *text)
{
  for (gboolean comment = FALSE; *(text += strcspn(text, comment ? "\n" : "#\\")) != '\0'; text++) {
    gsize blanks = *text == '\\' ? strspn(text + 1, " \t") : 0;
    if (*text == '\\' && text[blanks + 1] == '\n')
      memset(text, ' ', blanks + 2);
    comment = *text == '#';
  }
}

gboolean
vlx_read_obj(VlxMeshDraft *draft, char *text)
{
  g_autoptr(GArray) corners = g_array_new(FALSE, FALSE, sizeof(guint32));

  join_lines(text);
  for (char *line; (line = vlx_text_next_line(&text)) != NULL;) {
    draft->line++;
    line[strcspn(line, "#")] = '\0';

    const char *keyword = vlx_text_next_word(&line);
    if (g_strcmp0(keyword, "v") == 0 && !read_vertex(draft, line))
      return FALSE;
    if (g_strcmp0(keyword, "f") == 0 && !read_face(draft, line, corners))
      return FALSE;
  }
  return TRUE;
}

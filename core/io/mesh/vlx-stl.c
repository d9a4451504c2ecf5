/* STL: triangles that each carry their own three vertices. The stored normals are not trusted. */
#include "io/mesh/vlx-mesh-draft-private.h"

static guint32
read_uint32(const guint8 *data)
{
  guint32 value;

  memcpy(&value, data, sizeof value);
  return GUINT32_FROM_LE(value);
}

guint32
vlx_stl_count(const guint8 *data)
{
  return read_uint32(data + VLX_STL_HEADER - 4);
}

gboolean
vlx_read_stl_binary(VlxMeshDraft *draft, const guint8 *data, gsize size)
{
  guint32 count = vlx_stl_count(data);

  for (guint32 i = 0; i < count; i++) {
    const guint8 *numbers = data + VLX_STL_HEADER + (gsize)i * VLX_STL_FACET + sizeof(float[3]);

    for (int corner = 0; corner < 3; corner++) {
      double point[3];
      for (int axis = 0; axis < 3; axis++, numbers += sizeof(float)) {
        union {
          guint32 bits;
          float value;
        } number = {read_uint32(numbers)};
        point[axis] = number.value;
      }
      if (!vlx_mesh_draft_add_vertex(draft, point, NULL))
        return FALSE;
    }
    if (!vlx_mesh_draft_add_polygon(draft, (guint32[]){3 * i, 3 * i + 1, 3 * i + 2}, 3))
      return FALSE;
  }
  return TRUE;
}

static gboolean
is(const char *word, const char *keyword)
{
  return g_ascii_strcasecmp(word, keyword) == 0;
}

gboolean
vlx_read_stl_text(VlxMeshDraft *draft, char *text)
{
  g_autoptr(GArray) loop = g_array_new(FALSE, FALSE, sizeof(guint32));
  gboolean ended = FALSE;

  for (char *line; (line = vlx_text_next_line(&text)) != NULL;) {
    draft->line++;
    for (const char *word; (word = vlx_text_next_word(&line)) != NULL;) {
      double point[3];

      if (is(word, "vertex")) {
        if (!vlx_mesh_draft_add_corner(draft, loop, draft->positions->len) ||
            !vlx_mesh_draft_read_point(draft, &line, point) ||
            !vlx_mesh_draft_add_vertex(draft, point, NULL))
          return FALSE;
        ended = FALSE;
      } else if (is(word, "endloop")) {
        if (!vlx_mesh_draft_add_polygon(draft, (const guint32 *)loop->data, loop->len))
          return FALSE;
        g_array_set_size(loop, 0);
      } else if (is(word, "facet") && loop->len > 0) {
        return vlx_mesh_draft_fail(draft, _("A facet begins before the last one has ended"));
      } else if (is(word, "solid") || g_ascii_strncasecmp(word, "endsolid", 8) == 0 ||
                 is(word, "end")) {
        ended = !is(word, "solid");
        break; /* the rest is a name */
      }
    }
  }
  if (!ended || loop->len > 0)
    return vlx_mesh_draft_fail(draft, _("The file is truncated: it has no “endsolid”"));
  return TRUE;
}

/* Tells a mesh file's format from its content, and reads it. */
#include "io/mesh/vlx-mesh-file-private.h"

#include "io/mesh/vlx-mesh-draft-private.h"

#define HEAD 65536      /* bytes that the format is told from */
#define LPS_WITHIN 1024 /* characters from the start */

typedef enum {
  UNKNOWN,
  ASE,
  OBJ,
  PLY_TEXT,
  PLY_BINARY,
  STL_TEXT,
  STL_BINARY,
  STL_DAMAGED
} Format;

/* The ASCII among the first bytes, which is enough to know keywords in any encoding. */
static char *
ascii_head(const guint8 *data, gsize size, gboolean *binary)
{
  GString *text = g_string_new(NULL);
  gsize controls = 0, zeros = 0;

  size = MIN(size, HEAD);
  for (gsize i = 0; i < size; i++) {
    if (data[i] < 128 && (data[i] >= ' ' || g_ascii_isspace(data[i])))
      g_string_append_c(text, data[i] == '\r' ? '\n' : data[i]);
    controls += data[i] > 0 && data[i] < '\t';
    zeros = data[i] == 0 ? zeros + 1 : 0;
    if (zeros > 6) /* more than UTF-32 has in a row */
      controls = size;
  }
  *binary = controls > size / 64;
  return g_strchug(g_string_free(text, FALSE));
}

static gboolean
starts_with_word(const char *text, const char *word)
{
  return g_ascii_strncasecmp(text, word, strlen(word)) == 0 && !g_ascii_isalnum(text[strlen(word)]);
}

static gboolean
has_obj_vertex(const char *text)
{
  for (const char *line = text; *line != '\0'; line += strcspn(line, "\n")) {
    line += strspn(line, " \t\n");
    const char *rest = line + 1;
    double number;
    if (line[0] == 'v' && (line[1] == ' ' || line[1] == '\t') &&
        vlx_text_scan_double(&rest, TRUE, &number))
      return TRUE;
  }
  return FALSE;
}

static guint64
stl_size(const guint8 *data)
{
  return VLX_STL_HEADER + (guint64)vlx_stl_count(data) * VLX_STL_FACET;
}

/* @data holds the first @size bytes of @total. 3D Slicer says in a comment that it wrote LPS. */
static Format
detect(const guint8 *data, gsize size, guint64 total, gboolean *lps)
{
  gboolean binary, counted = size >= VLX_STL_HEADER && vlx_stl_count(data) > 0;
  g_autofree char *head = ascii_head(data, size, &binary);

  if (lps != NULL)
    *lps = g_strstr_len(head, LPS_WITHIN, "SPACE=LPS") != NULL;
  if (counted && stl_size(data) == total)
    return STL_BINARY;
  if (starts_with_word(head, "ply"))
    return strstr(head, "format binary") != NULL ? PLY_BINARY : PLY_TEXT;
  if (binary && counted && total > stl_size(data) && total - stl_size(data) < VLX_STL_FACET)
    return STL_BINARY;
  if (starts_with_word(head, "solid"))
    return binary && counted ? STL_DAMAGED : STL_TEXT;
  if (g_str_has_prefix(head, "*3DSMAX_ASCIIEXPORT") ||
      (head[0] == '*' && strstr(head, "*GEOMOBJECT") != NULL))
    return ASE;
  return !binary && has_obj_vertex(head) ? OBJ : UNKNOWN;
}

gboolean
vlx_mesh_is_ase(gconstpointer start, gsize size)
{
  return detect(start, size, 0, NULL) == ASE;
}

/* As many as the first bytes tell of; the whole file may hold more. */
static guint64
count_faces(Format format, const guint8 *data, gsize size)
{
  if (format == STL_BINARY)
    return vlx_stl_count(data);
  if (format != ASE && format != PLY_TEXT && format != PLY_BINARY)
    return 0;

  gboolean binary;
  g_autofree char *head = ascii_head(data, size, &binary);
  const char *keyword = format == ASE ? "*MESH_NUMFACES" : "\nelement face ";
  const char *found = strstr(head, keyword);
  gint64 count = found != NULL ? g_ascii_strtoll(found + strlen(keyword), NULL, 10) : 0;
  return MAX(count, 0);
}

/* Refuses what cannot be read, from the first @size bytes of @total. */
static gboolean
check_format(VlxMeshDraft *draft, Format format, const guint8 *data, gsize size, guint64 total)
{
  if (format == UNKNOWN) {
    g_set_error_literal(draft->error, VLX_ERROR, VLX_ERROR_UNSUPPORTED,
                        total == 0 ? _("The file is empty")
                                   : _("Not a mesh in the ASE, STL, OBJ or PLY format"));
    return FALSE;
  }
  if (format == STL_DAMAGED)
    return vlx_mesh_draft_fail(
        draft,
        _("The file is truncated or damaged: its %u triangles take %zu bytes, but it has %zu"),
        vlx_stl_count(data), (gsize)stl_size(data), (gsize)total);
  return vlx_mesh_draft_check_size(draft, 0, count_faces(format, data, size));
}

gboolean
vlx_mesh_check_start(gconstpointer start, gsize size, guint64 total, GError **error)
{
  VlxMeshDraft draft = {.error = error};

  return check_format(&draft, detect(start, size, total, NULL), start, size, total);
}

static gboolean
read_text(VlxMeshDraft *draft, Format format, const guint8 *data, gsize size)
{
  gboolean (*const readers[])(VlxMeshDraft *, char *) = {[ASE] = vlx_read_ase,
                                                         [OBJ] = vlx_read_obj,
                                                         [PLY_TEXT] = vlx_read_ply_text,
                                                         [STL_TEXT] = vlx_read_stl_text};
  g_autofree char *text = vlx_text_decode(data, size, draft->error);

  return text != NULL && readers[format](draft, text);
}

gboolean
vlx_mesh_parse(GBytes *bytes, VlxBuffer **vertices, VlxBuffer **faces, VlxBuffer **colors,
               GCancellable *cancellable, GError **error)
{
  gsize size;
  const guint8 *data = g_bytes_get_data(bytes, &size);
  g_auto(VlxMeshDraft) draft = {0};

  vlx_mesh_draft_init(&draft, cancellable, error);

  Format format = detect(data, size, size, &draft.lps);
  if (!check_format(&draft, format, data, size, size))
    return FALSE;

  gboolean read = format == STL_BINARY   ? vlx_read_stl_binary(&draft, data, size)
                  : format == PLY_BINARY ? vlx_read_ply_binary(&draft, data, size)
                                         : read_text(&draft, format, data, size);
  return read && vlx_mesh_draft_finish(&draft, vertices, faces, colors);
}

/* The first bytes of a regular file. Anything else can be read only once, and is left alone. */
static GBytes *
peek(GFile *file, guint64 *total, GCancellable *cancellable)
{
  g_autoptr(GFileInfo) info =
      g_file_query_info(file, "standard::type,standard::size", 0, cancellable, NULL);
  if (info == NULL || g_file_info_get_file_type(info) != G_FILE_TYPE_REGULAR)
    return NULL;

  g_autoptr(GFileInputStream) stream = g_file_read(file, cancellable, NULL);
  *total = g_file_info_get_size(info);
  return stream != NULL ? g_input_stream_read_bytes(G_INPUT_STREAM(stream), HEAD, cancellable, NULL)
                        : NULL;
}

/* Nothing but its size marks a binary STL file, so only the name can tell a damaged one. */
static Format
detect_file(GBytes *head, guint64 total, const char *path)
{
  gsize size, length = strlen(path);
  const guint8 *data = g_bytes_get_data(head, &size);
  Format format = detect(data, size, total, NULL);

  if (format == UNKNOWN && size >= VLX_STL_HEADER && length > 4 &&
      g_ascii_strcasecmp(path + length - 4, ".stl") == 0)
    return STL_DAMAGED;
  return format;
}

/**
 * vlx_mesh_detect:
 * @path: (type filename): any file
 *
 * Tells from its first bytes whether a file is meant as a mesh, and so is one for [func@mesh_load].
 *
 * Returns: %FALSE if it is something else, or cannot be read
 */
gboolean
vlx_mesh_detect(const char *path)
{
  g_return_val_if_fail(path != NULL, FALSE);

  guint64 total = 0;
  g_autoptr(GFile) file = g_file_new_for_path(path);
  g_autoptr(GBytes) head = peek(file, &total, NULL);
  return head != NULL && detect_file(head, total, path) != UNKNOWN;
}

static GBytes *
read_file(const char *path, GCancellable *cancellable, GError **error)
{
  guint64 total = 0;
  g_autoptr(GFile) file = g_file_new_for_path(path);
  g_autoptr(GBytes) head = peek(file, &total, cancellable);
  VlxMeshDraft draft = {.error = error};

  if (head != NULL && !check_format(&draft, detect_file(head, total, path),
                                    g_bytes_get_data(head, NULL), g_bytes_get_size(head), total))
    return NULL;
  return vlx_file_read(file, head != NULL ? G_MAXSSIZE / 2 : G_MAXINT32, cancellable, error);
}

/**
 * vlx_mesh_load:
 * @path: (type filename): an ASE, STL, OBJ or PLY file
 * @vertices: (out) (transfer full): N×1×1 with three float32 components
 * @faces: (out) (transfer full): M×1×1 with three uint32 components, the indices from 0
 * @colors: (out) (transfer full) (optional) (nullable): uint8 RGBA for each vertex; %NULL if the
 *   file has none
 * @cancellable: (nullable): a way to stop it
 * @error: a place for the error
 *
 * Reads a triangle mesh, telling the format from the content. Polygons are cut into triangles, and
 * all objects become one mesh. Coordinates are taken as RAS millimetres, unless the header says
 * `SPACE=LPS`, as 3D Slicer writes it; then they are turned into RAS.
 *
 * Returns: %FALSE if the file cannot be read, is damaged, or holds no triangles
 */
gboolean
vlx_mesh_load(const char *path, VlxBuffer **vertices, VlxBuffer **faces, VlxBuffer **colors,
              GCancellable *cancellable, GError **error)
{
  g_return_val_if_fail(path != NULL && vertices != NULL && faces != NULL, FALSE);

  *vertices = *faces = NULL;
  if (colors != NULL)
    *colors = NULL;

  g_autoptr(GBytes) bytes = read_file(path, cancellable, error);
  if (bytes != NULL && vlx_mesh_parse(bytes, vertices, faces, colors, cancellable, error))
    return TRUE;
  vlx_prefix_error(error, path);
  return FALSE;
}

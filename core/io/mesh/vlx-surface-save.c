/* Writes a surface as binary STL, binary PLY or OBJ. */
#include "io/mesh/vlx-surface-save.h"

#include "base/vlx-error-private.h"
#include "base/vlx-task-private.h"
#include "io/mesh/vlx-mesh-file-private.h"
#include "io/vlx-replace-private.h"
#include "model/shapes/vlx-shape-data-private.h"

#include <glib/gi18n-lib.h>

/* 3D Slicer looks for the last word in a file's first comment, and takes a file without it as LPS.
 */
#define COMMENT "Volumex surface, in mm. SPACE=RAS"
#define CHUNK 65536 /* bytes that are written at a time */

typedef void (*AppendFunc)(GString *out, const VlxMesh *mesh, guint32 index);

typedef struct {
  AppendFunc header, vertex, face; /* the second may be NULL */
} Format;

static void
append_uint32(GString *out, guint32 value)
{
  value = GUINT32_TO_LE(value);
  g_string_append_len(out, (const char *)&value, sizeof value);
}

static void
append_floats(GString *out, const float values[3])
{
  guint32 bits[3];

  memcpy(bits, values, sizeof bits);
  for (int i = 0; i < 3; i++)
    append_uint32(out, bits[i]);
}

static void
append_stl_header(GString *out, const VlxMesh *mesh, guint32 unused)
{
  g_string_append_printf(out, "%-80s", COMMENT);
  append_uint32(out, mesh->n_faces);
}

static void
append_stl_face(GString *out, const VlxMesh *mesh, guint32 index)
{
  const guint32 *face = mesh->faces[index];
  VlxVec3 normal = vlx_vec3_unit(vlx_triangle_normal(
      mesh->positions[face[0]], mesh->positions[face[1]], mesh->positions[face[2]]));

  append_floats(out, (float[]){normal.x, normal.y, normal.z});
  for (int i = 0; i < 3; i++)
    append_floats(out, mesh->positions[face[i]]);
  g_string_append_len(out, "\0\0", 2);
}

static void
append_ply_header(GString *out, const VlxMesh *mesh, guint32 unused)
{
  g_string_append_printf(out,
                         "ply\nformat binary_little_endian 1.0\ncomment " COMMENT "\n"
                         "element vertex %u\nproperty float x\nproperty float y\nproperty float z\n"
                         "%selement face %u\nproperty list uchar int vertex_indices\nend_header\n",
                         mesh->n_vertices,
                         mesh->colors != NULL ? "property uchar red\nproperty uchar green\n"
                                                "property uchar blue\nproperty uchar alpha\n"
                                              : "",
                         mesh->n_faces);
}

static void
append_ply_vertex(GString *out, const VlxMesh *mesh, guint32 index)
{
  append_floats(out, mesh->positions[index]);
  if (mesh->colors != NULL)
    g_string_append_len(out, (const char *)mesh->colors[index], sizeof *mesh->colors);
}

static void
append_ply_face(GString *out, const VlxMesh *mesh, guint32 index)
{
  g_string_append_c(out, 3);
  for (int i = 0; i < 3; i++)
    append_uint32(out, mesh->faces[index][i]);
}

static void
append_obj_header(GString *out, const VlxMesh *mesh, guint32 unused)
{
  g_string_append(out, "# " COMMENT "\n");
}

/* Nine digits tell any two floats apart. Many programs read a colour after the position. */
static void
append_obj_vertex(GString *out, const VlxMesh *mesh, guint32 index)
{
  char text[G_ASCII_DTOSTR_BUF_SIZE];

  g_string_append_c(out, 'v');
  for (int i = 0; i < (mesh->colors != NULL ? 6 : 3); i++)
    g_string_append(
        g_string_append_c(out, ' '),
        g_ascii_formatd(text, sizeof text, i < 3 ? "%.9g" : "%.4f",
                        i < 3 ? mesh->positions[index][i] : mesh->colors[index][i - 3] / 255.0));
  g_string_append_c(out, '\n');
}

static void
append_obj_face(GString *out, const VlxMesh *mesh, guint32 index)
{
  const guint32 *face = mesh->faces[index];

  g_string_append_printf(out, "f %u %u %u\n", face[0] + 1, face[1] + 1, face[2] + 1);
}

static const char *const suffixes[] = {".stl", ".ply", ".obj", NULL};
static const Format formats[] = {
    {append_stl_header, NULL, append_stl_face},
    {append_ply_header, append_ply_vertex, append_ply_face},
    {append_obj_header, append_obj_vertex, append_obj_face},
};

typedef struct {
  char *path;
  const Format *format; /* NULL if the name has no known ending */
  VlxMesh *mesh;        /* may be NULL */
  VlxAffine to_world;
} Save;

static Save *
save_new(VlxSurface *surface, const char *path)
{
  const VlxSurfaceData *data = &surface->data;
  VlxAffine placement = vlx_placement_matrix(&data->placement);
  g_autofree char *lower = g_ascii_strdown(path, -1);
  Save *self = g_new(Save, 1);

  *self = (Save){g_strdup(path), NULL, data->mesh != NULL ? vlx_mesh_ref(data->mesh) : NULL,
                 vlx_affine_multiply(&placement, &data->matrix)};
  for (gsize i = 0; i < G_N_ELEMENTS(formats); i++)
    if (g_str_has_suffix(lower, suffixes[i]))
      self->format = &formats[i];
  return self;
}

static void
save_free(Save *self)
{
  g_free(self->path);
  g_clear_pointer(&self->mesh, vlx_mesh_unref);
  g_free(self);
}
G_DEFINE_AUTOPTR_CLEANUP_FUNC(Save, save_free)

static gboolean
write_all(GOutputStream *stream, const VlxMesh *mesh, AppendFunc append, guint32 count,
          GCancellable *cancellable, GError **error)
{
  g_autoptr(GString) out = g_string_new(NULL);

  for (guint32 i = 0; append != NULL && i < count; i++) {
    append(out, mesh, i);
    if (out->len < CHUNK && i + 1 < count)
      continue;
    if (!g_output_stream_write_all(stream, out->str, out->len, NULL, cancellable, error))
      return FALSE;
    g_string_truncate(out, 0);
  }
  return TRUE;
}

gboolean
vlx_mesh_write_ply(const VlxMesh *mesh, GOutputStream *stream, GCancellable *cancellable,
                   GError **error)
{
  return write_all(stream, mesh, append_ply_header, 1, cancellable, error) &&
         write_all(stream, mesh, append_ply_vertex, mesh->n_vertices, cancellable, error) &&
         write_all(stream, mesh, append_ply_face, mesh->n_faces, cancellable, error);
}

static VlxMesh *
copy_to_world(const Save *self, GError **error)
{
  const VlxMesh *mesh = self->mesh;
  g_autoptr(VlxMesh) copy =
      vlx_mesh_new_sized(mesh->n_vertices, mesh->n_faces, mesh->colors != NULL, error);

  if (copy == NULL)
    return NULL;
  memcpy(copy->positions, mesh->positions, mesh->n_vertices * sizeof *mesh->positions);
  memcpy(copy->faces, mesh->faces, mesh->n_faces * sizeof *mesh->faces);
  if (mesh->colors != NULL)
    memcpy(copy->colors, mesh->colors, mesh->n_vertices * sizeof *mesh->colors);
  return vlx_mesh_transform(copy, &self->to_world, error) ? g_steal_pointer(&copy) : NULL;
}

static gboolean
write_contents(GOutputStream *stream, gpointer data, GCancellable *cancellable, GError **error)
{
  const Format *format = ((Save *)data)->format;
  g_autoptr(VlxMesh) mesh = copy_to_world(data, error);

  return mesh != NULL && write_all(stream, mesh, format->header, 1, cancellable, error) &&
         write_all(stream, mesh, format->vertex, mesh->n_vertices, cancellable, error) &&
         write_all(stream, mesh, format->face, mesh->n_faces, cancellable, error);
}

static gboolean
save_run(gpointer data, GCancellable *cancellable, GError **error)
{
  Save *self = data;

  if (self->format == NULL)
    g_set_error_literal(error, VLX_ERROR, VLX_ERROR_UNSUPPORTED,
                        _("Unknown format: the name of a mesh must end in .stl, .ply or .obj"));
  else if (self->mesh == NULL || self->mesh->n_faces == 0)
    g_set_error_literal(error, VLX_ERROR, VLX_ERROR_INVALID, _("The surface has no triangles"));
  else if (vlx_replace_file(self->path, write_contents, self, cancellable, error))
    return TRUE;
  vlx_prefix_error(error, self->path);
  return FALSE;
}

/**
 * vlx_get_mesh_suffixes:
 *
 * Lists the endings of the names that [method@Surface.save] takes, in lower case and with the dot.
 *
 * Returns: (transfer none) (array zero-terminated=1): the endings
 */
const char *const *
vlx_get_mesh_suffixes(void)
{
  return suffixes;
}

/**
 * vlx_surface_save:
 * @self: a surface
 * @path: (type filename): where to save it; its ending picks the format
 * @cancellable: (nullable): stops the saving
 * @error: a place for the error
 *
 * Saves the whole mesh as .stl, .ply or .obj, as it lies in the world: moved, turned and scaled,
 * but not clipped. The coordinates are RAS millimetres, and the header says so, so that the file
 * opens in the same place here and in 3D Slicer. PLY and OBJ keep the colours of the vertices.
 *
 * Returns: %FALSE if it failed, which leaves any old file whole
 */
gboolean
vlx_surface_save(VlxSurface *self, const char *path, GCancellable *cancellable, GError **error)
{
  g_return_val_if_fail(VLX_IS_SURFACE(self) && path != NULL, FALSE);

  g_autoptr(Save) save = save_new(self, path);
  return save_run(save, cancellable, error);
}

/**
 * vlx_surface_save_async:
 * @self: a surface
 * @path: (type filename): where to save it; its ending picks the format
 * @cancellable: (nullable): stops the saving
 * @callback: (scope async): called when the saving has ended
 * @user_data: for @callback
 *
 * As [method@Surface.save], on another thread. It saves the surface as it is now, whatever is done
 * to it meanwhile.
 */
void
vlx_surface_save_async(VlxSurface *self, const char *path, GCancellable *cancellable,
                       GAsyncReadyCallback callback, gpointer user_data)
{
  g_return_if_fail(VLX_IS_SURFACE(self) && path != NULL);

  g_autoptr(GTask) task = g_task_new(self, cancellable, callback, user_data);
  g_task_set_check_cancellable(task, FALSE);
  vlx_task_run(task, save_run, NULL, save_new(self, path), (GDestroyNotify)save_free);
}

/**
 * vlx_surface_save_finish:
 * @self: a surface
 * @result: what the callback was given
 * @error: a place for the error
 *
 * Gives the outcome of [method@Surface.save_async].
 *
 * Returns: %TRUE if the file was saved
 */
gboolean
vlx_surface_save_finish(VlxSurface *self, GAsyncResult *result, GError **error)
{
  g_return_val_if_fail(g_task_is_valid(result, self), FALSE);
  return g_task_propagate_boolean(G_TASK(result), error);
}

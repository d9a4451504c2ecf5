/* Clips and surfaces made from files. */
#include "io/mesh/vlx-mesh-file.h"

#include "io/vlx-recipe-private.h"
#include "model/shapes/vlx-shape-data-private.h"

static void
note_file(VlxMesh *mesh, const char *path)
{
  g_autoptr(GFile) file = g_file_new_for_path(path);

  mesh->provenance = vlx_provenance_of_file(file);
}

static void
load_in_thread(GTask *task, gpointer source, gpointer path, GCancellable *cancellable)
{
  GError *error = NULL;
  gpointer shape = g_task_get_source_tag(task) == vlx_clip_new_from_file_async
                       ? (gpointer)vlx_clip_new_from_file(path, cancellable, &error)
                       : (gpointer)vlx_surface_new_from_file(path, cancellable, &error);

  if (shape != NULL)
    g_task_return_pointer(task, shape, g_object_unref);
  else
    g_task_return_error(task, error);
}

static void
start_loading(gpointer caller, const char *path, GCancellable *cancellable,
              GAsyncReadyCallback callback, gpointer user_data)
{
  g_autoptr(GTask) task = g_task_new(NULL, cancellable, callback, user_data);

  g_task_set_source_tag(task, caller);
  g_task_set_task_data(task, g_strdup(path), g_free);
  g_task_run_in_thread(task, load_in_thread);
}

/**
 * vlx_clip_new_from_file:
 * @path: (type filename): an ASE, STL, OBJ or PLY file
 * @cancellable: (nullable): a way to stop it
 * @error: a place for the error
 *
 * Makes a clip from a file that holds a closed mesh.
 *
 * Returns: (transfer full): the clip, or %NULL if the file cannot be read or its mesh is open
 */
VlxClip *
vlx_clip_new_from_file(const char *path, GCancellable *cancellable, GError **error)
{
  g_autoptr(VlxBuffer) vertices = NULL;
  g_autoptr(VlxBuffer) faces = NULL;

  if (!vlx_mesh_load(path, &vertices, &faces, NULL, cancellable, error))
    return NULL;

  VlxClip *self = vlx_clip_new_mesh(vertices, faces, error);
  if (self == NULL)
    vlx_prefix_error(error, path);
  else
    note_file(self->data.mesh, path);
  return self;
}

/**
 * vlx_clip_new_from_file_async:
 * @path: (type filename): an ASE, STL, OBJ or PLY file
 * @cancellable: (nullable): a way to stop it
 * @callback: (scope async): called when it is done
 * @user_data: for @callback
 *
 * Does [ctor@Clip.new_from_file] on another thread.
 */
void
vlx_clip_new_from_file_async(const char *path, GCancellable *cancellable,
                             GAsyncReadyCallback callback, gpointer user_data)
{
  g_return_if_fail(path != NULL);

  start_loading(vlx_clip_new_from_file_async, path, cancellable, callback, user_data);
}

/**
 * vlx_clip_new_from_file_finish:
 * @result: what the callback was given
 * @error: a place for the error
 *
 * Finishes [func@Clip.new_from_file_async].
 *
 * Returns: (transfer full): the clip, or %NULL if the file cannot be read or its mesh is open
 */
VlxClip *
vlx_clip_new_from_file_finish(GAsyncResult *result, GError **error)
{
  g_return_val_if_fail(g_async_result_is_tagged(result, vlx_clip_new_from_file_async), NULL);
  return g_task_propagate_pointer(G_TASK(result), error);
}

/**
 * vlx_surface_new_from_file:
 * @path: (type filename): an ASE, STL, OBJ or PLY file
 * @cancellable: (nullable): a way to stop it
 * @error: a place for the error
 *
 * Makes a surface from a mesh file, with its vertex colours if it has any; see [func@mesh_load].
 *
 * Returns: (transfer full): the surface, or %NULL if the file cannot be read
 */
VlxSurface *
vlx_surface_new_from_file(const char *path, GCancellable *cancellable, GError **error)
{
  g_autoptr(VlxBuffer) vertices = NULL;
  g_autoptr(VlxBuffer) faces = NULL;
  g_autoptr(VlxBuffer) colors = NULL;

  if (!vlx_mesh_load(path, &vertices, &faces, &colors, cancellable, error))
    return NULL;

  VlxSurface *self = vlx_surface_new(vertices, faces, colors, error);
  if (self == NULL)
    vlx_prefix_error(error, path);
  else
    note_file(self->data.mesh, path);
  return self;
}

/**
 * vlx_surface_new_from_file_async:
 * @path: (type filename): an ASE, STL, OBJ or PLY file
 * @cancellable: (nullable): a way to stop it
 * @callback: (scope async): called when it is done
 * @user_data: for @callback
 *
 * Does [ctor@Surface.new_from_file] on another thread.
 */
void
vlx_surface_new_from_file_async(const char *path, GCancellable *cancellable,
                                GAsyncReadyCallback callback, gpointer user_data)
{
  g_return_if_fail(path != NULL);

  start_loading(vlx_surface_new_from_file_async, path, cancellable, callback, user_data);
}

/**
 * vlx_surface_new_from_file_finish:
 * @result: what the callback was given
 * @error: a place for the error
 *
 * Finishes [func@Surface.new_from_file_async].
 *
 * Returns: (transfer full): the surface, or %NULL if the file cannot be read
 */
VlxSurface *
vlx_surface_new_from_file_finish(GAsyncResult *result, GError **error)
{
  g_return_val_if_fail(g_async_result_is_tagged(result, vlx_surface_new_from_file_async), NULL);
  return g_task_propagate_pointer(G_TASK(result), error);
}

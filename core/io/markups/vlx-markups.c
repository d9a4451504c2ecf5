/* Loading and saving a scene's measurements and markers. */
#include "io/markups/vlx-markups.h"

#include "base/vlx-task-private.h"
#include "io/markups/vlx-markups-private.h"
#include "io/vlx-replace-private.h"
#include "io/vlx-text-private.h"
#include "model/history/vlx-history.h"
#include "model/measurements/vlx-measurement.h"
#include "model/shapes/vlx-marker.h"

typedef struct {
  char *path;
  GPtrArray *objects; /* the measurements and markers that were read */
  GStrv warnings;
} Loading;

static Loading *
loading_new(const char *path)
{
  return g_memdup2(&(Loading){g_strdup(path)}, sizeof(Loading));
}

static void
loading_free(gpointer data)
{
  Loading *self = data;

  g_free(self->path);
  g_clear_pointer(&self->objects, g_ptr_array_unref);
  g_strfreev(self->warnings);
  g_free(self);
}
G_DEFINE_AUTOPTR_CLEANUP_FUNC(Loading, loading_free)

static char *
name_without_suffix(const char *path)
{
  char *name = g_filename_display_basename(path);

  for (const char *const *suffix = (const char *[]){".json", ".mrk", NULL}; *suffix != NULL;
       suffix++)
    if (g_str_has_suffix(name, *suffix))
      name[strlen(name) - strlen(*suffix)] = '\0';
  return name;
}

static gboolean
read_file(gpointer data, GCancellable *cancellable, GError **error)
{
  Loading *self = data;
  g_autoptr(GFile) file = g_file_new_for_path(self->path);
  g_autoptr(VlxRun) run = vlx_run_new(cancellable);
  g_autofree char *name = name_without_suffix(self->path);
  g_autofree char *text = vlx_text_read(file, VLX_MAX_TEXT_BYTES, cancellable, error);

  self->objects = text != NULL ? vlx_markups_parse(run, text, name, error) : NULL;
  if (self->objects == NULL) {
    vlx_prefix_error(error, self->path);
    return FALSE;
  }
  self->warnings = vlx_run_dup_warnings(run);
  return TRUE;
}

/* The undo step for adding a marker, which the scene's history does not record by itself. */
typedef struct {
  VlxScene *scene; /* not referenced: it clears its history when it goes */
  VlxMarker *marker;
} Addition;

static void
addition_replay(gboolean redo, gpointer data)
{
  const Addition *self = data;

  (redo ? vlx_scene_add_marker : vlx_scene_remove_marker)(self->scene, self->marker);
}

static void
addition_free(gpointer data)
{
  g_object_unref(((Addition *)data)->marker);
  g_free(data);
}

static void
add_objects(VlxScene *scene, GPtrArray *objects)
{
  VlxHistory *history = vlx_scene_get_history(scene);

  vlx_history_begin_action(history);
  for (guint i = 0; i < objects->len; i++) {
    if (VLX_IS_MEASUREMENT(objects->pdata[i])) {
      vlx_scene_add_measurement(scene, objects->pdata[i]);
      continue;
    }

    Addition addition = {scene, g_object_ref(objects->pdata[i])};
    vlx_scene_add_marker(scene, addition.marker);
    vlx_history_record(history, addition_replay, g_memdup2(&addition, sizeof addition),
                       addition_free);
  }
  vlx_history_end_action(history);
}

/**
 * vlx_scene_load_markups:
 * @self: a scene
 * @path: (type filename): a `.mrk.json` file of 3D Slicer
 * @warnings: (out) (optional) (array zero-terminated=1) (transfer full): what was left out
 * @cancellable: (nullable): a way to stop it
 * @error: a place for the error
 *
 * Adds the file's lines, angles, curves and regions to the scene as measurements, and its points as
 * markers, in one step to undo.
 *
 * Returns: %FALSE, with nothing added, if the file cannot be read
 */
gboolean
vlx_scene_load_markups(VlxScene *self, const char *path, char ***warnings,
                       GCancellable *cancellable, GError **error)
{
  g_return_val_if_fail(VLX_IS_SCENE(self) && path != NULL, FALSE);

  g_autoptr(Loading) loading = loading_new(path);
  gboolean ok = read_file(loading, cancellable, error);

  if (ok)
    add_objects(self, loading->objects);
  if (warnings != NULL)
    *warnings = g_steal_pointer(&loading->warnings);
  return ok;
}

static void
deliver_objects(GTask *task, gpointer data)
{
  Loading *loading = data;

  add_objects(g_task_get_source_object(task), loading->objects);
  g_task_return_pointer(task, g_steal_pointer(&loading->warnings), (GDestroyNotify)g_strfreev);
}

/**
 * vlx_scene_load_markups_async:
 * @self: a scene
 * @path: (type filename): a `.mrk.json` file of 3D Slicer
 * @cancellable: (nullable): a way to stop it
 * @callback: (scope async): called when it is done
 * @user_data: for @callback
 *
 * Does [method@Scene.load_markups], and reads the file on another thread.
 */
void
vlx_scene_load_markups_async(VlxScene *self, const char *path, GCancellable *cancellable,
                             GAsyncReadyCallback callback, gpointer user_data)
{
  g_return_if_fail(VLX_IS_SCENE(self) && path != NULL);

  g_autoptr(GTask) task = g_task_new(self, cancellable, callback, user_data);
  vlx_task_run(task, read_file, deliver_objects, loading_new(path), loading_free);
}

/**
 * vlx_scene_load_markups_finish:
 * @self: a scene
 * @result: what the callback was given
 * @warnings: (out) (optional) (array zero-terminated=1) (transfer full): what was left out
 * @error: a place for the error
 *
 * Finishes [method@Scene.load_markups_async].
 *
 * Returns: %FALSE, with nothing added, if the file could not be read
 */
gboolean
vlx_scene_load_markups_finish(VlxScene *self, GAsyncResult *result, char ***warnings,
                              GError **error)
{
  g_return_val_if_fail(g_task_is_valid(result, self), FALSE);

  g_auto(GStrv) given = g_task_propagate_pointer(G_TASK(result), error);
  gboolean ok = given != NULL;

  if (warnings != NULL)
    *warnings = g_steal_pointer(&given);
  return ok;
}

static char *
write_text(VlxScene *scene, const char *path, GError **error)
{
  char *text = vlx_markups_write(scene, error);

  if (text == NULL)
    vlx_prefix_error(error, path);
  return text;
}

/**
 * vlx_scene_save_markups:
 * @self: a scene
 * @path: (type filename): where to save; 3D Slicer expects the name to end in `.mrk.json`
 * @cancellable: (nullable): a way to stop it
 * @error: a place for the error
 *
 * Saves the scene's measurements, and its markers as points, for 3D Slicer, in LPS mm. The file
 * replaces any old one only once it is whole.
 *
 * Returns: whether it was saved
 */
gboolean
vlx_scene_save_markups(VlxScene *self, const char *path, GCancellable *cancellable, GError **error)
{
  g_return_val_if_fail(VLX_IS_SCENE(self) && path != NULL, FALSE);

  g_autofree char *text = write_text(self, path, error);
  return text != NULL && vlx_save_text(path, text, cancellable, error);
}

static gboolean
save_text(gpointer data, GCancellable *cancellable, GError **error)
{
  char **path_and_text = data;

  return vlx_save_text(path_and_text[0], path_and_text[1], cancellable, error);
}

/**
 * vlx_scene_save_markups_async:
 * @self: a scene
 * @path: (type filename): where to save
 * @cancellable: (nullable): a way to stop it
 * @callback: (scope async): called when it is done
 * @user_data: for @callback
 *
 * Does [method@Scene.save_markups] for the scene as it is now, and writes the file on another
 * thread.
 */
void
vlx_scene_save_markups_async(VlxScene *self, const char *path, GCancellable *cancellable,
                             GAsyncReadyCallback callback, gpointer user_data)
{
  g_return_if_fail(VLX_IS_SCENE(self) && path != NULL);

  g_autoptr(GTask) task = g_task_new(self, cancellable, callback, user_data);
  GError *error = NULL;
  char *text = write_text(self, path, &error);

  g_task_set_check_cancellable(task, FALSE);
  if (text == NULL) {
    g_task_return_error(task, error);
    return;
  }

  char *path_and_text[] = {g_strdup(path), text, NULL};
  vlx_task_run(task, save_text, NULL, g_memdup2(path_and_text, sizeof path_and_text),
               (GDestroyNotify)g_strfreev);
}

/**
 * vlx_scene_save_markups_finish:
 * @self: a scene
 * @result: what the callback was given
 * @error: a place for the error
 *
 * Finishes [method@Scene.save_markups_async].
 *
 * Returns: whether it was saved
 */
gboolean
vlx_scene_save_markups_finish(VlxScene *self, GAsyncResult *result, GError **error)
{
  g_return_val_if_fail(g_task_is_valid(result, self), FALSE);
  return g_task_propagate_boolean(G_TASK(result), error);
}

/* Loading and saving a scene's measurements and markers. */
#include "io/markups/vlx-markups.h"

#include "io/markups/vlx-json-text-private.h"
#include "io/markups/vlx-markups-private.h"
#include "io/vlx-text-private.h"
#include "model/history/vlx-history.h"
#include "model/measurements/vlx-measurement.h"
#include "model/shapes/vlx-marker.h"

typedef struct {
  GPtrArray *objects;
  GStrv warnings;
} Loaded;

static void
loaded_free(Loaded *self)
{
  g_ptr_array_unref(self->objects);
  g_strfreev(self->warnings);
  g_free(self);
}

G_DEFINE_AUTOPTR_CLEANUP_FUNC(Loaded, loaded_free)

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

static Loaded *
read_file(const char *path, GCancellable *cancellable, GError **error)
{
  g_autoptr(GFile) file = g_file_new_for_path(path);
  g_autoptr(VlxRun) run = vlx_run_new(cancellable);
  g_autofree char *name = name_without_suffix(path);
  g_autofree char *text = vlx_text_read(file, VLX_MAX_TEXT_BYTES, cancellable, error);
  GPtrArray *objects = text != NULL ? vlx_markups_parse(run, text, name, error) : NULL;

  if (objects == NULL) {
    vlx_prefix_error(error, path);
    return NULL;
  }
  return g_memdup2(&(Loaded){objects, vlx_run_dup_warnings(run)}, sizeof(Loaded));
}

/* The scene's history knows nothing of markers by itself. */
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

static gboolean
give_warnings(Loaded *loaded, char ***warnings)
{
  if (warnings != NULL)
    *warnings = loaded != NULL ? g_steal_pointer(&loaded->warnings) : NULL;
  return loaded != NULL;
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

  g_autoptr(Loaded) loaded = read_file(path, cancellable, error);
  if (loaded != NULL)
    add_objects(self, loaded->objects);
  return give_warnings(loaded, warnings);
}

static void
read_in_thread(GTask *task, gpointer source, gpointer path, GCancellable *cancellable)
{
  GError *error = NULL;
  Loaded *loaded = read_file(path, cancellable, &error);

  if (loaded != NULL)
    g_task_return_pointer(task, loaded, (GDestroyNotify)loaded_free);
  else
    g_task_return_error(task, error);
}

static void
on_read(GObject *source, GAsyncResult *result, gpointer data)
{
  g_autoptr(GTask) task = data;
  GError *error = NULL;
  Loaded *loaded = g_task_propagate_pointer(G_TASK(result), &error);

  if (loaded == NULL) {
    g_task_return_error(task, error);
    return;
  }
  add_objects(g_task_get_source_object(task), loaded->objects);
  g_task_return_pointer(task, loaded, (GDestroyNotify)loaded_free);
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

  /* The thread's task does not hold the scene, which must never be finalised there. */
  GTask *task = g_task_new(self, NULL, callback, user_data);
  g_autoptr(GTask) work = g_task_new(NULL, cancellable, on_read, task);
  g_task_set_task_data(work, g_strdup(path), g_free);
  g_task_run_in_thread(work, read_in_thread);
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

  g_autoptr(Loaded) loaded = g_task_propagate_pointer(G_TASK(result), error);
  return give_warnings(loaded, warnings);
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

static void
save_in_thread(GTask *task, gpointer source, gpointer data, GCancellable *cancellable)
{
  const char *path = ((char **)data)[0], *text = ((char **)data)[1];
  GError *error = NULL;

  if (vlx_save_text(path, text, cancellable, &error))
    g_task_return_boolean(task, TRUE);
  else
    g_task_return_error(task, error);
}

static void
on_saved(GObject *source, GAsyncResult *result, gpointer data)
{
  g_autoptr(GTask) task = data;
  GError *error = NULL;

  if (g_task_propagate_boolean(G_TASK(result), &error))
    g_task_return_boolean(task, TRUE);
  else
    g_task_return_error(task, error);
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

  g_autoptr(GTask) task = g_task_new(self, NULL, callback, user_data);
  GError *error = NULL;
  char *text = write_text(self, path, &error);
  if (text == NULL) {
    g_task_return_error(task, error);
    return;
  }

  g_autoptr(GTask) work = g_task_new(NULL, cancellable, on_saved, g_steal_pointer(&task));
  char *path_and_text[] = {g_strdup(path), text, NULL};
  g_task_set_check_cancellable(work, FALSE); /* once the file is replaced, it is too late */
  g_task_set_task_data(work, g_memdup2(path_and_text, sizeof path_and_text),
                       (GDestroyNotify)g_strfreev);
  g_task_run_in_thread(work, save_in_thread);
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

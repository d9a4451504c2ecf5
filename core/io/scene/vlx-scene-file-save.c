/* VlxSceneFile: saving. */
#include "io/scene/vlx-scene-file-private.h"

#include "base/vlx-parallel-private.h"
#include "base/vlx-task-private.h"
#include "io/scene/vlx-scene-saving-private.h"
#include "io/vlx-reader-private.h"

#include <glib/gi18n-lib.h>

/* Savings to one path take turns, since each deletes the data files that it does not name. */
typedef struct {
  GMutex lock;
  guint64 serial; /* of the last one that was written */
} Turn;

G_LOCK_DEFINE_STATIC(turns);
static GHashTable *turns; /* by path */

static Turn *
get_turn(const char *path)
{
  G_LOCK(turns);
  if (turns == NULL)
    turns = g_hash_table_new(g_str_hash, g_str_equal);

  Turn *turn = g_hash_table_lookup(turns, path);
  if (turn == NULL) {
    turn = g_new0(Turn, 1);
    g_mutex_init(&turn->lock);
    g_hash_table_insert(turns, g_strdup(path), turn);
  }
  G_UNLOCK(turns);
  return turn;
}

/* Whether a load is still to come that is not of @path itself. */
static gboolean
awaits_other_file(VlxSceneFile *self, const char *path)
{
  GFile *loaded = vlx_origin_get_file(vlx_reader_origin(self));
  g_autoptr(GFile) target = path != NULL ? g_file_new_for_path(path) : NULL;

  return target != NULL && vlx_producer_get_busy(VLX_PRODUCER(self)) &&
         (loaded == NULL || !g_file_equal(loaded, target));
}

/* NULL, with an error, if it cannot begin. */
static VlxSaving *
begin_saving(VlxSceneFile *self, const char *path, GError **error)
{
  GFile *loaded = vlx_origin_get_file(vlx_reader_origin(self));

  if (path == NULL && loaded != NULL)
    path = g_file_peek_path(loaded);
  if (path == NULL || path[0] == '\0') {
    g_set_error_literal(error, VLX_ERROR, VLX_ERROR_INVALID, _("There is no path to save to"));
    return NULL;
  }
  if (awaits_other_file(self, path)) {
    g_set_error_literal(error, G_IO_ERROR, G_IO_ERROR_PENDING,
                        _("The scene is still being loaded"));
    return NULL;
  }

  VlxSaving *saving = vlx_saving_new(path);

  /* What is saved is the scene as it is now, which a load that is still waiting would undo. */
  vlx_producer_cancel(VLX_PRODUCER(self));
  vlx_saving_describe(saving, vlx_producer_get_model(self), self->attachments, self->attached);
  return saving;
}

/* The scene holds this name, so it must not be that of a patient. */
static char *
name_data_folder(const VlxSaving *self)
{
  g_autofree char *name =
      self->is_archive ? g_strdup(VLX_SCENE_MEMBER) : g_path_get_basename(self->path);

  if (vlx_text_names_patient(name, self->patient))
    return g_strdup_printf("scene-%04x.data", g_str_hash(name) & 0xffff);
  return g_strconcat(name, ".data", NULL);
}

static gboolean
write_saving(gpointer data, GCancellable *cancellable, GError **error)
{
  VlxSaving *self = data;
  Turn *turn = get_turn(self->path);
  G_GNUC_UNUSED g_autoptr(GMutexLocker) locker = g_mutex_locker_new(&turn->lock);

  /* A later saving has overtaken this one. */
  if (turn->serial > self->serial)
    return TRUE;

  self->data_folder = name_data_folder(self);
  if (!vlx_saving_settle(self, cancellable, error) || !vlx_saving_print(self, error)) {
    vlx_prefix_error(error, self->path);
    return FALSE;
  }
  if (!(self->is_archive ? vlx_saving_write_archive : vlx_saving_write_folder)(self, cancellable,
                                                                               error))
    return FALSE;
  turn->serial = self->serial;
  return TRUE;
}

/**
 * vlx_scene_file_save:
 * @self: a SceneFile
 * @path: (nullable) (type filename): where to save, or %NULL for the file that is loaded
 * @cancellable: (nullable): a way to stop it
 * @error: a place for the error
 *
 * Saves the scene. A load of that same file that is still waiting is dropped, and one from
 * elsewhere is done first.
 *
 * Data that is in no file goes into a folder that has the scene's name with `.data` after it. So
 * does data whose file has since changed. A part of a path that holds the name or the id of the
 * patient of a DICOM series is masked. If @path ends in `.zip`, the scene and all its data become
 * one archive, which has the voxels of the original files and none of their headers.
 *
 * Returns: %FALSE if it failed, which leaves an older scene and its data whole
 */
gboolean
vlx_scene_file_save(VlxSceneFile *self, const char *path, GCancellable *cancellable, GError **error)
{
  g_return_val_if_fail(VLX_IS_SCENE_FILE(self), FALSE);

  if (awaits_other_file(self, path) && !vlx_reader_load(VLX_READER(self), cancellable, error))
    return FALSE;

  g_autoptr(VlxSaving) saving = begin_saving(self, path, error);
  return saving != NULL && write_saving(saving, cancellable, error);
}

/**
 * vlx_scene_file_save_async:
 * @self: a SceneFile
 * @path: (nullable) (type filename): where to save, or %NULL for the file that is loaded
 * @cancellable: (nullable): a way to stop it
 * @callback: (scope async): called when the saving has ended
 * @user_data: for @callback
 *
 * As [method@SceneFile.save], on another thread. It saves what the scene holds now, whatever is
 * done to it meanwhile. It fails if a load from elsewhere is still to come.
 */
void
vlx_scene_file_save_async(VlxSceneFile *self, const char *path, GCancellable *cancellable,
                          GAsyncReadyCallback callback, gpointer user_data)
{
  g_return_if_fail(VLX_IS_SCENE_FILE(self));

  g_autoptr(GTask) task = g_task_new(self, cancellable, callback, user_data);
  GError *error = NULL;
  VlxSaving *saving = begin_saving(self, path, &error);

  g_task_set_check_cancellable(task, FALSE);
  if (saving == NULL)
    g_task_return_error(task, error);
  else
    vlx_task_run(task, write_saving, NULL, saving, (GDestroyNotify)vlx_saving_free);
}

/**
 * vlx_scene_file_save_finish:
 * @self: a SceneFile
 * @result: what the callback was given
 * @error: a place for the error
 *
 * Gives the outcome of [method@SceneFile.save_async].
 *
 * Returns: %TRUE if the scene was saved
 */
gboolean
vlx_scene_file_save_finish(VlxSceneFile *self, GAsyncResult *result, GError **error)
{
  g_return_val_if_fail(g_task_is_valid(result, self), FALSE);
  return g_task_propagate_boolean(G_TASK(result), error);
}

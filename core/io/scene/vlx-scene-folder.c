/* Saves a scene as a file, with what it embeds in a folder beside it.
 *
 * An embedded file is named after its contents, so writing one never harms an older saving. The
 * scene itself is replaced next, in one step, and only then do the files go that nothing names. */
#include "io/scene/vlx-scene-saving-private.h"

#include "io/vlx-replace-private.h"
#include "io/vlx-text-private.h"

#include <errno.h>
#include <gio/gunixoutputstream.h>
#include <glib/gi18n-lib.h>
#include <glib/gstdio.h>
#include <unistd.h>

#define EMBEDDED_NAME "^[0-9a-f]{16}\\.(nrrd|ply|hdr)$"

G_LOCK_DEFINE_STATIC(trusted);
static GHashTable
    *trusted; /* a VlxProvenance by path, for each file that was written or verified */

void
vlx_scene_data_trust(GFile *file, const char *fingerprint)
{
  g_autofree char *name = g_file_get_basename(file);
  VlxProvenance *state = strlen(fingerprint) >= 16 && g_str_has_prefix(name, fingerprint)
                             ? vlx_provenance_of_file(file)
                             : NULL;

  if (state == NULL)
    return;
  G_LOCK(trusted);
  if (trusted == NULL)
    trusted =
        g_hash_table_new_full(g_str_hash, g_str_equal, NULL, (GDestroyNotify)vlx_provenance_unref);
  g_hash_table_replace(trusted, state->path, state);
  G_UNLOCK(trusted);
}

static gboolean
is_trusted(const char *path)
{
  G_LOCK(trusted);
  g_autoptr(VlxProvenance) state =
      vlx_provenance_ref(trusted != NULL ? g_hash_table_lookup(trusted, path) : NULL);
  G_UNLOCK(trusted);
  return state != NULL && vlx_provenance_is_current(state);
}

/* It must be on the disk before the older one goes. */
static gboolean
write_and_sync(GOutputStream *stream, gpointer asset, GCancellable *cancellable, GError **error)
{
  if (!vlx_asset_write(asset, stream, cancellable, error))
    return FALSE;
  if (fsync(g_unix_output_stream_get_fd(G_UNIX_OUTPUT_STREAM(stream))) == 0 || errno == EINVAL)
    return TRUE;

  int code = errno;
  g_set_error(error, G_IO_ERROR, g_io_error_from_errno(code), _("Could not save: %s"),
              g_strerror(code));
  return FALSE;
}

/* A link that came with someone else's scene must not lead the writing elsewhere. */
static gboolean
make_folder(const char *folder, GError **error)
{
  GStatBuf status;

  if (g_mkdir(folder, 0777) == 0)
    return TRUE;

  int code = errno;
  if (code == EEXIST && g_lstat(folder, &status) == 0 && S_ISDIR(status.st_mode))
    return TRUE;
  g_set_error(error, G_IO_ERROR, g_io_error_from_errno(code),
              _("Could not make the folder %s for the scene's data: %s"), folder, g_strerror(code));
  return FALSE;
}

/* Adds the path to @made if there was no such file. */
static gboolean
write_asset(VlxAsset *asset, const char *folder, GPtrArray *made, GCancellable *cancellable,
            GError **error)
{
  g_autofree char *path = g_build_filename(folder, asset->name, NULL);
  g_autoptr(GFile) file = g_file_new_for_path(path);
  GStatBuf status;

  if (!make_folder(folder, error))
    return FALSE;

  gboolean exists = g_lstat(path, &status) == 0;
  if (exists && S_ISREG(status.st_mode) && is_trusted(path))
    return TRUE;
  if (exists && !S_ISREG(status.st_mode) && g_unlink(path) != 0)
    return vlx_fail(error, INVALID, _("%s is in the way of the scene's data"), path);
  if (!vlx_replace_file(path, write_and_sync, asset, cancellable, error))
    return FALSE;
  vlx_scene_data_trust(file, asset->name);
  if (!exists)
    g_ptr_array_add(made, g_steal_pointer(&path));
  return TRUE;
}

/* A copy of the scene under another name still uses the same data. */
static void
spare_those_in_use(GPtrArray *names, const char *home, const char *data_folder)
{
  g_autoptr(GDir) dir = names->len > 0 ? g_dir_open(home, 0, NULL) : NULL;

  for (const char *other; dir != NULL && (other = g_dir_read_name(dir)) != NULL;) {
    g_autofree char *path = g_build_filename(home, other, NULL);
    g_autoptr(GFile) file = g_file_new_for_path(path);
    g_autofree char *text =
        strstr(other, VLX_SCENE_SUFFIX) != NULL && g_file_test(path, G_FILE_TEST_IS_REGULAR)
            ? vlx_text_read(file, VLX_MAX_SCENE_BYTES, NULL, NULL)
            : NULL;

    for (guint i = names->len; text != NULL && i-- > 0;) {
      g_autofree char *mention = g_build_filename(data_folder, names->pdata[i], NULL);
      if (strstr(text, mention) != NULL)
        g_ptr_array_remove_index_fast(names, i);
    }
  }
}

static void
remove_unused(const VlxSaving *self, const char *home, const char *folder)
{
  g_autoptr(GDir) dir =
      !g_file_test(folder, G_FILE_TEST_IS_SYMLINK) ? g_dir_open(folder, 0, NULL) : NULL;
  g_autoptr(GPtrArray) names = g_ptr_array_new_with_free_func(g_free);

  for (const char *name; dir != NULL && (name = g_dir_read_name(dir)) != NULL;)
    if (g_regex_match_simple(EMBEDDED_NAME, name, G_REGEX_RAW, 0) &&
        strstr(self->text, name) == NULL)
      g_ptr_array_add(names, g_strdup(name));
  spare_those_in_use(names, home, self->data_folder);
  for (guint i = 0; i < names->len; i++) {
    g_autofree char *path = g_build_filename(folder, names->pdata[i], NULL);
    g_unlink(path);
  }
}

gboolean
vlx_saving_write_folder(VlxSaving *self, GCancellable *cancellable, GError **error)
{
  g_autofree char *home = vlx_scene_folder_of(self->path, TRUE);
  g_autofree char *folder = g_build_filename(home, self->data_folder, NULL);
  g_autoptr(GPtrArray) made = g_ptr_array_new_with_free_func(g_free);
  gboolean ok = TRUE;

  for (guint i = 0; ok && i < self->assets->len; i++) {
    VlxAsset *asset = self->assets->pdata[i];
    ok = asset->name == NULL || write_asset(asset, folder, made, cancellable, error);
  }
  vlx_prefix_error(error, self->path);
  ok = ok && vlx_save_text(self->path, self->text, cancellable, error);

  if (ok)
    remove_unused(self, home, folder);
  for (guint i = 0; !ok && i < made->len; i++)
    g_unlink(made->pdata[i]);
  /* This does nothing unless it is empty. */
  g_rmdir(folder);
  return ok;
}

#define _GNU_SOURCE
#include "io/zarr/vlx-zarr-writer-private.h"

#include <errno.h>
#include <fcntl.h>
#include <ftw.h>
#include <glib/gi18n-lib.h>
#include <glib/gstdio.h>
#include <sys/file.h>
#include <unistd.h>

#define PREFIX ".volumex-converting-"
#define OPEN_FOLDERS 16

static gboolean
fail_with_errno(GError **error)
{
  int number = errno;

  g_set_error(error, G_IO_ERROR, g_io_error_from_errno(number),
              _("The store cannot be written: %s"), g_strerror(number));
  return FALSE;
}

static int
remove_one(const char *path, const struct stat *status, int kind, struct FTW *place)
{
  if (place->level > 0)
    g_remove(path);
  return 0;
}

/* Follows no link. The metadata goes first, so that what is left never passes for a store. */
void
vlx_staging_empty(const char *folder)
{
  g_autofree char *document = g_build_filename(folder, "zarr.json", NULL);

  g_remove(document);
  nftw(folder, remove_one, OPEN_FOLDERS, FTW_DEPTH | FTW_PHYS | FTW_MOUNT);
}

static void
remove_tree(const char *folder)
{
  vlx_staging_empty(folder);
  g_rmdir(folder);
}

/* −1 if another process holds it, or the file system has no locks. */
static int
lock_folder(const char *folder)
{
  int fd = open(folder, O_RDONLY | O_DIRECTORY | O_NOFOLLOW | O_CLOEXEC);

  if (fd >= 0 && flock(fd, LOCK_EX | LOCK_NB) != 0) {
    close(fd);
    return -1;
  }
  return fd;
}

/* A conversion locks its folder before it writes anything into it. */
static gboolean
is_begun(const char *folder)
{
  g_autoptr(GDir) children = g_dir_open(folder, 0, NULL);

  return children != NULL && g_dir_read_name(children) != NULL;
}

/* Just those for @prefix, since another machine's lock may not show on a shared disk. */
static void
remove_leftovers(const char *parent, const char *prefix)
{
  g_autoptr(GDir) children = g_dir_open(parent, 0, NULL);

  for (const char *name; children != NULL && (name = g_dir_read_name(children)) != NULL;) {
    g_autofree char *folder = g_build_filename(parent, name, NULL);
    int lock = g_str_has_prefix(name, prefix) && is_begun(folder) ? lock_folder(folder) : -1;
    if (lock >= 0) {
      remove_tree(folder);
      close(lock);
    }
  }
}

static gboolean
refuse_existing(GError **error)
{
  g_set_error_literal(error, G_IO_ERROR, G_IO_ERROR_EXISTS,
                      _("This exists already, and a conversion replaces nothing; remove it, or "
                        "choose another name"));
  return FALSE;
}

gboolean
vlx_staging_begin(VlxStaging *self, const char *path, GError **error)
{
  GStatBuf status;

  if (vlx_is_web_address(path))
    return vlx_fail(error, UNSUPPORTED, _("A store can be written only to a folder"));
  self->path = g_canonicalize_filename(path, NULL);
  if (g_lstat(self->path, &status) == 0 && (!S_ISDIR(status.st_mode) || is_begun(self->path)))
    return refuse_existing(error);

  g_autofree char *parent = g_path_get_dirname(self->path);
  g_autofree char *name = g_path_get_basename(self->path);
  g_autofree char *prefix = g_strdup_printf(PREFIX "%08x-", g_str_hash(name));
  g_autofree char *folder = g_strdup_printf("%s/%sXXXXXX", parent, prefix);
  remove_leftovers(parent, prefix);
  if (g_mkdtemp_full(folder, 0777) == NULL)
    return fail_with_errno(error);
  self->lock = lock_folder(folder);
  self->folder = g_steal_pointer(&folder);
  return TRUE;
}

/* A folder can be renamed over an empty one, and over nothing else. */
gboolean
vlx_staging_commit(VlxStaging *self, GError **error)
{
  if (g_rename(self->folder, self->path) != 0)
    return errno == ENOTEMPTY || errno == EEXIST || errno == ENOTDIR ? refuse_existing(error)
                                                                     : fail_with_errno(error);
  g_clear_pointer(&self->path, g_free);
  return TRUE;
}

void
vlx_staging_clear(VlxStaging *self)
{
  if (self->folder != NULL && self->path != NULL)
    remove_tree(self->folder);
  if (self->folder != NULL && self->lock >= 0)
    close(self->lock);
  g_free(self->path);
  g_free(self->folder);
  *self = (VlxStaging){0};
}

int
vlx_staging_create_file(const char *path, GError **error)
{
  g_autofree char *parent = g_path_get_dirname(path);
  int fd = g_mkdir_with_parents(parent, 0777) == 0
               ? open(path, O_RDWR | O_CREAT | O_TRUNC | O_CLOEXEC, 0666)
               : -1;

  if (fd < 0)
    fail_with_errno(error);
  return fd;
}

gboolean
vlx_staging_write(int fd, gconstpointer data, gsize size, guint64 offset, GError **error)
{
  for (gsize done = 0; done < size;) {
    gssize now = pwrite(fd, (const guint8 *)data + done, size - done, (off_t)(offset + done));
    if (now < 0 && errno != EINTR)
      return fail_with_errno(error);
    done += MAX(now, 0);
  }
  return TRUE;
}

gboolean
vlx_staging_close_file(int fd, gboolean ok, GError **error)
{
  ok = ok && (fdatasync(fd) == 0 || errno == EINVAL || fail_with_errno(error));
  return close(fd) == 0 ? ok : ok && fail_with_errno(error);
}

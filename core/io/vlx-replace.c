/* A file is written with no name (O_TMPFILE) and is named once it is whole, so a process that is
 * killed meanwhile leaves nothing behind.
 *
 * Some file systems, such as NFS and FAT, cannot do that. The file is then written under a hidden
 * name, and locked. A lock ends with its process, so the next saving in that folder can tell a
 * leftover from a file that is being written, and removes it. */
#define _GNU_SOURCE /* for O_TMPFILE */
#include "io/vlx-replace-private.h"

#include "base/vlx-error-private.h"

#include <errno.h>
#include <fcntl.h>
#include <gio/gunixoutputstream.h>
#include <glib/gi18n-lib.h>
#include <glib/gstdio.h>
#include <sys/file.h>
#include <unistd.h>

#define HIDDEN_PREFIX ".volumex-saving-"

typedef struct {
  const char *target, *folder;
  const struct stat *old; /* NULL if the target is new */
  VlxWriteFunc func;
  gpointer data;
  GCancellable *cancellable;
} Saving;

static gboolean
fail_by_errno(GError **error)
{
  int code = errno;

  g_set_error(error, G_IO_ERROR, g_io_error_from_errno(code), _("Could not save: %s"),
              g_strerror(code));
  return FALSE;
}

/* GIO puts "Error writing to file descriptor: " ahead of the cause. */
static void
reword(GError *error)
{
  const char *cause = g_strrstr(error->message, ": ");

  if (error->domain == G_IO_ERROR && cause != NULL) {
    char *message = g_strdup_printf(_("Could not save: %s"), cause + 2);
    g_free(error->message);
    error->message = message;
  }
}

/* Closes @fd, which is when some file systems first report a full disk. */
static gboolean
write_to(const Saving *self, int fd, GError **error)
{
  if (fd < 0)
    return fail_by_errno(error);

  /* Only a file that is replaced has anything to lose in a power cut. */
  g_autoptr(GOutputStream) stream = g_unix_output_stream_new(fd, TRUE);
  if (self->func(stream, self->data, self->cancellable, error) &&
      (self->old == NULL || fsync(fd) == 0 || errno == EINVAL || fail_by_errno(error)) &&
      g_output_stream_close(stream, NULL, error))
    return !g_cancellable_set_error_if_cancelled(self->cancellable, error);
  if (error != NULL)
    reword(*error);
  return FALSE;
}

static int
initial_mode(const Saving *self)
{
  return self->old != NULL ? 0600 : 0666;
}

/* Leaves @fd open. */
static gboolean
fill(const Saving *self, int fd, GError **error)
{
  if (self->old != NULL)
    fchmod(fd, self->old->st_mode & 0777);
  return write_to(self, fcntl(fd, F_DUPFD_CLOEXEC, 3), error);
}

static void
remove_leftovers(const char *folder)
{
  g_autoptr(GDir) dir = g_dir_open(folder, 0, NULL);

  for (const char *name; dir != NULL && (name = g_dir_read_name(dir)) != NULL;) {
    if (!g_str_has_prefix(name, HIDDEN_PREFIX))
      continue;

    g_autofree char *path = g_build_filename(folder, name, NULL);
    int fd = open(path, O_WRONLY | O_NOFOLLOW | O_NONBLOCK | O_CLOEXEC);
    if (fd < 0)
      continue;
    if (flock(fd, LOCK_EX | LOCK_NB) == 0)
      g_unlink(path);
    close(fd);
  }
}

static char *
choose_hidden_name(const Saving *self)
{
  g_autofree char *unique = g_uuid_string_random();

  return g_strconcat(self->folder, "/" HIDDEN_PREFIX, unique, NULL);
}

static gboolean
move_into_place(const Saving *self, const char *hidden, GError **error)
{
  if (g_rename(hidden, self->target) == 0)
    return TRUE;
  fail_by_errno(error);
  g_unlink(hidden);
  return FALSE;
}

/* A link cannot replace a file, so the new one has a hidden name for an instant. FALSE with no
 * error if links cannot be made. */
static gboolean
give_name(const Saving *self, int fd, GError **error)
{
  g_autofree char *unnamed = g_strdup_printf("/proc/self/fd/%d", fd);
  g_autofree char *hidden = choose_hidden_name(self);

  if (linkat(AT_FDCWD, unnamed, AT_FDCWD, self->target, AT_SYMLINK_FOLLOW) == 0)
    return TRUE;
  remove_leftovers(self->folder);
  flock(fd, LOCK_EX);
  return linkat(AT_FDCWD, unnamed, AT_FDCWD, hidden, AT_SYMLINK_FOLLOW) == 0 &&
         move_into_place(self, hidden, error);
}

/* FALSE with no error if the file system cannot do it. */
static gboolean
save_unnamed(const Saving *self, GError **error)
{
#ifdef O_TMPFILE
  int fd = open(self->folder, O_TMPFILE | O_WRONLY | O_CLOEXEC, initial_mode(self));
#else
  int fd = -1;
#endif

  if (fd < 0)
    return FALSE;
  gboolean ok = fill(self, fd, error) && give_name(self, fd, error);
  close(fd);
  return ok;
}

static gboolean
save_hidden(const Saving *self, GError **error)
{
  g_autofree char *hidden = choose_hidden_name(self);

  remove_leftovers(self->folder);
  int fd = open(hidden, O_CREAT | O_EXCL | O_WRONLY | O_CLOEXEC, initial_mode(self));
  if (fd < 0)
    return fail_by_errno(error);

  /* Until it is locked, another saving may take it for a leftover. */
  flock(fd, LOCK_EX);
  if (access(hidden, F_OK) != 0 && errno == ENOENT) {
    close(fd);
    return save_hidden(self, error);
  }

  gboolean filled = fill(self, fd, error), ok = filled && move_into_place(self, hidden, error);
  if (!filled)
    g_unlink(hidden);
  close(fd);
  return ok;
}

gboolean
vlx_replace_file(const char *path, VlxWriteFunc func, gpointer data, GCancellable *cancellable,
                 GError **error)
{
  Saving self = {.func = func, .data = data, .cancellable = cancellable};
  struct stat old;
  gboolean exists = stat(path, &old) == 0;

  /* A pipe or a device cannot be replaced, and a folder fails here. */
  if (exists && !S_ISREG(old.st_mode))
    return write_to(&self, open(path, O_WRONLY | O_CLOEXEC), error);
  if (exists && access(path, W_OK) != 0)
    return fail_by_errno(error);

  g_autofree char *real = exists ? realpath(path, NULL) : NULL;
  g_autofree char *folder = g_path_get_dirname(real != NULL ? real : path);
  GError *fault = NULL;
  self.target = real != NULL ? real : path;
  self.folder = folder;
  self.old = exists ? &old : NULL;
  if (save_unnamed(&self, &fault))
    return TRUE;
  if (fault == NULL)
    return save_hidden(&self, error);
  g_propagate_error(error, fault);
  return FALSE;
}

static gboolean
write_text(GOutputStream *stream, gpointer text, GCancellable *cancellable, GError **error)
{
  return g_output_stream_write_all(stream, text, strlen(text), NULL, cancellable, error);
}

gboolean
vlx_save_text(const char *path, const char *text, GCancellable *cancellable, GError **error)
{
  if (vlx_replace_file(path, write_text, (gpointer)text, cancellable, error))
    return TRUE;
  vlx_prefix_error(error, path);
  return FALSE;
}

GFileIOStream *
vlx_open_nameless_file(GError **error)
{
  GFileIOStream *stream = NULL;
  g_autoptr(GFile) file = g_file_new_tmp("volumex-XXXXXX", &stream, error);

  if (file != NULL)
    g_file_delete(file, NULL, NULL);
  return stream;
}

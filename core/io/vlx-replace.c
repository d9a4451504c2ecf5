#include "io/vlx-replace-private.h"

#include <errno.h>
#include <fcntl.h>
#include <gio/gunixoutputstream.h>
#include <glib/gi18n-lib.h>
#include <glib/gstdio.h>
#include <unistd.h>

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

/* Closes @fd. */
static gboolean
write_to(int fd, gboolean sync, VlxWriteFunc func, gpointer data, GCancellable *cancellable,
         GError **error)
{
  g_autoptr(GOutputStream) stream = g_unix_output_stream_new(fd, TRUE);

  if (func(stream, data, cancellable, error) &&
      (!sync || fsync(fd) == 0 || errno == EINVAL || fail_by_errno(error)) &&
      g_output_stream_close(stream, NULL, error))
    return !g_cancellable_set_error_if_cancelled(cancellable, error);
  if (error != NULL)
    reword(*error);
  return FALSE;
}

gboolean
vlx_replace_file(const char *path, VlxWriteFunc func, gpointer data, GCancellable *cancellable,
                 GError **error)
{
  struct stat old;
  gboolean exists = stat(path, &old) == 0;

  /* A pipe or a device cannot be replaced, and a folder fails here. */
  if (exists && !S_ISREG(old.st_mode)) {
    int fd = open(path, O_WRONLY | O_CLOEXEC);
    return fd >= 0 ? write_to(fd, FALSE, func, data, cancellable, error) : fail_by_errno(error);
  }
  if (exists && access(path, W_OK) != 0)
    return fail_by_errno(error);

  g_autofree char *real = exists ? realpath(path, NULL) : NULL;
  const char *target = real != NULL ? real : path;
  g_autofree char *folder = g_path_get_dirname(target);
  g_autofree char *temporary = g_build_filename(folder, ".volumex-XXXXXX", NULL);
  int fd = g_mkstemp_full(temporary, O_WRONLY | O_CLOEXEC, exists ? 0600 : 0666);
  if (fd < 0)
    return fail_by_errno(error);
  if (exists)
    fchmod(fd, old.st_mode & 0777);

  /* Only a file that is replaced has anything to lose in a power cut. */
  if (write_to(fd, exists, func, data, cancellable, error) &&
      (g_rename(temporary, target) == 0 || fail_by_errno(error)))
    return TRUE;
  g_unlink(temporary);
  return FALSE;
}

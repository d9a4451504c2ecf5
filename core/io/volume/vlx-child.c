#define _GNU_SOURCE /* for dladdr() */
#include "io/volume/vlx-child-private.h"

#include "base/vlx-error-private.h"
#include "io/volume/vlx-io-config.h"

#include <dlfcn.h>
#include <errno.h>
#include <fcntl.h>
#include <glib/gi18n-lib.h>
#include <sys/socket.h>
#include <unistd.h>

#define PATIENCE_SECONDS 15
#define SLOWEST_CODEC (256 << 10) /* bytes in a second */
#define NOT_STARTED 127           /* the status when the dynamic linker gives up */

static char *library_path;

/* At once, since the name may be relative to a working folder that the host will leave. */
__attribute__((constructor)) static void
note_library_path(void)
{
  Dl_info library;

  if (dladdr(&library_path, &library) != 0)
    library_path = realpath(library.dli_fname, NULL);
}

char *
vlx_child_find(const char *format, const char *program, const char *built_folder, GError **error)
{
  g_autofree char *folder = g_path_get_dirname(library_path != NULL ? library_path : VLX_HELPERS);
  const char *const places[] = {VLX_HELPERS_BESIDE, built_folder, VLX_HELPERS};

  for (gsize i = 0; i < G_N_ELEMENTS(places); i++) {
    g_autofree char *relative = g_build_filename(places[i], program, NULL);
    g_autofree char *path = g_canonicalize_filename(relative, folder);
    if (g_file_test(path, G_FILE_TEST_IS_EXECUTABLE))
      return g_steal_pointer(&path);
  }
  g_set_error(error, VLX_ERROR, VLX_ERROR_BACKEND,
              _("The %s helper is missing: it should be %s/%s/%s"), format, folder,
              VLX_HELPERS_BESIDE, program);
  return NULL;
}

void
vlx_child_stop(VlxChild *self)
{
  if (self->process != NULL)
    g_subprocess_force_exit(self->process);
  g_clear_object(&self->process);
  g_clear_object(&self->socket);
}

static gboolean
refuse_start(VlxChild *self, const char *cause, GError **error)
{
  return vlx_fail(error, BACKEND, _("The %s helper could not be started: %s"), self->format, cause);
}

gboolean
vlx_child_start(VlxChild *self, const char *const *argv, GError **error)
{
  g_autoptr(GSubprocessLauncher) launcher =
      g_subprocess_launcher_new(G_SUBPROCESS_FLAGS_STDERR_SILENCE);
  g_autoptr(GError) fault = NULL;
  const int room = 1 << 20;
  int ends[2];

  if (socketpair(AF_UNIX, SOCK_STREAM | SOCK_CLOEXEC, 0, ends) != 0)
    return refuse_start(self, g_strerror(errno), error);
  setsockopt(ends[1], SOL_SOCKET, SO_SNDBUF, &room, sizeof room);
  g_subprocess_launcher_take_stdin_fd(launcher, fcntl(ends[1], F_DUPFD_CLOEXEC, 3));
  g_subprocess_launcher_take_stdout_fd(launcher, ends[1]);
  self->socket = g_socket_new_from_fd(ends[0], &fault);
  if (self->socket == NULL)
    close(ends[0]);
  else
    self->process = g_subprocess_launcher_spawnv(launcher, argv, &fault);
  if (fault == NULL)
    return TRUE;
  vlx_child_stop(self);
  return refuse_start(self, fault->message, error);
}

guint
vlx_child_patience(guint64 bytes)
{
  return MIN(PATIENCE_SECONDS + bytes / SLOWEST_CODEC, 86400);
}

/* @fault is NULL if the helper closed its end. */
static gboolean
give_up(VlxChild *self, const GError *fault, GError **error)
{
  g_autoptr(GSubprocess) process = g_object_ref(self->process);

  vlx_child_stop(self);
  if (g_cancellable_set_error_if_cancelled(self->cancellable, error))
    return FALSE;
  if (g_error_matches(fault, G_IO_ERROR, G_IO_ERROR_TIMED_OUT))
    return vlx_fail(error, BACKEND, _("The %s helper stopped answering; the file may be corrupt"),
                    self->format);
  if (g_subprocess_wait(process, NULL, NULL) && g_subprocess_get_if_exited(process) &&
      g_subprocess_get_exit_status(process) == NOT_STARTED)
    return refuse_start(self, _("a library that it needs is missing"), error);
  return vlx_fail(error, CORRUPT,
                  _("The file is truncated or corrupt: the %s helper crashed on it"), self->format);
}

gboolean
vlx_child_send(VlxChild *self, gconstpointer data, gsize size, GError **error)
{
  g_autoptr(GError) fault = NULL;

  for (gssize done = 0, sent; (gsize)done < size; done += sent)
    if ((sent = g_socket_send(self->socket, (const char *)data + done, size - done,
                              self->cancellable, &fault)) < 0)
      return give_up(self, fault, error);
  return TRUE;
}

gboolean
vlx_child_receive(VlxChild *self, gpointer out, gsize size, GError **error)
{
  g_autoptr(GError) fault = NULL;

  for (gssize done = 0, got; (gsize)done < size; done += got)
    if ((got = g_socket_receive(self->socket, (char *)out + done, size - done, self->cancellable,
                                &fault)) <= 0)
      return give_up(self, fault, error);
  return TRUE;
}

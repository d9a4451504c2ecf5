#define _GNU_SOURCE /* for dladdr() */
#include "io/volume/dicom/vlx-dicom-helper-private.h"

#include "io/volume/vlx-io-config.h"
#include "vlx-parallel-private.h"

#include <dlfcn.h>
#include <errno.h>
#include <fcntl.h>
#include <glib/gi18n-lib.h>
#include <stdatomic.h>
#include <sys/socket.h>
#include <sys/stat.h>
#include <unistd.h>

#define MAX_HELPERS 8
#define PATIENCE_SECONDS                                                                     \
  15                    /* and one more for each 256 KiB of the file, for the slowest codecs \
                         */
#define NOT_STARTED 127 /* the status when the dynamic linker gives up */

struct VlxHelper {
  VlxHelpers *pool;
  GSubprocess *process;
  GSocket *socket; /* a socket, since writing to a dead pipe would raise SIGPIPE in the host */
};

struct VlxHelpers {
  GStrv argv;
  VlxRun *run;
  VlxHelper helpers[MAX_HELPERS];

  /* Of the loop that is running: */
  guint count;
  atomic_uint next;
  VlxHelperFunc func;
  gpointer data;
  GError *error;
};

static char *library_path;

/* At once, since the name may be relative to a working folder that the host will leave. */
__attribute__((constructor)) static void
note_library_path(void)
{
  Dl_info library;

  if (dladdr(&library_path, &library) != 0)
    library_path = realpath(library.dli_fname, NULL);
}

static char *
find_program(GError **error)
{
  const char *chosen = g_getenv("VOLUMEX_DICOM_HELPER");
  g_autofree char *folder =
      g_path_get_dirname(library_path != NULL ? library_path : VLX_HELPER_PATH);
  const char *const places[] = {VLX_HELPER_INSTALLED, VLX_HELPER_BUILT, VLX_HELPER_PATH};

  if (chosen != NULL && chosen[0] != '\0')
    return g_strdup(chosen);
  if (!VLX_HAVE_DICOM) {
    g_set_error_literal(error, VLX_ERROR, VLX_ERROR_UNSUPPORTED,
                        _("This is DICOM, and Volumex was built without GDCM"));
    return NULL;
  }
  for (gsize i = 0; i < G_N_ELEMENTS(places); i++) {
    g_autofree char *path = g_canonicalize_filename(places[i], folder);
    if (g_file_test(path, G_FILE_TEST_IS_EXECUTABLE))
      return g_steal_pointer(&path);
  }
  g_set_error(error, VLX_ERROR, VLX_ERROR_BACKEND,
              _("The DICOM helper is missing: it should be %s/%s"), folder, VLX_HELPER_INSTALLED);
  return NULL;
}

VlxHelpers *
vlx_helpers_new(const guint32 *tags, gsize n_tags, VlxRun *run, GError **error)
{
  char *program = find_program(error);
  if (program == NULL)
    return NULL;

  VlxHelpers *self = g_new0(VlxHelpers, 1);
  self->run = run;
  self->argv = g_new0(char *, n_tags + 2);
  self->argv[0] = program;
  for (gsize i = 0; i < n_tags; i++)
    self->argv[i + 1] = g_strdup_printf("%08x", tags[i]);
  for (guint i = 0; i < MAX_HELPERS; i++)
    self->helpers[i].pool = self;
  return self;
}

void
vlx_helper_stop(VlxHelper *self)
{
  if (self->process != NULL)
    g_subprocess_force_exit(self->process);
  g_clear_object(&self->process);
  g_clear_object(&self->socket);
}

void
vlx_helpers_free(VlxHelpers *self)
{
  for (guint i = 0; i < MAX_HELPERS; i++)
    vlx_helper_stop(&self->helpers[i]);
  g_strfreev(self->argv);
  g_free(self);
}

static void
serve_lane(gsize lane, guint worker, gpointer data)
{
  VlxHelpers *self = data;
  GError *error = NULL;

  for (guint i; g_atomic_pointer_get(&self->error) == NULL && (i = self->next++) < self->count;)
    if (!self->func(&self->helpers[lane], i, self->data, &error)) {
      if (!g_atomic_pointer_compare_and_exchange(&self->error, NULL, error))
        g_error_free(error);
      return;
    }
}

gboolean
vlx_helpers_foreach(VlxHelpers *self, guint count, guint batch, VlxHelperFunc func, gpointer data,
                    GError **error)
{
  self->count = count;
  self->next = 0;
  self->func = func;
  self->data = data;
  vlx_parallel_for(CLAMP(count / MAX(batch, 1), 1, MIN(vlx_parallel_threads(), MAX_HELPERS)),
                   serve_lane, self);
  if (self->error == NULL)
    return TRUE;
  g_propagate_error(error, g_steal_pointer(&self->error));
  return FALSE;
}

static gboolean
start(VlxHelper *self, GError **error)
{
  g_autoptr(GSubprocessLauncher) launcher =
      g_subprocess_launcher_new(G_SUBPROCESS_FLAGS_STDERR_SILENCE);
  g_autoptr(GError) fault = NULL;
  const int room = 1 << 20;
  int ends[2];

  if (socketpair(AF_UNIX, SOCK_STREAM | SOCK_CLOEXEC, 0, ends) != 0)
    return vlx_fail(error, BACKEND, _("The DICOM helper could not be started: %s"),
                    g_strerror(errno));
  setsockopt(ends[1], SOL_SOCKET, SO_SNDBUF, &room, sizeof room);
  g_subprocess_launcher_take_stdin_fd(launcher, fcntl(ends[1], F_DUPFD_CLOEXEC, 3));
  g_subprocess_launcher_take_stdout_fd(launcher, ends[1]);
  self->socket = g_socket_new_from_fd(ends[0], &fault);
  if (self->socket == NULL)
    close(ends[0]);
  else
    self->process =
        g_subprocess_launcher_spawnv(launcher, (const char *const *)self->pool->argv, &fault);
  if (fault == NULL)
    return TRUE;
  vlx_helper_stop(self);
  return vlx_fail(error, BACKEND, _("The DICOM helper could not be started: %s"), fault->message);
}

/* @fault is NULL if the helper closed its end. */
static gboolean
give_up(VlxHelper *self, const GError *fault, GError **error)
{
  g_autoptr(GSubprocess) process = g_object_ref(self->process);

  vlx_helper_stop(self);
  if (!vlx_run_check(self->pool->run, error))
    return FALSE;
  if (g_error_matches(fault, G_IO_ERROR, G_IO_ERROR_TIMED_OUT))
    return vlx_fail(error, BACKEND,
                    _("The DICOM helper stopped answering; the file may be corrupt"));
  if (g_subprocess_wait(process, NULL, NULL) && g_subprocess_get_if_exited(process) &&
      g_subprocess_get_exit_status(process) == NOT_STARTED)
    return vlx_fail(error, BACKEND, _("The DICOM helper could not be started: %s"),
                    _("a library that it needs is missing"));
  return vlx_fail(error, CORRUPT,
                  _("The file is truncated or corrupt: the DICOM helper crashed on it"));
}

static guint
patience(guint64 file_size)
{
  const char *text = g_getenv("VOLUMEX_DICOM_TIMEOUT");
  guint64 seconds = text != NULL ? g_ascii_strtoull(text, NULL, 10) : 0;

  return MIN(seconds > 0 ? seconds : PATIENCE_SECONDS + file_size / (256 << 10), 86400);
}

static gboolean
transmit(VlxHelper *self, gconstpointer bytes, gsize size, GError **error)
{
  g_autoptr(GError) fault = NULL;

  for (gssize done = 0, sent; (gsize)done < size; done += sent)
    if ((sent = g_socket_send(self->socket, (const char *)bytes + done, size - done,
                              vlx_run_get_cancellable(self->pool->run), &fault)) < 0)
      return give_up(self, fault, error);
  return TRUE;
}

static gboolean
begin_request(VlxHelper *self, char request, const char *path, GError **error)
{
  g_autofree char *message = g_strdup_printf("%c%s", request, path);
  struct stat status = {0};

  if (self->process == NULL && !start(self, error))
    return FALSE;
  stat(path, &status);
  g_socket_set_timeout(self->socket, patience(status.st_size));
  return transmit(self, message, strlen(message) + 1, error);
}

gboolean
vlx_helper_ask(VlxHelper *self, char request, const char *path, VlxDicomReply *reply,
               GError **error)
{
  return begin_request(self, request, path, error) &&
         vlx_helper_receive(self, reply, sizeof *reply, error);
}

gboolean
vlx_helper_send(VlxHelper *self, char request, VlxSource *source, guint64 most, GError **error)
{
  struct {
    guint32 size;
    guint8 bytes[VLX_DICOM_PIECE_BYTES];
  } piece = {1};

  if (!begin_request(self, request, "", error))
    return FALSE;
  for (gsize got; piece.size > 0; most -= got) {
    if (!vlx_source_read_some(source, piece.bytes, MIN(most, sizeof piece.bytes), &got, error)) {
      vlx_helper_stop(self);
      return FALSE;
    }
    piece.size = got;
    if (!transmit(self, &piece, sizeof piece.size + got, error))
      return FALSE;
  }
  g_socket_set_timeout(self->socket, patience(vlx_source_tell(source)));
  return TRUE;
}

VlxRun *
vlx_helper_get_run(VlxHelper *self)
{
  return self->pool->run;
}

gboolean
vlx_helper_receive(VlxHelper *self, gpointer out, gsize size, GError **error)
{
  g_autoptr(GError) fault = NULL;

  for (gssize done = 0, got; (gsize)done < size; done += got)
    if ((got = g_socket_receive(self->socket, (char *)out + done, size - done,
                                vlx_run_get_cancellable(self->pool->run), &fault)) <= 0)
      return give_up(self, fault, error);
  return TRUE;
}

/* The library is linked statically here, so its calls reach these in the place of GIO's. */
#include "fake-helper.h"

#include <gio/gio.h>
#include <stdio.h>
#include <sys/socket.h>
#include <unistd.h>

static FakeAnswerFunc answer;
static _Thread_local int helpers_end;

void
fake_helper_begin(FakeAnswerFunc func)
{
  answer = func;
  g_setenv("VOLUMEX_DICOM_HELPER", "fake", TRUE);
}

void
fake_helper_end(void)
{
  answer = NULL;
}

static gpointer
serve(gpointer data)
{
  int fd = GPOINTER_TO_INT(data);
  FILE *requests = fdopen(fd, "r");
  g_autofree char *request = NULL;
  gboolean more = answer != NULL;

  for (gsize room = 0; more && getdelim(&request, &room, '\0', requests) > 0;) {
    g_autoptr(GString) out = g_string_new(NULL);
    more = answer(request[0], request + 1, out);
    send(fd, out->str, out->len, MSG_NOSIGNAL);
  }
  shutdown(fd, SHUT_WR);
  while (getc(requests) != EOF)
    continue;
  fclose(requests);
  return NULL;
}

void
g_subprocess_launcher_take_stdout_fd(GSubprocessLauncher *self, int fd)
{
  helpers_end = fd;
}

static void
join(gpointer thread)
{
  g_thread_join(thread);
}

GSubprocess *
g_subprocess_launcher_spawnv(GSubprocessLauncher *self, const char *const *argv, GError **error)
{
  GObject *process = g_object_new(G_TYPE_OBJECT, NULL);

  g_object_set_data(process, "fd", GINT_TO_POINTER(dup(helpers_end)));
  g_object_set_data_full(process, "thread",
                         g_thread_new("fake-helper", serve, GINT_TO_POINTER(helpers_end)), join);
  return (GSubprocess *)process;
}

void
g_subprocess_force_exit(GSubprocess *self)
{
  int fd = GPOINTER_TO_INT(g_object_get_data(G_OBJECT(self), "fd"));

  shutdown(fd, SHUT_RDWR);
  close(fd);
}

gboolean
g_subprocess_wait(GSubprocess *self, GCancellable *cancellable, GError **error)
{
  return FALSE;
}

#include "io/volume/dicom/vlx-dicom-helper-private.h"

#include "base/vlx-parallel-private.h"
#include "io/volume/vlx-child-private.h"
#include "io/volume/vlx-io-config.h"

#include <glib/gi18n-lib.h>
#include <stdatomic.h>
#include <sys/stat.h>

#define MAX_HELPERS 8

struct VlxHelper {
  VlxHelpers *pool;
  VlxChild child;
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

static char *
find_program(GError **error)
{
  const char *chosen = g_getenv("VOLUMEX_DICOM_HELPER");

  if (chosen != NULL && chosen[0] != '\0')
    return g_strdup(chosen);
  if (!VLX_HAVE_DICOM) {
    g_set_error_literal(error, VLX_ERROR, VLX_ERROR_UNSUPPORTED,
                        _("This is DICOM, and Volumex was built without GDCM"));
    return NULL;
  }
  return vlx_child_find("DICOM", "volumex-dicom-helper", "io/volume/dicom", error);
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
    self->helpers[i] = (VlxHelper){self, {"DICOM", vlx_run_get_cancellable(run)}};
  return self;
}

void
vlx_helper_stop(VlxHelper *self)
{
  vlx_child_stop(&self->child);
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

static guint
patience(guint64 file_size)
{
  const char *text = g_getenv("VOLUMEX_DICOM_TIMEOUT");
  guint64 seconds = text != NULL ? g_ascii_strtoull(text, NULL, 10) : 0;

  return seconds > 0 ? MIN(seconds, 86400) : vlx_child_patience(file_size);
}

static gboolean
begin_request(VlxHelper *self, char request, const char *path, GError **error)
{
  g_autofree char *message = g_strdup_printf("%c%s", request, path);
  struct stat status = {0};

  if (self->child.process == NULL &&
      !vlx_child_start(&self->child, (const char *const *)self->pool->argv, error))
    return FALSE;
  stat(path, &status);
  g_socket_set_timeout(self->child.socket, patience(status.st_size));
  return vlx_child_send(&self->child, message, strlen(message) + 1, error);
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
    if (!vlx_child_send(&self->child, &piece, sizeof piece.size + got, error))
      return FALSE;
  }
  g_socket_set_timeout(self->child.socket, patience(vlx_source_tell(source)));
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
  return vlx_child_receive(&self->child, out, size, error);
}

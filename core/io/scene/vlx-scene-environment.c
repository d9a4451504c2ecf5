/* The picture that lights a path-traced scene. The scene has only its path, which a scene file
 * turns into a record like any other. */
#define _GNU_SOURCE /* for memfd_create() */

#include "io/json/vlx-json-build-private.h"
#include "io/json/vlx-json-print-private.h"
#include "io/scene/vlx-scene-loading-private.h"
#include "io/scene/vlx-scene-saving-private.h"
#include "io/vlx-text-private.h"

#include <errno.h>
#include <gio/gunixoutputstream.h>
#include <sys/mman.h>
#include <unistd.h>

#define NAME "environment"
#define MISSING_KEY VLX_MISSING_PREFIX NAME
#define FALLBACK "studio"
#define MOST_BYTES ((gsize)1 << 30)
#define IN_MEMORY "/proc/self/fd/"

G_LOCK_DEFINE_STATIC(unpacked);
static GHashTable *unpacked; /* the paths of the pictures from archives, by their fingerprints */

static gboolean
is_built_in(const char *name)
{
  return name == NULL || g_strv_contains(VLX_KEYS("", FALLBACK, "uniform"), name);
}

static guint64
fingerprint(GBytes *bytes)
{
  return vlx_fingerprint_bytes(0, g_bytes_get_data(bytes, NULL), g_bytes_get_size(bytes));
}

void
vlx_saving_describe_environment(VlxSaving *self, VlxScene *scene, JsonObject *settings)
{
  g_autofree char *name = NULL;

  g_object_get(scene, NAME, &name, NULL);
  if (g_strcmp0(name, FALLBACK) == 0)
    vlx_saving_describe_missing(self, scene, settings, NAME);
  if (is_built_in(name))
    return;

  g_autoptr(GFile) file = g_file_new_for_path(name);
  JsonObject *record = vlx_json_add_object(settings, NAME);
  VlxProvenance *provenance = vlx_provenance_of_file(file);
  vlx_record_set_path(record, g_file_peek_path(file));
  vlx_saving_add(self, (VlxAsset){provenance != NULL ? VLX_ASSET_PICTURE : VLX_ASSET_MISSING,
                                  record, provenance});
}

gboolean
vlx_asset_read_environment(VlxAsset *self, GCancellable *cancellable, GError **error)
{
  g_autoptr(GFile) file = g_file_new_for_path(self->provenance->path);

  self->bytes = vlx_file_read(file, MOST_BYTES, cancellable, error);
  vlx_prefix_error(error, self->provenance->path);
  if (self->bytes == NULL)
    return FALSE;
  self->provenance->digest = fingerprint(self->bytes);
  self->must_embed = g_str_has_prefix(self->provenance->path, IN_MEMORY);
  return TRUE;
}

static char *
write_to_memory(GBytes *bytes, GError **error)
{
  int fd = memfd_create("volumex-environment", MFD_CLOEXEC);

  if (fd < 0) {
    int code = errno;
    g_set_error_literal(error, G_IO_ERROR, g_io_error_from_errno(code), g_strerror(code));
    return NULL;
  }

  g_autoptr(GOutputStream) stream = g_unix_output_stream_new(fd, FALSE);
  if (g_output_stream_write_all(stream, g_bytes_get_data(bytes, NULL), g_bytes_get_size(bytes),
                                NULL, NULL, error))
    return g_strdup_printf(IN_MEMORY "%d", fd);
  close(fd);
  return NULL;
}

/* A member of an archive has no path, and loading writes no file. So it becomes a file in memory,
 * which stays for as long as the process, since anything may have copied the property. */
static char *
give_path(GBytes *bytes, GError **error)
{
  guint64 key = fingerprint(bytes);

  G_LOCK(unpacked);
  if (unpacked == NULL)
    unpacked = g_hash_table_new(g_int64_hash, g_int64_equal);

  char *path = g_hash_table_lookup(unpacked, &key);
  if (path == NULL && (path = write_to_memory(bytes, error)) != NULL)
    g_hash_table_insert(unpacked, g_memdup2(&key, sizeof key), path);
  G_UNLOCK(unpacked);
  return g_strdup(path);
}

static char *
fetch(VlxLoading *self, JsonNode *record, GError **error)
{
  g_autofree char *name = NULL;
  g_autoptr(GFile) file = vlx_loading_locate(self, record, &name, error);
  GError *fault = NULL;

  if (file == NULL)
    return NULL;

  g_autoptr(GBytes) bytes =
      vlx_file_read(file, MOST_BYTES, vlx_run_get_cancellable(self->run), &fault);
  char *path = bytes == NULL            ? NULL
               : g_file_is_native(file) ? g_file_get_path(file)
                                        : give_path(bytes, &fault);
  vlx_run_note_file(self->run, file);
  if (fault != NULL)
    vlx_loading_leave_out(self, name, fault, error);
  else if (vlx_loading_verify(self, record, name, fingerprint(bytes)) == VLX_VERDICT_REFUSED)
    g_clear_pointer(&path, g_free);
  return path;
}

gboolean
vlx_loading_fetch_environment(VlxLoading *self, JsonNode *settings, GError **error)
{
  JsonNode *node = vlx_json_member(settings, NAME);
  g_autofree char *given = g_strdup(vlx_json_string(node));

  if (node == NULL || (given != NULL && is_built_in(given)))
    return TRUE;
  /* A bare path gets the same checks as a record. */
  if (given != NULL) {
    vlx_record_set_path(vlx_json_add_object(json_node_get_object(settings), NAME), given);
    node = vlx_json_member(settings, NAME);
  }

  g_autofree char *path = fetch(self, node, error);
  g_prefix_error(error, NAME ": ");
  if (path == NULL)
    self->missing_environment = vlx_json_print(node);
  json_object_set_string_member(json_node_get_object(settings), NAME,
                                path != NULL ? path : FALLBACK);
  return *error == NULL;
}

void
vlx_loading_note_environment(VlxLoading *self, VlxScene *scene)
{
  g_object_set_data_full(G_OBJECT(scene), MISSING_KEY, g_strdup(self->missing_environment), g_free);
}

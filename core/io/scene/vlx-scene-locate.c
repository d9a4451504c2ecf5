/* Finds the files that a scene names, and keeps the lists of those that are missing, have changed,
 * or would take the loading to the network. */
#include "io/scene/vlx-scene-loading-private.h"

#include <glib/gi18n-lib.h>

static void
note_trouble(VlxLoading *self, VlxTrouble trouble, const char *name)
{
  if (!g_ptr_array_find_with_equal_func(self->troubles[trouble], name, g_str_equal, NULL))
    g_ptr_array_add(self->troubles[trouble], g_strdup(name));
}

static void
note_absence(VlxLoading *self, VlxTrouble trouble, const char *name, GError *fault)
{
  note_trouble(self, trouble, name);
  vlx_run_warn(self->run, "%s", fault->message);
  if (self->absence == NULL)
    self->absence = fault;
  else
    g_error_free(fault);
}

void
vlx_loading_leave_out(VlxLoading *self, const char *name, GError *fault, GError **error)
{
  if (g_error_matches(fault, G_IO_ERROR, G_IO_ERROR_CANCELLED)) {
    g_propagate_error(error, fault);
    return;
  }
  g_prefix_error(&fault, _("“%s” cannot be read: "), name);
  note_absence(self, VLX_FILE_MISSING, name, fault);
}

/* If not, it is left out. */
static gboolean
may_reach(VlxLoading *self, const char *url)
{
  if (!self->allow_network)
    note_absence(self, VLX_FILE_REMOTE, url,
                 g_error_new(G_IO_ERROR, G_IO_ERROR_PERMISSION_DENIED,
                             _("“%s” is on the network, which was not allowed"), url));
  return self->allow_network;
}

VlxVerdict
vlx_loading_verify(VlxLoading *self, JsonNode *record, const char *name, guint64 fingerprint)
{
  const char *saved = vlx_json_string(vlx_json_member(record, "fingerprint"));

  if (saved == NULL || g_ascii_strtoull(saved, NULL, 16) == fingerprint)
    return saved != NULL ? VLX_VERDICT_SAME : VLX_VERDICT_TAKEN;
  if (vlx_path_is_masked(name) && !g_hash_table_contains(self->places, name)) {
    note_absence(self, VLX_FILE_MISSING, name,
                 g_error_new(G_IO_ERROR, G_IO_ERROR_NOT_FOUND,
                             _("“%s” has changed, or is another patient's: it was not opened"),
                             name));
    return VLX_VERDICT_REFUSED;
  }
  note_trouble(self, VLX_FILE_CHANGED, name);
  vlx_run_warn(self->run, _("“%s” has changed since the scene was saved"), name);
  return VLX_VERDICT_TAKEN;
}

/* A scene must not be able to make the reader wait on a pipe or a device. */
static gboolean
is_readable(VlxLoading *self, GFile *file)
{
  GFileType type = g_file_query_file_type(file, 0, vlx_run_get_cancellable(self->run));

  return type == G_FILE_TYPE_REGULAR || type == G_FILE_TYPE_DIRECTORY;
}

/* Where @path is if it has moved along with @name, which is now at @place. NULL if they do not lie
 * in one folder, or in folders that moved together. */
static char *
move_along(const char *path, const char *name, const char *place)
{
  g_autofree char *from = g_strdup(name), *to = g_strdup(place);

  /* The file itself may have been renamed, but the folders above it must match. */
  for (gboolean is_file = TRUE;; is_file = FALSE) {
    char *old_end = strrchr(from, '/'), *new_end = strrchr(to, '/');
    if (new_end == NULL || from[0] == '\0' ||
        (!is_file && !g_str_equal(old_end != NULL ? old_end + 1 : from, new_end + 1)))
      return NULL;
    *new_end = *(old_end != NULL ? old_end : from) = '\0';

    g_autofree char *prefix = g_strconcat(from, from[0] != '\0' ? "/" : "", NULL);
    if (g_str_has_prefix(path, prefix))
      return g_build_filename("/", to, path + strlen(prefix), NULL);
  }
}

static GFile *
find_moved(VlxLoading *self, const char *path)
{
  GHashTableIter iter;

  g_hash_table_iter_init(&iter, self->places);
  for (gpointer name, place; g_hash_table_iter_next(&iter, &name, &place);) {
    g_autofree char *guess = move_along(path, name, place);
    g_autofree char *plain = guess != NULL ? g_canonicalize_filename(guess, NULL) : NULL;
    if (plain != NULL && !vlx_path_is_remote(plain, place) &&
        g_file_test(plain, G_FILE_TEST_EXISTS))
      return g_file_new_for_path(plain);
  }
  return NULL;
}

/* The file at @path, unless that is on the network. In an archive no path leads out of it. */
static GFile *
resolve(VlxLoading *self, JsonObject *record, const char *path, const char *name)
{
  if (vlx_is_url(path))
    return may_reach(self, name) ? g_file_new_for_uri(path) : NULL;
  if (!g_file_is_native(self->folder))
    return g_file_resolve_relative_path(self->folder, path);

  const char *folder = g_file_peek_path(self->folder);
  g_autofree char *absolute = g_canonicalize_filename(path, folder);
  /* For a later saving, which may be to another folder. */
  vlx_record_set_path(record, absolute);
  for (;;) {
    if (vlx_path_is_remote(absolute, folder) && !may_reach(self, name))
      return NULL;

    char *unmasked = vlx_path_unmask_first(absolute);
    if (unmasked == NULL)
      return g_file_new_for_path(absolute);
    g_free(absolute);
    absolute = unmasked;
  }
}

GFile *
vlx_loading_locate(VlxLoading *self, JsonNode *record, char **name, GError **error)
{
  g_autofree char *path =
      JSON_NODE_HOLDS_OBJECT(record) ? vlx_record_get_path(json_node_get_object(record)) : NULL;

  if (path == NULL || path[0] == '\0' || strlen(path) >= PATH_MAX) {
    g_set_error_literal(error, VLX_ERROR, VLX_ERROR_CORRUPT, _("“path” must name a file"));
    return NULL;
  }
  if (!vlx_run_check(self->run, error))
    return NULL;
  *name = g_utf8_make_valid(path, -1);
  vlx_run_begin_stage(self->run, (double)self->n_read / MAX(self->n_records, 1),
                      (self->n_read + 1.0) / MAX(self->n_records, 1));
  self->n_read++;

  const char *place = g_hash_table_lookup(self->places, *name);
  g_autoptr(GFile) file = place != NULL ? g_file_new_for_path(place)
                                        : resolve(self, json_node_get_object(record), path, *name);
  if (file == NULL || is_readable(self, file))
    return g_steal_pointer(&file);

  g_autoptr(GFile) moved = place == NULL ? find_moved(self, path) : NULL;
  if (moved != NULL && is_readable(self, moved))
    return g_steal_pointer(&moved);
  if (vlx_run_check(self->run, error))
    note_absence(self, VLX_FILE_MISSING, *name,
                 g_error_new(G_IO_ERROR, G_IO_ERROR_NOT_FOUND, _("“%s” is missing"), *name));
  return NULL;
}

char *
vlx_loading_locate_store(VlxLoading *self, JsonNode *record, char **name, GError **error)
{
  const char *url = vlx_json_string(vlx_json_member(record, "path"));

  if (url != NULL && vlx_is_url(url) && !g_hash_table_contains(self->places, url)) {
    *name = g_strdup(url);
    return may_reach(self, url) ? g_strdup(url) : NULL;
  }

  g_autoptr(GFile) folder = vlx_loading_locate(self, record, name, error);
  if (folder != NULL && g_file_peek_path(folder) == NULL)
    vlx_loading_leave_out(
        self, *name,
        g_error_new_literal(VLX_ERROR, VLX_ERROR_UNSUPPORTED,
                            _("A store must be a folder on this computer, or have a URL")),
        error);
  return folder != NULL ? g_file_get_path(folder) : NULL;
}

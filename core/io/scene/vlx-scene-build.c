/* From a scene's file to its volumes, shapes and settings, none of them yet in the scene. */
#include "io/scene/vlx-scene-loading-private.h"

#include "classify/vlx-analysis.h"
#include "io/archive/vlx-archive-private.h"
#include "io/json/vlx-json-print-private.h"
#include "io/study/vlx-automatic-name-private.h"
#include "io/tf/vlx-tf-native-private.h"

/* Of each kind. Adding one to a scene takes time in proportion to those that are there. */
#define MOST_VOLUMES 1024
#define MOST_PARTS 20000

typedef gboolean (*BuildFunc)(VlxLoading *self, JsonNode *node, GError **error);

static void
unref_if_any(gpointer object)
{
  g_clear_object(&object);
}

VlxLoading *
vlx_loading_new(VlxOrigin *origin)
{
  VlxLoading *self = g_new0(VlxLoading, 1);

  self->origin = vlx_origin_ref(origin, NULL);
  self->places = g_hash_table_new_full(g_str_hash, g_str_equal, g_free, g_free);
  self->origins = g_hash_table_new_full(g_file_hash, (GEqualFunc)g_file_equal, g_object_unref,
                                        (GDestroyNotify)vlx_origin_unref);
  self->volumes = g_ptr_array_new_with_free_func(g_object_unref);
  self->shapes = g_ptr_array_new_with_free_func(g_object_unref);
  self->measurements = g_ptr_array_new_with_free_func(g_object_unref);
  self->gradients = g_ptr_array_new_with_free_func(unref_if_any);
  for (int i = 0; i < VLX_N_TROUBLES; i++)
    self->troubles[i] = g_ptr_array_new_null_terminated(1, g_free, TRUE);
  return self;
}

void
vlx_loading_free(VlxLoading *self)
{
  vlx_origin_unref(self->origin);
  g_hash_table_unref(self->places);
  g_hash_table_unref(self->origins);
  g_clear_object(&self->folder);
  g_clear_pointer(&self->root, json_node_unref);
  g_clear_object(&self->staged);
  g_ptr_array_unref(self->volumes);
  g_ptr_array_unref(self->shapes);
  g_ptr_array_unref(self->measurements);
  g_ptr_array_unref(self->gradients);
  for (int i = 0; i < VLX_N_TROUBLES; i++)
    g_ptr_array_unref(self->troubles[i]);
  g_free(self->missing_environment);
  g_clear_error(&self->absence);
  g_free(self);
}

static GFile *
find_folder(GFile *file)
{
  if (file == NULL)
    return g_file_new_for_path(".");
  if (!g_file_is_native(file))
    return g_file_has_parent(file, NULL) ? g_file_get_parent(file) : g_object_ref(file);

  g_autofree char *path = vlx_scene_folder_of(g_file_peek_path(file), TRUE);
  return g_file_new_for_path(path);
}

static char *
read_text(VlxSource *source, GError **error)
{
  g_autoptr(GByteArray) bytes = g_byte_array_new();
  guint8 chunk[16384];

  for (gsize got = sizeof chunk; got == sizeof chunk; g_byte_array_append(bytes, chunk, got)) {
    if (bytes->len > VLX_MAX_SCENE_BYTES) {
      g_set_error(error, VLX_ERROR, VLX_ERROR_TOO_LARGE,
                  _("The scene is past the limit of %zu MiB of text"), VLX_MAX_SCENE_BYTES >> 20);
      return NULL;
    }
    if (!vlx_source_read_some(source, chunk, sizeof chunk, &got, error))
      return NULL;
  }
  return vlx_text_decode(bytes->len > 0 ? bytes->data : chunk, bytes->len, error);
}

static gboolean
parse(VlxSource *source, gpointer data, GError **error)
{
  VlxLoading *self = data;
  GFile *file = vlx_origin_get_file(self->origin);
  g_autofree char *text = NULL;

  if (!vlx_archive_sniff(source, file)) {
    self->folder = find_folder(file);
    text = read_text(source, error);
  } else if ((self->folder = vlx_archive_open(source, file, self->run, error)) != NULL) {
    g_autoptr(GFile) member = g_file_resolve_relative_path(self->folder, VLX_SCENE_MEMBER);
    if (g_file_query_file_type(member, 0, NULL) != G_FILE_TYPE_REGULAR)
      return vlx_fail(error, UNSUPPORTED, _("The archive holds no %s"), VLX_SCENE_MEMBER);

    g_autoptr(VlxSource) inner = vlx_source_open(member, self->run, error);
    text = inner != NULL ? read_text(inner, error) : NULL;
  }
  if (text == NULL)
    return FALSE;

  char first = text[strspn(text, " \t\n")];
  if (first == '\0')
    return vlx_fail(error, CORRUPT, _("The file is empty"));
  /* If a scene has something ahead of its JSON, such as a comment, the parser names that line. */
  if (first != '{' && strstr(text, "\"" VLX_SCENE_FORMAT "\"") == NULL)
    return vlx_fail(error, UNSUPPORTED, _("This is no Volumex scene"));
  for (const char *at = text; (at = strstr(at, "path\"")) != NULL; at++)
    self->n_records++;
  return (self->root = vlx_json_parse(self->run, text, error)) != NULL;
}

static gboolean
check_version(JsonNode *root, GError **error)
{
  if (g_strcmp0(vlx_json_string(vlx_json_member(root, "format")), VLX_SCENE_FORMAT) != 0)
    return vlx_fail(error, UNSUPPORTED, _("This is no Volumex scene"));
  return vlx_json_check_version(root, VLX_SCENE_VERSION, error);
}

/* After the member @name was fetched for @owner, as @data. Returns whether to go on. */
static gboolean
end_fetch(gpointer owner, JsonNode *node, const char *name, gconstpointer data, GError **error)
{
  g_autofree char *key = g_strconcat(VLX_MISSING_PREFIX, name, NULL);
  JsonNode *record = vlx_json_member(node, name);

  g_prefix_error(error, "%s: ", name);
  if (data == NULL && record != NULL && *error == NULL)
    g_object_set_data_full(owner, key, vlx_json_print(record), g_free);
  return *error == NULL;
}

static gboolean
fetch_buffer(VlxLoading *self, gpointer owner, JsonNode *node, const char *name, VlxBuffer **out,
             GError **error)
{
  JsonNode *record = vlx_json_member(node, name);

  *out = record != NULL ? vlx_loading_fetch_buffer(self, record, error) : NULL;
  return end_fetch(owner, node, name, *out, error);
}

static gboolean
fetch_source(VlxLoading *self, VlxVolume *volume, JsonNode *node, gboolean of_labels,
             GError **error)
{
  const char *name = of_labels ? "label-source" : "source";
  JsonNode *record = vlx_json_member(node, name);
  gboolean is_there =
      record != NULL && vlx_loading_fetch_source(self, record, volume, of_labels, error);

  return end_fetch(volume, node, name, is_there ? volume : NULL, error);
}

/* Both stay with the voxels, and editors ask for them on the main thread. */
static void
survey(VlxLoading *self, VlxBuffer *buffer, VlxBuffer *labels)
{
  gsize count;

  if (buffer != NULL)
    vlx_buffer_get_statistics(buffer, NULL, NULL, NULL);
  if (labels != NULL)
    g_free(vlx_buffer_list_labels(labels, &count, vlx_run_get_cancellable(self->run), NULL));
}

static gboolean
fetch_voxels(VlxLoading *self, VlxVolume *volume, JsonNode *node, GError **error)
{
  JsonNode *series = vlx_json_member(node, "sequence");
  g_autoptr(VlxBuffer) buffer = NULL;
  g_autoptr(VlxBuffer) labels = NULL;
  g_autoptr(VlxSequence) sequence =
      series != NULL ? vlx_loading_fetch_sequence(self, series, error) : NULL;

  if (!end_fetch(volume, node, "sequence", sequence, error) ||
      !fetch_buffer(self, volume, node, "buffer", &buffer, error) ||
      !fetch_buffer(self, volume, node, "labels", &labels, error))
    return FALSE;
  vlx_volume_set_buffer(volume, buffer);
  vlx_volume_set_sequence(volume, sequence);
  vlx_volume_set_labels(volume, labels);
  survey(self, buffer, labels);
  return fetch_source(self, volume, node, FALSE, error) &&
         fetch_source(self, volume, node, TRUE, error);
}

/* It is a .vlxtf file, or the number of an earlier volume that has the same function. */
static gboolean
read_look(VlxLoading *self, VlxVolume *volume, JsonNode *parent, GError **error)
{
  JsonNode *node = vlx_json_member(parent, "transfer-function");
  g_autoptr(GPtrArray) rows = g_ptr_array_new_with_free_func((GDestroyNotify)vlx_row_unref);
  VlxTFReading reading = {.run = self->run, .rows = rows};
  gint64 other = self->volumes->len - 1;

  if (node == NULL || !JSON_NODE_HOLDS_OBJECT(node)) {
    if (!vlx_json_get_whole(parent, "transfer-function", 0, (double)other, &other, error))
      return FALSE;
    vlx_volume_set_transfer_function(volume,
                                     vlx_volume_get_transfer_function(self->volumes->pdata[other]));
    return TRUE;
  }
  if (!vlx_tf_read_native(&reading, node, &(VlxJsonList){0}, error)) {
    g_prefix_error(error, "transfer-function: ");
    return FALSE;
  }
  vlx_transfer_function_put_rows(vlx_volume_get_transfer_function(volume), (VlxRow **)rows->pdata,
                                 rows->len, TRUE);
  vlx_transfer_function_clear_history(vlx_volume_get_transfer_function(volume));
  return TRUE;
}

static gboolean
build_volume(VlxLoading *self, JsonNode *node, GError **error)
{
  VlxVolume *volume = vlx_volume_new(NULL);
  double matrix[16] = {[0] = 1, [5] = 1, [10] = 1, [15] = 1};

  g_ptr_array_add(self->volumes, volume);
  if (!vlx_settings_read(volume, node,
                         VLX_KEYS("buffer", "sequence", "source", "labels", "label-source",
                                  "matrix", "transfer-function", "automatic-name"),
                         self->run, error))
    return FALSE;
  if (vlx_json_is_true(node, "automatic-name"))
    vlx_note_automatic_name(volume, vlx_volume_get_name(volume));
  return vlx_json_get_numbers(node, "matrix", matrix, 16, error) &&
         vlx_volume_set_matrix(volume, matrix, error) && read_look(self, volume, node, error) &&
         fetch_voxels(self, volume, node, error);
}

static gboolean
fetch_mesh(VlxLoading *self, gpointer shape, JsonNode *node, VlxMesh **out, GError **error)
{
  JsonNode *record = vlx_json_member(node, "mesh");

  *out = record != NULL ? vlx_loading_fetch_mesh(self, record, VLX_IS_CLIP(shape), error) : NULL;
  return end_fetch(shape, node, "mesh", *out, error);
}

static gboolean
build_shape(VlxLoading *self, JsonNode *node, GError **error)
{
  const GType types[] = {VLX_TYPE_CLIP, VLX_TYPE_SURFACE, VLX_TYPE_MARKER};
  double matrix[16] = {[0] = 1, [5] = 1, [10] = 1, [15] = 1};
  g_autoptr(VlxBuffer) picture = NULL;
  int type = -1;

  if (!vlx_json_get_choice(node, "type", VLX_KEYS("clip", "surface", "marker"), &type, error))
    return FALSE;
  if (type < 0)
    return vlx_fail(error, CORRUPT, _("A shape needs a “type”"));

  gpointer shape = g_object_new(types[type], NULL);
  g_ptr_array_add(self->shapes, shape);
  if (!vlx_settings_read(shape, node, VLX_KEYS("type", "mesh", "matrix", "picture"), self->run,
                         error))
    return FALSE;
  if (VLX_IS_CLIP(shape))
    return fetch_mesh(self, shape, node, &VLX_CLIP(shape)->data.mesh, error);
  if (VLX_IS_MARKER(shape))
    return fetch_buffer(self, shape, node, "picture", &picture, error) &&
           vlx_marker_set_picture(shape, picture, error);
  return vlx_json_get_numbers(node, "matrix", matrix, 16, error) &&
         vlx_surface_set_matrix(shape, matrix, error) &&
         fetch_mesh(self, shape, node, &VLX_SURFACE(shape)->data.mesh, error);
}

static gboolean
build_measurement(VlxLoading *self, JsonNode *node, GError **error)
{
  VlxMeasurement *measurement = g_object_new(VLX_TYPE_MEASUREMENT, NULL);

  g_ptr_array_add(self->measurements, measurement);
  return vlx_measurement_read(measurement, node, self->run, error);
}

static gboolean
build_view(VlxLoading *self, JsonNode *node, GError **error)
{
  const char *name = vlx_json_string(vlx_json_member(node, "name"));
  g_autoptr(VlxCamera) camera = vlx_camera_new();

  if (name == NULL || name[0] == '\0')
    return vlx_fail(error, CORRUPT, _("A view needs a “name”"));
  if (!vlx_settings_read(camera, node, VLX_KEYS("name"), self->run, error))
    return FALSE;
  vlx_scene_add_view(self->staged, name, camera);
  return TRUE;
}

static gboolean
build_gradients(VlxLoading *self, JsonNode *node, GError **error)
{
  JsonNode *record = vlx_json_member(node, "buffer");

  vlx_json_warn_of_unknown_keys(node, VLX_KEYS("x", "y", "z", "buffer"), NULL, self->run);
  g_ptr_array_add(self->gradients,
                  record != NULL ? vlx_loading_fetch_buffer(self, record, error) : NULL);
  return *error == NULL;
}

static gboolean
build_list(VlxLoading *self, const char *name, BuildFunc build, guint most, GError **error)
{
  JsonNode *list = vlx_json_member(self->root, name);

  if (!vlx_json_check_type(self->root, name, JSON_NODE_ARRAY, error))
    return FALSE;
  if (vlx_json_length(list) > most)
    return vlx_fail(error, TOO_LARGE, _("“%s” may have at most %u entries"), name, most);
  for (guint i = 0; i < vlx_json_length(list); i++)
    if (!vlx_run_check(self->run, error) || !build(self, vlx_json_element(list, i), error)) {
      g_prefix_error(error, "%s[%u]: ", name, i);
      return FALSE;
    }
  return TRUE;
}

static gboolean
read_member(VlxLoading *self, const char *name, gpointer object, GError **error)
{
  if (vlx_settings_read(object, vlx_json_member(self->root, name), NULL, self->run, error))
    return TRUE;
  g_prefix_error(error, "%s: ", name);
  return FALSE;
}

/* What needs no file comes first, so that a fault in it is told before a long reading. */
static gboolean
build_all(VlxLoading *self, GError **error)
{
  self->staged = vlx_scene_new();
  return vlx_settings_read(NULL, self->root,
                           VLX_KEYS("format", "version", "volumes", "gradient-edits", "shapes",
                                    "measurements", "settings", "camera", "cursor", "views",
                                    "attached"),
                           self->run, error) &&
         vlx_json_check_type(self->root, "attached", JSON_NODE_OBJECT, error) &&
         vlx_loading_fetch_environment(self, vlx_json_member(self->root, "settings"), error) &&
         read_member(self, "settings", self->staged, error) &&
         read_member(self, "camera", vlx_scene_get_camera(self->staged), error) &&
         build_list(self, "views", build_view, MOST_VOLUMES, error) &&
         build_list(self, "measurements", build_measurement, MOST_PARTS, error) &&
         build_list(self, "volumes", build_volume, MOST_VOLUMES, error) &&
         build_list(self, "shapes", build_shape, MOST_PARTS, error) &&
         build_list(self, "gradient-edits", build_gradients, MOST_PARTS, error);
}

static gboolean
check_absences(VlxLoading *self, GError **error)
{
  guint count = self->troubles[VLX_FILE_MISSING]->len + self->troubles[VLX_FILE_REMOTE]->len;
  g_autoptr(GString) text = g_string_new(NULL);

  if (self->absence == NULL || self->allow_missing)
    return TRUE;
  for (int i = 0; i < VLX_N_TROUBLES; i++)
    for (guint j = 0; i != VLX_FILE_CHANGED && j < MIN(self->troubles[i]->len, 10); j++)
      g_string_append_printf(text, "%s“%s”", text->len > 0 ? ", " : "",
                             (char *)self->troubles[i]->pdata[j]);
  if (count == 1)
    g_propagate_error(error, g_error_copy(self->absence));
  else
    g_set_error(error, self->absence->domain, self->absence->code,
                _("%s. In all, %u files are left out: %s"), self->absence->message, count,
                text->str);
  return FALSE;
}

gboolean
vlx_loading_read(VlxLoading *self, GError **error)
{
  GError *fault = NULL;

  /* Unpacking an archive tells of its own progress, which would fill the bar. */
  vlx_run_begin_stage(self->run, 0, 0);
  if (vlx_origin_read(self->origin, self->run, parse, self, &fault) &&
      check_version(self->root, &fault) && build_all(self, &fault) && check_absences(self, &fault))
    return TRUE;
  vlx_prefix_error(&fault, vlx_origin_get_name(self->origin));
  g_propagate_error(error, fault);
  return FALSE;
}

/* volumex info. */
#include "cli.h"

#include <math.h>

static JsonArray *
json_numbers(const double *numbers, guint count)
{
  JsonArray *array = json_array_new();

  for (guint i = 0; i < count; i++)
    json_array_add_double_element(array, numbers[i] + 0.0);
  return array;
}

/* Those that have an id to be read by, and the others. */
static void
add_series(JsonObject *info, VlxStudyReader *reader)
{
  g_autoptr(GList) all = vlx_study_reader_list_series(reader);
  guint listed = g_strv_length((char **)vlx_study_reader_get_series_ids(reader)), place = 0;
  JsonArray *series = json_array_new(), *left_out = json_array_new();

  for (GList *l = all; l != NULL; l = l->next)
    json_array_add_object_element(place++ < listed ? series : left_out,
                                  cli_describe_series(l->data));
  json_object_set_array_member(info, "series", series);
  json_object_set_array_member(info, "left_out", left_out);
}

/* The finest voxels of a file or a store. */
typedef struct {
  VlxBuffer *buffer;       /* for a store, any of its voxels, which tell their type and units */
  VlxVolumeSource *source; /* NULL unless it is a store */
  guint levels;
  guint64 size[3];
  const double *matrix;
} Voxels;

static JsonArray *
json_size(const guint64 size[3])
{
  JsonArray *array = json_array_new();

  for (int i = 0; i < 3; i++)
    json_array_add_int_element(array, (gint64)size[i]);
  return array;
}

static void
add_place(JsonObject *info, const Voxels *voxels)
{
  const double *m = voxels->matrix;
  JsonArray *matrix = json_array_new();
  double spacing[3];

  for (int i = 0; i < 3; i++)
    spacing[i] = sqrt(m[i] * m[i] + m[4 + i] * m[4 + i] + m[8 + i] * m[8 + i]);
  for (gsize row = 0; row < 4; row++)
    json_array_add_array_element(matrix, json_numbers(m + 4 * row, 4));
  json_object_set_array_member(info, "spacing", json_numbers(spacing, 3));
  json_object_set_boolean_member(info, "oriented", vlx_buffer_get_oriented(voxels->buffer));
  json_object_set_array_member(info, "matrix", matrix);
}

static void
add_levels(JsonObject *info, const Voxels *voxels)
{
  JsonArray *sizes = json_array_new();

  for (guint i = 0; i < voxels->levels; i++)
    json_array_add_array_element(
        sizes,
        json_size(i > 0 ? vlx_volume_source_get_level_size(voxels->source, i) : voxels->size));
  json_object_set_int_member(info, "levels", voxels->levels);
  json_object_set_array_member(info, "level_sizes", sizes);
}

/* The finest that fits the budget; the number of levels if none does. */
static guint
choose_measured_level(const Voxels *voxels)
{
  VlxElementType type = vlx_buffer_get_element_type(voxels->buffer);
  double bytes = type <= VLX_ELEMENT_TYPE_INT8 ? 1 : type <= VLX_ELEMENT_TYPE_INT16 ? 2 : 4;
  guint budget, level = 0;

  g_object_get(voxels->source, "memory-budget", &budget, NULL);
  for (; level < voxels->levels; level++) {
    const guint64 *size = vlx_volume_source_get_level_size(voxels->source, level);
    if ((double)size[0] * (double)size[1] * (double)size[2] * bytes <= ldexp(budget, 20) &&
        MAX(size[0], MAX(size[1], size[2])) <= G_MAXUINT16)
      break;
  }
  return level;
}

static gboolean
add_statistics(JsonObject *info, const Voxels *voxels, GError **error)
{
  static const char *const names[] = {"min", "max", "mean"};
  guint level = voxels->source != NULL ? choose_measured_level(voxels) : 0;
  gboolean fits = level < voxels->levels;
  g_autoptr(VlxBuffer) buffer =
      voxels->source == NULL ? g_object_ref(voxels->buffer)
      : fits                 ? vlx_volume_source_read(voxels->source, level, 0, NULL, NULL, error)
                             : NULL;
  double figures[3];
  gboolean any =
      buffer != NULL && vlx_buffer_get_statistics(buffer, &figures[0], &figures[1], &figures[2]);

  for (int i = 0; i < 3; i++)
    if (any)
      json_object_set_double_member(info, names[i], figures[i]);
    else
      json_object_set_null_member(info, names[i]);
  if (fits)
    json_object_set_int_member(info, "level", level);
  else
    json_object_set_null_member(info, "level");
  return buffer != NULL || !fits;
}

static Voxels
find_voxels(VlxStudyReader *reader)
{
  VlxVolumeSource *source = cli_get_source(reader);
  VlxBuffer *buffer = cli_get_voxels(reader);
  Voxels voxels = {
      buffer,
      source,
      1,
      {vlx_buffer_get_size_x(buffer), vlx_buffer_get_size_y(buffer), vlx_buffer_get_size_z(buffer)},
      vlx_buffer_get_matrix(buffer)};

  if (source != NULL) {
    voxels.levels = vlx_volume_source_get_levels(source);
    voxels.matrix = vlx_volume_source_get_level_matrix(source, 0);
    memcpy(voxels.size, vlx_volume_source_get_level_size(source, 0), sizeof voxels.size);
  }
  return voxels;
}

static JsonObject *
describe_volume(VlxStudyReader *reader, GError **error)
{
  Voxels voxels = find_voxels(reader);
  g_autoptr(JsonObject) info = json_object_new();
  g_autoptr(GEnumClass) types = g_type_class_ref(VLX_TYPE_ELEMENT_TYPE);

  json_object_set_array_member(info, "size", json_size(voxels.size));
  json_object_set_int_member(info, "components", vlx_buffer_get_components(voxels.buffer));
  json_object_set_string_member(
      info, "type",
      g_enum_get_value(types, vlx_buffer_get_element_type(voxels.buffer))->value_nick);
  json_object_set_int_member(info, "frames", vlx_study_reader_get_frames(reader));
  json_object_set_int_member(info, "channels", vlx_study_reader_get_channels(reader));
  add_levels(info, &voxels);
  add_place(info, &voxels);
  if (!add_statistics(info, &voxels, error))
    return NULL;
  json_object_set_string_member(info, "units", vlx_buffer_get_units(voxels.buffer));
  add_series(info, reader);

  JsonArray *warnings = json_array_new();
  for (const char *const *warning = vlx_producer_get_warnings(VLX_PRODUCER(reader));
       *warning != NULL; warning++)
    json_array_add_string_element(warnings, *warning);
  json_object_set_array_member(info, "warnings", warnings);
  return g_steal_pointer(&info);
}

static JsonObject *
describe_mesh(const char *path, GError **error)
{
  g_autoptr(VlxBuffer) vertices = NULL;
  g_autoptr(VlxBuffer) faces = NULL;

  if (!vlx_mesh_load(path, &vertices, &faces, NULL, NULL, error))
    return NULL;

  JsonObject *info = json_object_new();
  json_object_set_int_member(info, "triangles", vlx_buffer_get_size_x(faces));
  json_object_set_int_member(info, "vertices", vlx_buffer_get_size_x(vertices));
  json_object_set_boolean_member(info, "closed", vlx_mesh_is_closed(vertices, faces));
  return info;
}

/* One of its volumes as if that were a file, and the rest under "scene". */
static JsonObject *
describe_scene(const CliInput *input, const char *path, GError **error)
{
  g_autoptr(VlxSceneFile) file = vlx_scene_file_new(NULL);
  VlxVolume *volume;

  if (!cli_open_scene(input, file, path, FALSE, &volume, error))
    return NULL;

  g_autoptr(VlxStudyReader) reader = cli_wrap_volume(input, volume, FALSE, NULL);
  JsonObject *info = reader != NULL ? describe_volume(reader, error) : json_object_new();
  if (info == NULL)
    return NULL;
  if (reader != NULL) {
    VlxSequence *sequence = vlx_volume_get_sequence(volume);
    json_object_set_int_member(info, "frames",
                               sequence != NULL ? vlx_sequence_get_frames(sequence) : 1);
    json_object_set_int_member(info, "channels", 1);
  }
  json_object_set_object_member(info, "scene", cli_describe_scene(file));
  return info;
}

static JsonObject *
describe(const CliInput *input, const char *path, VlxStudyReader **reader, GError **error)
{
  g_autoptr(GError) fault = NULL;

  if (vlx_scene_file_detect(path))
    return describe_scene(input, path, error);
  *reader = cli_input_make_reader(input, CLI_READ_FRAME, error);
  if (*reader == NULL)
    return NULL;
  if (cli_load(*reader, "path", path, &fault))
    return describe_volume(*reader, error);
  g_clear_object(reader);
  /* A damaged mesh may show what it is by its name alone. */
  if (cli_ends_in(path, "ase|stl|obj|ply") ||
      (g_error_matches(fault, VLX_ERROR, VLX_ERROR_UNSUPPORTED) && vlx_mesh_detect(path)))
    return describe_mesh(path, error);
  g_propagate_error(error, g_steal_pointer(&fault));
  return NULL;
}

static gboolean
is_real(JsonNode *row)
{
  return json_node_get_value_type(json_array_get_element(json_node_get_array(row), 0)) ==
         G_TYPE_DOUBLE;
}

static void
print_value(JsonNode *node, int width)
{
  char digits[G_ASCII_DTOSTR_BUF_SIZE];

  if (JSON_NODE_HOLDS_ARRAY(node)) {
    JsonArray *array = json_node_get_array(node);
    for (guint i = 0; i < json_array_get_length(array); i++) {
      JsonNode *item = json_array_get_element(array, i);
      gboolean row = JSON_NODE_HOLDS_ARRAY(item);
      g_print("%s", i == 0 ? "" : row ? "\n            " : width > 0 ? " " : " × ");
      print_value(item, row && is_real(item) ? 12 : width);
    }
  } else if (JSON_NODE_HOLDS_NULL(node)) {
    g_print("%s", _("none"));
  } else if (json_node_get_value_type(node) == G_TYPE_BOOLEAN) {
    g_print("%s", json_node_get_boolean(node) ? _("yes") : _("no"));
  } else if (json_node_get_value_type(node) == G_TYPE_STRING) {
    g_autofree char *plain = demo_make_plain(json_node_get_string(node));
    g_print("%s", plain);
  } else {
    double value = json_node_get_double(node);
    g_print("%*s", width,
            g_ascii_formatd(digits, sizeof digits, ABS(value) < 1e7 ? "%.7g" : "%.10g", value));
  }
}

static void
print_member(JsonObject *object, const char *name, JsonNode *node, gpointer unused)
{
  gboolean is_pyramid = json_object_get_int_member_with_default(object, "levels", 1) > 1;

  if (g_strv_contains((const char *[]){"series", "left_out", "warnings", "scene", NULL}, name) ||
      (g_str_has_prefix(name, "level") && !is_pyramid) ||
      (g_str_equal(name, "units") && JSON_NODE_HOLDS_NULL(node)))
    return;
  g_print("%-12s", name);
  print_value(node, 0);
  g_print("%s\n", g_str_equal(name, "spacing") ? " mm" : "");
}

gboolean
cli_info(char **argv, GError **error)
{
  g_autoptr(GOptionContext) context = g_option_context_new(_("FILE|SCENE"));
  g_autoptr(VlxStudyReader) reader = NULL;
  g_auto(CliInput) input = {0};
  gboolean json = FALSE;
  const GOptionEntry entries[] = {
      {"json", 0, 0, G_OPTION_ARG_NONE, &json, _("Print one JSON object")}, {NULL}};

  g_option_context_set_summary(
      context,
      _("Describes a volume (a file, a folder or an archive), a scene or a mesh. The matrix takes "
        "a voxel to RAS mm;\n"
        "min, max and mean are real values of one frame, with those that are not finite left "
        "out.\nFor a store they are of the finest level that fits the memory budget."));
  g_option_context_add_main_entries(context, entries, NULL);
  cli_input_add_options(&input, context);

  g_auto(GStrv) files = cli_parse_options(context, argv, 1, 1, error);
  g_autoptr(JsonObject) info = files != NULL ? describe(&input, files[0], &reader, error) : NULL;
  if (info == NULL)
    return FALSE;
  if (json) {
    cli_print_json(info);
    return TRUE;
  }
  json_object_foreach_member(info, print_member, NULL);
  if (json_object_has_member(info, "scene"))
    cli_print_scene(json_object_get_object_member(info, "scene"));

  g_autoptr(GList) all = reader != NULL ? vlx_study_reader_list_series(reader) : NULL;
  if (all != NULL && all->next != NULL) {
    g_print("series\n");
    cli_print_series(all);
  }
  return TRUE;
}

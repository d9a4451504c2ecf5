/* The commands that describe or convert a file. */
#include "cli.h"

#include <json-glib/json-glib.h>

static void
print_json(JsonObject *object)
{
  g_autoptr(JsonNode) node = json_node_init_object(json_node_alloc(), object);
  g_autofree char *text = json_to_string(node, FALSE);

  g_print("%s\n", text);
}

static JsonArray *
json_numbers(const double *numbers, guint count)
{
  JsonArray *array = json_array_new();

  for (guint i = 0; i < count; i++)
    json_array_add_double_element(array, numbers[i] + 0.0);
  return array;
}

static JsonArray *
json_series(VlxVolumeReader *reader)
{
  JsonArray *array = json_array_new();

  for (const char *const *id = vlx_volume_reader_get_series_ids(reader); *id != NULL; id++) {
    JsonObject *series = json_object_new();
    json_object_set_string_member(series, "id", *id);
    json_object_set_string_member(series, "description",
                                  vlx_volume_reader_get_series_description(reader, *id));
    json_array_add_object_element(array, series);
  }
  return array;
}

static JsonObject *
describe_volume(VlxBuffer *buffer, VlxVolumeReader *reader)
{
  static const char *const figure_names[] = {"min", "max", "mean"};
  JsonObject *info = json_object_new();
  JsonArray *size = json_array_new(), *matrix = json_array_new(), *warnings = json_array_new();
  g_autoptr(GEnumClass) types = g_type_class_ref(VLX_TYPE_ELEMENT_TYPE);
  double spacing[3], figures[3];

  json_array_add_int_element(size, vlx_buffer_get_size_x(buffer));
  json_array_add_int_element(size, vlx_buffer_get_size_y(buffer));
  json_array_add_int_element(size, vlx_buffer_get_size_z(buffer));
  for (gsize row = 0; row < 4; row++)
    json_array_add_array_element(matrix, json_numbers(vlx_buffer_get_matrix(buffer) + 4 * row, 4));
  for (const char *const *warning = vlx_producer_get_warnings(VLX_PRODUCER(reader));
       *warning != NULL; warning++)
    json_array_add_string_element(warnings, *warning);
  vlx_buffer_get_spacing(buffer, &spacing[0], &spacing[1], &spacing[2]);

  json_object_set_array_member(info, "size", size);
  json_object_set_int_member(info, "components", vlx_buffer_get_components(buffer));
  json_object_set_string_member(
      info, "type", g_enum_get_value(types, vlx_buffer_get_element_type(buffer))->value_nick);
  json_object_set_int_member(info, "frames", MAX(vlx_volume_reader_get_frames(reader), 1));
  json_object_set_array_member(info, "spacing", json_numbers(spacing, 3));
  json_object_set_boolean_member(info, "oriented", vlx_buffer_get_oriented(buffer));
  json_object_set_array_member(info, "matrix", matrix);
  gboolean any = vlx_buffer_get_statistics(buffer, &figures[0], &figures[1], &figures[2]);
  for (int i = 0; i < 3; i++)
    if (any)
      json_object_set_double_member(info, figure_names[i], figures[i]);
    else
      json_object_set_null_member(info, figure_names[i]);
  json_object_set_array_member(info, "series", json_series(reader));
  json_object_set_array_member(info, "warnings", warnings);
  return info;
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

static JsonObject *
describe(const CliInput *input, const char *path, VlxVolumeReader *reader, GError **error)
{
  g_autoptr(GError) fault = NULL;
  g_autoptr(VlxBuffer) buffer = cli_input_load(input, path, reader, &fault);

  if (buffer != NULL)
    return describe_volume(buffer, reader);
  /* A damaged mesh may show what it is by its name alone. */
  if (g_regex_match_simple("\\.(ase|stl|obj|ply)$", path, G_REGEX_CASELESS | G_REGEX_RAW, 0) ||
      (g_error_matches(fault, VLX_ERROR, VLX_ERROR_UNSUPPORTED) && vlx_mesh_detect(path)))
    return describe_mesh(path, error);
  g_propagate_error(error, g_steal_pointer(&fault));
  return NULL;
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
      print_value(item, row ? 12 : width);
    }
  } else if (JSON_NODE_HOLDS_NULL(node)) {
    g_print("%s", _("none"));
  } else if (json_node_get_value_type(node) == G_TYPE_BOOLEAN) {
    g_print("%s", json_node_get_boolean(node) ? _("yes") : _("no"));
  } else if (json_node_get_value_type(node) == G_TYPE_STRING) {
    g_print("%s", json_node_get_string(node));
  } else {
    double value = json_node_get_double(node);
    g_print("%*s", width,
            g_ascii_formatd(digits, sizeof digits, ABS(value) < 1e7 ? "%.7g" : "%.10g", value));
  }
}

static void
print_member(JsonObject *object, const char *name, JsonNode *node, gpointer unused)
{
  if (g_str_equal(name, "series") || g_str_equal(name, "warnings"))
    return;
  g_print("%-12s", name);
  print_value(node, 0);
  g_print("%s\n", g_str_equal(name, "spacing") ? " mm" : "");
}

static void
print_series(VlxVolumeReader *reader)
{
  const char *const *ids = vlx_volume_reader_get_series_ids(reader);

  for (guint i = 0; ids[i] != NULL; i++)
    g_print("%3u  %s  %s\n", i, ids[i], vlx_volume_reader_get_series_description(reader, ids[i]));
}

gboolean
cli_info(char **argv, GError **error)
{
  g_autoptr(GOptionContext) context = g_option_context_new(_("FILE"));
  g_autoptr(VlxVolumeReader) reader = vlx_volume_reader_new();
  g_auto(CliInput) input = {0};
  gboolean json = FALSE;
  const GOptionEntry entries[] = {
      {"json", 0, 0, G_OPTION_ARG_NONE, &json, _("Print one JSON object")}, {NULL}};

  g_option_context_set_summary(
      context,
      _("Describes a volume (a file or a folder) or a mesh. The matrix takes a voxel to RAS mm;\n"
        "min, max and mean are real values of one frame, with those that are not finite left "
        "out."));
  g_option_context_add_main_entries(context, entries, NULL);
  cli_input_add_options(&input, context);

  g_auto(GStrv) files = cli_parse_options(context, argv, 1, 1, error);
  g_autoptr(JsonObject) info = files != NULL ? describe(&input, files[0], reader, error) : NULL;
  if (info == NULL)
    return FALSE;
  if (json) {
    print_json(info);
    return TRUE;
  }
  json_object_foreach_member(info, print_member, NULL);
  if (g_strv_length((char **)vlx_volume_reader_get_series_ids(reader)) > 1) {
    g_print("series\n");
    print_series(reader);
  }
  return TRUE;
}

gboolean
cli_series(char **argv, GError **error)
{
  g_autoptr(GOptionContext) context = g_option_context_new(_("FOLDER"));
  g_autoptr(VlxVolumeReader) reader = vlx_volume_reader_new();
  g_autoptr(GError) fault = NULL;

  g_option_context_set_summary(context, _("Lists the number, the id and a description of each "
                                          "series; --series takes a number or an id."));
  g_auto(GStrv) files = cli_parse_options(context, argv, 1, 1, error);
  if (files == NULL)
    return FALSE;

  /* Asking for a series that is not there lists them, and reads no pixels. */
  g_object_set(reader, "path", files[0], "series", "-1", NULL);
  vlx_reader_load(VLX_READER(reader), NULL, &fault);
  print_series(reader);
  if (vlx_volume_reader_get_series_ids(reader)[0] != NULL ||
      g_error_matches(fault, VLX_ERROR, VLX_ERROR_INVALID))
    return TRUE;
  g_propagate_error(error, g_steal_pointer(&fault));
  return FALSE;
}

gboolean
cli_presets(char **argv, GError **error)
{
  g_autoptr(GOptionContext) context = g_option_context_new(_("[FILE]"));

  g_option_context_set_summary(context, _("Lists the built-in transfer functions, for --tf=NAME, "
                                          "or those in FILE, for --tf=FILE:NAME."));
  g_auto(GStrv) files = cli_parse_options(context, argv, 0, 1, error);
  if (files == NULL)
    return FALSE;

  g_auto(GStrv) names = NULL;
  if (files[0] == NULL) {
    names = vlx_tf_file_list_presets();
    for (char **name = names; *name != NULL; name++)
      g_print("%-20s %s\n", *name, vlx_tf_file_get_preset_title(*name));
    return TRUE;
  }

  g_autoptr(VlxTFFile) file = g_object_new(VLX_TYPE_TF_FILE, "path", files[0], NULL);
  if (!vlx_reader_load(VLX_READER(file), NULL, error))
    return FALSE;
  g_object_get(file, "file-presets", &names, NULL);
  for (char **name = names; name != NULL && *name != NULL; name++)
    g_print("%s\n", *name);
  return TRUE;
}

gboolean
cli_convert(char **argv, GError **error)
{
  g_autoptr(GOptionContext) context = g_option_context_new(_("IN OUT"));
  g_autoptr(VlxTransferFunction) labels = vlx_transfer_function_new();
  g_autoptr(VlxVolumeReader) reader =
      g_object_new(VLX_TYPE_VOLUME_READER, "transfer-function", labels, NULL);
  g_auto(CliInput) input = {0};

  g_option_context_set_summary(
      context,
      _("Saves one frame of a volume as .nii, .nii.gz or .nrrd, as the name of OUT says, with its\n"
        "place in the patient and no details of the patient."));
  cli_input_add_options(&input, context);

  g_auto(GStrv) files = cli_parse_options(context, argv, 2, 2, error);
  g_autoptr(VlxBuffer) buffer =
      files != NULL ? cli_input_load(&input, files[0], reader, error) : NULL;
  if (buffer == NULL)
    return FALSE;

  /* What is left out must not be lost by saving over the only copy. */
  g_autoptr(GFile) in = g_file_new_for_path(files[0]);
  g_autoptr(GFile) out = g_file_new_for_path(files[1]);
  guint frames = vlx_volume_reader_get_frames(reader);
  if (frames > 1 && g_file_equal(in, out))
    return demo_fail(error, _("%s: Saving one frame over the file would lose the others"),
                     files[1]);
  if (frames > 1 && input.frame == NULL) {
    g_autofree char *warning =
        g_strdup_printf(_("Only the first of %u frames was saved; --frame picks another"), frames);
    cli_warn(files[0], (const char *[]){warning, NULL});
  }
  if (!vlx_transfer_function_is_empty(labels))
    cli_warn(files[0],
             (const char *[]){_("The names and colours of the labels were not saved"), NULL});
  return vlx_buffer_save(buffer, files[1], NULL, error);
}

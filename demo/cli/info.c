/* volumex info. */
#include "cli.h"

void
cli_print_json(JsonObject *object)
{
  g_autoptr(JsonNode) node = json_node_init_object(json_node_alloc(), object);
  g_autofree char *text = json_to_string(node, FALSE);

  demo_print_json(text);
}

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

static JsonObject *
describe_volume(VlxBuffer *buffer, VlxStudyReader *reader)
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
  json_object_set_int_member(info, "frames", vlx_study_reader_get_frames(reader));
  json_object_set_int_member(info, "channels", vlx_study_reader_get_channels(reader));
  json_object_set_array_member(info, "spacing", json_numbers(spacing, 3));
  json_object_set_boolean_member(info, "oriented", vlx_buffer_get_oriented(buffer));
  json_object_set_array_member(info, "matrix", matrix);
  gboolean any = vlx_buffer_get_statistics(buffer, &figures[0], &figures[1], &figures[2]);
  for (int i = 0; i < 3; i++)
    if (any)
      json_object_set_double_member(info, figure_names[i], figures[i]);
    else
      json_object_set_null_member(info, figure_names[i]);
  json_object_set_string_member(info, "units", vlx_buffer_get_units(buffer));
  add_series(info, reader);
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
describe(const CliInput *input, const char *path, VlxStudyReader **reader, GError **error)
{
  g_autoptr(GError) fault = NULL;
  VlxBuffer *buffer;

  *reader = cli_input_load(input, path, &buffer, &fault);
  if (*reader != NULL)
    return describe_volume(buffer, *reader);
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
  if (g_strv_contains((const char *[]){"series", "left_out", "warnings", NULL}, name) ||
      (g_str_equal(name, "units") && JSON_NODE_HOLDS_NULL(node)))
    return;
  g_print("%-12s", name);
  print_value(node, 0);
  g_print("%s\n", g_str_equal(name, "spacing") ? " mm" : "");
}

gboolean
cli_info(char **argv, GError **error)
{
  g_autoptr(GOptionContext) context = g_option_context_new(_("FILE"));
  g_autoptr(VlxStudyReader) reader = NULL;
  g_auto(CliInput) input = {0};
  gboolean json = FALSE;
  const GOptionEntry entries[] = {
      {"json", 0, 0, G_OPTION_ARG_NONE, &json, _("Print one JSON object")}, {NULL}};

  g_option_context_set_summary(
      context,
      _("Describes a volume (a file, a folder or an archive) or a mesh. The matrix takes a voxel "
        "to RAS mm;\n"
        "min, max and mean are real values of one frame, with those that are not finite left "
        "out."));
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

  g_autoptr(GList) all = reader != NULL ? vlx_study_reader_list_series(reader) : NULL;
  if (all != NULL && all->next != NULL) {
    g_print("series\n");
    cli_print_series(all);
  }
  return TRUE;
}

/* volumex series, and the list of series in volumex info. */
#include "cli.h"

static gboolean
has_id(VlxSeries *series, const char *id)
{
  return g_strcmp0(vlx_series_get_id(series), id) == 0;
}

/* What it is, unless it is an image. */
static char *
remark_on(VlxSeries *series, GList *all)
{
  gboolean is_labels = vlx_series_get_kind(series) == VLX_SERIES_KIND_LABELS;
  g_autofree char *problem = demo_get_plain(series, "problem"), *image = NULL;
  int place = 0;

  if (problem != NULL)
    return g_strdup_printf(_(" [unreadable: %s]"), problem);
  if (vlx_series_get_kind(series) == VLX_SERIES_KIND_IMAGE)
    return g_strdup("");
  g_object_get(series, "image-id", &image, NULL);
  for (; all != NULL && !has_id(all->data, image); all = all->next)
    place++;
  if (all == NULL)
    return g_strdup(is_labels ? _(" [labels]") : _(" [overlay]"));
  return g_strdup_printf(is_labels ? _(" [labels of %d]") : _(" [overlay of %d]"), place);
}

void
cli_print_series(GList *all)
{
  guint place = 0;

  for (GList *l = all; l != NULL; l = l->next, place++) {
    g_autofree char *id = demo_get_plain(l->data, "id");
    g_autofree char *description = demo_get_plain(l->data, "description");
    g_autofree char *remark = remark_on(l->data, all);
    g_print("%3u  %s  %s%s\n", place, id != NULL ? id : "", description != NULL ? description : "",
            remark);
  }
}

static void
add_text(JsonObject *object, const char *name, VlxSeries *series, const char *property)
{
  g_autofree char *text = NULL;

  g_object_get(series, property, &text, NULL);
  json_object_set_string_member(object, name, text);
}

JsonObject *
cli_describe_series(VlxSeries *series)
{
  g_autoptr(GEnumClass) kinds = g_type_class_ref(VLX_TYPE_SERIES_KIND);
  JsonObject *object = json_object_new();
  guint size[3], frames;
  gboolean is_main;

  g_object_get(series, "size-x", &size[0], "size-y", &size[1], "size-z", &size[2], "frames",
               &frames, "is-main", &is_main, NULL);
  add_text(object, "id", series, "id");
  add_text(object, "description", series, "description");
  json_object_set_string_member(object, "kind",
                                g_enum_get_value(kinds, vlx_series_get_kind(series))->value_nick);
  add_text(object, "modality", series, "modality");
  add_text(object, "name", series, "name");
  add_text(object, "study", series, "study-id");
  add_text(object, "image", series, "image-id");
  add_text(object, "problem", series, "problem");
  json_object_set_boolean_member(object, "main", is_main);
  if (size[0] == 0)
    return object;

  JsonArray *sizes = json_array_new();
  for (int i = 0; i < 3; i++)
    json_array_add_int_element(sizes, size[i]);
  json_object_set_array_member(object, "size", sizes);
  json_object_set_int_member(object, "frames", frames);
  return object;
}

static void
print_as_json(GList *all)
{
  g_autoptr(JsonObject) whole = json_object_new();
  JsonArray *array = json_array_new();

  for (GList *l = all; l != NULL; l = l->next)
    json_array_add_object_element(array, cli_describe_series(l->data));
  json_object_set_array_member(whole, "series", array);
  cli_print_json(whole);
}

gboolean
cli_series(char **argv, GError **error)
{
  g_autoptr(GOptionContext) context = g_option_context_new(_("FOLDER|ARCHIVE"));
  g_autoptr(VlxSeriesReader) reader = vlx_series_reader_new();
  g_autolist(VlxSeries) all = NULL;
  gboolean json = FALSE;
  const GOptionEntry entries[] = {
      {"json", 0, 0, G_OPTION_ARG_NONE, &json, _("Print one JSON object")}, {NULL}};

  g_option_context_set_summary(
      context, _("Lists the number, the id and a description of each series, and what it belongs "
                 "to;\n--series takes a number or an id."));
  g_option_context_add_main_entries(context, entries, NULL);
  g_auto(GStrv) files = cli_parse_options(context, argv, 1, 1, error);
  if (files == NULL)
    return FALSE;

  vlx_reader_set_path(VLX_READER(reader), files[0]);
  if (!vlx_reader_load(VLX_READER(reader), NULL, error))
    return FALSE;

  GListModel *list = vlx_series_reader_get_list(reader);
  for (guint i = g_list_model_get_n_items(list); i-- > 0;)
    all = g_list_prepend(all, g_list_model_get_item(list, i));
  (json ? print_as_json : cli_print_series)(all);
  return TRUE;
}

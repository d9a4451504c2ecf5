/* Prints what `volumex measure` has computed: as JSON, as CSV, or for people. */
#include "measure.h"

#include <math.h>

static const char *
get_unit(VlxMeasurement *measurement)
{
  return cli_is_region(measurement)                                            ? "ml"
         : vlx_measurement_get_kind(measurement) == VLX_MEASUREMENT_KIND_ANGLE ? "degrees"
                                                                               : "mm";
}

static JsonObject *
describe_measurement(VlxMeasurement *measurement)
{
  g_autoptr(GEnumClass) kinds = g_type_class_ref(VLX_TYPE_MEASUREMENT_KIND);
  JsonObject *object = json_object_new();
  double value = vlx_measurement_get_value(measurement);

  json_object_set_string_member(object, "name", vlx_measurement_get_name(measurement));
  json_object_set_string_member(
      object, "kind", g_enum_get_value(kinds, vlx_measurement_get_kind(measurement))->value_nick);
  if (isfinite(value))
    json_object_set_double_member(object, "value", value);
  else
    json_object_set_null_member(object, "value");
  json_object_set_string_member(object, "unit", get_unit(measurement));
  return object;
}

static void
print_markups_as_json(const Measure *self, GList *measurements)
{
  g_autoptr(JsonObject) whole = json_object_new();
  JsonArray *figures = json_array_new(), *regions = json_array_new();

  for (; measurements != NULL; measurements = measurements->next)
    json_array_add_object_element(figures, describe_measurement(measurements->data));
  for (guint i = 0; i < self->tables->len; i++) {
    g_autofree char *text = vlx_statistics_table_to_json(self->tables->pdata[i]);
    g_autoptr(JsonNode) table = json_from_string(text, NULL);
    JsonArray *rows = json_object_get_array_member(json_node_get_object(table), "regions");
    for (guint row = 0; row < json_array_get_length(rows); row++)
      json_array_add_element(regions, json_array_dup_element(rows, row));
  }
  if (self->scene_labels != NULL) {
    g_autofree char *text = vlx_statistics_table_to_json(self->scene_labels);
    g_autoptr(JsonNode) table = json_from_string(text, NULL);
    json_object_set_member(whole, "labels",
                           json_object_dup_member(json_node_get_object(table), "labels"));
  }
  json_object_set_array_member(whole, "measurements", figures);
  json_object_set_array_member(whole, "regions", regions);

  g_autoptr(JsonNode) node = json_node_init_object(json_node_alloc(), whole);
  g_autofree char *text = json_to_string(node, TRUE);
  demo_print_json(text);
}

static void
print_csv(const Measure *self, guint n_measurements)
{
  for (guint i = 0; i < self->tables->len; i++) {
    g_autofree char *text = vlx_statistics_table_to_csv(self->tables->pdata[i]);
    demo_print_csv(i == 0 ? text : strchr(text, '\n') + 1);
  }
  if (n_measurements > self->tables->len)
    cli_warnf("--csv", _("The table has the regions alone; --json also gives lengths "
                         "and angles"));
}

static void
print_number(double value)
{
  char digits[G_ASCII_DTOSTR_BUF_SIZE];

  g_print(" %11s", isfinite(value) ? g_ascii_formatd(digits, sizeof digits, "%.6g", value) : "-");
}

static void
print_name(const char *name)
{
  g_autofree char *plain = demo_make_plain(name);

  g_print("%s%s\n", plain[0] != '\0' ? "  " : "", plain);
}

/* Regions of a large volume may each have been measured at another level. */
static void
print_levels(const Measure *self)
{
  for (guint i = 0; self->of_source && i < self->tables->len; i++) {
    guint level = vlx_statistics_table_get_level(self->tables->pdata[i]);
    const VlxStatisticsRow *first = vlx_statistics_table_get_row(self->tables->pdata[i], 0);
    g_print(level == 0 ? _("Measured at level %u, the finest")
                       : _("Measured at level %u; a larger --memory-budget gives a finer one"),
            level);
    print_name(self->markups != NULL && first != NULL ? first->name : NULL);
  }
}

static void
print_for_people(const Measure *self, GList *measurements)
{
  gboolean has_ids = !self->of_markups && self->position == NULL;

  for (; measurements != NULL; measurements = measurements->next) {
    print_number(vlx_measurement_get_value(measurements->data));
    g_print(" %-7s", get_unit(measurements->data));
    print_name(vlx_measurement_get_name(measurements->data));
  }
  if (self->tables->len > 0)
    g_print("%s%s%s%10s %11s %11s %11s %11s %11s  name\n", self->of_markups ? "\n" : "",
            self->over_time ? " frame" : "", has_ids ? "      id" : "", "voxels", "ml", "min",
            "max", "mean", "sd");
  for (guint i = 0; i < self->tables->len; i++)
    for (guint n = 0; n < vlx_statistics_table_get_n_rows(self->tables->pdata[i]); n++) {
      const VlxStatisticsRow *row = vlx_statistics_table_get_row(self->tables->pdata[i], n);
      const double figures[] = {row->ml, row->min, row->max, row->mean, row->sd};
      if (self->over_time)
        g_print("%6u", row->frame);
      if (has_ids)
        g_print(" %7" G_GINT64_FORMAT, row->id);
      g_print(" %9" G_GUINT64_FORMAT, row->voxels);
      for (gsize f = 0; f < G_N_ELEMENTS(figures); f++)
        print_number(figures[f]);
      print_name(row->name);
    }
  print_levels(self);
}

static void
print_scene_labels(const Measure *self)
{
  g_autoptr(GPtrArray) tables = g_ptr_array_new();

  if (self->scene_labels == NULL)
    return;
  g_ptr_array_add(tables, self->scene_labels);
  print_for_people(&(Measure){.tables = tables}, NULL);
  g_print("\n");
}

void
cli_measure_print(const Measure *self, GList *measurements)
{
  if (self->json && self->of_markups) {
    print_markups_as_json(self, measurements);
  } else if (self->json) {
    g_autofree char *text = vlx_statistics_table_to_json(self->tables->pdata[0]);
    demo_print_json(text);
  } else if (self->csv) {
    print_csv(self, g_list_length(measurements));
  } else {
    print_scene_labels(self);
    print_for_people(self, measurements);
  }
}

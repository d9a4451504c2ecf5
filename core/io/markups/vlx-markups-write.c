#include "io/markups/vlx-markups-private.h"

#include "io/json/vlx-json-print-private.h"
#include "io/vlx-text-private.h"
#include "model/measurements/vlx-measurement-data-private.h"
#include "model/shapes/vlx-shape-data-private.h"

#include <glib/gi18n-lib.h>

#define SCHEMA                                                                                 \
  "https://raw.githubusercontent.com/slicer/slicer/master/Modules/Loadable/Markups/Resources/" \
  "Schema/markups-schema-v1.0.3.json#"

static const char *
truth(gboolean flag)
{
  return flag ? "true" : "false";
}

static GString *
write_key(GString *text, const char *key)
{
  g_string_append_printf(text, ",\n      \"%s\": ", key);
  return text;
}

static void
write_position(GString *text, VlxVec3 ras)
{
  vlx_json_append_numbers(text, vlx_vec3(-ras.x, -ras.y, ras.z).v, 3);
}

/* Leaves the list of control points open. */
static void
start_markup(GString *text, const char *type, const char *name)
{
  g_string_append(text, text->str[text->len - 1] == '[' ? "" : ",");
  g_string_append_printf(text, "\n    {\n      \"type\": \"%s\"", type);
  if (name != NULL)
    vlx_json_append_string(write_key(text, "name"), name);
  g_string_append(write_key(text, "coordinateSystem"), "\"LPS\"");
  g_string_append(write_key(text, "coordinateUnits"), "\"mm\"");
  g_string_append(write_key(text, "locked"), "false");
  g_string_append(write_key(text, "controlPoints"), "[");
}

/* Leaves the point's object open. */
static void
start_point(GString *text, VlxVec3 position)
{
  g_string_append(text, text->str[text->len - 1] == '[' ? "" : ",");
  write_position(g_string_append(text, "\n        {\"position\": "), position);
  g_string_append(text, ", \"positionStatus\": \"defined\"");
}

static void
end_markup(GString *text, VlxColor color, gboolean visible, gboolean on_top, const char *extra)
{
  const double rgb[] = {color.red, color.green, color.blue};

  g_string_append_printf(write_key(text, "display"), "{\"visibility\": %s", truth(visible));
  vlx_json_append_number(g_string_append(text, ", \"opacity\": "), color.alpha);
  vlx_json_append_numbers(g_string_append(text, ", \"color\": "), rgb, 3);
  vlx_json_append_numbers(g_string_append(text, ", \"selectedColor\": "), rgb, 3);
  g_string_append_c(text, '}');
  g_string_append_printf(write_key(text, VLX_MARKUPS_EXTRAS), "{\"onTop\": %s%s}\n    }",
                         truth(on_top), extra);
}

/* Slicer has no sphere, and shows the box around it. */
static void
write_region(GString *text, const VlxMeasurementFields *fields, VlxVec3 center)
{
  double diameter = 2 * fields->radius, matrix[9];
  VlxVec3 size = fields->kind == VLX_MEASUREMENT_KIND_BOX ? fields->size
                                                          : vlx_vec3(diameter, diameter, diameter);

  for (int row = 0; row < 3; row++)
    for (int column = 0; column < 3; column++)
      matrix[3 * row + column] = (row < 2 ? -1 : 1) * fields->axes[column].v[row];
  g_string_append(write_key(text, "roiType"), "\"Box\"");
  write_position(write_key(text, "center"), center);
  vlx_json_append_numbers(write_key(text, "orientation"), matrix, 9);
  vlx_json_append_numbers(write_key(text, "size"), size.v, 3);
  g_string_append(write_key(text, "insideOut"), "false");
}

/* For scripts that read the file. Slicer computes the figure anew. */
static void
write_figure(GString *text, const char *name, const char *units, double value)
{
  if (isnan(value))
    return;
  g_string_append_printf(
      write_key(text, "measurements"),
      "[{\"name\": \"%s\", \"enabled\": true, \"units\": \"%s\", \"value\": ", name, units);
  vlx_json_append_number(text, value);
  g_string_append(text, "}]");
}

static void
write_measurement(GString *text, VlxMeasurement *measurement)
{
  static const char *const types[] = {"Line", "Angle", "Curve", "ROI", "ROI"};
  const VlxMeasurementFields *fields = &measurement->state.fields;
  gboolean is_curve = fields->kind == VLX_MEASUREMENT_KIND_CURVE;
  gboolean is_region = vlx_measurement_kind_is_region(fields->kind);
  guint count;
  const VlxVec3 *points = vlx_measurement_state_points(&measurement->state, &count);
  const char *extra = "";

  if (is_region && count == 0)
    return;
  start_markup(text, is_curve && fields->closed ? "ClosedCurve" : types[fields->kind],
               measurement->state.name);
  for (guint i = 0; i < count; i++) {
    start_point(text, points[i]);
    g_string_append_c(text, '}');
  }
  g_string_append(text, "\n      ]");

  if (is_region)
    write_region(text, fields, points[0]);
  else if (fields->kind == VLX_MEASUREMENT_KIND_ANGLE)
    write_figure(text, "angle", "deg", vlx_measurement_get_value(measurement));
  else
    write_figure(text, "length", "mm", vlx_measurement_get_value(measurement));
  if (fields->kind == VLX_MEASUREMENT_KIND_SPHERE)
    extra = ", \"shape\": \"sphere\"";
  else if (is_curve && fields->curve_type == VLX_CURVE_TYPE_LINEAR)
    extra = ", \"curveType\": \"linear\"";
  end_markup(text, fields->color, fields->visible, fields->on_top, extra);
}

static gboolean
look_alike(const VlxMarkerData *a, const VlxMarkerData *b)
{
  return a->on_top == b->on_top && a->color.red == b->color.red &&
         a->color.green == b->color.green && a->color.blue == b->color.blue &&
         a->color.alpha == b->color.alpha;
}

/* Writes the markers from @list on that look alike, as one list of points. Returns the rest. */
static GList *
write_markers(GString *text, GList *list)
{
  const VlxMarkerData *first = &VLX_MARKER(list->data)->data;

  start_markup(text, "Fiducial", NULL);
  for (; list != NULL && look_alike(first, &VLX_MARKER(list->data)->data); list = list->next) {
    const VlxMarkerData *marker = &VLX_MARKER(list->data)->data;
    start_point(text, marker->position);
    vlx_json_append_string(g_string_append(text, ", \"label\": "),
                           marker->text != NULL ? marker->text : "");
    g_string_append_printf(text, ", \"visibility\": %s}", truth(marker->visible));
  }
  g_string_append(text, "\n      ]");
  end_markup(text, first->color, TRUE, first->on_top, "");
  return list;
}

char *
vlx_markups_write(VlxScene *scene, GError **error)
{
  g_autoptr(GList) measurements = vlx_scene_list_measurements(scene);
  g_autoptr(GList) markers = vlx_scene_list_markers(scene);
  g_autoptr(GString) text = g_string_new("{\n  \"@schema\": \"" SCHEMA "\",\n  \"markups\": [");

  for (GList *l = measurements; l != NULL && text->len <= VLX_MAX_TEXT_BYTES; l = l->next)
    write_measurement(text, l->data);
  for (GList *l = markers; l != NULL && text->len <= VLX_MAX_TEXT_BYTES;)
    l = write_markers(text, l);
  g_string_append(text, "\n  ]\n}\n");

  if (text->len <= VLX_MAX_TEXT_BYTES &&
      g_list_length(measurements) + g_list_length(markers) <= VLX_MAX_MARKUPS)
    return g_string_free(g_steal_pointer(&text), FALSE);
  g_set_error(error, VLX_ERROR, VLX_ERROR_TOO_LARGE,
              _("A markups file holds at most %d measurements and points, in %zu MiB"),
              VLX_MAX_MARKUPS, VLX_MAX_TEXT_BYTES >> 20);
  return NULL;
}

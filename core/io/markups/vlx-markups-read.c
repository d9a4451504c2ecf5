#include "io/markups/vlx-markups-private.h"

#include "io/json/vlx-json-parse-private.h"
#include "io/json/vlx-json-read-private.h"
#include "model/measurements/vlx-measurement-data-private.h"
#include "model/shapes/vlx-marker.h"
#include "model/shapes/vlx-placement-private.h"

#include <glib/gi18n-lib.h>

#define LENGTH_TOLERANCE 1e-4 /* as a share; Slicer keeps a curve's points in single precision */
#define ROUNDING 1e-6
#define SKEW_TOLERANCE 1e-3

typedef struct {
  VlxRun *run;
  GPtrArray *objects;

  /* Of the markup being read: */
  JsonNode *markup;
  const char *name, *title; /* the second is for messages, and is never NULL */
  double unit;              /* in mm */
  VlxVec3 to_ras;           /* 1 or −1 for each axis */
  VlxColor color;
  gboolean visible, on_top;
} Reading;

typedef struct {
  VlxVec3 position;
  JsonNode *node;
} ControlPoint;

static gboolean
says(JsonNode *object, const char *member, const char *word)
{
  const char *text = vlx_json_string(vlx_json_member(object, member));

  return text != NULL && g_ascii_strcasecmp(text, word) == 0;
}

static gboolean
read_numbers(JsonNode *object, const char *member, guint count, double *numbers, GError **error)
{
  JsonNode *array = vlx_json_member(object, member);
  gboolean valid = vlx_json_length(array) == count;

  for (guint i = 0; valid && i < count; i++)
    valid = vlx_json_number(vlx_json_element(array, i), &numbers[i]);
  return valid || vlx_fail(error, CORRUPT, _("“%s” must be a list of %u numbers"), member, count);
}

/* Leaves @flag as it is if the member is missing. */
static gboolean
read_flag(JsonNode *object, const char *member, gboolean *flag, GError **error)
{
  JsonNode *node = vlx_json_member(object, member);

  return node == NULL || vlx_json_boolean(node, flag) ||
         vlx_fail(error, CORRUPT, _("“%s” must be true or false"), member);
}

/* In mm, each multiplied by its sign. */
static gboolean
read_lengths(const Reading *self, JsonNode *object, const char *member, VlxVec3 signs, VlxVec3 *out,
             GError **error)
{
  if (!read_numbers(object, member, 3, out->v, error))
    return FALSE;
  for (int axis = 0; axis < 3; axis++) {
    out->v[axis] = out->v[axis] * self->unit * signs.v[axis] + 0.0;
    if (fabs(out->v[axis]) > VLX_FAR)
      return vlx_fail(error, TOO_LARGE, _("“%s” is beyond %g mm"), member, VLX_FAR);
  }
  return TRUE;
}

static gboolean
read_space(Reading *self, GError **error)
{
  static const struct {
    const char *code;
    double mm;
  } units[] = {{"mm", 1}, {"um", 1e-3}, {"µm", 1e-3}, {"nm", 1e-6}, {"cm", 10}, {"m", 1e3}};
  gboolean is_ras = says(self->markup, "coordinateSystem", "RAS");

  if (!is_ras && !says(self->markup, "coordinateSystem", "LPS") &&
      vlx_json_member(self->markup, "coordinateSystem") != NULL)
    return vlx_fail(error, UNSUPPORTED, _("“coordinateSystem” must be “LPS” or “RAS”"));
  self->to_ras = is_ras ? vlx_vec3(1, 1, 1) : vlx_vec3(-1, -1, 1);

  /* A unit is its code, or a list of the code, the coding scheme and the meaning. */
  JsonNode *given = vlx_json_member(self->markup, "coordinateUnits");
  const char *code =
      given == NULL
          ? "mm"
          : vlx_json_string(vlx_json_length(given) > 0 ? vlx_json_element(given, 0) : given);
  for (gsize i = 0; i < G_N_ELEMENTS(units); i++) {
    self->unit = units[i].mm;
    if (g_strcmp0(code, units[i].code) == 0)
      return TRUE;
  }
  return vlx_fail(error, UNSUPPORTED, _("“coordinateUnits” must be “mm”, “um”, “nm”, “cm” or “m”"));
}

/* Slicer's points are selected unless the user says otherwise, so that is the colour they show. */
static gboolean
read_display(Reading *self, GError **error)
{
  JsonNode *display = vlx_json_member(self->markup, "display");
  JsonNode *opacity = vlx_json_member(display, "opacity");
  const char *member =
      vlx_json_member(display, "selectedColor") != NULL ? "selectedColor" : "color";
  double rgb[3] = {1, 0.5, 0.5}, alpha = 1;

  if (vlx_json_member(display, member) != NULL && !read_numbers(display, member, 3, rgb, error))
    return FALSE;
  if (opacity != NULL && !vlx_json_number(opacity, &alpha))
    return vlx_fail(error, CORRUPT, _("“%s” must be a number"), "opacity");
  self->color = (VlxColor){rgb[0], rgb[1], rgb[2], alpha};
  self->visible = self->on_top = TRUE;
  return read_flag(display, "visibility", &self->visible, error) &&
         read_flag(vlx_json_member(self->markup, VLX_MARKUPS_EXTRAS), "onTop", &self->on_top,
                   error);
}

/* Those that have been placed. */
static GArray *
read_control_points(const Reading *self, GError **error)
{
  JsonNode *list = vlx_json_member(self->markup, "controlPoints");
  g_autoptr(GArray) points = g_array_new(FALSE, FALSE, sizeof(ControlPoint));

  if (list != NULL && !JSON_NODE_HOLDS_ARRAY(list)) {
    g_set_error(error, VLX_ERROR, VLX_ERROR_CORRUPT, _("“%s” must be a list"), "controlPoints");
    return NULL;
  }
  for (guint i = 0; i < vlx_json_length(list); i++) {
    ControlPoint point = {.node = vlx_json_element(list, i)};
    if (says(point.node, "positionStatus", "undefined") ||
        says(point.node, "positionStatus", "missing") ||
        says(point.node, "positionStatus", "preview")) {
      vlx_run_warn(self->run, _("The points of “%s” that were not placed are left out"),
                   self->title);
    } else if (read_lengths(self, point.node, "position", self->to_ras, &point.position, error)) {
      g_array_append_val(points, point);
    } else {
      g_prefix_error(error, _("Point %u: "), i + 1);
      return NULL;
    }
  }
  return g_steal_pointer(&points);
}

/* Returns @object, which the reading now owns, or NULL if there are too many. */
static gpointer
add_object(Reading *self, gpointer object, GError **error)
{
  g_ptr_array_add(self->objects, object);
  g_object_set(object, "color", &self->color, "visible", self->visible, "on-top", self->on_top,
               NULL);
  if (self->objects->len <= VLX_MAX_MARKUPS)
    return object;
  g_set_error(error, VLX_ERROR, VLX_ERROR_TOO_LARGE,
              _("The file has more than %d measurements and points"), VLX_MAX_MARKUPS);
  return NULL;
}

static VlxMeasurement *
add_measurement(Reading *self, VlxMeasurementKind kind, GError **error)
{
  return add_object(
      self, g_object_new(VLX_TYPE_MEASUREMENT, "kind", kind, "name", self->name, NULL), error);
}

static gboolean
read_fiducials(Reading *self, GArray *points, GError **error)
{
  for (guint i = 0; i < points->len; i++) {
    const ControlPoint *point = &g_array_index(points, ControlPoint, i);
    const char *label = vlx_json_string(vlx_json_member(point->node, "label"));
    const double *p = point->position.v;
    VlxMarker *marker =
        vlx_marker_new_with_text(g_strcmp0(label, "") != 0 ? label : NULL, p[0], p[1], p[2]);
    gboolean visible = TRUE;

    if (add_object(self, marker, error) == NULL ||
        !read_flag(point->node, "visibility", &visible, error))
      return FALSE;
    g_object_set(marker, "visible", visible && self->visible, NULL);
  }
  return TRUE;
}

static VlxMeasurement *
read_line(Reading *self, VlxMeasurementKind kind, guint most, GArray *points, GError **error)
{
  if (points->len > most) {
    g_set_error(error, VLX_ERROR,
                kind == VLX_MEASUREMENT_KIND_CURVE ? VLX_ERROR_TOO_LARGE : VLX_ERROR_CORRUPT,
                _("It has %u points, and may have at most %u"), points->len, most);
    return NULL;
  }

  VlxMeasurement *measurement = add_measurement(self, kind, error);
  g_autofree VlxVec3 *positions = g_new(VlxVec3, points->len);
  for (guint i = 0; i < points->len; i++)
    positions[i] = g_array_index(points, ControlPoint, i).position;
  if (measurement != NULL)
    vlx_measurement_set_points(measurement, positions, points->len);
  return measurement;
}

/* The length in mm that the file gives, or NaN. */
static double
find_stated_length(const Reading *self)
{
  JsonNode *list = vlx_json_member(self->markup, "measurements");
  double length;

  for (guint i = 0; i < vlx_json_length(list); i++) {
    JsonNode *entry = vlx_json_element(list, i);
    if (says(entry, "name", "length") && says(entry, "units", "mm") &&
        vlx_json_number(vlx_json_member(entry, "value"), &length) && length > 0)
      return length;
  }
  return NAN;
}

static gboolean
has_length(VlxMeasurement *curve, VlxCurveType type, double length)
{
  g_object_set(curve, "curve-type", type, NULL);
  return fabs(vlx_measurement_get_value(curve) - length) <= LENGTH_TOLERANCE * length;
}

/* Slicer keeps a curve's type in its scene and not in this file, but a stated length gives it away.
 */
static gboolean
read_curve(Reading *self, gboolean closed, GArray *points, GError **error)
{
  VlxMeasurement *curve =
      read_line(self, VLX_MEASUREMENT_KIND_CURVE, VLX_MAX_MEASUREMENT_POINTS, points, error);
  JsonNode *extras = vlx_json_member(self->markup, VLX_MARKUPS_EXTRAS);
  double stated = find_stated_length(self);

  if (curve == NULL)
    return FALSE;
  g_object_set(curve, "closed", closed, NULL);
  if (says(extras, "curveType", "linear")) {
    g_object_set(curve, "curve-type", VLX_CURVE_TYPE_LINEAR, NULL);
  } else if (extras == NULL && !isnan(stated) &&
             !has_length(curve, VLX_CURVE_TYPE_SPLINE, stated) &&
             !has_length(curve, VLX_CURVE_TYPE_LINEAR, stated)) {
    g_object_set(curve, "curve-type", VLX_CURVE_TYPE_SPLINE, NULL);
    vlx_run_warn(self->run,
                 _("“%s” is %.4g mm long as a spline, but the file says %.4g mm: it was of another "
                   "curve type"),
                 self->title, vlx_measurement_get_value(curve), stated);
  }
  return TRUE;
}

/* The matrix is given row by row, and its columns are the box's axes. A transform that was applied
 * to the box may have left them with a length, by which @size is multiplied. */
static gboolean
read_orientation(const Reading *self, VlxVec3 axes[3], VlxVec3 *size, GError **error)
{
  double matrix[9] = {1, 0, 0, 0, 1, 0, 0, 0, 1}, skew = 0;

  if (vlx_json_member(self->markup, "orientation") != NULL &&
      !read_numbers(self->markup, "orientation", 9, matrix, error))
    return FALSE;
  for (int i = 0; i < 3; i++) {
    VlxVec3 axis =
        vlx_vec3(self->to_ras.x * matrix[i], self->to_ras.y * matrix[3 + i], matrix[6 + i]);
    if (fabs(vlx_vec3_length(axis) - 1) > ROUNDING)
      size->v[i] *= vlx_vec3_length(axis);
    axes[i] = vlx_vec3_unit(axis);
    if (!(size->v[i] >= 0 && size->v[i] <= VLX_FAR))
      return vlx_fail(error, CORRUPT, _("Its sides must be from 0 to %g mm"), VLX_FAR);
  }
  if (!(fabs(vlx_vec3_dot(vlx_vec3_cross(axes[0], axes[1]), axes[2])) > SKEW_TOLERANCE))
    return vlx_fail(error, CORRUPT, _("The axes of its “orientation” lie in one plane"));
  for (int i = 0; i < 3; i++)
    skew = fmax(skew, fabs(vlx_vec3_dot(axes[i], axes[(i + 1) % 3])));
  if (skew > SKEW_TOLERANCE)
    vlx_run_warn(self->run, _("“%s” is sheared, and was made a right-angled box"), self->title);
  return TRUE;
}

static gboolean
read_region(Reading *self, GArray *points, GError **error)
{
  VlxVec3 center, size, axes[3];
  gboolean inside_out = FALSE;

  if (vlx_json_member(self->markup, "center") == NULL && points->len == 1)
    center = g_array_index(points, ControlPoint, 0).position;
  else if (!read_lengths(self, self->markup, "center", self->to_ras, &center, error))
    return FALSE;
  if (!read_lengths(self, self->markup, "size", vlx_vec3(1, 1, 1), &size, error) ||
      !read_orientation(self, axes, &size, error) ||
      !read_flag(self->markup, "insideOut", &inside_out, error))
    return FALSE;
  if (inside_out)
    vlx_run_warn(self->run, _("“%s” is inside out, but its inside is measured"), self->title);

  gboolean is_sphere = says(vlx_json_member(self->markup, VLX_MARKUPS_EXTRAS), "shape", "sphere");
  VlxMeasurement *region = add_measurement(
      self, is_sphere ? VLX_MEASUREMENT_KIND_SPHERE : VLX_MEASUREMENT_KIND_BOX, error);
  if (region == NULL)
    return FALSE;
  vlx_measurement_set_points(region, &center, 1);
  if (is_sphere) {
    g_object_set(region, "radius", size.x / 2, NULL);
    return TRUE;
  }
  g_object_set(region, "size-x", size.x, "size-y", size.y, "size-z", size.z, NULL);
  return vlx_measurement_set_axes(region, (const double *)axes, error);
}

static gboolean
read_markup(Reading *self, GError **error)
{
  static const char *const types[] = {"Fiducial", "Line", "Angle", "Curve", "ClosedCurve", "ROI"};
  enum {
    FIDUCIAL,
    LINE,
    ANGLE,
    CURVE,
    CLOSED_CURVE,
    ROI,
    OTHER
  } type = FIDUCIAL;
  const char *given = vlx_json_string(vlx_json_member(self->markup, "type"));

  if (given == NULL)
    return vlx_fail(error, CORRUPT, _("It has no “type”"));
  while (type < OTHER && !says(self->markup, "type", types[type]))
    type++;
  if (type == OTHER) {
    vlx_run_warn(self->run, _("“%s” is left out, since markups of the type “%.40s” are not read"),
                 self->title, given);
    return TRUE;
  }
  if (!read_space(self, error) || !read_display(self, error))
    return FALSE;

  g_autoptr(GArray) points = read_control_points(self, error);
  if (points == NULL)
    return FALSE;
  switch (type) {
  case FIDUCIAL:
    return read_fiducials(self, points, error);
  case LINE:
    return read_line(self, VLX_MEASUREMENT_KIND_DISTANCE, 2, points, error) != NULL;
  case ANGLE:
    return read_line(self, VLX_MEASUREMENT_KIND_ANGLE, 3, points, error) != NULL;
  case ROI:
    return read_region(self, points, error);
  default:
    return read_curve(self, type == CLOSED_CURVE, points, error);
  }
}

static gboolean
read_markups(Reading *self, JsonNode *root, const char *file_name, GError **error)
{
  JsonNode *list = vlx_json_member(root, "markups");
  guint count = vlx_json_length(list);

  if (list == NULL || !JSON_NODE_HOLDS_ARRAY(list))
    return vlx_fail(error, UNSUPPORTED,
                    _("This is not a markups file of 3D Slicer: it has no list of “markups”"));
  if (count > VLX_MAX_MARKUPS)
    return vlx_fail(error, TOO_LARGE, _("The file has more than %d measurements and points"),
                    VLX_MAX_MARKUPS);
  for (guint i = 0; i < count; i++) {
    self->markup = vlx_json_element(list, i);

    const char *name = vlx_json_string(vlx_json_member(self->markup, "name"));
    gboolean is_ours = vlx_json_member(self->markup, VLX_MARKUPS_EXTRAS) != NULL;
    self->name = name == NULL && count == 1 && !is_ours ? file_name
                 : g_strcmp0(name, "") != 0             ? name
                                                        : NULL;
    g_autofree char *title =
        self->name != NULL ? g_utf8_substring(self->name, 0, MIN(g_utf8_strlen(self->name, -1), 40))
                           : g_strdup_printf(_("Markup %u"), i + 1);
    self->title = title;
    if (!vlx_run_check(self->run, error))
      return FALSE;
    if (!read_markup(self, error)) {
      g_prefix_error(error, "%s: ", title);
      return FALSE;
    }
  }
  if (self->objects->len == 0)
    vlx_run_warn(self->run, _("The file has no measurement and no point"));
  return TRUE;
}

GPtrArray *
vlx_markups_parse(VlxRun *run, char *text, const char *file_name, GError **error)
{
  if (text[strspn(text, " \t\n")] != '{') {
    g_set_error(error, VLX_ERROR, VLX_ERROR_UNSUPPORTED,
                _("This is not a markups file of 3D Slicer in JSON (.mrk.json)"));
    return NULL;
  }

  g_autoptr(JsonNode) root = vlx_json_parse(run, text, error);
  g_autoptr(GPtrArray) objects = g_ptr_array_new_with_free_func(g_object_unref);
  Reading reading = {run, objects};
  return root != NULL && read_markups(&reading, root, file_name, error) ? g_steal_pointer(&objects)
                                                                        : NULL;
}

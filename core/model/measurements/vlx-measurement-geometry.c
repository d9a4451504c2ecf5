/* What follows from a measurement's points: its figure, its caption, and the lines to draw. */
#include "model/measurements/vlx-measurement-data-private.h"

#include "model/measurements/vlx-caption-private.h"
#include "model/measurements/vlx-spline-private.h"

#define MM3_PER_ML 1000
#define ARC_PIECES 24
#define ARC_SHARE 0.3 /* the radius of an angle's arc, as a share of its shorter arm */

#define PATH_POINT(path, i) g_array_index(path, VlxVec3, i)

static GArray *
trace_path(const VlxMeasurementState *state)
{
  guint count;
  const VlxVec3 *points = vlx_measurement_state_points(state, &count);
  gboolean curved = state->fields.kind == VLX_MEASUREMENT_KIND_CURVE && count >= 2;
  GArray *path = g_array_new(FALSE, FALSE, sizeof(VlxVec3));

  if (curved && state->fields.curve_type == VLX_CURVE_TYPE_SPLINE) {
    vlx_spline_sample(points, count, state->fields.closed, path);
  } else {
    g_array_append_vals(path, points, count);
    if (curved && state->fields.closed)
      g_array_append_val(path, points[0]);
  }
  return path;
}

static double
measure_length(const VlxMeasurementState *state)
{
  g_autoptr(GArray) path = trace_path(state);
  double length = path->len >= 2 ? 0 : NAN;

  for (guint i = 1; i < path->len; i++)
    length += vlx_vec3_length(vlx_vec3_sub(PATH_POINT(path, i), PATH_POINT(path, i - 1)));
  return length;
}

/* In degrees, at points[1]. Unlike an arc cosine, this keeps its precision near 0 and 180. */
static double
measure_angle(const VlxVec3 points[3])
{
  VlxVec3 a = vlx_vec3_sub(points[0], points[1]), b = vlx_vec3_sub(points[2], points[1]);

  if (vlx_vec3_length(a) == 0 || vlx_vec3_length(b) == 0)
    return NAN;
  return VLX_DEGREES(atan2(vlx_vec3_length(vlx_vec3_cross(a, b)), vlx_vec3_dot(a, b)));
}

/**
 * vlx_measurement_get_value:
 * @self: a measurement
 *
 * Gets [property@Measurement:value].
 *
 * Returns: mm, degrees or ml; NaN while points are missing
 */
double
vlx_measurement_get_value(VlxMeasurement *self)
{
  g_return_val_if_fail(VLX_IS_MEASUREMENT(self), NAN);

  const VlxMeasurementFields *fields = &self->state.fields;
  guint count;
  const VlxVec3 *points = vlx_measurement_state_points(&self->state, &count);
  switch (fields->kind) {
  case VLX_MEASUREMENT_KIND_ANGLE:
    return count == 3 ? measure_angle(points) : NAN;
  case VLX_MEASUREMENT_KIND_SPHERE:
    return count == 1 ? 4 * G_PI / 3 * pow(fields->radius, 3) / MM3_PER_ML : NAN;
  case VLX_MEASUREMENT_KIND_BOX:
    return count == 1 ? fields->size.x * fields->size.y * fields->size.z / MM3_PER_ML : NAN;
  default:
    return measure_length(&self->state);
  }
}

static char *
write_caption(VlxMeasurement *self)
{
  const VlxMeasurementFields *fields = &self->state.fields;
  double value = vlx_measurement_get_value(self);

  if (isnan(value))
    return g_strdup("");
  if (fields->kind == VLX_MEASUREMENT_KIND_ANGLE)
    return g_strdup_printf("%.1f°", value);

  GString *text = g_string_new(NULL);
  if (fields->kind == VLX_MEASUREMENT_KIND_SPHERE) {
    g_string_append(text, "Ø ");
    vlx_caption_append_lengths(text, &(double){2 * fields->radius}, 1);
  } else if (fields->kind == VLX_MEASUREMENT_KIND_BOX) {
    vlx_caption_append_lengths(text, fields->size.v, 3);
  } else {
    vlx_caption_append_lengths(text, &value, 1);
  }
  if (vlx_measurement_kind_is_region(fields->kind)) {
    g_string_append(text, ", ");
    vlx_caption_append_volume(text, value);
    g_string_append(text, self->statistics != NULL ? self->statistics : "");
  }
  return g_string_free(text, FALSE);
}

/**
 * vlx_measurement_get_caption:
 * @self: a measurement
 *
 * Gets [property@Measurement:caption].
 *
 * Returns: the text, which is empty while points are missing
 */
const char *
vlx_measurement_get_caption(VlxMeasurement *self)
{
  g_return_val_if_fail(VLX_IS_MEASUREMENT(self), NULL);

  if (self->caption == NULL)
    self->caption = write_caption(self);
  return self->caption;
}

/**
 * vlx_measurement_list_path:
 * @self: a measurement
 * @n_numbers: (out): three times the number of points
 *
 * Lists the points of the line that is drawn and measured. A spline has ten straight pieces from
 * each of its points to the next, and a closed curve ends on its first point.
 *
 * Returns: (transfer full) (array length=n_numbers): x, y and z of each point, in world mm
 */
double *
vlx_measurement_list_path(VlxMeasurement *self, gsize *n_numbers)
{
  g_return_val_if_fail(VLX_IS_MEASUREMENT(self) && n_numbers != NULL, NULL);

  GArray *path = trace_path(&self->state);
  *n_numbers = 3 * (gsize)path->len;
  g_array_set_size(path, path->len + 1); /* so that an empty list is not NULL */
  return (double *)(gpointer)g_array_free(path, FALSE);
}

static void
add_line(GArray *lines, VlxVec3 from, VlxVec3 to)
{
  g_array_append_val(lines, from);
  g_array_append_val(lines, to);
}

static void
add_arc(GArray *lines, const VlxVec3 points[3])
{
  VlxVec3 a = vlx_vec3_sub(points[0], points[1]), b = vlx_vec3_sub(points[2], points[1]);
  VlxVec3 normal = vlx_vec3_unit(vlx_vec3_cross(a, b));
  double radius = ARC_SHARE * fmin(vlx_vec3_length(a), vlx_vec3_length(b));
  VlxVec3 spoke = vlx_vec3_scale(vlx_vec3_unit(a), radius);

  for (int i = 0; i < ARC_PIECES && vlx_vec3_length(normal) > 0; i++) {
    VlxVec3 next = vlx_vec3_rotate(spoke, normal, measure_angle(points) / ARC_PIECES);
    add_line(lines, vlx_vec3_add(points[1], spoke), vlx_vec3_add(points[1], next));
    spoke = next;
  }
}

/* Bits 0, 1 and 2 of @corner say whether it is at the high end of the three axes. */
static VlxVec3
box_corner(const VlxMeasurementSnapshot *box, int corner)
{
  VlxVec3 point = box->center;

  for (int axis = 0; axis < 3; axis++)
    point = vlx_vec3_along(point, box->axes[axis],
                           corner >> axis & 1 ? box->half_size.v[axis] : -box->half_size.v[axis]);
  return point;
}

static void
add_box(const VlxMeasurementSnapshot *box, GArray *lines, GArray *handles)
{
  for (int axis = 0; axis < 3; axis++) {
    for (int corner = 0; corner < 8; corner++)
      if ((corner >> axis & 1) == 0)
        add_line(lines, box_corner(box, corner), box_corner(box, corner | 1 << axis));
    for (int side = -1; side <= 1; side += 2) {
      VlxVec3 face = vlx_vec3_along(box->center, box->axes[axis], side * box->half_size.v[axis]);
      g_array_append_val(handles, face);
    }
  }
}

static VlxMeasurementSnapshot *
make_snapshot(VlxMeasurement *self, const VlxVec3 *points, guint count)
{
  const VlxMeasurementFields *fields = &self->state.fields;
  const char *name = self->state.name != NULL ? self->state.name : "";
  const char *caption = vlx_measurement_get_caption(self);
  VlxMeasurementSnapshot *snapshot = g_atomic_rc_box_new(VlxMeasurementSnapshot);

  *snapshot = (VlxMeasurementSnapshot){
      .identity = self,
      .kind = fields->kind,
      .on_top = fields->on_top,
      .selected = self->selected,
      .color = fields->color,
      .text = g_strconcat(name, *name != '\0' && *caption != '\0' ? "\n" : "", caption, NULL),
      .anchor = points[fields->kind == VLX_MEASUREMENT_KIND_ANGLE ? MIN(1, count - 1) : count - 1],
      .center = points[0],
      .axes = {fields->axes[0], fields->axes[1], fields->axes[2]},
      .half_size = vlx_vec3_scale(fields->size, 0.5),
      .radius = fields->radius,
  };

  g_autoptr(GArray) path = trace_path(&self->state);
  GArray *lines = g_array_new(FALSE, FALSE, sizeof(VlxVec3));
  GArray *handles = g_array_new(FALSE, FALSE, sizeof(VlxVec3));
  g_array_append_vals(handles, points, count);
  for (guint i = 1; i < path->len; i++)
    add_line(lines, PATH_POINT(path, i - 1), PATH_POINT(path, i));
  if (fields->kind == VLX_MEASUREMENT_KIND_ANGLE && count == 3)
    add_arc(lines, points);
  else if (fields->kind == VLX_MEASUREMENT_KIND_BOX)
    add_box(snapshot, lines, handles);

  snapshot->n_lines = lines->len / 2;
  snapshot->lines = (VlxVec3 *)(gpointer)g_array_free(lines, FALSE);
  snapshot->n_handles = handles->len;
  snapshot->handles = (VlxVec3 *)(gpointer)g_array_free(handles, FALSE);
  return snapshot;
}

VlxMeasurementSnapshot *
vlx_measurement_snapshot(VlxMeasurement *self)
{
  guint count;
  const VlxVec3 *points = vlx_measurement_state_points(&self->state, &count);

  if (!self->state.fields.visible || count == 0)
    return NULL;
  if (self->snapshot == NULL)
    self->snapshot = make_snapshot(self, points, count);
  return g_atomic_rc_box_acquire(self->snapshot);
}

static void
snapshot_clear(gpointer data)
{
  VlxMeasurementSnapshot *self = data;

  g_free(self->text);
  g_free(self->lines);
  g_free(self->handles);
}

void
vlx_measurement_snapshot_unref(VlxMeasurementSnapshot *self)
{
  g_atomic_rc_box_release_full(self, snapshot_clear);
}

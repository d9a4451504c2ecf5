/* Editing a measurement's points and axes. */
#include "model/measurements/vlx-measurement-data-private.h"

#include "base/vlx-error-private.h"
#include "model/shapes/vlx-placement-private.h"

#include <glib/gi18n-lib.h>

static guint
most_points(VlxMeasurementKind kind)
{
  switch (kind) {
  case VLX_MEASUREMENT_KIND_DISTANCE:
    return 2;
  case VLX_MEASUREMENT_KIND_ANGLE:
    return 3;
  case VLX_MEASUREMENT_KIND_CURVE:
    return VLX_MAX_MEASUREMENT_POINTS;
  default:
    return 1;
  }
}

const VlxVec3 *
vlx_measurement_state_points(const VlxMeasurementState *self, guint *count)
{
  gsize size;
  const VlxVec3 *points = g_bytes_get_data(self->points, &size);

  *count = MIN(size / sizeof *points, most_points(self->fields.kind));
  return points;
}

void
vlx_measurement_set_points(VlxMeasurement *self, const VlxVec3 *points, guint count)
{
  VlxVec3 *copy = g_new(VlxVec3, count);

  for (guint i = 0; i < count; i++)
    for (int axis = 0; axis < 3; axis++)
      copy[i].v[axis] = CLAMP(points[i].v[axis], -VLX_FAR, VLX_FAR);

  VlxMeasurementState state = self->state;
  state.points = g_bytes_new_take(copy, count * sizeof *copy);
  if (!g_bytes_equal(state.points, self->state.points))
    vlx_measurement_restore(self, &state);
  g_bytes_unref(state.points);
}

static void
append_number(GString *text, double value)
{
  char digits[G_ASCII_DTOSTR_BUF_SIZE];

  if (g_ascii_strtod(g_ascii_formatd(digits, sizeof digits, "%.15g", value), NULL) != value)
    g_ascii_dtostr(digits, sizeof digits, value);
  g_string_append(text, digits);
}

char *
vlx_measurement_format_points(VlxMeasurement *self)
{
  gsize size;
  const double *numbers = g_bytes_get_data(self->state.points, &size);
  GString *text = g_string_new(NULL);

  for (gsize i = 0; i < size / sizeof *numbers; i++) {
    if (i > 0)
      g_string_append_c(text, i % 3 == 0 ? ' ' : ',');
    append_number(text, numbers[i]);
  }
  return g_string_free(text, FALSE);
}

void
vlx_measurement_parse_points(VlxMeasurement *self, const char *text)
{
  static const char separators[] = " ,;\t\r\n";
  g_autoptr(GArray) numbers = g_array_new(FALSE, FALSE, sizeof(double));

  for (const char *cursor = text != NULL ? text : ""; TRUE;) {
    cursor += strspn(cursor, separators);
    if (*cursor == '\0')
      break;

    char *end;
    double number = g_ascii_strtod(cursor, &end);
    if (end == cursor || !isfinite(number) || numbers->len == 3 * VLX_MAX_MEASUREMENT_POINTS)
      return;
    g_array_append_val(numbers, number);
    cursor = end;
  }
  if (numbers->len % 3 == 0)
    vlx_measurement_set_points(self, (const VlxVec3 *)(gpointer)numbers->data, numbers->len / 3);
}

/* Takes @n_removed points out at @index, and puts @added there unless it is NULL. */
static void
splice_points(VlxMeasurement *self, guint index, guint n_removed, const VlxVec3 *added)
{
  guint count;
  const VlxVec3 *old = vlx_measurement_state_points(&self->state, &count);
  g_autoptr(GArray) points = g_array_sized_new(FALSE, FALSE, sizeof *old, count + 1);

  if (added != NULL && (isnan(added->x) || isnan(added->y) || isnan(added->z) ||
                        count - n_removed == most_points(self->state.fields.kind)))
    return;
  g_array_append_vals(points, old, count);
  if (n_removed > 0)
    g_array_remove_range(points, index, n_removed);
  if (added != NULL)
    g_array_insert_vals(points, index, added, 1);
  vlx_measurement_set_points(self, (const VlxVec3 *)(gpointer)points->data, points->len);
}

/**
 * vlx_measurement_get_n_points:
 * @self: a measurement
 *
 * Counts its points. A distance has up to two, an angle three, and a curve 100,000. A sphere or a
 * box has one, its centre.
 *
 * Returns: the number
 */
guint
vlx_measurement_get_n_points(VlxMeasurement *self)
{
  g_return_val_if_fail(VLX_IS_MEASUREMENT(self), 0);

  guint count;
  vlx_measurement_state_points(&self->state, &count);
  return count;
}

/**
 * vlx_measurement_get_point:
 * @self: a measurement
 * @index: which point, from 0
 * @x: (out): toward the patient's right, in world mm
 * @y: (out): toward their front
 * @z: (out): toward their head
 *
 * Gets one of its points.
 */
void
vlx_measurement_get_point(VlxMeasurement *self, guint index, double *x, double *y, double *z)
{
  g_return_if_fail(VLX_IS_MEASUREMENT(self) && x != NULL && y != NULL && z != NULL);

  guint count;
  const VlxVec3 *points = vlx_measurement_state_points(&self->state, &count);
  *x = *y = *z = NAN;
  g_return_if_fail(index < count);
  *x = points[index].x;
  *y = points[index].y;
  *z = points[index].z;
}

/**
 * vlx_measurement_set_point:
 * @self: a measurement
 * @index: which point, from 0
 * @x: toward the patient's right, in world mm
 * @y: toward their front
 * @z: toward their head
 *
 * Moves one of its points. A position with a NaN is ignored.
 */
void
vlx_measurement_set_point(VlxMeasurement *self, guint index, double x, double y, double z)
{
  g_return_if_fail(index < vlx_measurement_get_n_points(self));
  splice_points(self, index, 1, &(VlxVec3){{x, y, z}});
}

/**
 * vlx_measurement_add_point:
 * @self: a measurement
 * @x: toward the patient's right, in world mm
 * @y: toward their front
 * @z: toward their head
 *
 * Adds a point after the others, unless it has all that its kind uses.
 */
void
vlx_measurement_add_point(VlxMeasurement *self, double x, double y, double z)
{
  g_return_if_fail(VLX_IS_MEASUREMENT(self));
  vlx_measurement_insert_point(self, vlx_measurement_get_n_points(self), x, y, z);
}

/**
 * vlx_measurement_insert_point:
 * @self: a measurement
 * @index: the new point's place among the others, from 0
 * @x: toward the patient's right, in world mm
 * @y: toward their front
 * @z: toward their head
 *
 * Adds a point among the others, unless it has all that its kind uses.
 */
void
vlx_measurement_insert_point(VlxMeasurement *self, guint index, double x, double y, double z)
{
  g_return_if_fail(VLX_IS_MEASUREMENT(self) && index <= vlx_measurement_get_n_points(self));
  splice_points(self, index, 0, &(VlxVec3){{x, y, z}});
}

/**
 * vlx_measurement_remove_point:
 * @self: a measurement
 * @index: which point, from 0
 *
 * Takes one of its points away.
 */
void
vlx_measurement_remove_point(VlxMeasurement *self, guint index)
{
  g_return_if_fail(index < vlx_measurement_get_n_points(self));
  splice_points(self, index, 1, NULL);
}

/**
 * vlx_measurement_get_axes:
 * @self: a measurement
 *
 * Gets the directions of a box's sides in the world.
 *
 * Returns: (array fixed-size=9) (transfer none): x, y and z of its first axis, then of the second
 *   and the third; they have length 1 and are at right angles
 */
const double *
vlx_measurement_get_axes(VlxMeasurement *self)
{
  g_return_val_if_fail(VLX_IS_MEASUREMENT(self), NULL);
  return (const double *)self->state.fields.axes;
}

/**
 * vlx_measurement_set_axes:
 * @self: a measurement
 * @axes: (array fixed-size=9): x, y and z of the first axis, then of the second and the third
 * @error: a place for the error
 *
 * Turns a box. The axes are scaled to length 1, and each is set at right angles to those before it.
 *
 * Returns: %FALSE, with nothing changed, if the axes lie in one plane or are not finite
 */
gboolean
vlx_measurement_set_axes(VlxMeasurement *self, const double axes[9], GError **error)
{
  g_return_val_if_fail(VLX_IS_MEASUREMENT(self) && axes != NULL, FALSE);

  VlxMeasurementState state = self->state;
  VlxVec3 *turned = state.fields.axes;
  for (gsize i = 0; i < 3; i++) {
    VlxVec3 axis = vlx_vec3_unit(vlx_vec3(axes[3 * i], axes[3 * i + 1], axes[3 * i + 2]));
    for (gsize earlier = 0; earlier < i; earlier++)
      axis = vlx_vec3_along(axis, turned[earlier], -vlx_vec3_dot(axis, turned[earlier]));
    if (!(vlx_vec3_length(axis) > 1e-6 && vlx_vec3_length(axis) < 2))
      return vlx_fail(error, INVALID, _("A box's axes must be finite and not lie in one plane"));
    turned[i] = vlx_vec3_unit(axis);
  }
  if (!vlx_measurement_state_equal(&state, &self->state))
    vlx_measurement_restore(self, &state);
  return TRUE;
}

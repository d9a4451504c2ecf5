/**
 * VlxMeasurement:
 *
 * A distance, an angle, the length of a curve, or a sphere or box with its statistics.
 *
 * Its points are in world mm, and the scene's scale never changes a figure. Added to a scene, it is
 * drawn with its figures in every view, can be dragged there, and has its changes recorded in the
 * scene's [class@History]. It belongs to one scene at a time.
 */
#include "model/measurements/vlx-measurement-data-private.h"

#include "model/shapes/vlx-placement-private.h"
#include "model/vlx-property-private.h"
#include "vlx-enum-types.h"

enum {
  PROP_NAME = 1,
  PROP_POINTS,
  PROP_SCENE,
  PROP_VALUE,
  PROP_CAPTION,
  N_PROPS
};

static GParamSpec *props[N_PROPS];

#define FIELD(name) G_STRUCT_OFFSET(VlxMeasurement, state.fields.name)

G_DEFINE_FINAL_TYPE(VlxMeasurement, vlx_measurement, G_TYPE_OBJECT)

void
vlx_measurement_state_copy(const VlxMeasurementState *self, VlxMeasurementState *out)
{
  *out = *self;
  g_bytes_ref(out->points);
  if (out->name != NULL)
    out->name = g_ref_string_acquire(out->name);
}

void
vlx_measurement_state_clear(VlxMeasurementState *self)
{
  g_clear_pointer(&self->points, g_bytes_unref);
  g_clear_pointer(&self->name, g_ref_string_release);
}

gboolean
vlx_measurement_state_equal(const VlxMeasurementState *a, const VlxMeasurementState *b)
{
  return memcmp((const char *)&a->fields, (const char *)&b->fields, sizeof a->fields) == 0 &&
         g_strcmp0(a->name, b->name) == 0 && g_bytes_equal(a->points, b->points);
}

void
vlx_measurement_restore(VlxMeasurement *self, const VlxMeasurementState *state)
{
  GObject *object = G_OBJECT(self);
  VlxMeasurementState old = self->state;
  guint count;
  g_autofree GParamSpec **pspecs = g_object_class_list_properties(G_OBJECT_GET_CLASS(self), &count);

  vlx_measurement_state_copy(state, &self->state);
  g_object_freeze_notify(object);
  for (guint i = 0; i < count; i++) {
    GType type = pspecs[i]->value_type;
    gsize offset = pspecs[i]->param_id - G_STRUCT_OFFSET(VlxMeasurement, state.fields);
    gsize size = type == VLX_TYPE_COLOR  ? sizeof(VlxColor)
                 : type == G_TYPE_DOUBLE ? sizeof(double)
                                         : sizeof(int);
    if (offset < sizeof old.fields &&
        memcmp((char *)&old.fields + offset, (char *)&self->state.fields + offset, size) != 0)
      g_object_notify_by_pspec(object, pspecs[i]);
  }
  if (g_strcmp0(old.name, self->state.name) != 0)
    g_object_notify_by_pspec(object, props[PROP_NAME]);
  if (!g_bytes_equal(old.points, self->state.points))
    g_object_notify_by_pspec(object, props[PROP_POINTS]);
  vlx_measurement_state_clear(&old);
  g_signal_emit_by_name(self, "changed");
  g_object_thaw_notify(object);
}

void
vlx_measurement_take_statistics(VlxMeasurement *self, char *lines)
{
  g_autofree char *old = self->statistics;

  self->statistics = lines;
  if (g_strcmp0(old, lines) != 0)
    g_signal_emit_by_name(self, "changed");
}

/* Runs ahead of every handler of "changed". */
static void
on_changed(VlxMeasurement *self)
{
  VlxMeasurementState before = self->announced;

  vlx_measurement_state_copy(&self->state, &self->announced);
  g_clear_pointer(&self->caption, g_free);
  g_clear_pointer(&self->snapshot, vlx_measurement_snapshot_unref);
  if (self->scene != NULL)
    vlx_scene_measurement_changed(self, &before);
  if (!vlx_measurement_state_equal(&before, &self->state))
    g_object_notify_by_pspec(G_OBJECT(self), props[PROP_VALUE]);
  g_object_notify_by_pspec(G_OBJECT(self), props[PROP_CAPTION]);
  vlx_measurement_state_clear(&before);
}

static void
set_name(VlxMeasurement *self, const char *given)
{
  g_autofree char *name = given != NULL ? g_utf8_make_valid(given, -1) : NULL;

  if (g_strcmp0(name, self->state.name) == 0)
    return;
  g_clear_pointer(&self->state.name, g_ref_string_release);
  self->state.name = name != NULL ? g_ref_string_new(name) : NULL;
  g_object_notify_by_pspec(G_OBJECT(self), props[PROP_NAME]);
  g_signal_emit_by_name(self, "changed");
}

static void
vlx_measurement_get_property(GObject *object, guint id, GValue *value, GParamSpec *pspec)
{
  VlxMeasurement *self = VLX_MEASUREMENT(object);

  switch (id) {
  case PROP_NAME:
    g_value_set_string(value, self->state.name);
    break;
  case PROP_POINTS:
    g_value_take_string(value, vlx_measurement_format_points(self));
    break;
  case PROP_SCENE:
    g_value_set_object(value, self->scene);
    break;
  case PROP_VALUE:
    g_value_set_double(value, vlx_measurement_get_value(self));
    break;
  case PROP_CAPTION:
    g_value_set_string(value, vlx_measurement_get_caption(self));
    break;
  default:
    vlx_fields_get(object, id, value, pspec);
  }
}

static void
vlx_measurement_set_property(GObject *object, guint id, const GValue *value, GParamSpec *pspec)
{
  VlxMeasurement *self = VLX_MEASUREMENT(object);

  if (id == PROP_NAME)
    set_name(self, g_value_get_string(value));
  else if (id == PROP_POINTS)
    vlx_measurement_parse_points(self, g_value_get_string(value));
  else if (id != PROP_SCENE)
    vlx_fields_set(object, id, value, pspec);
  else if (g_value_get_object(value) != NULL)
    vlx_scene_add_measurement(g_value_get_object(value), self);
  else if (self->scene != NULL)
    vlx_scene_remove_measurement(self->scene, self);
}

static void
vlx_measurement_finalize(GObject *object)
{
  VlxMeasurement *self = VLX_MEASUREMENT(object);

  g_clear_weak_pointer(&self->scene);
  vlx_measurement_state_clear(&self->state);
  vlx_measurement_state_clear(&self->announced);
  g_free(self->statistics);
  g_free(self->caption);
  g_clear_pointer(&self->snapshot, vlx_measurement_snapshot_unref);
  G_OBJECT_CLASS(vlx_measurement_parent_class)->finalize(object);
}

static void
install_geometry(GObjectClass *klass)
{
  /**
   * VlxMeasurement:kind:
   *
   * Whether the measurement is a distance, an angle, a curve, a sphere or a box.
   */
  vlx_install_enum(klass, FIELD(kind), "kind", "Kind", "What it measures",
                   VLX_TYPE_MEASUREMENT_KIND, VLX_MEASUREMENT_KIND_DISTANCE);
  /**
   * VlxMeasurement:curve-type:
   *
   * How a curve runs between its points.
   */
  vlx_install_enum(klass, FIELD(curve_type), "curve-type", "Curve type",
                   "How a curve runs between its points", VLX_TYPE_CURVE_TYPE,
                   VLX_CURVE_TYPE_SPLINE);
  /**
   * VlxMeasurement:closed:
   *
   * Whether a curve returns to its first point.
   */
  vlx_install_boolean(klass, FIELD(closed), "closed", "Closed",
                      "Whether a curve returns to its first point", FALSE);
  /**
   * VlxMeasurement:radius:
   *
   * A sphere's radius, in mm.
   */
  vlx_install_double(klass, FIELD(radius), "radius", "Radius", "A sphere's radius, in mm", 0,
                     VLX_FAR, 10);
  /**
   * VlxMeasurement:size-x:
   *
   * A box's whole side along its first axis, in mm.
   */
  vlx_install_double(klass, FIELD(size.x), "size-x", "Size x",
                     "A box's side along its first axis, in mm", 0, VLX_FAR, 20);
  /**
   * VlxMeasurement:size-y:
   *
   * A box's whole side along its second axis, in mm.
   */
  vlx_install_double(klass, FIELD(size.y), "size-y", "Size y",
                     "A box's side along its second axis, in mm", 0, VLX_FAR, 20);
  /**
   * VlxMeasurement:size-z:
   *
   * A box's whole side along its third axis, in mm.
   */
  vlx_install_double(klass, FIELD(size.z), "size-z", "Size z",
                     "A box's side along its third axis, in mm", 0, VLX_FAR, 20);
}

static void
install_look(GObjectClass *klass)
{
  /**
   * VlxMeasurement:color:
   *
   * The colour of its lines and text.
   */
  vlx_install_color(klass, FIELD(color), "color", "Colour", "The colour of its lines and text",
                    (VlxColor){1, 0.85, 0.2, 1});
  /**
   * VlxMeasurement:visible:
   *
   * Whether the measurement is shown.
   */
  vlx_install_boolean(klass, FIELD(visible), "visible", "Visible", "Whether it is shown", TRUE);
  /**
   * VlxMeasurement:on-top:
   *
   * Whether it shows through whatever is in front of it.
   */
  vlx_install_boolean(klass, FIELD(on_top), "on-top", "On top",
                      "Whether it shows through whatever is in front of it", FALSE);
  /**
   * VlxMeasurement:selected:
   *
   * Whether the measurement is selected, so that the Delete key removes it. Selecting it unselects
   * the scene's other measurements. The history does not record this.
   */
  vlx_install_boolean(klass, G_STRUCT_OFFSET(VlxMeasurement, selected), "selected", "Selected",
                      "Whether it is the one that the Delete key removes", FALSE);
}

static void
vlx_measurement_class_init(VlxMeasurementClass *measurement_class)
{
  GObjectClass *klass = G_OBJECT_CLASS(measurement_class);
  const GParamFlags read_only = G_PARAM_READABLE | G_PARAM_STATIC_STRINGS;

  klass->get_property = vlx_measurement_get_property;
  klass->set_property = vlx_measurement_set_property;
  klass->finalize = vlx_measurement_finalize;

  /**
   * VlxMeasurement:name:
   *
   * The measurement's name, or %NULL. The views show it above the caption.
   */
  props[PROP_NAME] =
      g_param_spec_string("name", "Name", "What it is called", NULL, VLX_PROPERTY_FLAGS);
  /**
   * VlxMeasurement:points:
   *
   * All the points as text, such as "0,0,0 12.5,0,-4", in world mm. Text in any other form is
   * ignored. Points beyond those that the kind uses are kept, but have no effect.
   */
  props[PROP_POINTS] = g_param_spec_string(
      "points", "Points", "Its points in world mm, as in 0,0,0 12.5,0,-4", "", VLX_PROPERTY_FLAGS);
  /**
   * VlxMeasurement:scene:
   *
   * The scene that it is in. Setting it adds the measurement there.
   */
  props[PROP_SCENE] = g_param_spec_object("scene", "Scene", "The scene that it is in",
                                          VLX_TYPE_SCENE, VLX_PROPERTY_FLAGS);
  /**
   * VlxMeasurement:value:
   *
   * The length in mm, the angle in degrees, or the solid's exact volume in ml. It is NaN while
   * points are missing.
   */
  props[PROP_VALUE] = g_param_spec_double("value", "Value", "Its figure, in mm, degrees or ml", 0,
                                          G_MAXDOUBLE, 0, read_only);
  /**
   * VlxMeasurement:caption:
   *
   * The result as text for people, such as "42.3 mm". A region in a scene has one more line for
   * each of the first four visible volumes: the mean, the standard deviation and the range. Those
   * lines are computed on another thread, and follow the region, the voxels and the frame while the
   * main loop runs.
   */
  props[PROP_CAPTION] =
      g_param_spec_string("caption", "Caption", "The result as text", "", read_only);
  g_object_class_install_properties(klass, N_PROPS, props);
  install_geometry(klass);
  install_look(klass);

  /**
   * VlxMeasurement::changed:
   * @self: the measurement
   *
   * Emitted after anything about the measurement has changed, its caption included.
   */
  g_signal_new_class_handler("changed", VLX_TYPE_MEASUREMENT, G_SIGNAL_RUN_FIRST,
                             G_CALLBACK(on_changed), NULL, NULL, NULL, G_TYPE_NONE, 0);
}

static void
vlx_measurement_init(VlxMeasurement *self)
{
  vlx_fields_init(G_OBJECT(self));
  for (int i = 0; i < 3; i++)
    self->state.fields.axes[i].v[i] = 1;
  self->state.points = g_bytes_new(NULL, 0);
  vlx_measurement_state_copy(&self->state, &self->announced);
}

/**
 * vlx_measurement_new:
 * @kind: what it measures
 *
 * Makes a measurement with no points yet; see [method@Measurement.add_point].
 *
 * Returns: (transfer full): the measurement
 */
VlxMeasurement *
vlx_measurement_new(VlxMeasurementKind kind)
{
  return g_object_new(VLX_TYPE_MEASUREMENT, "kind", kind, NULL);
}

/**
 * vlx_measurement_new_distance:
 * @x0: one end, in world mm
 * @y0: that end
 * @z0: that end
 * @x1: the other end
 * @y1: that end
 * @z1: that end
 *
 * Makes a measurement of the distance between two points.
 *
 * Returns: (transfer full): the measurement
 */
VlxMeasurement *
vlx_measurement_new_distance(double x0, double y0, double z0, double x1, double y1, double z1)
{
  VlxMeasurement *self = vlx_measurement_new(VLX_MEASUREMENT_KIND_DISTANCE);

  vlx_measurement_add_point(self, x0, y0, z0);
  vlx_measurement_add_point(self, x1, y1, z1);
  return self;
}

/**
 * vlx_measurement_new_curve:
 * @points: (array length=n_numbers): x, y and z of each point, in world mm
 * @n_numbers: three times the number of points, which is at most 100,000
 *
 * Makes a smooth curve through some points, such as the centreline of a vessel. Points that are not
 * finite are left out.
 *
 * Returns: (transfer full): the measurement
 */
VlxMeasurement *
vlx_measurement_new_curve(const double *points, gsize n_numbers)
{
  g_return_val_if_fail(n_numbers % 3 == 0 && n_numbers / 3 <= VLX_MAX_MEASUREMENT_POINTS, NULL);

  VlxMeasurement *self = vlx_measurement_new(VLX_MEASUREMENT_KIND_CURVE);
  g_autofree VlxVec3 *kept = g_new(VlxVec3, n_numbers / 3);
  guint count = 0;

  for (gsize i = 0; i < n_numbers; i += 3)
    if (fabs(points[i]) + fabs(points[i + 1]) + fabs(points[i + 2]) <= VLX_FAR)
      kept[count++] = vlx_vec3(points[i], points[i + 1], points[i + 2]);
  vlx_measurement_set_points(self, kept, count);
  return self;
}

/**
 * vlx_measurement_new_sphere:
 * @x: its centre, in world mm
 * @y: its centre
 * @z: its centre
 * @radius: in mm
 *
 * Makes a spherical region.
 *
 * Returns: (transfer full): the measurement
 */
VlxMeasurement *
vlx_measurement_new_sphere(double x, double y, double z, double radius)
{
  VlxMeasurement *self = vlx_measurement_new(VLX_MEASUREMENT_KIND_SPHERE);

  vlx_measurement_add_point(self, x, y, z);
  vlx_set_doubles(self, (const char *[]){"radius", NULL}, &radius);
  return self;
}

/**
 * vlx_measurement_new_box:
 * @x: its centre, in world mm
 * @y: its centre
 * @z: its centre
 * @size_x: its whole side along x, in mm
 * @size_y: that along y
 * @size_z: that along z
 *
 * Makes a box-shaped region along the world's axes; [method@Measurement.set_axes] turns it.
 *
 * Returns: (transfer full): the measurement
 */
VlxMeasurement *
vlx_measurement_new_box(double x, double y, double z, double size_x, double size_y, double size_z)
{
  VlxMeasurement *self = vlx_measurement_new(VLX_MEASUREMENT_KIND_BOX);

  vlx_measurement_add_point(self, x, y, z);
  vlx_set_doubles(self, (const char *[]){"size-x", "size-y", "size-z", NULL},
                  (double[]){size_x, size_y, size_z});
  return self;
}

/**
 * vlx_measurement_get_kind:
 * @self: a measurement
 *
 * Gets [property@Measurement:kind].
 *
 * Returns: what it measures
 */
VlxMeasurementKind
vlx_measurement_get_kind(VlxMeasurement *self)
{
  g_return_val_if_fail(VLX_IS_MEASUREMENT(self), VLX_MEASUREMENT_KIND_DISTANCE);
  return self->state.fields.kind;
}

/**
 * vlx_measurement_get_name:
 * @self: a measurement
 *
 * Gets [property@Measurement:name].
 *
 * Returns: (nullable): the name
 */
const char *
vlx_measurement_get_name(VlxMeasurement *self)
{
  g_return_val_if_fail(VLX_IS_MEASUREMENT(self), NULL);
  return self->state.name;
}

/**
 * VlxCamera:
 *
 * The viewpoint and the projection of a 3D picture.
 *
 * It looks at a target, by default the volume's centre. At azimuth 0 and elevation 0 it faces the
 * patient, whose right is then on the left of the picture. Scenes that share a camera turn
 * together.
 */
#include "model/vlx-camera-private.h"

#include "model/vlx-property-private.h"
#include "vlx-enum-types.h"

#define FAR 1e9
#define FIELD(name) G_STRUCT_OFFSET(VlxCamera, settings.name)

struct _VlxCamera {
  GObject parent_instance;
  VlxCameraSettings settings;
  VlxVec3 axes[3]; /* what vlx_camera_get_axes() last returned */
};

G_DEFINE_FINAL_TYPE(VlxCamera, vlx_camera, G_TYPE_OBJECT)

static void
vlx_camera_set_property(GObject *object, guint id, const GValue *value, GParamSpec *pspec)
{
  if (id >= FIELD(target.x) && id <= FIELD(target.z))
    g_object_set(object, "target-set", TRUE, NULL);
  vlx_fields_set(object, id, value, pspec);
}

static void
vlx_camera_class_init(VlxCameraClass *camera_class)
{
  GObjectClass *klass = G_OBJECT_CLASS(camera_class);

  klass->get_property = vlx_fields_get;
  klass->set_property = vlx_camera_set_property;

  /**
   * VlxCamera:azimuth:
   *
   * The direction of the eye, in degrees around the patient from their front toward their right.
   * For azimuth a and elevation e, the direction from the target to the eye is (cos e · sin a, cos
   * e · cos a, sin e).
   */
  vlx_install_double(klass, FIELD(azimuth), "azimuth", "Azimuth",
                     "Degrees from the patient's front toward their right", -FAR, FAR, 0);
  /**
   * VlxCamera:elevation:
   *
   * The direction of the eye, in degrees from the horizontal toward the patient's head.
   */
  vlx_install_double(klass, FIELD(elevation), "elevation", "Elevation",
                     "Degrees from the horizontal toward the head", -FAR, FAR, 0);
  /**
   * VlxCamera:roll:
   *
   * The angle by which the picture is turned anticlockwise, in degrees.
   */
  vlx_install_double(klass, FIELD(roll), "roll", "Roll",
                     "Degrees that the picture is turned anticlockwise", -FAR, FAR, 0);
  /**
   * VlxCamera:projection:
   *
   * Whether the rays spread out from the eye, in perspective, or are parallel.
   */
  vlx_install_enum(klass, FIELD(projection), "projection", "Projection",
                   "Perspective or parallel rays", VLX_TYPE_PROJECTION, VLX_PROJECTION_PERSPECTIVE);
  /**
   * VlxCamera:view-height:
   *
   * The height of what the picture shows at the depth of the target, in mm, before
   * [property@Camera:zoom]. With 0 the whole scene fits.
   */
  vlx_install_double(klass, FIELD(view_height), "view-height", "View height",
                     "The height in mm seen at the target; 0 fits the scene", 0, FAR, 0);
  /**
   * VlxCamera:zoom:
   *
   * The magnification: 2 shows half of [property@Camera:view-height]. In perspective the eye moves
   * closer, and may enter the volume.
   */
  vlx_install_double(klass, FIELD(zoom), "zoom", "Zoom", "The magnification", 1e-3, 1e4, 1);
  /**
   * VlxCamera:field-of-view:
   *
   * The vertical angle seen in perspective, in degrees.
   */
  vlx_install_double(klass, FIELD(field_of_view), "field-of-view", "Field of view",
                     "The vertical angle seen in perspective, in degrees", 1, 170, 30);
  /**
   * VlxCamera:pan-x:
   *
   * How far the camera is moved to the picture's right, in mm.
   */
  vlx_install_double(klass, FIELD(pan_x), "pan-x", "Pan x",
                     "How far the camera is moved to the picture's right, in mm", -FAR, FAR, 0);
  /**
   * VlxCamera:pan-y:
   *
   * How far the camera is moved up the picture, in mm.
   */
  vlx_install_double(klass, FIELD(pan_y), "pan-y", "Pan y",
                     "How far the camera is moved up the picture, in mm", -FAR, FAR, 0);
  /**
   * VlxCamera:near-plane:
   *
   * The distance from the eye within which nothing is drawn, in mm, or 0 for no limit. A parallel
   * camera measures from where its eye would be in perspective.
   */
  vlx_install_double(klass, FIELD(near_plane), "near-plane", "Near plane",
                     "Nothing nearer the eye than this many mm is drawn; 0 for none", 0, FAR, 0);
  /**
   * VlxCamera:far-plane:
   *
   * The distance from the eye beyond which nothing is drawn, in mm, or 0 for no limit.
   */
  vlx_install_double(klass, FIELD(far_plane), "far-plane", "Far plane",
                     "Nothing farther from the eye than this many mm is drawn; 0 for none", 0, FAR,
                     0);
  /**
   * VlxCamera:aperture:
   *
   * The diameter of the lens in mm, which blurs what is out of focus in a path-traced picture. With
   * 0 everything is sharp.
   */
  vlx_install_double(klass, FIELD(aperture), "aperture", "Aperture",
                     "The lens's diameter in mm, for depth of field in path tracing; 0 for none", 0,
                     FAR, 0);
  /**
   * VlxCamera:focus-distance:
   *
   * The distance from the eye to the plane that an [property@Camera:aperture] leaves sharp, in mm.
   * With 0 the target is sharp. It is measured as [property@Camera:near-plane] is.
   */
  vlx_install_double(klass, FIELD(focus_distance), "focus-distance", "Focus distance",
                     "The mm from the eye to what is sharp; 0 for the target", 0, FAR, 0);
  /**
   * VlxCamera:target-x:
   *
   * The x of the point that the camera looks at and turns about, in world mm toward the patient's
   * right. Setting it turns on [property@Camera:target-set].
   */
  vlx_install_double(klass, FIELD(target.x), "target-x", "Target x",
                     "The point that the camera turns about, in mm", -FAR, FAR, 0);
  /**
   * VlxCamera:target-y:
   *
   * The y of the point that the camera looks at and turns about, in world mm toward the patient's
   * front. Setting it turns on [property@Camera:target-set].
   */
  vlx_install_double(klass, FIELD(target.y), "target-y", "Target y",
                     "The point that the camera turns about, in mm", -FAR, FAR, 0);
  /**
   * VlxCamera:target-z:
   *
   * The z of the point that the camera looks at and turns about, in world mm toward the patient's
   * head. Setting it turns on [property@Camera:target-set].
   */
  vlx_install_double(klass, FIELD(target.z), "target-z", "Target z",
                     "The point that the camera turns about, in mm", -FAR, FAR, 0);
  /**
   * VlxCamera:target-set:
   *
   * Whether to use the target given, rather than the scene's centre.
   */
  vlx_install_boolean(klass, FIELD(target_set), "target-set", "Target set",
                      "Whether to use the target given, rather than the scene's centre", FALSE);

  /**
   * VlxCamera::changed:
   * @self: the camera
   *
   * Emitted after a property has changed.
   */
  vlx_install_changed(klass);
}

static void
vlx_camera_init(VlxCamera *self)
{
  vlx_fields_init(G_OBJECT(self));
}

const VlxCameraSettings *
vlx_camera_peek_settings(VlxCamera *self)
{
  return &self->settings;
}

void
vlx_camera_set_settings(VlxCamera *self, const VlxCameraSettings *settings)
{
  const VlxCamera before = *self;
  guint count;

  if (vlx_camera_settings_equal(&self->settings, settings))
    return;
  self->settings = *settings;

  g_autofree GParamSpec **pspecs = g_object_class_list_properties(G_OBJECT_GET_CLASS(self), &count);
  g_object_freeze_notify(G_OBJECT(self));
  for (guint i = 0; i < count; i++)
    if (memcmp(G_STRUCT_MEMBER_P(&before, pspecs[i]->param_id),
               G_STRUCT_MEMBER_P(self, pspecs[i]->param_id),
               G_IS_PARAM_SPEC_DOUBLE(pspecs[i]) ? sizeof(double) : sizeof(int)) != 0)
      g_object_notify_by_pspec(G_OBJECT(self), pspecs[i]);
  g_object_thaw_notify(G_OBJECT(self));
  g_signal_emit_by_name(self, "changed");
}

gboolean
vlx_camera_settings_equal(const VlxCameraSettings *a, const VlxCameraSettings *b)
{
  return a->azimuth == b->azimuth && a->elevation == b->elevation && a->roll == b->roll &&
         a->projection == b->projection && a->view_height == b->view_height && a->zoom == b->zoom &&
         a->field_of_view == b->field_of_view && a->pan_x == b->pan_x && a->pan_y == b->pan_y &&
         a->near_plane == b->near_plane && a->far_plane == b->far_plane &&
         a->aperture == b->aperture && a->focus_distance == b->focus_distance &&
         a->target_set == b->target_set && a->target.x == b->target.x &&
         a->target.y == b->target.y && a->target.z == b->target.z;
}

void
vlx_camera_settings_axes(const VlxCameraSettings *self, VlxVec3 *right, VlxVec3 *up, VlxVec3 *back)
{
  double a = VLX_RADIANS(fmod(self->azimuth, 360)), e = VLX_RADIANS(fmod(self->elevation, 360));

  *back = vlx_vec3(cos(e) * sin(a), cos(e) * cos(a), sin(e));
  *right = vlx_vec3_rotate(vlx_vec3(-cos(a), sin(a), 0), *back, -fmod(self->roll, 360));
  *up = vlx_vec3_cross(*back, *right);
}

/**
 * vlx_camera_new:
 *
 * Makes a camera that faces the patient and fits the scene.
 *
 * Returns: (transfer full): the camera
 */
VlxCamera *
vlx_camera_new(void)
{
  return g_object_new(VLX_TYPE_CAMERA, NULL);
}

/**
 * vlx_camera_reset:
 * @self: a camera
 *
 * Faces the patient again, with no zoom, pan or target. The projection, the view height, the field
 * of view, the lens and the near and far planes stay.
 */
void
vlx_camera_reset(VlxCamera *self)
{
  g_return_if_fail(VLX_IS_CAMERA(self));
  g_object_set(self, "azimuth", 0.0, "elevation", 0.0, "roll", 0.0, "zoom", 1.0, "pan-x", 0.0,
               "pan-y", 0.0, "target-set", FALSE, NULL);
}

/**
 * vlx_camera_copy_from:
 * @self: a camera
 * @other: the camera to copy, such as a saved view from [method@Scene.get_view]
 *
 * Takes on every property of another camera, with one [signal@Camera::changed].
 */
void
vlx_camera_copy_from(VlxCamera *self, VlxCamera *other)
{
  g_return_if_fail(VLX_IS_CAMERA(self) && VLX_IS_CAMERA(other));
  vlx_camera_set_settings(self, &other->settings);
}

/**
 * vlx_camera_look_from:
 * @self: a camera
 * @side: the side of the patient to look at
 *
 * Turns to one of the six anatomical views.
 */
void
vlx_camera_look_from(VlxCamera *self, VlxSide side)
{
  static const double angles[][2] = {{0, 0}, {180, 0}, {-90, 0}, {90, 0}, {180, 90}, {0, -90}};

  g_return_if_fail(VLX_IS_CAMERA(self) && side < G_N_ELEMENTS(angles));
  g_object_set(self, "azimuth", angles[side][0], "elevation", angles[side][1], "roll", 0.0, NULL);
}

/**
 * vlx_camera_rotate:
 * @self: a camera
 * @degrees: the angle, anticlockwise as seen from the tip of the axis
 * @x: the axis, in world coordinates
 * @y: the axis
 * @z: the axis
 *
 * Makes the scene appear to turn about an axis through the target, by moving the camera the other
 * way. It passes over the poles freely. An axis of length 0 does nothing.
 */
void
vlx_camera_rotate(VlxCamera *self, double degrees, double x, double y, double z)
{
  g_return_if_fail(VLX_IS_CAMERA(self));

  VlxVec3 axis = vlx_vec3(x, y, z), right, up, back;
  if (!isnormal(vlx_vec3_length(axis)) || !isfinite(degrees))
    return;
  vlx_camera_settings_axes(&self->settings, &right, &up, &back);
  right = vlx_vec3_rotate(right, axis, -degrees);
  back = vlx_vec3_rotate(back, axis, -degrees);

  /* At a pole any azimuth will do, and the roll makes up the rest. */
  double level = hypot(back.x, back.y);
  VlxCameraSettings turned = {
      .azimuth = level > 1e-9 ? VLX_DEGREES(atan2(back.x, back.y)) : self->settings.azimuth,
      .elevation = VLX_DEGREES(atan2(back.z, level)),
  };
  VlxVec3 level_right, level_up;
  vlx_camera_settings_axes(&turned, &level_right, &level_up, &back);
  turned.roll =
      VLX_DEGREES(atan2(-vlx_vec3_dot(right, level_up), vlx_vec3_dot(right, level_right)));
  g_object_set(self, "azimuth", turned.azimuth, "elevation", turned.elevation, "roll", turned.roll,
               NULL);
}

/**
 * vlx_camera_set_target:
 * @self: a camera
 * @x: the point, in world mm
 * @y: the point
 * @z: the point
 *
 * Looks at a point and turns about it, rather than the scene's centre.
 */
void
vlx_camera_set_target(VlxCamera *self, double x, double y, double z)
{
  g_return_if_fail(VLX_IS_CAMERA(self));
  vlx_set_doubles(self, (const char *[]){"target-x", "target-y", "target-z", NULL},
                  (double[]){x, y, z});
  g_object_set(self, "target-set", TRUE, NULL);
}

/**
 * vlx_camera_get_axes:
 * @self: a camera
 *
 * Gets the world directions of the picture's right, of its up, and from the target to the eye.
 *
 * Returns: (transfer none) (array fixed-size=9): three unit vectors, each x, y, z, valid until the
 *   camera changes
 */
const double *
vlx_camera_get_axes(VlxCamera *self)
{
  g_return_val_if_fail(VLX_IS_CAMERA(self), NULL);

  vlx_camera_settings_axes(&self->settings, &self->axes[0], &self->axes[1], &self->axes[2]);
  return (const double *)self->axes;
}

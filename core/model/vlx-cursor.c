/**
 * VlxCursor:
 *
 * A position and three axes in the world, in true millimetres. The axial, coronal and sagittal
 * planes pass through the position and turn with the axes.
 *
 * Slice views that share a cursor are linked. Every scene has one, which its 3D picture can show.
 */
#include "model/vlx-cursor-private.h"

#include "model/shapes/vlx-placement-private.h"
#include "model/vlx-property-private.h"
#include "vlx-error-private.h"

#include <glib/gi18n-lib.h>

#define FIELD(name) G_STRUCT_OFFSET(VlxCursor, settings.name)

struct _VlxCursor {
  GObject parent_instance;
  VlxCursorSettings settings;
};

static const VlxVec3 world_axes[3] = {{{1, 0, 0}}, {{0, 1, 0}}, {{0, 0, 1}}};

G_DEFINE_FINAL_TYPE(VlxCursor, vlx_cursor, G_TYPE_OBJECT)

static void
vlx_cursor_set_property(GObject *object, guint id, const GValue *value, GParamSpec *pspec)
{
  if (id >= FIELD(position.x) && id <= FIELD(position.z))
    g_object_set(object, "position-set", TRUE, NULL);
  vlx_fields_set(object, id, value, pspec);
}

static void
vlx_cursor_class_init(VlxCursorClass *cursor_class)
{
  GObjectClass *klass = G_OBJECT_CLASS(cursor_class);

  klass->get_property = vlx_fields_get;
  klass->set_property = vlx_cursor_set_property;

  /**
   * VlxCursor:position-x:
   *
   * Where the planes meet, in world mm. Setting it sets [property@Cursor:position-set].
   */
  /**
   * VlxCursor:position-y:
   *
   * Where the planes meet, in world mm.
   */
  /**
   * VlxCursor:position-z:
   *
   * Where the planes meet, in world mm.
   */
  vlx_install_position(klass, FIELD(position));
  /**
   * VlxCursor:position-set:
   *
   * Whether the position counts. Otherwise the cursor is at the centre of the volumes.
   */
  vlx_install_boolean(klass, FIELD(position_set), "position-set", "Position set",
                      "Whether the position counts, rather than the centre of the volumes", FALSE);
  /**
   * VlxCursor::changed:
   * @self: the cursor
   *
   * Emitted after it has moved or turned.
   */
  vlx_install_changed(klass);
}

static void
vlx_cursor_init(VlxCursor *self)
{
  vlx_fields_init(G_OBJECT(self));
  memcpy(self->settings.axes, world_axes, sizeof world_axes);
}

const VlxCursorSettings *
vlx_cursor_peek_settings(VlxCursor *self)
{
  return &self->settings;
}

/**
 * vlx_cursor_new:
 *
 * Makes a cursor at the centre of the volumes, along the world's axes.
 *
 * Returns: (transfer full): the cursor
 */
VlxCursor *
vlx_cursor_new(void)
{
  return g_object_new(VLX_TYPE_CURSOR, NULL);
}

/**
 * vlx_cursor_set_position:
 * @self: a cursor
 * @x: the position, in world mm
 * @y: the position
 * @z: the position
 *
 * Moves the cursor.
 */
void
vlx_cursor_set_position(VlxCursor *self, double x, double y, double z)
{
  g_return_if_fail(VLX_IS_CURSOR(self));

  vlx_set_position(self, x, y, z);
  g_object_set(self, "position-set", TRUE, NULL);
}

/**
 * vlx_cursor_get_axes:
 * @self: a cursor
 *
 * Gets the cursor's x, y and z axes as unit vectors in the world. They are the normals of the
 * sagittal, coronal and axial planes.
 *
 * Returns: (transfer none) (array fixed-size=9): the three vectors, valid until they change
 */
const double *
vlx_cursor_get_axes(VlxCursor *self)
{
  g_return_val_if_fail(VLX_IS_CURSOR(self), NULL);
  return (const double *)self->settings.axes;
}

/* Keeps the direction of @z, and of @x as far as it is square to that. */
static gboolean
turn_to(VlxCursor *self, VlxVec3 x, VlxVec3 z)
{
  z = vlx_vec3_unit(z);

  VlxVec3 y = vlx_vec3_cross(z, vlx_vec3_unit(x));
  if (!(vlx_vec3_length(y) > 1e-6))
    return FALSE;
  y = vlx_vec3_unit(y);
  memcpy(self->settings.axes, (VlxVec3[]){vlx_vec3_cross(y, z), y, z}, sizeof self->settings.axes);
  g_signal_emit_by_name(self, "changed");
  return TRUE;
}

/**
 * vlx_cursor_set_axes:
 * @self: a cursor
 * @axes: (array fixed-size=9): the x, y and z axes, as three vectors in the world
 * @error: a place for the error
 *
 * Turns the planes. The axes are made square and right-handed: z keeps its direction, x stays as
 * near to its own as it can, and y follows from the two.
 *
 * Returns: %FALSE if x and z are parallel, 0 or not finite
 */
gboolean
vlx_cursor_set_axes(VlxCursor *self, const double axes[9], GError **error)
{
  g_return_val_if_fail(VLX_IS_CURSOR(self) && axes != NULL, FALSE);

  return turn_to(self, vlx_vec3(axes[0], axes[1], axes[2]), vlx_vec3(axes[6], axes[7], axes[8])) ||
         vlx_fail(error, INVALID, _("The cursor's x and z axes must be finite and not parallel"));
}

/**
 * vlx_cursor_rotate:
 * @self: a cursor
 * @degrees: the angle, anticlockwise as seen from the tip of the axis
 * @x: the axis, in the world
 * @y: the axis
 * @z: the axis
 *
 * Turns the planes about an axis through the cursor's position.
 */
void
vlx_cursor_rotate(VlxCursor *self, double degrees, double x, double y, double z)
{
  g_return_if_fail(VLX_IS_CURSOR(self));

  VlxVec3 axis = vlx_vec3(x, y, z);
  if (vlx_vec3_length(axis) > 0)
    turn_to(self, vlx_vec3_rotate(self->settings.axes[0], axis, degrees),
            vlx_vec3_rotate(self->settings.axes[2], axis, degrees));
}

/**
 * vlx_cursor_reset:
 * @self: a cursor
 *
 * Puts the cursor back at the centre of the volumes, along the world's axes.
 */
void
vlx_cursor_reset(VlxCursor *self)
{
  g_return_if_fail(VLX_IS_CURSOR(self));

  g_object_set(self, "position-set", FALSE, NULL);
  turn_to(self, world_axes[0], world_axes[2]);
}

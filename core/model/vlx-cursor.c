/**
 * VlxCursor:
 *
 * A position and three axes in the world, which say where slices are cut. It is in true
 * millimetres, whatever the scene's scale.
 *
 * The axial, coronal and sagittal planes pass through the position and turn with the axes. Slice
 * views that share a cursor are linked. Every scene has one, which its 3D picture can show.
 */
#include "model/vlx-cursor-private.h"

#include "base/vlx-error-private.h"
#include "model/shapes/vlx-placement-private.h"
#include "model/vlx-property-private.h"
#include "model/vlx-volume-private.h"

#include <glib/gi18n-lib.h>

#define FIELD(name) G_STRUCT_OFFSET(VlxCursor, settings.name)

struct _VlxCursor {
  GObject parent_instance;
  VlxCursorSettings settings;
  VlxVolume *aligned_to;
};

enum {
  PROP_ALIGNED_TO = 1
};

static const VlxVec3 world_axes[3] = {{{1, 0, 0}}, {{0, 1, 0}}, {{0, 0, 1}}};

G_DEFINE_FINAL_TYPE(VlxCursor, vlx_cursor, G_TYPE_OBJECT)

/* The square axes of a grid, each as near to one of the world's as can be. The planes of its first
 * two axes are kept exactly, since a tilted gantry shears only the third. */
static void
find_scan_axes(const VlxAffine *grid, VlxVec3 axes[3])
{
  VlxVec3 row = vlx_vec3_unit(vlx_affine_column(grid, 0));
  VlxVec3 normal = vlx_vec3_unit(vlx_vec3_cross(row, vlx_affine_column(grid, 1)));
  const VlxVec3 own[3] = {row, vlx_vec3_cross(normal, row), normal};
  double best = -1;

  for (int x = 0; x < 3; x++)
    for (int z = 0; z < 3; z++) {
      double fit = x == z ? -1 : fabs(own[x].x) + fabs(own[3 - x - z].y) + fabs(own[z].z);
      if (fit <= best)
        continue;
      best = fit;
      axes[0] = vlx_vec3_scale(own[x], own[x].x < 0 ? -1 : 1);
      axes[2] = vlx_vec3_scale(own[z], own[z].z < 0 ? -1 : 1);
      axes[1] = vlx_vec3_cross(axes[2], axes[0]);
    }
}

static void
follow_scan(VlxCursor *self)
{
  g_auto(VlxVolumeSnapshot) volume = {0};
  VlxVec3 axes[3] = {world_axes[0], world_axes[1], world_axes[2]};
  double moved = 0;

  if (self->aligned_to != NULL && vlx_volume_has_data(self->aligned_to)) {
    vlx_volume_snapshot(self->aligned_to, &volume);
    find_scan_axes(&vlx_volume_snapshot_grid(&volume)->matrix, axes);
    /* With no patient to go by, the first row goes on top and the first column to the left. */
    for (int i = 0; i < 2 && !vlx_volume_snapshot_grid(&volume)->oriented; i++)
      axes[i] = vlx_vec3_scale(axes[i], -1);
  }
  for (int i = 0; i < 3; i++)
    moved += vlx_vec3_length(vlx_vec3_sub(axes[i], self->settings.axes[i]));
  memcpy(self->settings.axes, axes, sizeof axes);
  if (moved > 0)
    g_signal_emit_by_name(self, "changed");
}

static gboolean
hold_scan(VlxCursor *self, VlxVolume *volume)
{
  return vlx_hold_model(self, &self->aligned_to, volume, G_CALLBACK(follow_scan));
}

static void
vlx_cursor_get_property(GObject *object, guint id, GValue *value, GParamSpec *pspec)
{
  if (id == PROP_ALIGNED_TO)
    g_value_set_object(value, VLX_CURSOR(object)->aligned_to);
  else
    vlx_fields_get(object, id, value, pspec);
}

static void
vlx_cursor_set_property(GObject *object, guint id, const GValue *value, GParamSpec *pspec)
{
  if (id == PROP_ALIGNED_TO) {
    vlx_cursor_align(VLX_CURSOR(object), g_value_get_object(value));
    return;
  }
  if (id >= FIELD(position.x) && id <= FIELD(position.z))
    g_object_set(object, "position-set", TRUE, NULL);
  vlx_fields_set(object, id, value, pspec);
}

static void
vlx_cursor_finalize(GObject *object)
{
  hold_scan(VLX_CURSOR(object), NULL);
  G_OBJECT_CLASS(vlx_cursor_parent_class)->finalize(object);
}

static void
vlx_cursor_class_init(VlxCursorClass *cursor_class)
{
  GObjectClass *klass = G_OBJECT_CLASS(cursor_class);

  klass->get_property = vlx_cursor_get_property;
  klass->set_property = vlx_cursor_set_property;
  klass->finalize = vlx_cursor_finalize;

  /**
   * VlxCursor:position-x:
   *
   * The x of the point where the planes meet, in world mm toward the patient's right. Setting it
   * turns on [property@Cursor:position-set].
   */
  /**
   * VlxCursor:position-y:
   *
   * The y of the point where the planes meet, in world mm toward the patient's front. Setting it
   * turns on [property@Cursor:position-set].
   */
  /**
   * VlxCursor:position-z:
   *
   * The z of the point where the planes meet, in world mm toward the patient's head. Setting it
   * turns on [property@Cursor:position-set].
   */
  vlx_install_position(klass, FIELD(position));
  /**
   * VlxCursor:position-set:
   *
   * Whether the position is used. Otherwise the cursor is at the centre of the volumes.
   */
  vlx_install_boolean(klass, FIELD(position_set), "position-set", "Position set",
                      "Whether to use the position given, rather than the centre of the volumes",
                      FALSE);
  /**
   * VlxCursor:aligned-to:
   *
   * A volume whose own axes the cursor takes, so that an oblique scan is shown in the slices that
   * it was acquired in. They follow the volume's grid until the cursor is turned or reset, which
   * clears this. Setting %NULL goes back to the world's axes. Data that is not
   * [property@Buffer:oriented] is turned so that an axial slice has its first voxel at the top
   * left, as an image is stored.
   */
  g_object_class_install_property(klass, PROP_ALIGNED_TO,
                                  g_param_spec_object("aligned-to", "Aligned to",
                                                      "A volume whose own axes the cursor takes",
                                                      VLX_TYPE_VOLUME, VLX_PROPERTY_FLAGS));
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
  if (hold_scan(self, NULL))
    g_object_notify(G_OBJECT(self), "aligned-to");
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
 * vlx_cursor_align:
 * @self: a cursor
 * @volume: (nullable): the scan whose axes to take, or %NULL for the world's
 *
 * Sets [property@Cursor:aligned-to].
 */
void
vlx_cursor_align(VlxCursor *self, VlxVolume *volume)
{
  g_return_if_fail(VLX_IS_CURSOR(self) && (volume == NULL || VLX_IS_VOLUME(volume)));

  gboolean is_new = hold_scan(self, volume);
  follow_scan(self);
  if (is_new)
    g_object_notify(G_OBJECT(self), "aligned-to");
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

/**
 * VlxClip:
 *
 * A solid that cuts the volumes and surfaces of a scene.
 *
 * A clip keeps its inside, or with [property@Clip:invert] its outside, and a scene shows what all
 * its enabled clips keep. The solid is made about its own origin with z up, then turned to the up
 * vector and moved to the position.
 *
 * The constructors and setters of clips, surfaces and markers hold each number to the range of its
 * property, and ignore NaN.
 */
#include "model/shapes/vlx-shape-data-private.h"

#include "model/vlx-property-private.h"
#include "vlx-enum-types.h"

#define FIELD(name) G_STRUCT_OFFSET(VlxClip, data.name)

G_DEFINE_FINAL_TYPE(VlxClip, vlx_clip, G_TYPE_OBJECT)

static void
vlx_clip_finalize(GObject *object)
{
  VlxClip *self = VLX_CLIP(object);

  g_clear_pointer(&self->data.mesh, vlx_mesh_unref);
  G_OBJECT_CLASS(vlx_clip_parent_class)->finalize(object);
}

static void
vlx_clip_class_init(VlxClipClass *clip_class)
{
  GObjectClass *klass = G_OBJECT_CLASS(clip_class);

  klass->get_property = vlx_fields_get;
  klass->set_property = vlx_fields_set;
  klass->finalize = vlx_clip_finalize;

  /**
   * VlxClip:shape:
   *
   * The kind of solid. A mesh clip has no effect until it is given its mesh.
   */
  vlx_install_enum(klass, FIELD(shape), "shape", "Shape", "The kind of solid", VLX_TYPE_CLIP_SHAPE,
                   VLX_CLIP_SHAPE_PLANE);
  /**
   * VlxClip:enabled:
   *
   * Whether the clip cuts the scene.
   */
  vlx_install_boolean(klass, FIELD(enabled), "enabled", "Enabled", "Whether it cuts", TRUE);
  /**
   * VlxClip:invert:
   *
   * Whether the clip keeps what is outside its solid, instead of what is inside.
   */
  vlx_install_boolean(klass, FIELD(invert), "invert", "Invert", "Whether it keeps the outside",
                      FALSE);
  /**
   * VlxClip:a:
   *
   * The coefficient A of a plane clip, which keeps the points where Ax + By + Cz + D ≥ 0.
   */
  vlx_install_double(klass, FIELD(plane[0]), "a", "A",
                     "A of a plane, which keeps Ax + By + Cz + D ≥ 0", -G_MAXFLOAT, G_MAXFLOAT, 0);
  /**
   * VlxClip:b:
   *
   * The coefficient B of a plane clip, which keeps the points where Ax + By + Cz + D ≥ 0.
   */
  vlx_install_double(klass, FIELD(plane[1]), "b", "B",
                     "B of a plane, which keeps Ax + By + Cz + D ≥ 0", -G_MAXFLOAT, G_MAXFLOAT, 0);
  /**
   * VlxClip:c:
   *
   * The coefficient C of a plane clip, which keeps the points where Ax + By + Cz + D ≥ 0.
   */
  vlx_install_double(klass, FIELD(plane[2]), "c", "C",
                     "C of a plane, which keeps Ax + By + Cz + D ≥ 0", -G_MAXFLOAT, G_MAXFLOAT, 1);
  /**
   * VlxClip:d:
   *
   * The constant D of a plane clip, which keeps the points where Ax + By + Cz + D ≥ 0, with x, y
   * and z in mm.
   */
  vlx_install_double(klass, FIELD(plane[3]), "d", "D",
                     "D of a plane, which keeps Ax + By + Cz + D ≥ 0", -G_MAXFLOAT, G_MAXFLOAT, 0);
  /**
   * VlxClip:size-x:
   *
   * The whole length of a box along its own x, in mm.
   */
  vlx_install_double(klass, FIELD(size.x), "size-x", "Size x",
                     "The whole length of a box along its own x, in mm", 0, VLX_FAR, 100);
  /**
   * VlxClip:size-y:
   *
   * The whole length of a box along its own y, in mm.
   */
  vlx_install_double(klass, FIELD(size.y), "size-y", "Size y",
                     "The whole length of a box along its own y, in mm", 0, VLX_FAR, 100);
  /**
   * VlxClip:size-z:
   *
   * The whole length of a box along its own z, in mm.
   */
  vlx_install_double(klass, FIELD(size.z), "size-z", "Size z",
                     "The whole length of a box along its own z, in mm", 0, VLX_FAR, 100);
  /**
   * VlxClip:radius:
   *
   * The radius of a sphere, cylinder or prism, in mm.
   */
  vlx_install_double(klass, FIELD(radius), "radius", "Radius",
                     "The radius of a sphere, cylinder or prism, in mm", 0, VLX_FAR, 50);
  /**
   * VlxClip:height:
   *
   * The whole height of a cylinder or prism, in mm.
   */
  vlx_install_double(klass, FIELD(height), "height", "Height",
                     "The whole height of a cylinder or prism, in mm", 0, VLX_FAR, 100);
  /**
   * VlxClip:sides:
   *
   * The number of sides of a prism. One corner lies on its own +x axis.
   */
  vlx_install_uint(klass, FIELD(sides), "sides", "Sides", "The number of sides of a prism", 3,
                   VLX_MAX_PRISM_SIDES, 3);
  /**
   * VlxClip:position-x:
   *
   * The world x of the solid's centre, or of the origin of a plane or mesh, in mm.
   */
  /**
   * VlxClip:position-y:
   *
   * The world y of the solid's centre, or of the origin of a plane or mesh, in mm.
   */
  /**
   * VlxClip:position-z:
   *
   * The world z of the solid's centre, or of the origin of a plane or mesh, in mm.
   */
  /**
   * VlxClip:up-x:
   *
   * The x of the up vector, a direction in the world. The clip is turned by the shortest way until
   * its own z axis points along it.
   */
  /**
   * VlxClip:up-y:
   *
   * The y of the up vector, a direction in the world. The clip is turned by the shortest way until
   * its own z axis points along it.
   */
  /**
   * VlxClip:up-z:
   *
   * The z of the up vector, a direction in the world. The clip is turned by the shortest way until
   * its own z axis points along it.
   */
  /**
   * VlxClip:twist:
   *
   * The angle by which the clip is turned anticlockwise about the up vector, in degrees.
   */
  /**
   * VlxClip:pivot-x:
   *
   * The x of the pivot, in mm in the clip's own coordinates. The pivot is put at the position, and
   * the clip turns and is scaled about it.
   */
  /**
   * VlxClip:pivot-y:
   *
   * The y of the pivot, in mm in the clip's own coordinates. The pivot is put at the position, and
   * the clip turns and is scaled about it.
   */
  /**
   * VlxClip:pivot-z:
   *
   * The z of the pivot, in mm in the clip's own coordinates. The pivot is put at the position, and
   * the clip turns and is scaled about it.
   */
  /**
   * VlxClip:scale:
   *
   * A factor on the clip's size, applied about its pivot.
   */
  vlx_install_placement(klass, FIELD(placement));

  /**
   * VlxClip::changed:
   * @self: the clip
   *
   * Emitted after anything about the clip has changed.
   */
  vlx_install_changed(klass);
}

static void
vlx_clip_init(VlxClip *self)
{
  vlx_fields_init(G_OBJECT(self));
}

static VlxClip *
new_at(VlxClipShape shape, double x, double y, double z)
{
  VlxClip *self = g_object_new(VLX_TYPE_CLIP, "shape", shape, NULL);

  vlx_set_position(self, x, y, z);
  return self;
}

/**
 * vlx_clip_new_plane:
 * @a: the x of the normal, which points to the side that is kept
 * @b: its y
 * @c: its z
 * @d: the constant
 *
 * Makes a clip that keeps Ax + By + Cz + D ≥ 0, in world mm.
 *
 * Returns: (transfer full): the clip
 */
VlxClip *
vlx_clip_new_plane(double a, double b, double c, double d)
{
  VlxClip *self = g_object_new(VLX_TYPE_CLIP, NULL);

  vlx_clip_set_plane(self, a, b, c, d);
  return self;
}

/**
 * vlx_clip_new_box:
 * @x: the centre, in world mm
 * @y: the centre
 * @z: the centre
 * @size_x: its whole length along x
 * @size_y: along y
 * @size_z: along z
 *
 * Makes a clip that keeps a box.
 *
 * Returns: (transfer full): the clip
 */
VlxClip *
vlx_clip_new_box(double x, double y, double z, double size_x, double size_y, double size_z)
{
  VlxClip *self = new_at(VLX_CLIP_SHAPE_BOX, x, y, z);

  vlx_set_doubles(self, (const char *[]){"size-x", "size-y", "size-z", NULL},
                  (double[]){size_x, size_y, size_z});
  return self;
}

/**
 * vlx_clip_new_sphere:
 * @x: the centre, in world mm
 * @y: the centre
 * @z: the centre
 * @radius: in mm
 *
 * Makes a clip that keeps a ball.
 *
 * Returns: (transfer full): the clip
 */
VlxClip *
vlx_clip_new_sphere(double x, double y, double z, double radius)
{
  VlxClip *self = new_at(VLX_CLIP_SHAPE_SPHERE, x, y, z);

  vlx_set_doubles(self, (const char *[]){"radius", NULL}, (double[]){radius});
  return self;
}

/**
 * vlx_clip_new_cylinder:
 * @x: the centre, in world mm
 * @y: the centre
 * @z: the centre
 * @radius: in mm
 * @height: its whole length along the up vector
 *
 * Makes a clip that keeps an upright cylinder.
 *
 * Returns: (transfer full): the clip
 */
VlxClip *
vlx_clip_new_cylinder(double x, double y, double z, double radius, double height)
{
  VlxClip *self = new_at(VLX_CLIP_SHAPE_CYLINDER, x, y, z);

  vlx_set_doubles(self, (const char *[]){"radius", "height", NULL}, (double[]){radius, height});
  return self;
}

/**
 * vlx_clip_new_prism:
 * @x: the centre, in world mm
 * @y: the centre
 * @z: the centre
 * @radius: from the axis to each corner, in mm
 * @height: its whole length along the up vector
 * @sides: from 3 to 64
 *
 * Makes a clip that keeps an upright regular prism.
 *
 * Returns: (transfer full): the clip
 */
VlxClip *
vlx_clip_new_prism(double x, double y, double z, double radius, double height, guint sides)
{
  VlxClip *self = new_at(VLX_CLIP_SHAPE_PRISM, x, y, z);

  vlx_set_doubles(self, (const char *[]){"radius", "height", NULL}, (double[]){radius, height});
  self->data.sides = CLAMP(sides, 3, VLX_MAX_PRISM_SIDES);
  return self;
}

/**
 * vlx_clip_new_mesh:
 * @vertices: x, y and z in mm for each vertex: three components, or rows of three
 * @faces: three indices for each triangle, from 0, laid out likewise
 * @error: a place for the error
 *
 * Makes a clip that keeps what a closed mesh encloses; see [method@Clip.set_mesh].
 *
 * Returns: (transfer full): the clip, or %NULL if the mesh is open or not valid
 */
VlxClip *
vlx_clip_new_mesh(VlxBuffer *vertices, VlxBuffer *faces, GError **error)
{
  g_autoptr(VlxClip) self = g_object_new(VLX_TYPE_CLIP, NULL);

  return vlx_clip_set_mesh(self, vertices, faces, error) ? g_steal_pointer(&self) : NULL;
}

/**
 * vlx_clip_set_plane:
 * @self: a clip
 * @a: the x of the normal, which points to the side that is kept
 * @b: its y
 * @c: its z
 * @d: the constant
 *
 * Makes the clip the plane that keeps Ax + By + Cz + D ≥ 0. Its position and up vector still apply.
 */
void
vlx_clip_set_plane(VlxClip *self, double a, double b, double c, double d)
{
  g_return_if_fail(VLX_IS_CLIP(self));

  vlx_set_doubles(self, (const char *[]){"a", "b", "c", "d", NULL}, (double[]){a, b, c, d});
  g_object_set(self, "shape", VLX_CLIP_SHAPE_PLANE, NULL);
}

/**
 * vlx_clip_set_mesh:
 * @self: a clip
 * @vertices: x, y and z in mm for each vertex: three components, or rows of three
 * @faces: three indices for each triangle, from 0, laid out likewise
 * @error: a place for the error
 *
 * Makes the clip a closed mesh, which is copied. It may be concave, and wound either way. Parts
 * that overlap are joined, and a part within another that is wound against it is a cavity.
 *
 * Returns: %FALSE, with nothing changed, if the mesh is open or not valid
 */
gboolean
vlx_clip_set_mesh(VlxClip *self, VlxBuffer *vertices, VlxBuffer *faces, GError **error)
{
  g_return_val_if_fail(VLX_IS_CLIP(self) && VLX_IS_BUFFER(vertices) && VLX_IS_BUFFER(faces), FALSE);

  VlxMesh *mesh = vlx_mesh_new_solid(vertices, faces, error);
  if (mesh == NULL)
    return FALSE;
  g_clear_pointer(&self->data.mesh, vlx_mesh_unref);
  self->data.mesh = mesh;
  if (self->data.shape == VLX_CLIP_SHAPE_MESH)
    g_signal_emit_by_name(self, "changed");
  else
    g_object_set(self, "shape", VLX_CLIP_SHAPE_MESH, NULL);
  return TRUE;
}

/**
 * vlx_clip_set_position:
 * @self: a clip
 * @x: toward the patient's right, in world mm
 * @y: toward their front
 * @z: toward their head
 *
 * Moves the clip.
 */
void
vlx_clip_set_position(VlxClip *self, double x, double y, double z)
{
  g_return_if_fail(VLX_IS_CLIP(self));
  vlx_set_position(self, x, y, z);
}

/**
 * vlx_clip_set_up:
 * @self: a clip
 * @x: a direction in the world, of any length
 * @y: the direction
 * @z: the direction
 *
 * Turns the clip about its position so that its own z axis points that way.
 */
void
vlx_clip_set_up(VlxClip *self, double x, double y, double z)
{
  g_return_if_fail(VLX_IS_CLIP(self));
  vlx_set_up(self, x, y, z);
}

/**
 * vlx_clip_get_enabled:
 * @self: a clip
 *
 * Gets [property@Clip:enabled].
 *
 * Returns: whether it cuts
 */
gboolean
vlx_clip_get_enabled(VlxClip *self)
{
  g_return_val_if_fail(VLX_IS_CLIP(self), FALSE);
  return self->data.enabled;
}

/**
 * vlx_clip_set_enabled:
 * @self: a clip
 * @enabled: whether it cuts
 *
 * Sets [property@Clip:enabled].
 */
void
vlx_clip_set_enabled(VlxClip *self, gboolean enabled)
{
  g_return_if_fail(VLX_IS_CLIP(self));
  g_object_set(self, "enabled", enabled != FALSE, NULL);
}

/**
 * vlx_clip_get_invert:
 * @self: a clip
 *
 * Gets [property@Clip:invert].
 *
 * Returns: whether it keeps the outside
 */
gboolean
vlx_clip_get_invert(VlxClip *self)
{
  g_return_val_if_fail(VLX_IS_CLIP(self), FALSE);
  return self->data.invert;
}

/**
 * vlx_clip_set_invert:
 * @self: a clip
 * @invert: whether it keeps the outside
 *
 * Sets [property@Clip:invert].
 */
void
vlx_clip_set_invert(VlxClip *self, gboolean invert)
{
  g_return_if_fail(VLX_IS_CLIP(self));
  g_object_set(self, "invert", invert != FALSE, NULL);
}

/**
 * vlx_clip_center_pivot:
 * @self: a clip
 *
 * Puts the pivot, and with it the position, in the middle of the mesh, which stays where it is.
 * The clip then turns and grows in place, wherever its file has its origin.
 */
void
vlx_clip_center_pivot(VlxClip *self)
{
  g_return_if_fail(VLX_IS_CLIP(self));

  if (self->data.mesh != NULL && self->data.shape == VLX_CLIP_SHAPE_MESH)
    vlx_move_pivot(self, &self->data.placement, vlx_mesh_middle(self->data.mesh));
}

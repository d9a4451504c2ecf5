/**
 * VlxSurface:
 *
 * A triangle mesh that is shown in a scene, such as an implant or a segmented organ.
 *
 * It is blended with the volume and with other surfaces in true depth order, and is lit, fogged,
 * clipped and picked as the volume is. Its vertices go through its matrix, are scaled and
 * turned to the up vector about the pivot, and are moved to the position.
 */
#include "model/shapes/vlx-shape-data-private.h"

#include "base/vlx-error-private.h"
#include "model/vlx-property-private.h"
#include "vlx-enum-types.h"

#include <glib/gi18n-lib.h>

#define FIELD(name) G_STRUCT_OFFSET(VlxSurface, data.name)

G_DEFINE_FINAL_TYPE(VlxSurface, vlx_surface, G_TYPE_OBJECT)

static void
vlx_surface_finalize(GObject *object)
{
  VlxSurface *self = VLX_SURFACE(object);

  g_clear_pointer(&self->data.mesh, vlx_mesh_unref);
  G_OBJECT_CLASS(vlx_surface_parent_class)->finalize(object);
}

static void
vlx_surface_class_init(VlxSurfaceClass *surface_class)
{
  GObjectClass *klass = G_OBJECT_CLASS(surface_class);

  klass->get_property = vlx_fields_get;
  klass->set_property = vlx_fields_set;
  klass->finalize = vlx_surface_finalize;

  /**
   * VlxSurface:visible:
   *
   * Whether the surface is shown.
   */
  vlx_install_boolean(klass, FIELD(visible), "visible", "Visible", "Whether it is shown", TRUE);
  /**
   * VlxSurface:style:
   *
   * Whether the surface is drawn as faces, as all its edges, or as the edges that its faces do not
   * hide.
   */
  vlx_install_enum(klass, FIELD(style), "style", "Style",
                   "Faces, edges, or the edges that are not hidden", VLX_TYPE_SURFACE_STYLE,
                   VLX_SURFACE_STYLE_SOLID);
  /**
   * VlxSurface:color:
   *
   * Its colour, unless its vertices have their own. The alpha multiplies the opacity.
   */
  vlx_install_color(klass, FIELD(color), "color", "Colour",
                    "Its colour, unless its vertices have their own",
                    (VlxColor){0.8, 0.76, 0.68, 1});
  /**
   * VlxSurface:opacity:
   *
   * The opacity of each face or edge that a ray crosses.
   */
  vlx_install_double(klass, FIELD(opacity), "opacity", "Opacity",
                     "The opacity of each face or edge that a ray crosses", 0, 1, 1);
  /**
   * VlxSurface:smooth:
   *
   * Whether faces that meet at less than 40° are lit as one curved face.
   */
  vlx_install_boolean(klass, FIELD(smooth), "smooth", "Smooth",
                      "Whether faces that meet at less than 40° are lit as one curved face", TRUE);
  /**
   * VlxSurface:clipped:
   *
   * Whether the scene's clips cut it. Turn it off to show an implant whole in a volume that is cut
   * open.
   */
  vlx_install_boolean(klass, FIELD(clipped), "clipped", "Clipped",
                      "Whether the scene's clips cut it", TRUE);
  /**
   * VlxSurface:line-width:
   *
   * The width of its edges and outlines, in pixels. Outlines are twice as wide.
   */
  vlx_install_double(klass, FIELD(line_width), "line-width", "Line width",
                     "The width of its edges and outlines, in pixels", 0.1, 32, 1);
  /**
   * VlxSurface:triangle-budget:
   *
   * The most triangles to draw; 0 draws them all. The first picture under a budget simplifies the
   * mesh. Each view then spends the budget on the outline and, in cel style, on the borders between
   * tones. Sharp edges are kept even if they need more.
   */
  vlx_install_uint(klass, FIELD(triangle_budget), "triangle-budget", "Triangle budget",
                   "The most triangles to draw; 0 draws them all", 0, G_MAXUINT, 0);
  /**
   * VlxSurface:view-dependent:
   *
   * Whether the budget is spent anew for each view. If not, the mesh is simplified uniformly, and
   * does not change as it turns.
   */
  vlx_install_boolean(klass, FIELD(view_dependent), "view-dependent", "View dependent",
                      "Whether the budget is spent anew for each view", TRUE);
  /**
   * VlxSurface:color-threshold:
   *
   * The difference of colour above which an edge is never simplified. It is |Δr| + |Δg| + |Δb|
   * between its two faces.
   */
  vlx_install_double(klass, FIELD(color_threshold), "color-threshold", "Colour threshold",
                     "The difference of colour above which an edge is never simplified", 0, 3,
                     0.25);
  /**
   * VlxSurface:position-x:
   *
   * The world x of its pivot, at first the mesh's origin, in mm.
   */
  /**
   * VlxSurface:position-y:
   *
   * The world y of its pivot, at first the mesh's origin, in mm.
   */
  /**
   * VlxSurface:position-z:
   *
   * The world z of its pivot, at first the mesh's origin, in mm.
   */
  /**
   * VlxSurface:up-x:
   *
   * The x of the up vector, a direction in the world. The surface is turned by the shortest way
   * until its own z axis points along it.
   */
  /**
   * VlxSurface:up-y:
   *
   * The y of the up vector, a direction in the world. The surface is turned by the shortest way
   * until its own z axis points along it.
   */
  /**
   * VlxSurface:up-z:
   *
   * The z of the up vector, a direction in the world. The surface is turned by the shortest way
   * until its own z axis points along it.
   */
  /**
   * VlxSurface:twist:
   *
   * The angle by which the surface is turned anticlockwise about the up vector, in degrees.
   */
  /**
   * VlxSurface:pivot-x:
   *
   * The x of the pivot, in mm in the surface's own coordinates. The pivot is put at the position,
   * and the surface turns and is scaled about it.
   */
  /**
   * VlxSurface:pivot-y:
   *
   * The y of the pivot, in mm in the surface's own coordinates. The pivot is put at the position,
   * and the surface turns and is scaled about it.
   */
  /**
   * VlxSurface:pivot-z:
   *
   * The z of the pivot, in mm in the surface's own coordinates. The pivot is put at the position,
   * and the surface turns and is scaled about it.
   */
  /**
   * VlxSurface:scale:
   *
   * A factor on the surface's size, applied about its pivot.
   */
  vlx_install_placement(klass, FIELD(placement));

  /**
   * VlxSurface::changed:
   * @self: the surface
   *
   * Emitted after anything about the surface has changed.
   */
  vlx_install_changed(klass);
}

static void
vlx_surface_init(VlxSurface *self)
{
  vlx_fields_init(G_OBJECT(self));
  self->data.matrix = VLX_AFFINE_IDENTITY;
}

void
vlx_surface_take_mesh(VlxSurface *self, VlxMesh *mesh)
{
  g_clear_pointer(&self->data.mesh, vlx_mesh_unref);
  self->data.mesh = mesh;
  g_signal_emit_by_name(self, "changed");
}

/**
 * vlx_surface_new:
 * @vertices: x, y and z in mm for each vertex: three components, or rows of three
 * @faces: three indices for each triangle, from 0, laid out likewise
 * @colors: (nullable): RGB or RGBA for each vertex: bytes, or floats from 0 to 1
 * @error: a place for the error
 *
 * Makes a surface; see [method@Surface.set_mesh].
 *
 * Returns: (transfer full): the surface, or %NULL if the mesh is not valid
 */
VlxSurface *
vlx_surface_new(VlxBuffer *vertices, VlxBuffer *faces, VlxBuffer *colors, GError **error)
{
  g_autoptr(VlxSurface) self = g_object_new(VLX_TYPE_SURFACE, NULL);

  return vlx_surface_set_mesh(self, vertices, faces, colors, error) ? g_steal_pointer(&self) : NULL;
}

/**
 * vlx_surface_set_mesh:
 * @self: a surface
 * @vertices: x, y and z in mm for each vertex: three components, or rows of three
 * @faces: three indices for each triangle, from 0, laid out likewise
 * @colors: (nullable): RGB or RGBA for each vertex: bytes, or floats from 0 to 1
 * @error: a place for the error
 *
 * Gives the surface a mesh, which is copied. It may be open and wound any way, and may hold
 * triangles with no area.
 *
 * Returns: %FALSE, with nothing changed, if an index is out of range or a vertex is not finite
 */
gboolean
vlx_surface_set_mesh(VlxSurface *self, VlxBuffer *vertices, VlxBuffer *faces, VlxBuffer *colors,
                     GError **error)
{
  g_return_val_if_fail(VLX_IS_SURFACE(self) && VLX_IS_BUFFER(vertices) && VLX_IS_BUFFER(faces),
                       FALSE);
  g_return_val_if_fail(colors == NULL || VLX_IS_BUFFER(colors), FALSE);

  VlxMesh *mesh = vlx_mesh_new(vertices, faces, colors, error);
  if (mesh != NULL)
    vlx_surface_take_mesh(self, mesh);
  return mesh != NULL;
}

/**
 * vlx_surface_count_triangles:
 * @self: a surface
 *
 * Counts the triangles of the whole mesh, leaving out those with two corners in one place.
 *
 * Returns: the count
 */
guint
vlx_surface_count_triangles(VlxSurface *self)
{
  g_return_val_if_fail(VLX_IS_SURFACE(self), 0);
  return self->data.mesh != NULL ? self->data.mesh->n_faces : 0;
}

/**
 * vlx_surface_set_position:
 * @self: a surface
 * @x: toward the patient's right, in world mm
 * @y: toward their front
 * @z: toward their head
 *
 * Moves the surface.
 */
void
vlx_surface_set_position(VlxSurface *self, double x, double y, double z)
{
  g_return_if_fail(VLX_IS_SURFACE(self));
  vlx_set_position(self, x, y, z);
}

/**
 * vlx_surface_set_up:
 * @self: a surface
 * @x: a direction in the world, of any length
 * @y: the direction
 * @z: the direction
 *
 * Turns the surface about its position so that its own z axis points that way.
 */
void
vlx_surface_set_up(VlxSurface *self, double x, double y, double z)
{
  g_return_if_fail(VLX_IS_SURFACE(self));
  vlx_set_up(self, x, y, z);
}

/**
 * vlx_surface_get_matrix:
 * @self: a surface
 *
 * Gets what [method@Surface.set_matrix] set; at first the identity.
 *
 * Returns: (transfer none) (array fixed-size=16): the matrix, row by row
 */
const double *
vlx_surface_get_matrix(VlxSurface *self)
{
  g_return_val_if_fail(VLX_IS_SURFACE(self), NULL);

  memcpy(self->matrix, &self->data.matrix, sizeof self->data.matrix);
  self->matrix[15] = 1;
  return self->matrix;
}

/**
 * vlx_surface_set_matrix:
 * @self: a surface
 * @matrix: (array fixed-size=16): 4×4, row by row, ending in 0, 0, 0, 1
 * @error: a place for the error
 *
 * Sets the map that the vertices go through first. It may scale, mirror and shear: a volume's own
 * matrix places a mesh that is given in its voxels, and −1, −1, 1, 1 on the diagonal one in LPS.
 *
 * Returns: %FALSE, with nothing changed, if the matrix is singular or not affine
 */
gboolean
vlx_surface_set_matrix(VlxSurface *self, const double matrix[16], GError **error)
{
  g_return_val_if_fail(VLX_IS_SURFACE(self) && matrix != NULL, FALSE);

  VlxAffine affine, inverse;
  memcpy(&affine, matrix, sizeof affine);
  if (matrix[12] != 0 || matrix[13] != 0 || matrix[14] != 0 || matrix[15] != 1 ||
      !vlx_affine_invert(&affine, &inverse))
    return vlx_fail(error, INVALID,
                    _("A surface's matrix must be finite and invertible, and end in 0, 0, 0, 1"));
  self->data.matrix = affine;
  g_signal_emit_by_name(self, "changed");
  return TRUE;
}

/**
 * vlx_surface_center_pivot:
 * @self: a surface
 *
 * Puts the pivot, and with it the position, in the middle of the mesh, which stays where it is.
 * The surface then turns and grows in place, wherever its file has its origin.
 */
void
vlx_surface_center_pivot(VlxSurface *self)
{
  g_return_if_fail(VLX_IS_SURFACE(self));

  if (self->data.mesh != NULL)
    vlx_move_pivot(self, &self->data.placement,
                   vlx_affine_point(&self->data.matrix, vlx_mesh_middle(self->data.mesh)));
}

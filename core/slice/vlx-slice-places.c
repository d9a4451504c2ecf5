/* VlxSliceRenderer: between the picture and the world. */
#include "slice/vlx-slice-renderer-private.h"

#include "slice/vlx-slice-marks-private.h"

#define CURVE_STEP 5.0 /* degrees */

static void
give_point(VlxVec3 point, double *x, double *y, double *z)
{
  *x = point.x;
  *y = point.y;
  *z = point.z;
}

/**
 * vlx_slice_renderer_project:
 * @self: a slice renderer
 * @width: the picture's width
 * @height: its height
 * @x: a point, in world mm
 * @y: the point
 * @z: the point
 * @column: (out): where it is in the picture, from 0 at the left edge
 * @row: (out): from 0 at the top edge
 * @depth: (out) (optional): the mm that it lies behind the slice
 *
 * Finds where a point of the world is in a picture. In a straightened view it is put beside the
 * nearest point of the curve.
 *
 * Returns: %TRUE if the point lies in the slice: within half of the slab, or of the slices' spacing
 */
gboolean
vlx_slice_renderer_project(VlxSliceRenderer *self, guint width, guint height, double x, double y,
                           double z, double *column, double *row, double *depth)
{
  g_return_val_if_fail(VLX_IS_SLICE_RENDERER(self) && column != NULL && row != NULL, FALSE);

  g_auto(VlxSliceLayout) layout = vlx_slice_renderer_lay_out(self, width, height, NULL);
  VlxVec3 place = vlx_slice_layout_project(&layout, vlx_vec3(x, y, z));

  give_point(place, column, row, depth != NULL ? depth : &z);
  return fabs(place.z) <= vlx_slice_reach(&self->settings, &layout);
}

/**
 * vlx_slice_renderer_unproject:
 * @self: a slice renderer
 * @width: the picture's width
 * @height: its height
 * @column: a place in the picture, from 0 at the left edge; pixels' centres are at halves
 * @row: from 0 at the top edge
 * @depth: the mm behind the slice
 * @x: (out): the point, in world mm
 * @y: (out): the point
 * @z: (out): the point
 *
 * The reverse of [method@SliceRenderer.project].
 */
void
vlx_slice_renderer_unproject(VlxSliceRenderer *self, guint width, guint height, double column,
                             double row, double depth, double *x, double *y, double *z)
{
  g_return_if_fail(VLX_IS_SLICE_RENDERER(self) && x != NULL && y != NULL && z != NULL);

  g_auto(VlxSliceLayout) layout = vlx_slice_renderer_lay_out(self, width, height, NULL);
  give_point(vlx_slice_layout_unproject(&layout, column, row, depth), x, y, z);
}

/**
 * vlx_slice_renderer_get_position:
 * @self: a slice renderer
 * @x: (out): the position, in world mm
 * @y: (out): the position
 * @z: (out): the position
 *
 * Gets where the cursor is: at its position, or at the centre of the volumes if that is not set.
 */
void
vlx_slice_renderer_get_position(VlxSliceRenderer *self, double *x, double *y, double *z)
{
  g_return_if_fail(VLX_IS_SLICE_RENDERER(self) && x != NULL && y != NULL && z != NULL);

  g_auto(VlxSliceLayout) layout = vlx_slice_renderer_lay_out(self, 1, 1, NULL);
  give_point(layout.cursor.position, x, y, z);
}

/**
 * vlx_slice_renderer_step:
 * @self: a slice renderer
 * @slices: how many slices to go: toward superior, anterior or the patient's right, or back
 *
 * Moves the cursor across the plane by slices of the first visible volume, and no farther than the
 * volumes reach. Where the plane is parallel to those slices it lands on the voxels' centres;
 * otherwise each step is one voxel long. A straightened view turns by 5° for each step instead.
 */
void
vlx_slice_renderer_step(VlxSliceRenderer *self, int slices)
{
  g_return_if_fail(VLX_IS_SLICE_RENDERER(self));

  g_auto(VlxSceneSnapshot) scene = {0};
  g_auto(VlxSliceLayout) layout = vlx_slice_renderer_lay_out(self, 1, 1, &scene);

  if (layout.is_straightened) {
    g_object_set(self, "curve-angle", remainder(layout.angle + CURVE_STEP * slices, 360), NULL);
  } else if (slices != 0 && (scene.volume_box.exists || scene.surface_box.exists)) {
    VlxVec3 position = vlx_slice_layout_step(&layout, &scene, slices);
    vlx_cursor_set_position(vlx_slice_renderer_get_active_cursor(self), position.x, position.y,
                            position.z);
  }
}

/**
 * vlx_slice_renderer_draw_cursor:
 * @self: a slice renderer
 * @cr: what to draw with
 * @width: the width that the picture is shown at, in the units of @cr
 * @height: its height
 *
 * Draws the crosshair, over a picture whose top left corner is at the origin of @cr.
 */
void
vlx_slice_renderer_draw_cursor(VlxSliceRenderer *self, cairo_t *cr, guint width, guint height)
{
  g_return_if_fail(VLX_IS_SLICE_RENDERER(self) && cr != NULL);

  g_auto(VlxSliceLayout) layout = vlx_slice_renderer_lay_out(self, width, height, NULL);
  vlx_slice_draw_cursor(cr, &layout, 1);
}

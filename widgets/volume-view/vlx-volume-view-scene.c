/* VlxVolumeView: the operations that it hands on to its scene, its camera and its renderer. */
#include "volume-view/vlx-volume-view-private.h"

#include <glib/gi18n-lib.h>

static VlxCamera *
get_camera_in_use(VlxVolumeView *self)
{
  return vlx_volume_viewport_get_camera(vlx_volume_view_get_viewport(self));
}

/**
 * vlx_volume_view_get_camera:
 * @self: a view
 *
 * Gets the scene's [property@Volumex.Scene:camera], even while the view uses its
 * [property@VolumeView:own-camera].
 *
 * Returns: (transfer none): the camera
 */
VlxCamera *
vlx_volume_view_get_camera(VlxVolumeView *self)
{
  g_return_val_if_fail(VLX_IS_VOLUME_VIEW(self), NULL);
  return vlx_scene_get_camera(vlx_volume_view_get_scene(self));
}

/**
 * vlx_volume_view_set_camera:
 * @self: a view
 * @camera: (nullable): the camera, or %NULL for a new one
 *
 * Sets the scene's [property@Volumex.Scene:camera].
 */
void
vlx_volume_view_set_camera(VlxVolumeView *self, VlxCamera *camera)
{
  g_return_if_fail(VLX_IS_VOLUME_VIEW(self));
  vlx_scene_set_camera(vlx_volume_view_get_scene(self), camera);
}

/**
 * vlx_volume_view_get_buffer:
 * @self: a view
 *
 * Gets the scene's [property@Volumex.Scene:buffer].
 *
 * Returns: (transfer none) (nullable): the first volume's voxels
 */
VlxBuffer *
vlx_volume_view_get_buffer(VlxVolumeView *self)
{
  g_return_val_if_fail(VLX_IS_VOLUME_VIEW(self), NULL);
  return vlx_scene_get_buffer(vlx_volume_view_get_scene(self));
}

/**
 * vlx_volume_view_set_buffer:
 * @self: a view
 * @buffer: (nullable): the first volume's voxels, or %NULL for none
 *
 * Sets the scene's [property@Volumex.Scene:buffer].
 */
void
vlx_volume_view_set_buffer(VlxVolumeView *self, VlxBuffer *buffer)
{
  g_return_if_fail(VLX_IS_VOLUME_VIEW(self));
  g_return_if_fail(buffer == NULL || VLX_IS_BUFFER(buffer));
  vlx_scene_set_buffer(vlx_volume_view_get_scene(self), buffer);
}

/**
 * vlx_volume_view_get_primary:
 * @self: a view
 *
 * Another name for [method@VolumeView.get_buffer].
 *
 * Returns: (transfer none) (nullable): the first volume's voxels
 */
VlxBuffer *
vlx_volume_view_get_primary(VlxVolumeView *self)
{
  return vlx_volume_view_get_buffer(self);
}

/**
 * vlx_volume_view_set_primary:
 * @self: a view
 * @primary: (nullable): the first volume's voxels, or %NULL for none
 *
 * Another name for [method@VolumeView.set_buffer].
 */
void
vlx_volume_view_set_primary(VlxVolumeView *self, VlxBuffer *primary)
{
  vlx_volume_view_set_buffer(self, primary);
}

/**
 * vlx_volume_view_get_labels:
 * @self: a view
 *
 * Gets the scene's [property@Volumex.Scene:labels].
 *
 * Returns: (transfer none) (nullable): the first volume's labels
 */
VlxBuffer *
vlx_volume_view_get_labels(VlxVolumeView *self)
{
  g_return_val_if_fail(VLX_IS_VOLUME_VIEW(self), NULL);
  return vlx_scene_get_labels(vlx_volume_view_get_scene(self));
}

/**
 * vlx_volume_view_set_labels:
 * @self: a view
 * @labels: (nullable): the first volume's labels, or %NULL for none
 *
 * Sets the scene's [property@Volumex.Scene:labels].
 */
void
vlx_volume_view_set_labels(VlxVolumeView *self, VlxBuffer *labels)
{
  g_return_if_fail(VLX_IS_VOLUME_VIEW(self));
  g_return_if_fail(labels == NULL || VLX_IS_BUFFER(labels));
  vlx_scene_set_labels(vlx_volume_view_get_scene(self), labels);
}

/**
 * vlx_volume_view_get_secondary:
 * @self: a view
 *
 * Another name for [method@VolumeView.get_labels].
 *
 * Returns: (transfer none) (nullable): the first volume's labels
 */
VlxBuffer *
vlx_volume_view_get_secondary(VlxVolumeView *self)
{
  return vlx_volume_view_get_labels(self);
}

/**
 * vlx_volume_view_set_secondary:
 * @self: a view
 * @secondary: (nullable): the first volume's labels, or %NULL for none
 *
 * Another name for [method@VolumeView.set_labels].
 */
void
vlx_volume_view_set_secondary(VlxVolumeView *self, VlxBuffer *secondary)
{
  vlx_volume_view_set_labels(self, secondary);
}

/**
 * vlx_volume_view_get_transfer_function:
 * @self: a view
 *
 * Gets the scene's [property@Volumex.Scene:transfer-function].
 *
 * Returns: (transfer none): the function
 */
VlxTransferFunction *
vlx_volume_view_get_transfer_function(VlxVolumeView *self)
{
  g_return_val_if_fail(VLX_IS_VOLUME_VIEW(self), NULL);
  return vlx_scene_get_transfer_function(vlx_volume_view_get_scene(self));
}

/**
 * vlx_volume_view_set_transfer_function:
 * @self: a view
 * @transfer_function: (nullable): the function, or %NULL for a new one
 *
 * Sets the scene's [property@Volumex.Scene:transfer-function].
 */
void
vlx_volume_view_set_transfer_function(VlxVolumeView *self, VlxTransferFunction *transfer_function)
{
  g_return_if_fail(VLX_IS_VOLUME_VIEW(self));
  vlx_scene_set_transfer_function(vlx_volume_view_get_scene(self), transfer_function);
}

/**
 * vlx_volume_view_load_transfer_function:
 * @self: a view
 * @table: an RGBA table, such as an editor's
 * @error: a place for the error
 *
 * Replaces the rows of the transfer function that @table holds, as
 * [method@Volumex.TransferFunction.load_table] does.
 *
 * Returns: %FALSE, with nothing changed, if @table is no table
 */
gboolean
vlx_volume_view_load_transfer_function(VlxVolumeView *self, VlxBuffer *table, GError **error)
{
  g_return_val_if_fail(VLX_IS_VOLUME_VIEW(self), FALSE);

  GError *failure = NULL;
  vlx_transfer_function_load_table(vlx_volume_view_get_transfer_function(self), table, &failure);
  return vlx_volume_view_propagate(self, failure, error);
}

static gboolean
edit_volume(VlxVolumeView *self, VlxBuffer *volume, VlxBuffer *region, guint64 x, guint64 y,
            guint64 z, GError **error)
{
  GError *failure = NULL;

  if (volume == NULL)
    g_set_error_literal(&failure, VLX_ERROR, VLX_ERROR_INVALID,
                        _("The view has no such volume to edit"));
  else
    vlx_buffer_edit(volume, region, x, y, z, &failure);
  return vlx_volume_view_propagate(self, failure, error);
}

/**
 * vlx_volume_view_edit_primary:
 * @self: a view
 * @region: the new values
 * @x: the column that @region starts at
 * @y: the row that it starts at
 * @z: the slice that it starts at
 * @error: a place for the error
 *
 * Overwrites a region of the view's `buffer`, as [method@Volumex.Buffer.edit] does.
 *
 * Returns: %FALSE, with nothing changed, if @region does not fit
 */
gboolean
vlx_volume_view_edit_primary(VlxVolumeView *self, VlxBuffer *region, guint64 x, guint64 y,
                             guint64 z, GError **error)
{
  g_return_val_if_fail(VLX_IS_VOLUME_VIEW(self), FALSE);
  return edit_volume(self, vlx_volume_view_get_buffer(self), region, x, y, z, error);
}

/**
 * vlx_volume_view_edit_secondary:
 * @self: a view
 * @region: the new labels
 * @x: the column that @region starts at
 * @y: the row that it starts at
 * @z: the slice that it starts at
 * @error: a place for the error
 *
 * Overwrites a region of the view's `labels`, as [method@Volumex.Buffer.edit] does.
 *
 * Returns: %FALSE, with nothing changed, if @region does not fit
 */
gboolean
vlx_volume_view_edit_secondary(VlxVolumeView *self, VlxBuffer *region, guint64 x, guint64 y,
                               guint64 z, GError **error)
{
  g_return_val_if_fail(VLX_IS_VOLUME_VIEW(self), FALSE);
  return edit_volume(self, vlx_volume_view_get_labels(self), region, x, y, z, error);
}

/**
 * vlx_volume_view_edit_gradients:
 * @self: a view
 * @region: three components: real values per mm along the world's x, y and z
 * @x: the column that @region starts at
 * @y: the row that it starts at
 * @z: the slice that it starts at
 * @error: a place for the error
 *
 * Overwrites a region of the gradients, as [method@Volumex.Scene.edit_gradients] does.
 *
 * Returns: %FALSE, with nothing changed, if @region does not fit
 */
gboolean
vlx_volume_view_edit_gradients(VlxVolumeView *self, VlxBuffer *region, guint64 x, guint64 y,
                               guint64 z, GError **error)
{
  g_return_val_if_fail(VLX_IS_VOLUME_VIEW(self), FALSE);

  GError *failure = NULL;
  vlx_scene_edit_gradients(vlx_volume_view_get_scene(self), region, x, y, z, &failure);
  return vlx_volume_view_propagate(self, failure, error);
}

/**
 * vlx_volume_view_edit_transfer_function:
 * @self: a view
 * @region: the new entries: RGBA, uint8 or float32
 * @x: the first entry to overwrite
 * @y: the label of the region's first row; −1 for the default row
 * @error: a place for the error
 *
 * Overwrites a region of the transfer function's table, as
 * [method@Volumex.TransferFunction.edit_table] does.
 *
 * The default row is at a @y of −1. While the function has no rows for labels, a @region of one
 * row may also address it as 0, which suits a program that knows nothing of labels:
 *
 * ```c
 * vlx_volume_view_edit_transfer_function(view, one_row, 100, 0, &error);
 * ```
 *
 * Returns: %FALSE, with nothing changed, if @region does not fit
 */
gboolean
vlx_volume_view_edit_transfer_function(VlxVolumeView *self, VlxBuffer *region, guint64 x, gint64 y,
                                       GError **error)
{
  g_return_val_if_fail(VLX_IS_VOLUME_VIEW(self) && VLX_IS_BUFFER(region), FALSE);

  VlxTransferFunction *function = vlx_volume_view_get_transfer_function(self);
  gsize n_rows;
  g_free(vlx_transfer_function_list_rows(function, &n_rows));
  if (y == 0 && vlx_buffer_get_size_y(region) == 1 &&
      n_rows == (gsize)vlx_transfer_function_has_row(function, VLX_DEFAULT_ROW))
    y = VLX_DEFAULT_ROW;

  GError *failure = NULL;
  vlx_transfer_function_edit_table(function, region, x, y, &failure);
  return vlx_volume_view_propagate(self, failure, error);
}

/**
 * vlx_volume_view_add_clip:
 * @self: a view
 * @clip: the clip
 *
 * Cuts the scene by one more clip. Surfaces and markers are added to the scene itself.
 */
void
vlx_volume_view_add_clip(VlxVolumeView *self, VlxClip *clip)
{
  g_return_if_fail(VLX_IS_VOLUME_VIEW(self));
  vlx_scene_add_clip(vlx_volume_view_get_scene(self), clip);
}

/**
 * vlx_volume_view_remove_clip:
 * @self: a view
 * @clip: the clip
 *
 * Takes a clip out of the scene, if it is there.
 */
void
vlx_volume_view_remove_clip(VlxVolumeView *self, VlxClip *clip)
{
  g_return_if_fail(VLX_IS_VOLUME_VIEW(self));
  vlx_scene_remove_clip(vlx_volume_view_get_scene(self), clip);
}

/**
 * vlx_volume_view_set_light_direction:
 * @self: a view
 * @x: toward the picture's right
 * @y: toward its top
 * @z: toward the eye
 *
 * Sets `light-azimuth` and `light-elevation` from the direction that the light lies in. 0, 0, 1 is
 * a headlight.
 */
void
vlx_volume_view_set_light_direction(VlxVolumeView *self, double x, double y, double z)
{
  g_return_if_fail(VLX_IS_VOLUME_VIEW(self));
  vlx_scene_set_light_direction(vlx_volume_view_get_scene(self), x, y, z);
}

/**
 * vlx_volume_view_rotate:
 * @self: a view
 * @degrees: the angle, anticlockwise as seen from the tip of the axis
 * @x: the axis, in world coordinates
 * @y: the axis
 * @z: the axis
 *
 * Turns the scene about an axis through the camera's target.
 */
void
vlx_volume_view_rotate(VlxVolumeView *self, double degrees, double x, double y, double z)
{
  g_return_if_fail(VLX_IS_VOLUME_VIEW(self));
  vlx_camera_rotate(get_camera_in_use(self), degrees, x, y, z);
}

/**
 * vlx_volume_view_look_from:
 * @self: a view
 * @side: the side of the patient to look at
 *
 * Turns to one of the six anatomical views.
 */
void
vlx_volume_view_look_from(VlxVolumeView *self, VlxSide side)
{
  g_return_if_fail(VLX_IS_VOLUME_VIEW(self));
  vlx_camera_look_from(get_camera_in_use(self), side);
}

/**
 * vlx_volume_view_reset_view:
 * @self: a view
 *
 * Faces the patient again, with no zoom or pan.
 */
void
vlx_volume_view_reset_view(VlxVolumeView *self)
{
  g_return_if_fail(VLX_IS_VOLUME_VIEW(self));
  vlx_camera_reset(get_camera_in_use(self));
}

/**
 * vlx_volume_view_pick:
 * @self: a view
 * @x: a place in the widget's coordinates, as events give them
 * @y: the place
 *
 * Finds what is seen at a place: its world position, voxel, value and label.
 *
 * Returns: (transfer full) (nullable): what is seen, or %NULL if that is the background
 */
VlxPick *
vlx_volume_view_pick(VlxVolumeView *self, double x, double y)
{
  g_return_val_if_fail(VLX_IS_VOLUME_VIEW(self), NULL);
  return vlx_volume_viewport_pick(vlx_volume_view_get_viewport(self), x, y);
}

/**
 * vlx_volume_view_project:
 * @self: a view
 * @x: a point, in world mm
 * @y: the point
 * @z: the point
 * @widget_x: (out): where it is, in the widget's coordinates
 * @widget_y: (out): where it is
 * @depth: (out) (optional): the mm that it lies behind the camera's target
 *
 * Finds where the view shows a point, through the camera that it uses.
 *
 * Returns: %FALSE if the point is behind the eye
 */
gboolean
vlx_volume_view_project(VlxVolumeView *self, double x, double y, double z, double *widget_x,
                        double *widget_y, double *depth)
{
  g_return_val_if_fail(VLX_IS_VOLUME_VIEW(self), FALSE);
  return vlx_volume_viewport_project(vlx_volume_view_get_viewport(self), (double[]){x, y, z},
                                     widget_x, widget_y, depth);
}

/**
 * vlx_volume_view_print_text:
 * @self: a view
 * @number: which overlay to set; higher ones are drawn on top
 * @text: (nullable): plain text, never read as markup; %NULL or "" removes the overlay
 * @x: the pixels from the view's left edge to the text or, if negative, from its right edge
 * @y: the pixels from its top edge or, if negative, from its bottom edge
 * @color: (nullable): the colour, or %NULL for one that stands out from the background
 *
 * Shows text over the picture, in the widget's font. Captures hold it too.
 */
void
vlx_volume_view_print_text(VlxVolumeView *self, guint number, const char *text, double x, double y,
                           const GdkRGBA *color)
{
  g_return_if_fail(VLX_IS_VOLUME_VIEW(self));

  vlx_figure_print_text(vlx_renderer_get_figure(vlx_volume_view_get_viewport(self)->renderer),
                        number, text, x, y, (const VlxColor *)color);
}

/**
 * vlx_volume_view_can_render:
 * @self: a view
 * @mode: a mode
 * @error: a place for the reason why not
 *
 * Tells whether a mode can run on the view's data.
 *
 * Returns: %TRUE if it can
 */
gboolean
vlx_volume_view_can_render(VlxVolumeView *self, VlxMode mode, GError **error)
{
  g_return_val_if_fail(VLX_IS_VOLUME_VIEW(self), FALSE);
  return vlx_renderer_can_render(vlx_volume_view_get_viewport(self)->renderer, mode, error);
}

/* VlxVolumeView: between places in the widget and in the world, and the pointer tool that makes and
 * drags measurements with those. */
#include "volume-view/vlx-volume-view-private.h"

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

  int width, height, scale = gtk_widget_get_scale_factor(GTK_WIDGET(self));
  vlx_view_get_size(self, &width, &height);
  if (!(x >= 0 && x < width && y >= 0 && y < height))
    return NULL;
  return vlx_renderer_pick(self->renderer, width * scale, height * scale, x * scale, y * scale);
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

  int width, height;
  vlx_view_get_size(self, &width, &height);
  return vlx_renderer_project(self->renderer, width, height, x, y, z, widget_x, widget_y, depth);
}

void
vlx_view_find_true_position(VlxVolumeView *self, const VlxPick *pick, double world[3])
{
  world[0] = pick->x;
  world[1] = pick->y;
  world[2] = pick->z;
  vlx_scene_unstretch_point(vlx_volume_view_get_scene(self), &world[0], &world[1], &world[2]);
}

static gboolean
project(GtkWidget *widget, const double world[3], double *x, double *y, double *depth)
{
  VlxVolumeView *self = VLX_VOLUME_VIEW(widget);
  double p[3] = {world[0], world[1], world[2]};

  vlx_scene_stretch_point(vlx_volume_view_get_scene(self), &p[0], &p[1], &p[2]);
  return vlx_volume_view_project(self, p[0], p[1], p[2], x, y, depth);
}

static gboolean
locate(GtkWidget *widget, double x, double y, double world[3])
{
  g_autoptr(VlxPick) pick = vlx_volume_view_pick(VLX_VOLUME_VIEW(widget), x, y);

  if (pick != NULL)
    vlx_view_find_true_position(VLX_VOLUME_VIEW(widget), pick, world);
  return pick != NULL;
}

static void
unproject(GtkWidget *widget, double x, double y, double depth, double world[3])
{
  VlxVolumeView *self = VLX_VOLUME_VIEW(widget);
  int width, height;

  vlx_view_get_size(self, &width, &height);
  vlx_renderer_unproject(self->renderer, width, height, x, y, depth, &world[0], &world[1],
                         &world[2]);
  vlx_scene_unstretch_point(vlx_volume_view_get_scene(self), &world[0], &world[1], &world[2]);
}

VlxPointerTool *
vlx_view_tool_new(VlxVolumeView *self)
{
  static const VlxToolFuncs funcs = {FALSE, project, locate, unproject};
  return vlx_pointer_tool_new(GTK_WIDGET(self), &funcs);
}

/* The cursor is touched only when the tool's wish changes, so an application may set its own. */
static void
show_cursor(VlxVolumeView *self)
{
  GdkWindow *window = gtk_widget_get_window(GTK_WIDGET(self));
  const char *name = vlx_pointer_tool_get_cursor(self->pointer.tool);

  if (window == NULL || g_strcmp0(name, self->pointer.cursor_name) == 0)
    return;

  g_autoptr(GdkCursor) cursor =
      name != NULL ? gdk_cursor_new_from_name(gdk_window_get_display(window), name) : NULL;
  gdk_window_set_cursor(window, cursor);
  self->pointer.cursor_name = name;
}

/* Motion with no button down is asked for only once it is needed, since an application's handler
 * may take all motion for a drag. */
void
vlx_view_update_tool(VlxVolumeView *self)
{
  GtkWidget *widget = GTK_WIDGET(self);

  show_cursor(self);
  if ((gtk_widget_get_events(widget) & GDK_POINTER_MOTION_MASK) != 0)
    return;

  g_autoptr(GList) measurements = vlx_scene_list_measurements(vlx_volume_view_get_scene(self));
  if (measurements != NULL || vlx_pointer_tool_get_tool(self->pointer.tool) != VLX_TOOL_NONE)
    gtk_widget_add_events(widget, GDK_POINTER_MOTION_MASK);
}

gboolean
vlx_view_offer_to_tool(VlxVolumeView *self, gpointer event)
{
  g_autoptr(VlxVolumeView) held = g_object_ref(self);
  gboolean taken = vlx_pointer_tool_handle_event(held->pointer.tool, event);

  show_cursor(held);
  return taken;
}

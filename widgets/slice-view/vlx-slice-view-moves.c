/* VlxSliceView: what the pointer, the keys and a program can do to the slice. */
#include "slice-view/vlx-slice-view-private.h"

#include <math.h>

#define HANDLE_DISTANCE 0.36 /* from the cursor, of the view's shorter side */
#define WINDOW_DRAG 250.0    /* pixels that widen a window e times, or move it by its width */

gboolean
vlx_slices_project(VlxSliceView *self, const double world[3], double *x, double *y, double *depth)
{
  int width, height;

  vlx_slices_get_size(self, &width, &height);
  return vlx_slice_renderer_project(self->renderer, width, height, world[0], world[1], world[2], x,
                                    y, depth);
}

void
vlx_slices_unproject(VlxSliceView *self, double x, double y, double depth, double world[3])
{
  int width, height;

  vlx_slices_get_size(self, &width, &height);
  vlx_slice_renderer_unproject(self->renderer, width, height, x, y, depth, &world[0], &world[1],
                               &world[2]);
}

void
vlx_slices_get_position(VlxSliceView *self, double world[3])
{
  vlx_slice_renderer_get_position(self->renderer, &world[0], &world[1], &world[2]);
}

double
vlx_slices_get_pixel_size(VlxSliceView *self)
{
  double a[3], b[3];

  vlx_slices_unproject(self, 0, 0, 0, a);
  vlx_slices_unproject(self, 1, 0, 0, b);
  return hypot(hypot(a[0] - b[0], a[1] - b[1]), a[2] - b[2]);
}

void
vlx_slices_locate_cursor(VlxSliceView *self, double *x, double *y)
{
  double position[3];

  vlx_slices_get_position(self, position);
  vlx_slices_project(self, position, x, y, NULL);
}

void
vlx_slices_put_cursor(VlxSliceView *self, double x, double y)
{
  double world[3];

  if (!vlx_slices_has_image(self))
    return;
  vlx_slices_unproject(self, x, y, 0, world);
  vlx_cursor_set_position(vlx_slice_view_get_cursor(self), world[0], world[1], world[2]);
  vlx_slices_get_position(self, self->position);
}

static double
get_number(gpointer object, const char *name)
{
  double value;
  g_object_get(object, name, &value, NULL);
  return value;
}

/* Holds @value to the property's range. */
static void
set_number(gpointer object, const char *name, double value)
{
  GParamSpecDouble *range =
      G_PARAM_SPEC_DOUBLE(g_object_class_find_property(G_OBJECT_GET_CLASS(object), name));

  if (!isnan(value))
    g_object_set(object, name, CLAMP(value, range->minimum, range->maximum), NULL);
}

void
vlx_slices_pan(VlxSliceView *self, double right, double down)
{
  double pixel = vlx_slices_get_pixel_size(self);

  set_number(self->renderer, "pan-x", get_number(self->renderer, "pan-x") - right * pixel);
  set_number(self->renderer, "pan-y", get_number(self->renderer, "pan-y") + down * pixel);
}

void
vlx_slices_zoom(VlxSliceView *self, double factor, double x, double y)
{
  double old = get_number(self->renderer, "zoom");
  int width, height;

  vlx_slices_get_size(self, &width, &height);
  set_number(self->renderer, "zoom", old * factor);

  double growth = get_number(self->renderer, "zoom") / old - 1;
  vlx_slices_pan(self, (width / 2.0 - x) * growth, (height / 2.0 - y) * growth);
}

static void
add_roll(VlxSliceView *self, double degrees)
{
  self->turned = remainder(self->turned + degrees, 360);
  set_number(self->renderer, "roll", remainder(get_number(self->renderer, "roll") + degrees, 360));
}

void
vlx_slices_turn(VlxSliceView *self, double degrees)
{
  double near[3], far[3];

  if (vlx_slices_get_plane(self) == VLX_SLICE_PLANE_STRAIGHTENED)
    return;
  vlx_slices_unproject(self, 0, 0, 0, near);
  vlx_slices_unproject(self, 0, 0, 1, far);
  vlx_cursor_rotate(vlx_slice_view_get_cursor(self), degrees, far[0] - near[0], far[1] - near[1],
                    far[2] - near[2]);
  add_roll(self, -degrees);
}

void
vlx_slices_drag_window(VlxSliceView *self, double right, double down)
{
  VlxVolume *volume = vlx_slices_find_volume(self);
  double window, level, threshold;

  if (volume == NULL || !vlx_volume_get_display_window(volume, &window, &level, &threshold))
    return;
  /* A signed map keeps 0 in its middle. */
  if (level != 0 || !(threshold > 0))
    level += window * down / WINDOW_DRAG;
  set_number(volume, "level", level);
  set_number(volume, "window",
             fmax(window * exp(right / WINDOW_DRAG), fmax(1e-6 * fabs(level), G_MINFLOAT)));
}

guint
vlx_slices_list_arms(VlxSliceView *self, double handles[4][2])
{
  const double *axes = vlx_cursor_get_axes(vlx_slice_view_get_cursor(self));
  double position[3], x, y;
  int width, height;
  guint count = 0;

  if (vlx_slices_get_plane(self) == VLX_SLICE_PLANE_STRAIGHTENED)
    return 0;
  vlx_slices_get_size(self, &width, &height);
  vlx_slices_get_position(self, position);
  vlx_slices_project(self, position, &x, &y, NULL);

  double distance = HANDLE_DISTANCE * MIN(width, height) * vlx_slices_get_pixel_size(self);
  for (const double *axis = axes; axis < axes + 9 && count < 4; axis += 3) {
    double end[3], *handle = handles[count], depth;
    for (int i = 0; i < 3; i++)
      end[i] = position[i] + distance * axis[i];
    vlx_slices_project(self, end, &handle[0], &handle[1], &depth);
    if (fabs(depth) > distance / 2)
      continue;
    handles[count + 1][0] = 2 * x - handle[0];
    handles[count + 1][1] = 2 * y - handle[1];
    count += 2;
  }
  return count;
}

guint
vlx_slices_list_handles(VlxSliceView *self, double handles[4][2])
{
  gboolean show_cursor;

  g_object_get(self->renderer, "show-cursor", &show_cursor, NULL);
  if (!show_cursor || !self->enable_mouse || !vlx_slices_has_image(self))
    return 0;
  return vlx_slices_list_arms(self, handles);
}

static gboolean
is_unturned(VlxCursor *cursor)
{
  const double *axes = vlx_cursor_get_axes(cursor);
  g_autoptr(VlxVolume) scan = NULL;

  g_object_get(cursor, "aligned-to", &scan, NULL);
  return scan != NULL || (axes[0] == 1 && axes[4] == 1 && axes[1] == 0);
}

void
vlx_slices_follow_cursor(VlxSliceView *self)
{
  gboolean is_magnified =
      get_number(self->renderer, "zoom") > 1 || get_number(self->renderer, "view-height") > 0;
  double old_x, old_y, x, y;

  if (self->turned != 0 && is_unturned(vlx_slice_view_get_cursor(self)))
    add_roll(self, -self->turned);

  vlx_slices_project(self, self->position, &old_x, &old_y, NULL);
  vlx_slices_get_position(self, self->position);
  vlx_slices_project(self, self->position, &x, &y, NULL);
  if (is_magnified && self->frames.picture != NULL && hypot(x - old_x, y - old_y) > 1e-3)
    vlx_slice_view_reveal_cursor(self);
}

/**
 * vlx_slice_view_step:
 * @self: a slice view
 * @slices: how many slices to go: toward superior, anterior or the patient's right, or back
 *
 * Does what the wheel does. See [method@Volumex.SliceRenderer.step].
 */
void
vlx_slice_view_step(VlxSliceView *self, int slices)
{
  g_return_if_fail(VLX_IS_SLICE_VIEW(self));
  vlx_slice_renderer_step(self->renderer, slices);
}

/**
 * vlx_slice_view_reset_view:
 * @self: a slice view
 *
 * Undoes zooming and panning. The cursor and the windows stay as they are.
 */
void
vlx_slice_view_reset_view(VlxSliceView *self)
{
  g_return_if_fail(VLX_IS_SLICE_VIEW(self));
  g_object_set(self->renderer, "zoom", 1.0, "pan-x", 0.0, "pan-y", 0.0, NULL);
}

/**
 * vlx_slice_view_reveal_cursor:
 * @self: a slice view
 *
 * Pans the cursor to the middle of the view, if it is out of sight. A view that is zoomed in does
 * so by itself when another view, or the program, moves the cursor.
 */
void
vlx_slice_view_reveal_cursor(VlxSliceView *self)
{
  g_return_if_fail(VLX_IS_SLICE_VIEW(self));

  int width, height;
  double x, y;

  vlx_slices_get_size(self, &width, &height);
  vlx_slices_locate_cursor(self, &x, &y);
  if (x < 0 || x > width || y < 0 || y > height)
    vlx_slices_pan(self, width / 2.0 - x, height / 2.0 - y);
}

/**
 * vlx_slice_view_pick:
 * @self: a slice view
 * @x: a place in the widget
 * @y: the place
 *
 * Finds the point of the slice at a place, with the values and labels there.
 *
 * Returns: (transfer full) (nullable): what is there, or %NULL outside all the visible volumes
 */
VlxPick *
vlx_slice_view_pick(VlxSliceView *self, double x, double y)
{
  g_return_val_if_fail(VLX_IS_SLICE_VIEW(self), NULL);

  VlxScene *scene = vlx_slice_view_get_scene(self);
  g_autoptr(GList) volumes = vlx_scene_list_volumes(scene);
  double world[3];

  if (!vlx_slices_has_image(self))
    return NULL;
  vlx_slices_unproject(self, x, y, 0, world);

  g_autoptr(VlxPick) pick = vlx_scene_probe(scene, world[0], world[1], world[2]);
  for (GList *l = volumes; l != NULL; l = l->next)
    if (vlx_slices_shows(l->data) &&
        (!isnan(vlx_pick_get_value(pick, l->data)) || vlx_pick_get_label_id(pick, l->data) != 0))
      return g_steal_pointer(&pick);
  return NULL;
}

#include "volume-view/vlx-volume-input-private.h"

#include "tools/vlx-pointer-tool-private.h"
#include "view/vlx-pointer-private.h"
#include "view/vlx-view-private.h"

#include <math.h>

#define DEGREES_ACROSS 220.0 /* for a drag across the view's shorter side */
#define ZOOM_STEP 1.12
#define KEY_DEGREES 5.0
#define KEY_PAN 0.04 /* of the view's shorter side */

struct VlxVolumeInput {
  GtkWidget *view;
  VlxVolumeViewport *viewport;
  const VlxVolumeInputHandlers *handlers;
  VlxVolumeInputSettings settings;
  VlxPointer *pointer;
  VlxPointerTool *tool; /* gets the events first */
  VlxScene *scene;
};

static double
get_shorter_side(VlxVolumeInput *self)
{
  int width, height;

  vlx_volume_viewport_get_size(self->viewport, &width, &height);
  return MIN(width, height);
}

/* Motion with no button down is asked for only once the tool needs it, since an application's
 * handler may take all motion for a drag. */
static void
update_tool(VlxVolumeInput *self)
{
  vlx_pointer_set_shape(self->pointer, vlx_pointer_tool_get_cursor(self->tool));
  if (self->scene == NULL || (gtk_widget_get_events(self->view) & GDK_POINTER_MOTION_MASK) != 0)
    return;

  g_autoptr(GList) measurements = vlx_scene_list_measurements(self->scene);
  if (measurements != NULL || self->settings.tool != VLX_TOOL_NONE)
    gtk_widget_add_events(self->view, GDK_POINTER_MOTION_MASK);
}

static gboolean
offer_to_tool(VlxVolumeInput *self, const GdkEvent *event)
{
  gboolean is_taken = vlx_pointer_tool_handle_event(self->tool, event);

  vlx_pointer_set_shape(self->pointer, vlx_pointer_tool_get_cursor(self->tool));
  return is_taken;
}

static void
pick(VlxVolumeInput *self, double x, double y)
{
  g_autoptr(VlxPick) found = vlx_volume_viewport_pick(self->viewport, x, y);
  double place[3];

  if (found == NULL)
    return;
  if (self->settings.click_moves_cursor) {
    vlx_volume_viewport_find_true_position(self->viewport, found, place);
    vlx_cursor_set_position(vlx_scene_get_cursor(vlx_volume_viewport_get_scene(self->viewport)),
                            place[0], place[1], place[2]);
  }
  self->handlers->picked(self->view, found);
}

static gboolean
on_press(VlxVolumeInput *self, GdkEvent *event)
{
  if (event->button.button != GDK_BUTTON_PRIMARY && event->button.button != GDK_BUTTON_MIDDLE)
    return vlx_pointer_chain_up(self->view, event);
  if (gtk_widget_get_focus_on_click(self->view))
    gtk_widget_grab_focus(self->view);
  vlx_pointer_set_in_use(self->pointer, TRUE);
  if (vlx_pointer_get_button(self->pointer) != GDK_BUTTON_MIDDLE && offer_to_tool(self, event))
    return GDK_EVENT_STOP;
  vlx_pointer_press(self->pointer, &event->button);
  return vlx_pointer_chain_up(self->view, event) || self->settings.enable_mouse;
}

static gboolean
on_motion(VlxVolumeInput *self, GdkEvent *event)
{
  double right, down;

  if (vlx_pointer_chain_up(self->view, event) ||
      (vlx_pointer_get_button(self->pointer) == 0 && offer_to_tool(self, event)))
    return GDK_EVENT_STOP;
  if (!vlx_pointer_drag(self->pointer, &event->motion, &right, &down) ||
      !self->settings.enable_mouse)
    return GDK_EVENT_PROPAGATE;

  double degrees = DEGREES_ACROSS / get_shorter_side(self);
  if (vlx_pointer_get_button(self->pointer) == GDK_BUTTON_MIDDLE ||
      (event->motion.state & GDK_SHIFT_MASK) != 0)
    vlx_volume_viewport_pan(self->viewport, right, down);
  else
    vlx_volume_viewport_turn(self->viewport, right * degrees, down * degrees,
                             self->settings.keep_upright);
  return GDK_EVENT_STOP;
}

static gboolean
on_release(VlxVolumeInput *self, GdkEvent *event)
{
  gboolean is_ours = event->button.button == vlx_pointer_get_button(self->pointer);

  if (is_ours)
    vlx_pointer_release(self->pointer);
  if (offer_to_tool(self, event) || vlx_pointer_chain_up(self->view, event))
    return GDK_EVENT_STOP;
  if (is_ours && event->button.button == GDK_BUTTON_PRIMARY &&
      !vlx_pointer_has_dragged(self->pointer) && !self->handlers->dismiss_error(self->view))
    pick(self, event->button.x, event->button.y);
  return is_ours && self->settings.enable_mouse;
}

static gboolean
on_scroll(VlxVolumeInput *self, const GdkEventScroll *event)
{
  if (self->settings.enable_mouse)
    vlx_volume_viewport_zoom(self->viewport, pow(ZOOM_STEP, vlx_pointer_count_scroll_steps(event)));
  return self->settings.enable_mouse;
}

static void
on_pinch(gpointer data, const VlxPinch *pinch)
{
  VlxVolumeInput *self = data;

  vlx_volume_viewport_zoom(self->viewport, pinch->factor);
}

static gboolean
move_by_key(VlxVolumeInput *self, guint key, gboolean has_shift)
{
  int right = (key == GDK_KEY_Right) - (key == GDK_KEY_Left);
  int down = (key == GDK_KEY_Down) - (key == GDK_KEY_Up);
  gboolean is_arrow = right != 0 || down != 0;
  double pixels = KEY_PAN * get_shorter_side(self);

  if (is_arrow && has_shift)
    vlx_volume_viewport_pan(self->viewport, right * pixels, down * pixels);
  else if (is_arrow)
    vlx_volume_viewport_turn(self->viewport, right * KEY_DEGREES, down * KEY_DEGREES,
                             self->settings.keep_upright);
  else if (key == GDK_KEY_plus || key == GDK_KEY_minus)
    vlx_volume_viewport_zoom(self->viewport, key == GDK_KEY_plus ? ZOOM_STEP : 1 / ZOOM_STEP);
  else if (key == GDK_KEY_Home)
    vlx_camera_reset(vlx_volume_viewport_get_camera(self->viewport));
  else
    return FALSE;
  return TRUE;
}

static gboolean
on_key(VlxVolumeInput *self, GdkEvent *event)
{
  GdkModifierType modifiers = event->key.state & gtk_accelerator_get_default_mod_mask();
  guint key = vlx_pointer_get_plain_key(&event->key);

  if (offer_to_tool(self, event))
    return GDK_EVENT_STOP;
  if ((modifiers & ~GDK_SHIFT_MASK) != 0)
    return vlx_pointer_chain_up(self->view, event);
  if (!event->key.is_modifier)
    vlx_pointer_set_in_use(self->pointer, FALSE);
  if (key == GDK_KEY_Return) {
    int width, height;
    vlx_volume_viewport_get_size(self->viewport, &width, &height);
    pick(self, width / 2.0, height / 2.0);
    return GDK_EVENT_STOP;
  }
  return (key == GDK_KEY_Escape && self->handlers->dismiss_error(self->view)) ||
         (self->settings.enable_mouse && move_by_key(self, key, modifiers == GDK_SHIFT_MASK)) ||
         vlx_pointer_chain_up(self->view, event);
}

gboolean
vlx_volume_input_handle_event(VlxVolumeInput *self, GdkEvent *event)
{
  switch (event->type) {
  case GDK_BUTTON_PRESS:
  case GDK_2BUTTON_PRESS:
  case GDK_3BUTTON_PRESS:
    return on_press(self, event);
  case GDK_MOTION_NOTIFY:
    return on_motion(self, event);
  case GDK_BUTTON_RELEASE:
    return on_release(self, event);
  case GDK_LEAVE_NOTIFY:
    return offer_to_tool(self, event);
  case GDK_SCROLL:
    return on_scroll(self, &event->scroll);
  case GDK_KEY_PRESS:
    return on_key(self, event);
  default:
    return GDK_EVENT_PROPAGATE;
  }
}

VlxVolumeInput *
vlx_volume_input_new(VlxVolumeViewport *viewport, const VlxVolumeInputHandlers *handlers)
{
  VlxVolumeInput *self = g_new(VlxVolumeInput, 1);

  *self = (VlxVolumeInput){viewport->widget, viewport, handlers};
  self->pointer = vlx_pointer_new(self->view, on_pinch, self);
  self->tool = vlx_pointer_tool_new(vlx_volume_viewport_get_tool_view(viewport));
  g_signal_connect_swapped(self->view, "map", G_CALLBACK(update_tool), self);
  return self;
}

void
vlx_volume_input_free(VlxVolumeInput *self)
{
  vlx_pointer_tool_free(self->tool);
  vlx_pointer_free(self->pointer);
  g_clear_object(&self->scene);
  g_free(self);
}

void
vlx_volume_input_configure(VlxVolumeInput *self, VlxVolumeInputSettings settings)
{
  self->settings = settings;
  vlx_pointer_set_takes_pinches(self->pointer, settings.enable_mouse);
  vlx_pointer_tool_set_tool(self->tool, settings.tool);
  update_tool(self);
}

void
vlx_volume_input_set_scene(VlxVolumeInput *self, VlxScene *scene)
{
  if (self->scene != NULL)
    g_signal_handlers_disconnect_by_func(self->scene, update_tool, self);
  vlx_pointer_tool_set_scene(self->tool, scene);
  g_set_object(&self->scene, scene);
  if (scene != NULL)
    vlx_view_connect(self->view, scene, "changed", G_CALLBACK(update_tool), self);
  update_tool(self);
}

gboolean
vlx_volume_input_shows_focus(VlxVolumeInput *self)
{
  return vlx_pointer_shows_focus(self->pointer);
}

/* VlxVolumeView: pointer, touch and keys.
 *
 * These are the class's event handlers and not gestures, so that an application's own handler runs
 * first and can keep an event from the view by returning TRUE. */
#include "volume-view/vlx-volume-view-private.h"

#include <math.h>

#define DEGREES_ACROSS 220.0 /* for a drag across the view's shorter side */
#define CLICK_SLACK 3.0      /* pixels that a click may move */
#define ZOOM_STEP 1.12
#define KEY_DEGREES 5.0
#define KEY_PAN 0.04 /* of the view's shorter side */

static GtkWidgetClass *parent_class;

static double
shorter_side(VlxVolumeView *self)
{
  int width, height;
  vlx_view_get_size(self, &width, &height);
  return MIN(width, height);
}

/* Like a turntable. An elevation that a program has set beyond a pole is first brought back. */
static void
turn_upright(VlxCamera *camera, double right, double down)
{
  double azimuth, elevation;

  g_object_get(camera, "azimuth", &azimuth, "elevation", &elevation, NULL);
  elevation = remainder(elevation, 360);
  if (fabs(elevation) > 90) {
    elevation = copysign(180, elevation) - elevation;
    azimuth += 180;
  }
  g_object_set(camera, "azimuth", remainder(azimuth + right, 360), "elevation",
               CLAMP(elevation + down, -90, 90), "roll", 0.0, NULL);
}

/* The near side of the scene moves to the right and down by these angles. */
static void
turn(VlxVolumeView *self, double right, double down)
{
  const double *axes = vlx_camera_get_axes(self->camera);

  if (self->keep_upright)
    turn_upright(self->camera, right, down);
  else
    vlx_camera_rotate(self->camera, hypot(right, down), right * axes[3] + down * axes[0],
                      right * axes[4] + down * axes[1], right * axes[5] + down * axes[2]);
}

/* What lies at the target's depth moves by these pixels. */
static void
pan(VlxVolumeView *self, double right, double down)
{
  double a[3], b[3], x, y;
  int width, height;

  vlx_view_get_size(self, &width, &height);
  vlx_renderer_unproject(self->renderer, width, height, 0, 0, 0, &a[0], &a[1], &a[2]);
  vlx_renderer_unproject(self->renderer, width, height, 0, height, 0, &b[0], &b[1], &b[2]);
  double pixel = hypot(hypot(a[0] - b[0], a[1] - b[1]), a[2] - b[2]) / height;

  g_object_get(self->camera, "pan-x", &x, "pan-y", &y, NULL);
  GParamSpecDouble *range =
      G_PARAM_SPEC_DOUBLE(g_object_class_find_property(G_OBJECT_GET_CLASS(self->camera), "pan-x"));
  g_object_set(self->camera, "pan-x", CLAMP(x - right * pixel, range->minimum, range->maximum),
               "pan-y", CLAMP(y + down * pixel, range->minimum, range->maximum), NULL);
}

static void
zoom_by(VlxVolumeView *self, double factor)
{
  GParamSpecDouble *range =
      G_PARAM_SPEC_DOUBLE(g_object_class_find_property(G_OBJECT_GET_CLASS(self->camera), "zoom"));
  double zoom;

  g_object_get(self->camera, "zoom", &zoom, NULL);
  g_object_set(self->camera, "zoom", fmin(fmax(zoom * factor, range->minimum), range->maximum),
               NULL);
}

static gboolean
dismiss_error(VlxVolumeView *self)
{
  gboolean was_shown = self->error != NULL && self->show_errors;

  if (was_shown)
    vlx_volume_view_report_error(self, NULL);
  return was_shown;
}

static void
pick(VlxVolumeView *self, double x, double y)
{
  g_autoptr(VlxVolumeView) held = g_object_ref(self);
  g_autoptr(VlxPick) found = vlx_volume_view_pick(held, x, y);
  double place[3];

  if (found == NULL)
    return;
  if (self->click_moves_cursor) {
    vlx_view_find_true_position(self, found, place);
    vlx_cursor_set_position(vlx_scene_get_cursor(vlx_volume_view_get_scene(self)), place[0],
                            place[1], place[2]);
  }
  vlx_view_emit_picked(self, found);
}

static gboolean
button_press_event(GtkWidget *widget, GdkEventButton *event)
{
  VlxVolumeView *self = VLX_VOLUME_VIEW(widget);

  if (event->button != GDK_BUTTON_PRIMARY && event->button != GDK_BUTTON_MIDDLE)
    return parent_class->button_press_event(widget, event);
  if (gtk_widget_get_focus_on_click(widget))
    gtk_widget_grab_focus(widget);
  self->pointer.in_use = TRUE;
  gtk_widget_queue_draw(widget);
  if (self->pointer.button != GDK_BUTTON_MIDDLE && vlx_view_offer_to_tool(self, event))
    return GDK_EVENT_STOP;
  self->pointer.button = event->button;
  self->pointer.dragging = FALSE;
  self->pointer.x = event->x;
  self->pointer.y = event->y;

  /* The application's gestures get their events through the parent's handlers. */
  return parent_class->button_press_event(widget, event) || self->enable_mouse;
}

static gboolean
motion_notify_event(GtkWidget *widget, GdkEventMotion *event)
{
  VlxVolumeView *self = VLX_VOLUME_VIEW(widget);
  VlxViewPointer *pointer = &self->pointer;
  double right = event->x - pointer->x, down = event->y - pointer->y;

  if (parent_class->motion_notify_event(widget, event) ||
      (pointer->button == 0 && vlx_view_offer_to_tool(self, event)))
    return GDK_EVENT_STOP;
  if (pointer->button == 0 || (!pointer->dragging && hypot(right, down) <= CLICK_SLACK))
    return GDK_EVENT_PROPAGATE;
  pointer->dragging = TRUE;
  pointer->x = event->x;
  pointer->y = event->y;
  if (!self->enable_mouse)
    return GDK_EVENT_PROPAGATE;

  double degrees = DEGREES_ACROSS / shorter_side(self);
  if (pointer->button == GDK_BUTTON_MIDDLE || (event->state & GDK_SHIFT_MASK) != 0)
    pan(self, right, down);
  else
    turn(self, right * degrees, down * degrees);
  return GDK_EVENT_STOP;
}

static gboolean
button_release_event(GtkWidget *widget, GdkEventButton *event)
{
  VlxVolumeView *self = VLX_VOLUME_VIEW(widget);
  gboolean is_ours = event->button == self->pointer.button;

  if (is_ours)
    self->pointer.button = 0;
  if (vlx_view_offer_to_tool(self, event) || parent_class->button_release_event(widget, event))
    return GDK_EVENT_STOP;
  if (is_ours && event->button == GDK_BUTTON_PRIMARY && !self->pointer.dragging &&
      !dismiss_error(self))
    pick(self, event->x, event->y);
  return is_ours && self->enable_mouse;
}

static gboolean
leave_notify_event(GtkWidget *widget, GdkEventCrossing *event)
{
  return vlx_view_offer_to_tool(VLX_VOLUME_VIEW(widget), event);
}

/* The release will go elsewhere. */
static gboolean
grab_broken_event(GtkWidget *widget, GdkEventGrabBroken *event)
{
  VLX_VOLUME_VIEW(widget)->pointer.button = 0;
  return parent_class->grab_broken_event(widget, event);
}

static void
grab_notify(GtkWidget *widget, gboolean was_grabbed)
{
  if (!was_grabbed)
    VLX_VOLUME_VIEW(widget)->pointer.button = 0;
}

static gboolean
scroll_event(GtkWidget *widget, GdkEventScroll *event)
{
  VlxVolumeView *self = VLX_VOLUME_VIEW(widget);
  double steps = event->direction == GDK_SCROLL_SMOOTH
                     ? -event->delta_y
                     : (event->direction == GDK_SCROLL_UP) - (event->direction == GDK_SCROLL_DOWN);

  if (self->enable_mouse)
    zoom_by(self, pow(ZOOM_STEP, steps));
  return self->enable_mouse;
}

static gboolean
move_by_arrow(VlxVolumeView *self, GdkEventKey *event, double right, double down)
{
  double pixels = KEY_PAN * shorter_side(self);

  if ((event->state & GDK_SHIFT_MASK) != 0)
    pan(self, right * pixels, down * pixels);
  else
    turn(self, right * KEY_DEGREES, down * KEY_DEGREES);
  return TRUE;
}

static gboolean
move_by_key(VlxVolumeView *self, GdkEventKey *event)
{
  switch (event->keyval) {
  case GDK_KEY_Left:
  case GDK_KEY_KP_Left:
    return move_by_arrow(self, event, -1, 0);
  case GDK_KEY_Right:
  case GDK_KEY_KP_Right:
    return move_by_arrow(self, event, 1, 0);
  case GDK_KEY_Up:
  case GDK_KEY_KP_Up:
    return move_by_arrow(self, event, 0, -1);
  case GDK_KEY_Down:
  case GDK_KEY_KP_Down:
    return move_by_arrow(self, event, 0, 1);
  case GDK_KEY_plus:
  case GDK_KEY_equal:
  case GDK_KEY_KP_Add:
    zoom_by(self, ZOOM_STEP);
    return TRUE;
  case GDK_KEY_minus:
  case GDK_KEY_KP_Subtract:
    zoom_by(self, 1 / ZOOM_STEP);
    return TRUE;
  case GDK_KEY_Home:
  case GDK_KEY_KP_Home:
    vlx_volume_view_reset_view(self);
    return TRUE;
  default:
    return FALSE;
  }
}

static gboolean
key_press_event(GtkWidget *widget, GdkEventKey *event)
{
  VlxVolumeView *self = VLX_VOLUME_VIEW(widget);

  if (vlx_view_offer_to_tool(self, event))
    return GDK_EVENT_STOP;
  if ((event->state & gtk_accelerator_get_default_mod_mask() & ~GDK_SHIFT_MASK) != 0)
    return parent_class->key_press_event(widget, event);
  if (self->pointer.in_use && !event->is_modifier) {
    self->pointer.in_use = FALSE;
    gtk_widget_queue_draw(widget);
  }
  if (event->keyval == GDK_KEY_Return || event->keyval == GDK_KEY_KP_Enter) {
    int width, height;
    vlx_view_get_size(self, &width, &height);
    pick(self, width / 2.0, height / 2.0);
    return GDK_EVENT_STOP;
  }
  return (event->keyval == GDK_KEY_Escape && dismiss_error(self)) ||
         (self->enable_mouse && move_by_key(self, event)) ||
         parent_class->key_press_event(widget, event);
}

static gboolean
focus_out_event(GtkWidget *widget, GdkEventFocus *event)
{
  /* It is still the focus if only its window was left. */
  if (!gtk_widget_is_focus(widget))
    VLX_VOLUME_VIEW(widget)->pointer.in_use = FALSE;
  return parent_class->focus_out_event(widget, event);
}

static void
on_pinch_begin(VlxVolumeView *self)
{
  /* The first finger had begun a drag. */
  self->pointer.button = 0;
  self->pointer.pinch_scale = 1;
  if (self->enable_mouse)
    gtk_gesture_set_state(self->pointer.pinch, GTK_EVENT_SEQUENCE_CLAIMED);
}

static void
on_pinch(VlxVolumeView *self, double scale)
{
  if (!self->enable_mouse || !isnormal(scale))
    return;
  zoom_by(self, scale / self->pointer.pinch_scale);
  self->pointer.pinch_scale = scale;
}

void
vlx_view_input_install(GtkWidgetClass *klass)
{
  parent_class = g_type_class_peek_parent(klass);
  klass->button_press_event = button_press_event;
  klass->button_release_event = button_release_event;
  klass->motion_notify_event = motion_notify_event;
  klass->leave_notify_event = leave_notify_event;
  klass->grab_broken_event = grab_broken_event;
  klass->grab_notify = grab_notify;
  klass->scroll_event = scroll_event;
  klass->key_press_event = key_press_event;
  klass->focus_out_event = focus_out_event;
}

void
vlx_view_input_init(VlxVolumeView *self)
{
  GtkWidget *widget = GTK_WIDGET(self);

  gtk_widget_set_can_focus(widget, TRUE);
  gtk_widget_add_events(widget, GDK_BUTTON_PRESS_MASK | GDK_BUTTON_RELEASE_MASK |
                                    GDK_BUTTON_MOTION_MASK | GDK_LEAVE_NOTIFY_MASK |
                                    GDK_SCROLL_MASK | GDK_SMOOTH_SCROLL_MASK | GDK_KEY_PRESS_MASK |
                                    GDK_TOUCH_MASK | GDK_TOUCHPAD_GESTURE_MASK);
  self->pointer.pinch = gtk_gesture_zoom_new(widget);
  g_signal_connect_swapped(self->pointer.pinch, "begin", G_CALLBACK(on_pinch_begin), self);
  g_signal_connect_swapped(self->pointer.pinch, "scale-changed", G_CALLBACK(on_pinch), self);
}

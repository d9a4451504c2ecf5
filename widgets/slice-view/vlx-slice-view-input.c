/* VlxSliceView: pointer and touch.
 *
 * These are the class's event handlers and not gestures, so that an application's own handler runs
 * first and can keep an event from the view by returning TRUE. */
#include "slice-view/vlx-slice-view-private.h"

#include <math.h>

#define CLICK_SLACK 3.0  /* pixels that a click may move */
#define HANDLE_REACH 9.0 /* pixels */
#define ZOOM_DRAG 150.0  /* pixels that magnify e times */

static GtkWidgetClass *parent_class;

gboolean
vlx_slices_is_on_handle(VlxSliceView *self, const double handle[2])
{
  return hypot(self->pointer.x - handle[0], self->pointer.y - handle[1]) <= HANDLE_REACH;
}

static gboolean
is_on_any_handle(VlxSliceView *self)
{
  double handles[4][2];

  for (guint i = 0, count = vlx_slices_list_handles(self, handles); i < count; i++)
    if (vlx_slices_is_on_handle(self, handles[i]))
      return TRUE;
  return FALSE;
}

/* A straightened view bends the world, so nothing is measured in it. */
static gboolean
can_measure(VlxSliceView *self)
{
  return vlx_slices_get_plane(self) != VLX_SLICE_PLANE_STRAIGHTENED && vlx_slices_has_image(self);
}

static const char *
choose_pointer_shape(VlxSliceView *self)
{
  static const char *const of_drags[] = {
      [VLX_SLICE_DRAG_CURSOR] = "crosshair",  [VLX_SLICE_DRAG_TURN] = "grabbing",
      [VLX_SLICE_DRAG_WINDOW] = "all-scroll", [VLX_SLICE_DRAG_PAN] = "move",
      [VLX_SLICE_DRAG_ZOOM] = "zoom-in",
  };

  if (self->pointer.button != 0 && self->pointer.dragging && self->enable_mouse)
    return of_drags[self->pointer.drag];
  if (can_measure(self) && vlx_pointer_tool_get_cursor(self->tool) != NULL)
    return vlx_pointer_tool_get_cursor(self->tool);
  return self->pointer.is_inside && is_on_any_handle(self) ? "grab" : NULL;
}

void
vlx_slices_update_pointer_shape(VlxSliceView *self)
{
  GtkWidget *widget = GTK_WIDGET(self);
  const char *shape = gtk_widget_get_mapped(widget) ? choose_pointer_shape(self) : NULL;

  if (shape == self->pointer.shape)
    return;
  self->pointer.shape = shape;

  g_autoptr(GdkCursor) cursor =
      shape != NULL ? gdk_cursor_new_from_name(gtk_widget_get_display(widget), shape) : NULL;
  gdk_window_set_cursor(gtk_widget_get_window(widget), cursor);
}

static gboolean
offer_to_tool(VlxSliceView *self, gconstpointer event)
{
  gboolean is_taken = self->pointer.button == 0 && can_measure(self) &&
                      vlx_pointer_tool_handle_event(self->tool, event);

  vlx_slices_update_pointer_shape(self);
  return is_taken;
}

void
vlx_slices_emit_picked(VlxSliceView *self, double x, double y)
{
  g_autoptr(VlxPick) pick = vlx_slice_view_pick(self, x, y);

  if (pick != NULL)
    g_signal_emit_by_name(self, "picked", pick);
}

static void
note_pointer(VlxSliceView *self, double x, double y)
{
  self->pointer.x = x;
  self->pointer.y = y;
  self->pointer.is_inside = TRUE;
  vlx_slices_invalidate(self);
}

static VlxSliceDrag
choose_drag(VlxSliceView *self, const GdkEventButton *event)
{
  if (event->button == GDK_BUTTON_SECONDARY)
    return VLX_SLICE_DRAG_WINDOW;
  if (event->button == GDK_BUTTON_MIDDLE || (event->state & GDK_SHIFT_MASK) != 0)
    return VLX_SLICE_DRAG_PAN;
  if ((event->state & GDK_CONTROL_MASK) != 0)
    return (event->state & GDK_MOD1_MASK) != 0 ? VLX_SLICE_DRAG_TURN : VLX_SLICE_DRAG_ZOOM;
  return is_on_any_handle(self) ? VLX_SLICE_DRAG_TURN : VLX_SLICE_DRAG_CURSOR;
}

static gboolean
button_press_event(GtkWidget *widget, GdkEventButton *event)
{
  VlxSliceView *self = VLX_SLICE_VIEW(widget);
  VlxSlicePointer *pointer = &self->pointer;

  /* A double click comes after its second press, which has begun a drag. */
  if (event->type != GDK_BUTTON_PRESS || event->button == pointer->button)
    pointer->button = 0;
  note_pointer(self, event->x, event->y);
  if (!pointer->in_use)
    gtk_widget_queue_draw(widget);
  pointer->in_use = TRUE;
  if (offer_to_tool(self, event))
    return GDK_EVENT_STOP;
  if (event->type != GDK_BUTTON_PRESS || event->button > GDK_BUTTON_SECONDARY ||
      pointer->button != 0)
    return parent_class->button_press_event(widget, event);

  if (gtk_widget_get_focus_on_click(widget))
    gtk_widget_grab_focus(widget);
  pointer->button = event->button;
  pointer->drag = choose_drag(self, event);
  pointer->dragging = FALSE;
  pointer->pressed_x = event->x;
  pointer->pressed_y = event->y;

  /* The application's gestures get their events through the parent's handlers. */
  return parent_class->button_press_event(widget, event) || self->enable_mouse;
}

/* A picture that follows the cursor would run away from under the pointer. */
static gboolean
follows_cursor(VlxSliceView *self)
{
  gboolean follows;

  g_object_get(self->renderer, "follow-cursor", &follows, NULL);
  return follows && vlx_slices_get_plane(self) != VLX_SLICE_PLANE_STRAIGHTENED;
}

/* The pointer has come to where it is from @x, @y. */
static void
drag_from(VlxSliceView *self, double x, double y)
{
  const VlxSlicePointer *pointer = &self->pointer;
  double right = pointer->x - x, down = pointer->y - y, cursor_x, cursor_y;

  vlx_slices_locate_cursor(self, &cursor_x, &cursor_y);
  switch (pointer->drag) {
  case VLX_SLICE_DRAG_CURSOR:
    if (follows_cursor(self))
      vlx_slices_put_cursor(self, cursor_x - right, cursor_y - down);
    else
      vlx_slices_put_cursor(self, pointer->x, pointer->y);
    break;
  case VLX_SLICE_DRAG_TURN:
    vlx_slices_turn(self, 180 / G_PI *
                              (atan2(pointer->y - cursor_y, pointer->x - cursor_x) -
                               atan2(y - cursor_y, x - cursor_x)));
    break;
  case VLX_SLICE_DRAG_WINDOW:
    vlx_slices_drag_window(self, right, down);
    break;
  case VLX_SLICE_DRAG_PAN:
    vlx_slices_pan(self, right, down);
    break;
  case VLX_SLICE_DRAG_ZOOM:
    vlx_slices_zoom(self, exp(-down / ZOOM_DRAG), pointer->pressed_x, pointer->pressed_y);
    break;
  }
}

static gboolean
motion_notify_event(GtkWidget *widget, GdkEventMotion *event)
{
  VlxSliceView *self = VLX_SLICE_VIEW(widget);
  VlxSlicePointer *pointer = &self->pointer;
  double x = pointer->dragging ? pointer->x : pointer->pressed_x;
  double y = pointer->dragging ? pointer->y : pointer->pressed_y;

  note_pointer(self, event->x, event->y);
  if (offer_to_tool(self, event) || parent_class->motion_notify_event(widget, event))
    return GDK_EVENT_STOP;
  if (pointer->button == 0 ||
      (!pointer->dragging && hypot(event->x - x, event->y - y) <= CLICK_SLACK))
    return GDK_EVENT_PROPAGATE;
  pointer->dragging = TRUE;
  if (self->enable_mouse)
    drag_from(self, x, y);
  return self->enable_mouse;
}

static gboolean
button_release_event(GtkWidget *widget, GdkEventButton *event)
{
  VlxSliceView *self = VLX_SLICE_VIEW(widget);
  VlxSlicePointer *pointer = &self->pointer;
  double x = pointer->pressed_x, y = pointer->pressed_y;

  if (event->button != pointer->button)
    return offer_to_tool(self, event) || parent_class->button_release_event(widget, event);
  pointer->button = 0;
  vlx_slices_update_pointer_shape(self);
  vlx_slices_invalidate(self);
  if (parent_class->button_release_event(widget, event))
    return GDK_EVENT_STOP;

  /* A click beside the volumes would leave the linked views empty. */
  g_autoptr(VlxPick) clicked = pointer->dragging ? NULL : vlx_slice_view_pick(self, x, y);
  if (pointer->drag == VLX_SLICE_DRAG_CURSOR &&
      (pointer->dragging ? self->enable_mouse : clicked != NULL)) {
    if (self->enable_mouse && !pointer->dragging)
      vlx_slices_put_cursor(self, x, y);
    if (self->enable_mouse)
      vlx_slices_locate_cursor(self, &x, &y);
    vlx_slices_emit_picked(self, x, y);
  }
  return self->enable_mouse;
}

static gboolean
enter_notify_event(GtkWidget *widget, GdkEventCrossing *event)
{
  VlxSliceView *self = VLX_SLICE_VIEW(widget);

  /* A drag keeps track of the pointer by itself. */
  if (self->pointer.button == 0)
    note_pointer(self, event->x, event->y);
  return GDK_EVENT_PROPAGATE;
}

static gboolean
leave_notify_event(GtkWidget *widget, GdkEventCrossing *event)
{
  VlxSliceView *self = VLX_SLICE_VIEW(widget);

  self->pointer.is_inside = FALSE;
  offer_to_tool(self, event);
  vlx_slices_invalidate(self);
  return GDK_EVENT_PROPAGATE;
}

/* The release will go elsewhere. */
static gboolean
grab_broken_event(GtkWidget *widget, GdkEventGrabBroken *event)
{
  VLX_SLICE_VIEW(widget)->pointer.button = 0;
  return parent_class->grab_broken_event(widget, event);
}

static void
grab_notify(GtkWidget *widget, gboolean was_grabbed)
{
  if (!was_grabbed)
    VLX_SLICE_VIEW(widget)->pointer.button = 0;
}

static gboolean
scroll_event(GtkWidget *widget, GdkEventScroll *event)
{
  VlxSliceView *self = VLX_SLICE_VIEW(widget);
  double *scrolled = &self->pointer.scrolled;
  double steps = event->direction == GDK_SCROLL_SMOOTH
                     ? -event->delta_y
                     : (event->direction == GDK_SCROLL_UP) - (event->direction == GDK_SCROLL_DOWN);

  if (!self->enable_mouse || !isfinite(steps))
    return GDK_EVENT_PROPAGATE;
  if ((event->state & GDK_CONTROL_MASK) != 0) {
    vlx_slices_zoom(self, pow(VLX_SLICE_ZOOM_STEP, steps), event->x, event->y);
  } else {
    *scrolled = steps + (*scrolled * steps < 0 ? 0 : *scrolled);
    int slices = CLAMP(*scrolled, -1000, 1000);
    *scrolled = fmod(*scrolled, 1);
    vlx_slice_view_step(self, slices);
  }
  return GDK_EVENT_STOP;
}

static gboolean
key_press_event(GtkWidget *widget, GdkEventKey *event)
{
  VlxSliceView *self = VLX_SLICE_VIEW(widget);

  if (self->pointer.in_use && !event->is_modifier) {
    self->pointer.in_use = FALSE;
    gtk_widget_queue_draw(widget);
  }
  return offer_to_tool(self, event) || vlx_slices_handle_key(self, event) ||
         parent_class->key_press_event(widget, event);
}

static gboolean
focus_out_event(GtkWidget *widget, GdkEventFocus *event)
{
  /* It is still the focus if only its window was left. */
  VLX_SLICE_VIEW(widget)->pointer.in_use &= gtk_widget_is_focus(widget);
  return parent_class->focus_out_event(widget, event);
}

static void
on_pinch_begin(VlxSliceView *self)
{
  VlxSlicePointer *pointer = &self->pointer;

  /* The first finger had begun a drag. */
  pointer->button = 0;
  pointer->pinch_scale = 1;
  gtk_gesture_get_bounding_box_center(pointer->pinch, &pointer->pressed_x, &pointer->pressed_y);
  if (self->enable_mouse)
    gtk_gesture_set_state(pointer->pinch, GTK_EVENT_SEQUENCE_CLAIMED);
}

static void
on_pinch(VlxSliceView *self, double scale)
{
  VlxSlicePointer *pointer = &self->pointer;
  double x = pointer->pressed_x, y = pointer->pressed_y;

  if (!self->enable_mouse || !isnormal(scale))
    return;
  gtk_gesture_get_bounding_box_center(pointer->pinch, &pointer->pressed_x, &pointer->pressed_y);
  vlx_slices_zoom(self, scale / pointer->pinch_scale, x, y);
  vlx_slices_pan(self, pointer->pressed_x - x, pointer->pressed_y - y);
  pointer->pinch_scale = scale;
}

void
vlx_slices_input_install(GtkWidgetClass *klass)
{
  parent_class = g_type_class_peek_parent(klass);
  klass->button_press_event = button_press_event;
  klass->button_release_event = button_release_event;
  klass->motion_notify_event = motion_notify_event;
  klass->enter_notify_event = enter_notify_event;
  klass->leave_notify_event = leave_notify_event;
  klass->grab_broken_event = grab_broken_event;
  klass->grab_notify = grab_notify;
  klass->scroll_event = scroll_event;
  klass->key_press_event = key_press_event;
  klass->focus_out_event = focus_out_event;
}

static gboolean
project_for_tool(GtkWidget *widget, const double world[3], double *x, double *y, double *depth)
{
  return vlx_slices_project(VLX_SLICE_VIEW(widget), world, x, y, depth);
}

static void
unproject_for_tool(GtkWidget *widget, double x, double y, double depth, double world[3])
{
  vlx_slices_unproject(VLX_SLICE_VIEW(widget), x, y, depth, world);
}

static gboolean
locate_for_tool(GtkWidget *widget, double x, double y, double world[3])
{
  unproject_for_tool(widget, x, y, 0, world);
  return TRUE;
}

void
vlx_slices_input_init(VlxSliceView *self)
{
  static const VlxToolFuncs funcs = {
      .is_slice = TRUE,
      .project = project_for_tool,
      .locate = locate_for_tool,
      .unproject = unproject_for_tool,
  };
  GtkWidget *widget = GTK_WIDGET(self);

  gtk_widget_set_can_focus(widget, TRUE);
  gtk_widget_add_events(widget, GDK_BUTTON_PRESS_MASK | GDK_BUTTON_RELEASE_MASK |
                                    GDK_POINTER_MOTION_MASK | GDK_ENTER_NOTIFY_MASK |
                                    GDK_LEAVE_NOTIFY_MASK | GDK_SCROLL_MASK |
                                    GDK_SMOOTH_SCROLL_MASK | GDK_KEY_PRESS_MASK | GDK_TOUCH_MASK |
                                    GDK_TOUCHPAD_GESTURE_MASK);
  self->tool = vlx_pointer_tool_new(widget, &funcs);
  vlx_pointer_tool_set_scene(self->tool, vlx_slice_view_get_scene(self));
  self->pointer.pinch = gtk_gesture_zoom_new(widget);
  g_signal_connect_swapped(self->pointer.pinch, "begin", G_CALLBACK(on_pinch_begin), self);
  g_signal_connect_swapped(self->pointer.pinch, "scale-changed", G_CALLBACK(on_pinch), self);
}

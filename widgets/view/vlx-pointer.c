#include "view/vlx-pointer-private.h"

#include <math.h>

#define CLICK_SLACK 3.0 /* pixels that a click may move */

struct VlxPointer {
  GtkWidget *view;
  guint button;
  gboolean has_dragged, is_in_use;
  double pressed_x, pressed_y;
  double x, y; /* where the drag has got to */
  const char *shape;

  GtkGesture *gesture; /* NULL once the view is destroyed */
  gboolean takes_pinches;
  double pinch_scale, pinch_x, pinch_y;
  VlxPinchFunc pinched;
  gpointer data;
};

void
vlx_pointer_take_events(GtkWidgetClass *klass, VlxEventFunc handler)
{
  klass->button_press_event = klass->button_release_event =
      (gboolean(*)(GtkWidget *, GdkEventButton *))handler;
  klass->motion_notify_event = (gboolean(*)(GtkWidget *, GdkEventMotion *))handler;
  klass->enter_notify_event = klass->leave_notify_event =
      (gboolean(*)(GtkWidget *, GdkEventCrossing *))handler;
  klass->scroll_event = (gboolean(*)(GtkWidget *, GdkEventScroll *))handler;
  klass->key_press_event = (gboolean(*)(GtkWidget *, GdkEventKey *))handler;
}

gboolean
vlx_pointer_chain_up(GtkWidget *view, GdkEvent *event)
{
  GtkWidgetClass *parent_class = g_type_class_peek_parent(GTK_WIDGET_GET_CLASS(view));

  switch (event->type) {
  case GDK_MOTION_NOTIFY:
    return parent_class->motion_notify_event(view, &event->motion);
  case GDK_BUTTON_RELEASE:
    return parent_class->button_release_event(view, &event->button);
  case GDK_KEY_PRESS:
    return parent_class->key_press_event(view, &event->key);
  default:
    return parent_class->button_press_event(view, &event->button);
  }
}

double
vlx_pointer_count_scroll_steps(const GdkEventScroll *event)
{
  if (event->direction == GDK_SCROLL_SMOOTH)
    return isfinite(event->delta_y) ? -event->delta_y : 0;
  return (event->direction == GDK_SCROLL_UP) - (event->direction == GDK_SCROLL_DOWN);
}

guint
vlx_pointer_get_plain_key(const GdkEventKey *event)
{
  if (event->keyval >= GDK_KEY_KP_Home && event->keyval <= GDK_KEY_KP_End)
    return event->keyval - GDK_KEY_KP_Home + GDK_KEY_Home;
  switch (event->keyval) {
  case GDK_KEY_KP_Add:
  case GDK_KEY_equal:
    return GDK_KEY_plus;
  case GDK_KEY_KP_Subtract:
    return GDK_KEY_minus;
  case GDK_KEY_KP_Enter:
    return GDK_KEY_Return;
  default:
    return event->keyval;
  }
}

static void
on_pinch_begin(VlxPointer *self)
{
  /* The first finger had begun a drag. */
  vlx_pointer_release(self);
  self->pinch_scale = 1;
  gtk_gesture_get_bounding_box_center(self->gesture, &self->pinch_x, &self->pinch_y);
  if (self->takes_pinches)
    gtk_gesture_set_state(self->gesture, GTK_EVENT_SEQUENCE_CLAIMED);
}

static void
on_pinch(VlxPointer *self, double scale)
{
  VlxPinch pinch = {scale / self->pinch_scale, self->pinch_x, self->pinch_y};

  if (!self->takes_pinches || !isnormal(scale))
    return;
  gtk_gesture_get_bounding_box_center(self->gesture, &self->pinch_x, &self->pinch_y);
  pinch.right = self->pinch_x - pinch.x;
  pinch.down = self->pinch_y - pinch.y;
  self->pinch_scale = scale;
  self->pinched(self->data, &pinch);
}

static gboolean
on_grab_broken(VlxPointer *self)
{
  vlx_pointer_release(self);
  return GDK_EVENT_PROPAGATE;
}

static void
on_grab_notify(VlxPointer *self, gboolean was_grabbed)
{
  if (!was_grabbed)
    vlx_pointer_release(self);
}

static gboolean
on_focus_out(VlxPointer *self)
{
  /* The view is still the focus if only its window was left. */
  if (!gtk_widget_is_focus(self->view))
    self->is_in_use = FALSE;
  return GDK_EVENT_PROPAGATE;
}

static void
on_unrealize(VlxPointer *self)
{
  self->shape = NULL;
}

static void
on_destroy(VlxPointer *self)
{
  g_clear_object(&self->gesture);
}

VlxPointer *
vlx_pointer_new(GtkWidget *view, VlxPinchFunc pinched, gpointer data)
{
  VlxPointer *self = g_new(VlxPointer, 1);

  *self = (VlxPointer){view, .takes_pinches = TRUE, .pinched = pinched, .data = data};
  gtk_widget_set_can_focus(view, TRUE);
  gtk_widget_add_events(view, GDK_BUTTON_PRESS_MASK | GDK_BUTTON_RELEASE_MASK |
                                  GDK_BUTTON_MOTION_MASK | GDK_LEAVE_NOTIFY_MASK | GDK_SCROLL_MASK |
                                  GDK_SMOOTH_SCROLL_MASK | GDK_KEY_PRESS_MASK | GDK_TOUCH_MASK |
                                  GDK_TOUCHPAD_GESTURE_MASK);
  self->gesture = gtk_gesture_zoom_new(view);
  g_signal_connect_swapped(self->gesture, "begin", G_CALLBACK(on_pinch_begin), self);
  g_signal_connect_swapped(self->gesture, "scale-changed", G_CALLBACK(on_pinch), self);
  g_signal_connect_swapped(view, "grab-broken-event", G_CALLBACK(on_grab_broken), self);
  g_signal_connect_swapped(view, "grab-notify", G_CALLBACK(on_grab_notify), self);
  g_signal_connect_swapped(view, "focus-out-event", G_CALLBACK(on_focus_out), self);
  g_signal_connect_swapped(view, "unmap", G_CALLBACK(vlx_pointer_release), self);
  g_signal_connect_swapped(view, "unrealize", G_CALLBACK(on_unrealize), self);
  g_signal_connect_swapped(view, "destroy", G_CALLBACK(on_destroy), self);
  return self;
}

void
vlx_pointer_free(VlxPointer *self)
{
  g_free(self);
}

void
vlx_pointer_set_takes_pinches(VlxPointer *self, gboolean takes_pinches)
{
  self->takes_pinches = takes_pinches;
}

void
vlx_pointer_press(VlxPointer *self, const GdkEventButton *event)
{
  self->button = event->button;
  self->has_dragged = FALSE;
  self->x = self->pressed_x = event->x;
  self->y = self->pressed_y = event->y;
}

void
vlx_pointer_release(VlxPointer *self)
{
  self->button = 0;
}

gboolean
vlx_pointer_drag(VlxPointer *self, const GdkEventMotion *event, double *right, double *down)
{
  *right = event->x - self->x;
  *down = event->y - self->y;
  if (self->button == 0 || (!self->has_dragged && hypot(*right, *down) <= CLICK_SLACK))
    return FALSE;
  self->has_dragged = TRUE;
  self->x = event->x;
  self->y = event->y;
  return TRUE;
}

guint
vlx_pointer_get_button(VlxPointer *self)
{
  return self->button;
}

gboolean
vlx_pointer_has_dragged(VlxPointer *self)
{
  return self->has_dragged;
}

void
vlx_pointer_get_press(VlxPointer *self, double *x, double *y)
{
  *x = self->pressed_x;
  *y = self->pressed_y;
}

void
vlx_pointer_set_in_use(VlxPointer *self, gboolean in_use)
{
  if (in_use != self->is_in_use)
    gtk_widget_queue_draw(self->view);
  self->is_in_use = in_use;
}

gboolean
vlx_pointer_shows_focus(VlxPointer *self)
{
  return gtk_widget_has_visible_focus(self->view) && !self->is_in_use;
}

void
vlx_pointer_set_shape(VlxPointer *self, const char *name)
{
  GdkWindow *window = gtk_widget_get_window(self->view);

  if (window == NULL || g_strcmp0(name, self->shape) == 0)
    return;

  g_autoptr(GdkCursor) cursor =
      name != NULL ? gdk_cursor_new_from_name(gdk_window_get_display(window), name) : NULL;
  gdk_window_set_cursor(window, cursor);
  self->shape = name;
}

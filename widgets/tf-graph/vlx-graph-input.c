/* What the pointer and the keys do in the plot. Whatever commits is done last. */
#include "tf-graph/vlx-graph-private.h"

#include <math.h>

#define GRASP_RADIUS 9
#define SLACK 2  /* pixels that a click may slip without moving the point */
#define FINE 0.1 /* with Ctrl */
#define ZOOM_STEP 1.25

static guint
point_near(VlxTFGraph *self, const VlxGraphLayout *layout, double x, double y)
{
  const GArray *curve = vlx_graph_curve(self);
  double left = fmax(x - GRASP_RADIUS, layout->curves.x - 1), least = GRASP_RADIUS;
  double right = fmin(x + GRASP_RADIUS, layout->curves.x + layout->curves.width + 1);
  guint end = vlx_curve_find(curve, vlx_graph_x_at(layout, right)), found = VLX_NO_POINT;

  for (guint i = vlx_curve_find(curve, vlx_graph_x_at(layout, left)); i < end; i++) {
    const VlxKnot *knot = vlx_knot(curve, i);
    double distance = hypot(vlx_graph_pixel_of_x(layout, knot->x) - x,
                            vlx_graph_pixel_of_level(layout, self->channel, knot->y) - y) -
                      0.5 * (i == self->selected);
    if (distance < least) {
      least = distance;
      found = i;
    }
  }
  return found;
}

/* To the roundest value within a fraction of a pixel, so that the fields show no stray digits. */
static double
tidy_x(VlxTFGraph *self, const VlxGraphLayout *layout, double x)
{
  double scale, offset;

  vlx_graph_units(self, &scale, &offset);
  double step =
      pow(10, floor(log10((layout->high - layout->low) * scale / layout->curves.width / 8)));
  return (round((x * scale + offset) / step) * step - offset) / scale;
}

static void
commit_curve(VlxTFGraph *self, guint other_channels)
{
  vlx_tf_editor_commit(VLX_TF_EDITOR(self), 1U << self->channel | other_channels);
}

/* It stops at its neighbours, where it makes a step, and at the ends of the axis. */
static void
move_point(VlxTFGraph *self, const VlxGraphLayout *layout, double x, double level)
{
  GArray *curve = vlx_graph_curve(self);
  guint at = self->selected;

  if (x != vlx_knot(curve, at)->x)
    x = CLAMP(tidy_x(self, layout, x), layout->low, layout->high);
  if (at > 0)
    x = fmax(x, vlx_knot(curve, at - 1)->x);
  if (at + 1 < curve->len)
    x = fmin(x, vlx_knot(curve, at + 1)->x);

  guint also = vlx_graph_move_color(self, vlx_knot(curve, at)->x, x);
  *vlx_knot(curve, at) = (VlxKnot){x, level};
  commit_curve(self, also);
}

static void
add_point(VlxTFGraph *self, VlxKnot knot)
{
  self->selected = vlx_curve_insert(vlx_graph_curve(self), knot);
  commit_curve(self, 0);
}

static void
remove_point(VlxTFGraph *self, guint index)
{
  GArray *curve = vlx_graph_curve(self);

  if (curve->len == 1 && self->channel != VLX_CHANNEL_GRADIENT_OPACITY) {
    gtk_widget_error_bell(self->plot);
    return;
  }

  guint also = vlx_graph_remove_color(self, vlx_knot(curve, index)->x);
  g_array_remove_index(curve, index);
  self->selected = MIN(index, curve->len - 1);
  self->hovered = VLX_NO_POINT;
  commit_curve(self, also);
}

static void
shift_function(VlxTFGraph *self, double by)
{
  VlxDraft *draft = vlx_graph_draft(self);
  guint channels = vlx_graph_axis_channels(self);

  vlx_graph_shift_colors(self, by);
  for (int c = 0; c < VLX_DRAFT_CHANNELS; c++)
    for (guint i = 0; (channels & 1U << c) && i < draft->curves[c]->len; i++)
      vlx_knot(draft->curves[c], i)->x += by;
  vlx_tf_editor_commit(VLX_TF_EDITOR(self), channels);
}

/* What a drag with the first button would do from there. */
static VlxDrag
drag_at(const VlxGraphLayout *layout, double y, guint point, GdkModifierType state)
{
  if (state & GDK_SHIFT_MASK)
    return VLX_DRAG_SHIFT;
  if (point != VLX_NO_POINT || y < layout->strip.y)
    return VLX_DRAG_POINT;
  return y <= layout->strip.y + layout->strip.height ? VLX_DRAG_SHIFT : VLX_DRAG_PAN;
}

static void
grasp_point(VlxTFGraph *self, const VlxGraphLayout *layout, guint point)
{
  if (point != VLX_NO_POINT) {
    const VlxKnot *knot = vlx_knot(vlx_graph_curve(self), point);
    self->held_x = vlx_graph_pixel_of_x(layout, knot->x);
    self->held_y = vlx_graph_pixel_of_level(layout, self->channel, knot->y);
    vlx_graph_select(self, point);
    return;
  }

  double x = tidy_x(self, layout, vlx_graph_x_at(layout, self->pointer_x));
  self->held_x = self->pointer_x;
  self->held_y = self->pointer_y;
  add_point(self, (VlxKnot){CLAMP(x, layout->low, layout->high),
                            vlx_graph_level_at(layout, self->channel, self->pointer_y)});
}

/* The editor ends a gesture by itself when it is hidden, or given another row. */
static gboolean
is_dragging(VlxTFGraph *self)
{
  if (self->drag != VLX_DRAG_PAN && !vlx_tf_editor_in_gesture(VLX_TF_EDITOR(self)))
    self->drag = VLX_DRAG_NONE;
  return self->drag != VLX_DRAG_NONE;
}

static gboolean
pressed(VlxTFGraph *self, GdkEventButton *event)
{
  g_autoptr(VlxTFGraph) held = g_object_ref(self);

  if (event->type != GDK_BUTTON_PRESS || is_dragging(held))
    return GDK_EVENT_STOP;
  gtk_widget_grab_focus(self->plot); /* which applies what was typed in a field */
  if (self->destroyed)
    return GDK_EVENT_STOP;

  VlxGraphLayout layout = vlx_graph_layout(self);
  guint point = point_near(self, &layout, event->x, event->y);
  if (event->button == GDK_BUTTON_SECONDARY && point != VLX_NO_POINT)
    remove_point(self, point);
  if (event->button != GDK_BUTTON_PRIMARY && event->button != GDK_BUTTON_MIDDLE)
    return GDK_EVENT_STOP;

  self->drag = event->button == GDK_BUTTON_MIDDLE ? VLX_DRAG_PAN
                                                  : drag_at(&layout, event->y, point, event->state);
  self->drag_button = event->button;
  self->drag_moved = FALSE;
  self->pointer_x = event->x;
  self->pointer_y = event->y;
  self->hovered = VLX_NO_POINT;
  if (self->drag != VLX_DRAG_PAN)
    vlx_tf_editor_begin_gesture(VLX_TF_EDITOR(self));
  if (self->drag == VLX_DRAG_POINT)
    grasp_point(self, &layout, point);
  return GDK_EVENT_STOP;
}

static void
end_drag(VlxTFGraph *self)
{
  self->drag = VLX_DRAG_NONE;
  vlx_tf_editor_end_gesture(VLX_TF_EDITOR(self));
}

static gboolean
released(VlxTFGraph *self, GdkEventButton *event)
{
  if (event->button == self->drag_button)
    end_drag(self);
  return GDK_EVENT_STOP;
}

static void
set_hovered(VlxTFGraph *self, guint point)
{
  if (point != self->hovered)
    gtk_widget_queue_draw(self->plot);
  self->hovered = point;
}

static void
hover(VlxTFGraph *self, const VlxGraphLayout *layout, const GdkEventMotion *event)
{
  guint point = point_near(self, layout, event->x, event->y);
  VlxDrag drag = drag_at(layout, event->y, point, event->state);

  set_hovered(self, point);
  vlx_editor_set_cursor(self->plot, drag == VLX_DRAG_SHIFT  ? "ew-resize"
                                    : drag == VLX_DRAG_PAN  ? "grab"
                                    : point != VLX_NO_POINT ? NULL
                                                            : "crosshair");
}

static void
drag_to(VlxTFGraph *self, const VlxGraphLayout *layout, const GdkEventMotion *event)
{
  double gain = event->state & GDK_CONTROL_MASK ? FINE : 1;
  double dx = event->x - self->pointer_x, dy = event->y - self->pointer_y;
  double by = gain * dx * (layout->high - layout->low) / layout->curves.width;

  if (!self->drag_moved && hypot(dx, dy) <= SLACK)
    return;
  self->drag_moved = TRUE;
  self->pointer_x = event->x;
  self->pointer_y = event->y;
  self->held_x += gain * dx;
  self->held_y += gain * dy;
  if (self->drag == VLX_DRAG_PAN)
    vlx_graph_pan(self, -by);
  else if (self->drag == VLX_DRAG_SHIFT)
    shift_function(self, by);
  else if (self->selected != VLX_NO_POINT)
    move_point(self, layout, vlx_graph_x_at(layout, self->held_x),
               vlx_graph_level_at(layout, self->channel, self->held_y));
}

static gboolean
moved(VlxTFGraph *self, GdkEventMotion *event)
{
  VlxGraphLayout layout = vlx_graph_layout(self);

  if (!is_dragging(self))
    hover(self, &layout, event);
  else if (event->state & (GDK_BUTTON1_MASK | GDK_BUTTON2_MASK))
    drag_to(self, &layout, event);
  else
    end_drag(self); /* the release went elsewhere */
  return GDK_EVENT_STOP;
}

static gboolean
left(VlxTFGraph *self, GdkEvent *event)
{
  set_hovered(self, VLX_NO_POINT);
  return GDK_EVENT_PROPAGATE;
}

static gboolean
scrolled(VlxTFGraph *self, GdkEventScroll *event)
{
  VlxGraphLayout layout = vlx_graph_layout(self);
  double dx = (event->direction == GDK_SCROLL_RIGHT) - (event->direction == GDK_SCROLL_LEFT);
  double dy = (event->direction == GDK_SCROLL_DOWN) - (event->direction == GDK_SCROLL_UP);

  if (event->direction == GDK_SCROLL_SMOOTH)
    gdk_event_get_scroll_deltas((GdkEvent *)event, &dx, &dy);
  if (is_dragging(self))
    return GDK_EVENT_STOP;
  if ((event->state & GDK_SHIFT_MASK) || fabs(dx) > fabs(dy))
    vlx_graph_pan(self, (dx + dy) * (self->high - self->low) / 10);
  else if (dy != 0)
    vlx_graph_zoom(self, vlx_graph_x_at(&layout, event->x), pow(ZOOM_STEP, -dy));
  return GDK_EVENT_STOP;
}

static void
visit_point(VlxTFGraph *self, guint index)
{
  vlx_graph_select(self, index);
  if (self->selected != VLX_NO_POINT)
    vlx_graph_reveal(self, vlx_knot(vlx_graph_curve(self), index)->x);
}

/* On the curve, halfway from the selected point to the next, or to the end of the axis. */
static void
insert_point(VlxTFGraph *self)
{
  const GArray *curve = vlx_graph_curve(self);
  guint at = self->selected;
  double from = at != VLX_NO_POINT ? vlx_knot(curve, at)->x : self->low;
  double to = at != VLX_NO_POINT && at + 1 < curve->len ? vlx_knot(curve, at + 1)->x : self->high;

  if (at != VLX_NO_POINT && from >= self->high)
    to = at > 0 ? vlx_knot(curve, at - 1)->x : self->low;

  double x = from / 2 + to / 2;
  vlx_graph_reveal(self, x);
  add_point(self, (VlxKnot){x, vlx_draft_evaluate(vlx_graph_draft(self), self->channel, x)});
}

/* Each press goes a hundredth of the way across the plot. */
static gboolean
arrow_pressed(VlxTFGraph *self, int right, int up, GdkModifierType state)
{
  double share = state & GDK_CONTROL_MASK ? 0.01 * FINE : 0.01;
  double by = right * share * (self->high - self->low);

  if (right != 0 && (state & GDK_MOD1_MASK)) {
    vlx_graph_pan(self, 10 * by);
  } else if (right != 0 && (state & GDK_SHIFT_MASK)) {
    shift_function(self, by);
  } else if (self->selected != VLX_NO_POINT) {
    VlxKnot knot = *vlx_knot(vlx_graph_curve(self), self->selected);
    vlx_graph_reveal(self, knot.x);

    VlxGraphLayout layout = vlx_graph_layout(self);
    double y = vlx_graph_pixel_of_level(&layout, self->channel, knot.y) -
               up * share * layout.curves.height;
    move_point(self, &layout, knot.x + by,
               up != 0 ? vlx_graph_level_at(&layout, self->channel, y) : knot.y);
  } else {
    return GDK_EVENT_PROPAGATE;
  }
  return GDK_EVENT_STOP;
}

static gboolean
key_pressed(VlxTFGraph *self, GdkEventKey *event)
{
  const GArray *curve = vlx_graph_curve(self);
  guint key = vlx_editor_key(event), at = self->selected;
  gboolean any = at != VLX_NO_POINT;
  int right = (key == GDK_KEY_Right) - (key == GDK_KEY_Left);
  int up = (key == GDK_KEY_Up) - (key == GDK_KEY_Down);
  double focus = any ? vlx_knot(curve, at)->x : NAN;

  if (is_dragging(self)) {
    if (key != GDK_KEY_Escape)
      return GDK_EVENT_PROPAGATE;
    self->drag = VLX_DRAG_NONE;
    vlx_tf_editor_cancel_gesture(VLX_TF_EDITOR(self));
  } else if (right != 0 || up != 0) {
    return arrow_pressed(self, right, up, event->state);
  } else if (key == GDK_KEY_Home || key == GDK_KEY_Page_Up) {
    visit_point(self, key == GDK_KEY_Home || !any ? 0 : MAX(at, 1) - 1);
  } else if (key == GDK_KEY_End || key == GDK_KEY_Page_Down) {
    visit_point(self, key == GDK_KEY_End ? curve->len - 1 : MIN(at + 1, curve->len - 1));
  } else if (key == GDK_KEY_plus || key == GDK_KEY_minus) {
    vlx_graph_zoom(self,
                   focus >= self->low && focus <= self->high ? focus : (self->low + self->high) / 2,
                   key == GDK_KEY_plus ? ZOOM_STEP : 1 / ZOOM_STEP);
  } else if (key == GDK_KEY_0) {
    vlx_graph_fit(self);
  } else if (key == GDK_KEY_Insert) {
    insert_point(self);
  } else if (key == GDK_KEY_Delete && any) {
    remove_point(self, at);
  } else if (key == GDK_KEY_Return && any) {
    gtk_widget_grab_focus(GTK_WIDGET(self->value));
  } else {
    return GDK_EVENT_PROPAGATE;
  }
  return GDK_EVENT_STOP;
}

/* Whoever arrives by Tab needs a point to start from. */
static gboolean
tabbed_to(VlxTFGraph *self, GtkDirectionType direction)
{
  if (self->selected == VLX_NO_POINT && !gtk_widget_is_focus(self->plot))
    vlx_graph_select(self, 0);
  return GDK_EVENT_PROPAGATE;
}

static gboolean
explain(VlxTFGraph *self, int x, int y, gboolean keyboard, GtkTooltip *tooltip)
{
  VlxGraphLayout layout = vlx_graph_layout(self);
  VlxDrag drag = drag_at(&layout, y, self->hovered, 0);

  if (keyboard)
    gtk_tooltip_set_text(tooltip, _("Page Up and Page Down select a point, and the arrows move it. "
                                    "Insert adds one, and Delete removes it."));
  else if (drag == VLX_DRAG_SHIFT)
    gtk_tooltip_set_text(tooltip, _("Drag to shift the whole function"));
  else if (drag == VLX_DRAG_PAN)
    gtk_tooltip_set_text(tooltip, _("Drag to pan, and scroll to zoom"));
  else
    gtk_tooltip_set_text(tooltip, _("Drag with Ctrl for fine steps; right-click to remove"));
  return !is_dragging(self) &&
         (keyboard || drag != VLX_DRAG_POINT || self->hovered != VLX_NO_POINT);
}

void
vlx_graph_connect_input(VlxTFGraph *self)
{
  gtk_widget_add_events(self->plot, GDK_BUTTON_PRESS_MASK | GDK_BUTTON_RELEASE_MASK |
                                        GDK_POINTER_MOTION_MASK | GDK_LEAVE_NOTIFY_MASK |
                                        GDK_SCROLL_MASK | GDK_SMOOTH_SCROLL_MASK);
  gtk_widget_set_has_tooltip(self->plot, TRUE);
  g_object_connect(
      self->plot, "swapped-signal::button-press-event", pressed, self,
      "swapped-signal::button-release-event", released, self, "swapped-signal::motion-notify-event",
      moved, self, "swapped-signal::leave-notify-event", left, self, "swapped-signal::scroll-event",
      scrolled, self, "swapped-signal::key-press-event", key_pressed, self, "swapped-signal::focus",
      tabbed_to, self, "swapped-signal::query-tooltip", explain, self, NULL);
}

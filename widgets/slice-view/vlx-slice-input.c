#include "slice-view/vlx-slice-input-private.h"

#include "slice-view/vlx-slice-keys-private.h"
#include "tools/vlx-pointer-tool-private.h"
#include "view/vlx-pointer-private.h"

#include <math.h>

#define HANDLE_REACH 9.0 /* pixels */
#define ZOOM_DRAG 150.0  /* pixels that magnify e times */

typedef enum {
  DRAG_CURSOR,
  DRAG_TURN,
  DRAG_WINDOW,
  DRAG_PAN,
  DRAG_ZOOM,
} Drag;

struct VlxSliceInput {
  GtkWidget *view;
  VlxSliceViewport *viewport;
  VlxSliceRenderer *renderer;
  const VlxSliceInputHandlers *handlers;
  VlxSliceInputSettings settings;
  VlxPointer *pointer;
  VlxPointerTool *tool; /* gets the events first */
  Drag drag;            /* what the last press began */
  gboolean is_inside;   /* the pointer is over the view, at x, y */
  double x, y;
  double scrolled; /* the part of a step that a touchpad has gone */
};

static gboolean
is_pressed(VlxSliceInput *self)
{
  return vlx_pointer_get_button(self->pointer) != 0;
}

/* The handles on the crosshair's arms turn the planes. */
static guint
find_handles(VlxSliceInput *self, double handles[4][2], int *hovered)
{
  gboolean show_cursor;

  *hovered = -1;
  g_object_get(self->renderer, "show-cursor", &show_cursor, NULL);
  if (!self->is_inside || !show_cursor || !self->settings.enable_mouse ||
      !vlx_slice_viewport_has_image(self->viewport))
    return 0;

  guint count = vlx_slice_viewport_list_arms(self->viewport, handles);
  for (guint i = 0; i < count; i++)
    if (hypot(self->x - handles[i][0], self->y - handles[i][1]) <= HANDLE_REACH)
      *hovered = (int)i;
  return count;
}

static gboolean
is_on_handle(VlxSliceInput *self)
{
  double handles[4][2];
  int hovered;

  find_handles(self, handles, &hovered);
  return hovered >= 0;
}

/* A straightened view bends the world, so nothing is measured in it. */
static gboolean
can_measure(VlxSliceInput *self)
{
  return !vlx_slice_viewport_is_straightened(self->viewport) &&
         vlx_slice_viewport_has_image(self->viewport);
}

static const char *
choose_pointer_shape(VlxSliceInput *self)
{
  static const char *const of_drags[] = {
      [DRAG_CURSOR] = "crosshair", [DRAG_TURN] = "grabbing", [DRAG_WINDOW] = "all-scroll",
      [DRAG_PAN] = "move",         [DRAG_ZOOM] = "zoom-in",
  };

  if (is_pressed(self) && vlx_pointer_has_dragged(self->pointer) && self->settings.enable_mouse)
    return of_drags[self->drag];
  if (can_measure(self) && vlx_pointer_tool_get_cursor(self->tool) != NULL)
    return vlx_pointer_tool_get_cursor(self->tool);
  return is_on_handle(self) ? "grab" : NULL;
}

static void
update_pointer_shape(VlxSliceInput *self)
{
  if (gtk_widget_get_mapped(self->view))
    vlx_pointer_set_shape(self->pointer, choose_pointer_shape(self));
}

static gboolean
offer_to_tool(VlxSliceInput *self, const GdkEvent *event)
{
  gboolean is_taken =
      !is_pressed(self) && can_measure(self) && vlx_pointer_tool_handle_event(self->tool, event);

  update_pointer_shape(self);
  return is_taken;
}

static void
pick(VlxSliceInput *self, double x, double y)
{
  g_autoptr(VlxPick) found = vlx_slice_viewport_pick(self->viewport, x, y);

  if (found != NULL)
    self->handlers->picked(self->view, found);
}

static void
pick_at_cursor(VlxSliceInput *self)
{
  double x, y;

  vlx_slice_viewport_locate_cursor(self->viewport, &x, &y);
  pick(self, x, y);
}

static void
note_pointer(VlxSliceInput *self, const GdkEvent *event)
{
  self->is_inside = gdk_event_get_coords(event, &self->x, &self->y);
  self->handlers->moved(self->view);
}

static void
forget_pointer(VlxSliceInput *self)
{
  self->is_inside = FALSE;
}

static Drag
choose_drag(VlxSliceInput *self, const GdkEventButton *event)
{
  if (event->button == GDK_BUTTON_SECONDARY)
    return DRAG_WINDOW;
  if (event->button == GDK_BUTTON_MIDDLE || (event->state & GDK_SHIFT_MASK) != 0)
    return DRAG_PAN;
  if ((event->state & GDK_CONTROL_MASK) != 0)
    return (event->state & GDK_MOD1_MASK) != 0 ? DRAG_TURN : DRAG_ZOOM;
  return is_on_handle(self) ? DRAG_TURN : DRAG_CURSOR;
}

static gboolean
on_press(VlxSliceInput *self, GdkEvent *event)
{
  /* A double click comes after its second press, which has begun a drag. */
  if (event->type != GDK_BUTTON_PRESS ||
      event->button.button == vlx_pointer_get_button(self->pointer))
    vlx_pointer_release(self->pointer);
  note_pointer(self, event);
  vlx_pointer_set_in_use(self->pointer, TRUE);
  if (offer_to_tool(self, event))
    return GDK_EVENT_STOP;
  if (event->type != GDK_BUTTON_PRESS || event->button.button > GDK_BUTTON_SECONDARY ||
      is_pressed(self))
    return vlx_pointer_chain_up(self->view, event);

  if (gtk_widget_get_focus_on_click(self->view))
    gtk_widget_grab_focus(self->view);
  vlx_pointer_press(self->pointer, &event->button);
  self->drag = choose_drag(self, &event->button);
  return vlx_pointer_chain_up(self->view, event) || self->settings.enable_mouse;
}

/* A picture that follows the cursor would run away from under the pointer. */
static gboolean
follows_cursor(VlxSliceInput *self)
{
  gboolean follows;

  g_object_get(self->renderer, "follow-cursor", &follows, NULL);
  return follows && !vlx_slice_viewport_is_straightened(self->viewport);
}

/* The pointer has moved by @right, @down to where it is. */
static void
drag_by(VlxSliceInput *self, double right, double down)
{
  double cursor_x, cursor_y, pressed_x, pressed_y;

  vlx_slice_viewport_locate_cursor(self->viewport, &cursor_x, &cursor_y);
  vlx_pointer_get_press(self->pointer, &pressed_x, &pressed_y);
  switch (self->drag) {
  case DRAG_CURSOR:
    if (follows_cursor(self))
      vlx_slice_viewport_put_cursor(self->viewport, cursor_x - right, cursor_y - down);
    else
      vlx_slice_viewport_put_cursor(self->viewport, self->x, self->y);
    break;
  case DRAG_TURN: {
    double x = self->x - cursor_x, y = self->y - cursor_y;
    vlx_slice_viewport_turn(self->viewport,
                            180 / G_PI * (atan2(y, x) - atan2(y - down, x - right)));
    break;
  }
  case DRAG_WINDOW:
    vlx_slice_viewport_drag_window(self->viewport, right, down);
    break;
  case DRAG_PAN:
    vlx_slice_viewport_pan(self->viewport, right, down);
    break;
  case DRAG_ZOOM:
    vlx_slice_viewport_zoom(self->viewport, exp(-down / ZOOM_DRAG), pressed_x, pressed_y);
    break;
  }
}

static gboolean
on_motion(VlxSliceInput *self, GdkEvent *event)
{
  double right, down;

  note_pointer(self, event);
  if (offer_to_tool(self, event) || vlx_pointer_chain_up(self->view, event))
    return GDK_EVENT_STOP;
  if (!vlx_pointer_drag(self->pointer, &event->motion, &right, &down) ||
      !self->settings.enable_mouse)
    return GDK_EVENT_PROPAGATE;
  drag_by(self, right, down);
  return GDK_EVENT_STOP;
}

/* A click beside the volumes would leave the linked views empty, and so does nothing. */
static void
click(VlxSliceInput *self)
{
  double x, y;

  vlx_pointer_get_press(self->pointer, &x, &y);

  g_autoptr(VlxPick) clicked = vlx_slice_viewport_pick(self->viewport, x, y);
  if (clicked != NULL && self->settings.enable_mouse) {
    vlx_slice_viewport_put_cursor(self->viewport, x, y);
    pick_at_cursor(self);
  } else if (clicked != NULL) {
    self->handlers->picked(self->view, clicked);
  }
}

static gboolean
on_release(VlxSliceInput *self, GdkEvent *event)
{
  if (event->button.button != vlx_pointer_get_button(self->pointer))
    return offer_to_tool(self, event) || vlx_pointer_chain_up(self->view, event);
  vlx_pointer_release(self->pointer);
  update_pointer_shape(self);
  self->handlers->moved(self->view);
  if (vlx_pointer_chain_up(self->view, event))
    return GDK_EVENT_STOP;
  if (self->drag == DRAG_CURSOR && !vlx_pointer_has_dragged(self->pointer))
    click(self);
  else if (self->drag == DRAG_CURSOR && self->settings.enable_mouse)
    pick_at_cursor(self);
  return self->settings.enable_mouse;
}

static gboolean
on_crossing(VlxSliceInput *self, GdkEvent *event)
{
  if (event->type == GDK_LEAVE_NOTIFY) {
    forget_pointer(self);
    offer_to_tool(self, event);
    self->handlers->moved(self->view);
  } else if (!is_pressed(self)) { /* a drag keeps track of the pointer by itself */
    note_pointer(self, event);
  }
  return GDK_EVENT_PROPAGATE;
}

static gboolean
on_scroll(VlxSliceInput *self, const GdkEventScroll *event)
{
  double steps = vlx_pointer_count_scroll_steps(event);

  if (!self->settings.enable_mouse)
    return GDK_EVENT_PROPAGATE;
  if ((event->state & GDK_CONTROL_MASK) != 0) {
    vlx_slice_viewport_zoom(self->viewport, pow(VLX_SLICE_ZOOM_STEP, steps), event->x, event->y);
  } else {
    double total = steps + (self->scrolled * steps < 0 ? 0 : self->scrolled);
    self->scrolled = fmod(total, 1);
    vlx_slice_renderer_step(self->renderer, CLAMP(total, -1000, 1000));
  }
  return GDK_EVENT_STOP;
}

static void
on_pinch(gpointer data, const VlxPinch *pinch)
{
  VlxSliceInput *self = data;

  vlx_slice_viewport_zoom(self->viewport, pinch->factor, pinch->x, pinch->y);
  vlx_slice_viewport_pan(self->viewport, pinch->right, pinch->down);
}

static gboolean
act_on_key(VlxSliceInput *self, const GdkEventKey *event)
{
  GdkModifierType modifiers = event->state & gtk_accelerator_get_default_mod_mask();
  guint key = vlx_pointer_get_plain_key(event);

  if (key == GDK_KEY_Return && modifiers == 0) {
    pick_at_cursor(self);
    return TRUE;
  }
  if ((modifiers & ~(GDK_SHIFT_MASK | GDK_CONTROL_MASK)) != 0 || !self->settings.enable_mouse ||
      !vlx_slice_move_by_key(self->viewport, key, modifiers))
    return FALSE;
  /* The readout is then of the cursor, wherever the pointer was left. */
  forget_pointer(self);
  self->handlers->moved(self->view);
  return TRUE;
}

static gboolean
on_key(VlxSliceInput *self, GdkEvent *event)
{
  if (!event->key.is_modifier)
    vlx_pointer_set_in_use(self->pointer, FALSE);
  return offer_to_tool(self, event) || act_on_key(self, &event->key) ||
         vlx_pointer_chain_up(self->view, event);
}

gboolean
vlx_slice_input_handle_event(VlxSliceInput *self, GdkEvent *event)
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
  case GDK_ENTER_NOTIFY:
  case GDK_LEAVE_NOTIFY:
    return on_crossing(self, event);
  case GDK_SCROLL:
    return on_scroll(self, &event->scroll);
  case GDK_KEY_PRESS:
    return on_key(self, event);
  default:
    return GDK_EVENT_PROPAGATE;
  }
}

VlxSliceInput *
vlx_slice_input_new(VlxSliceViewport *viewport, const VlxSliceInputHandlers *handlers)
{
  VlxSliceInput *self = g_new(VlxSliceInput, 1);

  *self = (VlxSliceInput){vlx_slice_viewport_get_widget(viewport), viewport,
                          vlx_slice_viewport_get_renderer(viewport), handlers};
  self->pointer = vlx_pointer_new(self->view, on_pinch, self);
  self->tool = vlx_pointer_tool_new(vlx_slice_viewport_get_tool_view(viewport));
  gtk_widget_add_events(self->view, GDK_POINTER_MOTION_MASK | GDK_ENTER_NOTIFY_MASK);
  g_signal_connect_swapped(self->view, "map", G_CALLBACK(update_pointer_shape), self);
  g_signal_connect_swapped(self->view, "unmap", G_CALLBACK(forget_pointer), self);
  return self;
}

void
vlx_slice_input_free(VlxSliceInput *self)
{
  vlx_pointer_tool_free(self->tool);
  vlx_pointer_free(self->pointer);
  g_free(self);
}

void
vlx_slice_input_configure(VlxSliceInput *self, VlxSliceInputSettings settings)
{
  self->settings = settings;
  vlx_pointer_set_takes_pinches(self->pointer, settings.enable_mouse);
  vlx_pointer_tool_set_tool(self->tool, settings.tool);
  update_pointer_shape(self);
}

void
vlx_slice_input_set_scene(VlxSliceInput *self, VlxScene *scene)
{
  vlx_pointer_tool_set_scene(self->tool, scene);
}

void
vlx_slice_input_cancel_drag(VlxSliceInput *self)
{
  vlx_pointer_release(self->pointer);
}

void
vlx_slice_input_get_place(VlxSliceInput *self, double world[3])
{
  if (self->is_inside)
    vlx_slice_viewport_unproject(self->viewport, self->x, self->y, 0, world);
  else
    vlx_slice_viewport_get_position(self->viewport, world);
}

guint
vlx_slice_input_list_handles(VlxSliceInput *self, double handles[4][2], int *hovered)
{
  *hovered = -1;
  return self->settings.tool == VLX_TOOL_NONE ? find_handles(self, handles, hovered) : 0;
}

gboolean
vlx_slice_input_shows_focus(VlxSliceInput *self)
{
  return vlx_pointer_shows_focus(self->pointer);
}

/* Decides what each event means: a point of a new measurement, a drag of an old one, or nothing, in
 * which case the view has it. */
#include "tools/vlx-pointer-tool-private.h"

#include "tools/vlx-tool-grip-private.h"
#include "tools/vlx-tool-sketch-private.h"

/* What the press that is still held has done. */
typedef enum {
  PRESS_NONE,
  PRESS_DRAGS,
  PRESS_STARTS, /* a sketch */
  PRESS_PLACES, /* a later point of one */
  PRESS_SPENT,  /* it was cancelled, and its release means nothing */
} Press;

struct VlxPointerTool {
  VlxToolView view;
  VlxScene *scene;
  VlxTool tool;

  Press press;
  double press_x, press_y;
  gboolean moved;
  VlxDrag *drag;

  gboolean inside, over_grip;
  double x, y; /* where the pointer last was */
};

static void
end_press(VlxPointerTool *self, gboolean keep)
{
  VlxDrag *drag = g_steal_pointer(&self->drag);

  if (self->press != PRESS_NONE)
    self->press = PRESS_SPENT;
  if (drag != NULL)
    vlx_drag_end(drag, keep);
}

static void
stop_working(VlxPointerTool *self)
{
  end_press(self, TRUE);
  self->over_grip = FALSE;

  VlxSketch *sketch = vlx_sketch_find(self->scene);
  if (sketch != NULL && vlx_sketch_belongs_to(sketch, &self->view))
    vlx_sketch_conclude(sketch);
}

static VlxMeasurement *
find_selected(VlxPointerTool *self)
{
  g_autoptr(GList) measurements = vlx_scene_list_measurements(self->scene);

  for (GList *l = measurements; l != NULL; l = l->next)
    if (vlx_tool_get_flag(l->data, "selected"))
      return l->data;
  return NULL;
}

static gboolean
unselect(VlxPointerTool *self)
{
  VlxMeasurement *selected = find_selected(self);

  if (selected != NULL)
    g_object_set(selected, "selected", FALSE, NULL);
  return selected != NULL;
}

/* With a tool, only the points of the selected measurement can be grabbed: the one just made can be
 * corrected, and a new one can start anywhere else. */
static VlxGrip
find_grip(VlxPointerTool *self)
{
  VlxGrip grip = vlx_grip_find(&self->view, self->scene, self->x, self->y);

  if (self->tool != VLX_TOOL_NONE && grip.measurement != NULL &&
      (grip.part == VLX_GRIP_LINE || !vlx_tool_get_flag(grip.measurement, "selected")))
    grip.measurement = NULL;
  return grip;
}

static gboolean
start_sketch(VlxPointerTool *self)
{
  VlxWorld first;

  if (self->tool == VLX_TOOL_NONE ||
      !self->view.funcs->locate(self->view.viewport, self->press_x, self->press_y, first.v))
    return FALSE;
  vlx_sketch_start(self->scene, self->tool, &self->view, first);
  return TRUE;
}

static Press
take_press(VlxPointerTool *self, GdkModifierType modifiers)
{
  VlxSketch *sketch = vlx_sketch_find(self->scene);

  if ((modifiers & ~GDK_CONTROL_MASK) != 0)
    return PRESS_NONE;
  if (sketch != NULL && vlx_sketch_get_tool(sketch) == self->tool)
    return modifiers == 0 && vlx_sketch_follow(sketch, &self->view, self->x, self->y) ? PRESS_PLACES
                                                                                      : PRESS_NONE;
  if (sketch != NULL)
    vlx_sketch_conclude(sketch);

  VlxGrip grip = find_grip(self);
  if (grip.measurement != NULL) {
    self->drag = vlx_drag_start(&self->view, self->scene, &grip, modifiers != 0);
    g_object_set(grip.measurement, "selected", TRUE, NULL);
    return PRESS_DRAGS;
  }
  if (modifiers != 0)
    return PRESS_NONE;
  unselect(self);
  return start_sketch(self) ? PRESS_STARTS : PRESS_NONE;
}

static gboolean
on_press(VlxPointerTool *self, const GdkEventButton *event)
{
  end_press(self, TRUE); /* in case its release was lost */
  self->press_x = self->x;
  self->press_y = self->y;
  self->moved = FALSE;
  self->press = take_press(self, event->state & gtk_accelerator_get_default_mod_mask());
  if (self->press != PRESS_NONE && gtk_widget_get_focus_on_click(self->view.widget))
    gtk_widget_grab_focus(self->view.widget);
  return self->press != PRESS_NONE;
}

static gboolean
on_motion(VlxPointerTool *self, GdkModifierType state)
{
  VlxSketch *sketch = vlx_sketch_find(self->scene);
  double right = self->x - self->press_x, down = self->y - self->press_y;
  gboolean pressed = self->press != PRESS_NONE;

  if (!pressed && (state & (GDK_BUTTON1_MASK | GDK_BUTTON2_MASK | GDK_BUTTON3_MASK)) != 0)
    return FALSE;
  self->moved |= hypot(right, down) > VLX_TOOL_SLACK;
  if (self->drag != NULL && self->moved)
    vlx_drag_move(self->drag, right, down);
  else if (sketch != NULL && vlx_sketch_get_tool(sketch) == self->tool)
    vlx_sketch_follow(sketch, &self->view, self->x, self->y);
  if (!pressed)
    self->over_grip = sketch == NULL && find_grip(self).measurement != NULL;
  return pressed;
}

static gboolean
on_release(VlxPointerTool *self, const GdkEventButton *event)
{
  Press press = self->press;

  if (press == PRESS_NONE)
    return FALSE;
  on_motion(self, event->state);
  end_press(self, TRUE);
  self->press = PRESS_NONE;

  VlxSketch *sketch = vlx_sketch_find(self->scene);
  if (sketch != NULL && (press == PRESS_PLACES || (press == PRESS_STARTS && self->moved)))
    vlx_sketch_place(sketch, &self->view, self->x, self->y);
  else if (sketch == NULL && press == PRESS_DRAGS && !self->moved &&
           (event->state & GDK_CONTROL_MASK) == 0)
    start_sketch(self); /* a click, not a drag: the next one starts where the last one ends */
  return TRUE;
}

/* Over a point of a curve that can spare one, only that point goes. */
static gboolean
delete_selected(VlxPointerTool *self)
{
  VlxMeasurement *selected = find_selected(self);
  VlxGrip grip = self->inside ? find_grip(self) : (VlxGrip){0};

  if (selected == NULL)
    return FALSE;
  if (self->tool == VLX_TOOL_NONE && grip.measurement == selected && grip.part == VLX_GRIP_POINT &&
      vlx_measurement_get_kind(selected) == VLX_MEASUREMENT_KIND_CURVE &&
      vlx_measurement_get_n_points(selected) > 2)
    vlx_measurement_remove_point(selected, grip.index);
  else
    vlx_scene_remove_measurement(self->scene, selected);
  self->over_grip = FALSE;
  return TRUE;
}

static gboolean
on_sketch_key(VlxPointerTool *self, VlxSketch *sketch, guint key)
{
  if (key == GDK_KEY_Escape || key == GDK_KEY_Delete || key == GDK_KEY_KP_Delete)
    vlx_sketch_cancel(sketch);
  else if (key == GDK_KEY_BackSpace)
    vlx_sketch_take_back(sketch);
  else if (key == GDK_KEY_Return || key == GDK_KEY_KP_Enter || key == GDK_KEY_ISO_Enter)
    vlx_sketch_conclude(sketch);
  else
    return FALSE;
  end_press(self, TRUE);
  return TRUE;
}

static gboolean
on_key(VlxPointerTool *self, const GdkEventKey *event)
{
  GdkModifierType modifiers = event->state & gtk_accelerator_get_default_mod_mask();
  guint key = gdk_keyval_to_lower(event->keyval);
  VlxSketch *sketch = vlx_sketch_find(self->scene);
  gboolean undoes = key == GDK_KEY_z && modifiers == GDK_CONTROL_MASK;
  gboolean redoes = key == GDK_KEY_z && modifiers == (GDK_CONTROL_MASK | GDK_SHIFT_MASK);

  if (self->drag != NULL && (undoes || key == GDK_KEY_Escape)) {
    end_press(self, FALSE);
    return TRUE;
  }
  if (self->drag != NULL)
    return FALSE;
  if (undoes || redoes)
    return (undoes ? vlx_history_undo : vlx_history_redo)(vlx_scene_get_history(self->scene));
  if (modifiers != 0)
    return FALSE;
  if (sketch != NULL)
    return on_sketch_key(self, sketch, key);
  if (key == GDK_KEY_Delete || key == GDK_KEY_KP_Delete || key == GDK_KEY_BackSpace)
    return delete_selected(self);
  return key == GDK_KEY_Escape && unselect(self);
}

gboolean
vlx_pointer_tool_handle_event(VlxPointerTool *self, const GdkEvent *event)
{
  guint button = 0;
  double x, y;

  if (self->scene == NULL)
    return FALSE;
  if (gdk_event_get_button(event, &button) && button != GDK_BUTTON_PRIMARY)
    return FALSE;
  if (gdk_event_get_coords(event, &x, &y)) {
    self->x = x;
    self->y = y;
    self->inside = event->type != GDK_LEAVE_NOTIFY;
  }

  switch (event->type) {
  case GDK_BUTTON_PRESS:
    return on_press(self, &event->button);
  case GDK_2BUTTON_PRESS:
  case GDK_3BUTTON_PRESS:
    return self->press != PRESS_NONE;
  case GDK_MOTION_NOTIFY:
    return on_motion(self, event->motion.state);
  case GDK_BUTTON_RELEASE:
    return on_release(self, &event->button);
  case GDK_KEY_PRESS:
    return on_key(self, &event->key);
  default:
    return FALSE;
  }
}

const char *
vlx_pointer_tool_get_cursor(VlxPointerTool *self)
{
  if (self->drag != NULL)
    return "grabbing";
  if (self->over_grip && self->inside && vlx_sketch_find(self->scene) == NULL)
    return "grab";
  return self->tool != VLX_TOOL_NONE ? "crosshair" : NULL;
}

VlxPointerTool *
vlx_pointer_tool_new(VlxToolView view)
{
  VlxPointerTool *self = g_new0(VlxPointerTool, 1);

  self->view = view;
  return self;
}

void
vlx_pointer_tool_free(VlxPointerTool *self)
{
  vlx_pointer_tool_set_scene(self, NULL);
  g_free(self);
}

void
vlx_pointer_tool_set_scene(VlxPointerTool *self, VlxScene *scene)
{
  if (scene == self->scene)
    return;
  stop_working(self);
  g_set_object(&self->scene, scene);
}

GParamSpec *
vlx_pointer_tool_param_spec(void)
{
  return g_param_spec_enum("tool", "Tool", "The measurement that the primary button makes",
                           VLX_TYPE_TOOL, VLX_TOOL_NONE,
                           G_PARAM_READWRITE | G_PARAM_EXPLICIT_NOTIFY | G_PARAM_STATIC_STRINGS);
}

void
vlx_pointer_tool_set_tool(VlxPointerTool *self, VlxTool tool)
{
  if (tool == self->tool)
    return;
  self->tool = tool;
  stop_working(self);
}

/* The main window: Undo and Redo, which are those of the scene's history. */
#include "window-private.h"

#define ANY_BUTTON (GDK_BUTTON1_MASK | GDK_BUTTON2_MASK | GDK_BUTTON3_MASK)

static void
travel(GSimpleAction *action, GVariant *parameter, gpointer data)
{
  ViewerWindow *self = data;

  if (g_str_equal(g_action_get_name(G_ACTION(action)), "redo"))
    vlx_history_redo(self->history);
  else
    vlx_history_undo(self->history);
}

/* Tells the history of every drag. No signal would do: a widget keeps the events of its gestures
 * to itself. A release may never come, as when the window manager takes the pointer. */
static void
handle_event(GdkEvent *event, gpointer unused)
{
  static VlxHistory *dragged; /* weak */
  GtkWidget *widget = gtk_get_event_widget(event);
  GtkWidget *window = widget != NULL ? gtk_widget_get_toplevel(widget) : NULL;
  gboolean is_press = event->type == GDK_BUTTON_PRESS || event->type == GDK_2BUTTON_PRESS ||
                      event->type == GDK_3BUTTON_PRESS || event->type == GDK_TOUCH_BEGIN;
  gboolean is_input = is_press || event->type == GDK_KEY_PRESS || event->type == GDK_SCROLL;
  GdkModifierType state;

  if (dragged != NULL && is_input && gdk_event_get_state(event, &state) && !(state & ANY_BUTTON))
    g_object_set(dragged, "dragging", FALSE, NULL);
  if (is_press && VIEWER_IS_WINDOW(window)) {
    g_set_weak_pointer(&dragged, VIEWER_WINDOW(window)->history);
    g_object_set(dragged, "dragging", TRUE, NULL);
  }
  gtk_main_do_event(event);
  if (dragged != NULL && (event->type == GDK_BUTTON_RELEASE || event->type == GDK_TOUCH_END))
    g_object_set(dragged, "dragging", FALSE, NULL);
}

void
viewer_window_undo_init(ViewerWindow *self)
{
  static const GActionEntry actions[] = {
      {"undo", travel},
      {"redo", travel},
  };
  GActionMap *map = G_ACTION_MAP(self);

  g_action_map_add_action_entries(map, actions, G_N_ELEMENTS(actions), self);
  g_object_bind_property(self->history, "can-undo", g_action_map_lookup_action(map, "undo"),
                         "enabled", G_BINDING_SYNC_CREATE);
  g_object_bind_property(self->history, "can-redo", g_action_map_lookup_action(map, "redo"),
                         "enabled", G_BINDING_SYNC_CREATE);
  g_object_set(self->history, "record-all", TRUE, NULL);
  vlx_history_mark_saved(self->history, NULL);
  gdk_event_handler_set(handle_event, NULL, NULL);
}

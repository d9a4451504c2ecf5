#include "parts/undo.h"

#define HISTORY_KEY "viewer-history" /* of a main window */
#define ANY_BUTTON (GDK_BUTTON1_MASK | GDK_BUTTON2_MASK | GDK_BUTTON3_MASK)

static void
travel(GSimpleAction *action, GVariant *parameter, gpointer data)
{
  ViewerParts *parts = data;

  if (g_str_equal(g_action_get_name(G_ACTION(action)), "redo"))
    vlx_history_redo(parts->history);
  else
    vlx_history_undo(parts->history);
}

/* Tells the history of every drag. No signal would do: a widget keeps the events of its gestures
 * to itself. A release may never come, as when the window manager takes the pointer. */
static void
handle_event(GdkEvent *event, gpointer unused)
{
  static VlxHistory *dragged; /* weak */
  GtkWidget *widget = gtk_get_event_widget(event);
  GtkWidget *window = widget != NULL ? gtk_widget_get_toplevel(widget) : NULL;
  VlxHistory *history = window != NULL ? g_object_get_data(G_OBJECT(window), HISTORY_KEY) : NULL;
  gboolean is_press = event->type == GDK_BUTTON_PRESS || event->type == GDK_2BUTTON_PRESS ||
                      event->type == GDK_3BUTTON_PRESS || event->type == GDK_TOUCH_BEGIN;
  gboolean is_input = is_press || event->type == GDK_KEY_PRESS || event->type == GDK_SCROLL;
  GdkModifierType state;

  if (dragged != NULL && is_input && gdk_event_get_state(event, &state) && !(state & ANY_BUTTON))
    g_object_set(dragged, "dragging", FALSE, NULL);
  if (is_press && history != NULL) {
    g_set_weak_pointer(&dragged, history);
    g_object_set(dragged, "dragging", TRUE, NULL);
  }
  gtk_main_do_event(event);
  if (dragged != NULL && (event->type == GDK_BUTTON_RELEASE || event->type == GDK_TOUCH_END))
    g_object_set(dragged, "dragging", FALSE, NULL);
}

void
viewer_undo_install(ViewerParts *parts)
{
  static const GActionEntry actions[] = {
      {"undo", travel},
      {"redo", travel},
  };
  GActionMap *map = G_ACTION_MAP(parts->window);

  g_action_map_add_action_entries(map, actions, G_N_ELEMENTS(actions), parts);
  g_object_bind_property(parts->history, "can-undo", g_action_map_lookup_action(map, "undo"),
                         "enabled", G_BINDING_SYNC_CREATE);
  g_object_bind_property(parts->history, "can-redo", g_action_map_lookup_action(map, "redo"),
                         "enabled", G_BINDING_SYNC_CREATE);
  g_object_set(parts->history, "record-all", TRUE, NULL);
  vlx_history_mark_saved(parts->history, NULL);
  g_object_set_data(G_OBJECT(parts->window), HISTORY_KEY, parts->history);
  gdk_event_handler_set(handle_event, NULL, NULL);
}

/* The main window: Undo and Redo, which act on the look of the chosen volume. */
#include "window-private.h"

static void
undo(GSimpleAction *action, GVariant *parameter, gpointer self)
{
  vlx_transfer_function_undo(VIEWER_WINDOW(self)->look);
}

static void
redo(GSimpleAction *action, GVariant *parameter, gpointer self)
{
  vlx_transfer_function_redo(VIEWER_WINDOW(self)->look);
}

static void
enable_actions(ViewerWindow *self)
{
  gboolean can_undo, can_redo;

  g_object_get(self->look, "can-undo", &can_undo, "can-redo", &can_redo, NULL);
  viewer_window_enable(self, "undo", can_undo);
  viewer_window_enable(self, "redo", can_redo);
}

static void
leave_history(ViewerWindow *self)
{
  if (self->look != NULL)
    g_signal_handlers_disconnect_by_data(self->look, self);
  g_clear_object(&self->look);
}

void
viewer_window_follow_history(ViewerWindow *self)
{
  leave_history(self);
  self->look = g_object_ref(vlx_volume_get_transfer_function(viewer_window_get_chosen(self)));
  g_signal_connect_swapped(self->look, "notify", G_CALLBACK(enable_actions), self);
  enable_actions(self);
}

void
viewer_window_undo_init(ViewerWindow *self)
{
  static const GActionEntry actions[] = {
      {"undo", undo},
      {"redo", redo},
  };

  g_action_map_add_action_entries(G_ACTION_MAP(self), actions, G_N_ELEMENTS(actions), self);
  g_signal_connect(self, "destroy", G_CALLBACK(leave_history), NULL);
}

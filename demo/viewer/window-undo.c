/* The main window: Undo and Redo. The measurements and each volume's look have a history of their
 * own, so the window notes in which order they took their steps. */
#include "window-private.h"

/* More than the histories keep. */
#define MOST_STEPS 1000

static gboolean
can_travel(gpointer history, gboolean forward)
{
  gboolean can;

  g_object_get(history, forward ? "can-redo" : "can-undo", &can, NULL);
  return can;
}

/* The history that took the latest of @steps, of those in reach; NULL if neither has a step. */
static gpointer
take_latest(ViewerWindow *self, GQueue *steps, gboolean forward)
{
  gpointer measurements = vlx_scene_get_history(self->scene);
  VlxTool tool;

  /* A measurement that is half made is no step yet. */
  g_object_get(self->view, "tool", &tool, NULL);
  if (tool != VLX_TOOL_NONE && can_travel(measurements, forward))
    return measurements;

  for (GList *link = steps->tail; link != NULL; link = link->prev) {
    gpointer history = link->data;
    if ((history == measurements || history == self->look) && can_travel(history, forward)) {
      g_queue_delete_link(steps, link);
      return history;
    }
  }
  if (can_travel(self->look, forward))
    return self->look;
  return can_travel(measurements, forward) ? measurements : NULL;
}

static void
travel(GSimpleAction *action, GVariant *parameter, gpointer data)
{
  ViewerWindow *self = data;
  gboolean forward = g_str_equal(g_action_get_name(G_ACTION(action)), "redo");
  gpointer history = take_latest(self, forward ? &self->undone : &self->done, forward);

  if (history == NULL)
    return;
  g_queue_push_tail(forward ? &self->done : &self->undone, history);
  if (history == self->look)
    (forward ? vlx_transfer_function_redo : vlx_transfer_function_undo)(history);
  else
    (forward ? vlx_history_redo : vlx_history_undo)(history);
}

static void
on_recorded(ViewerWindow *self, gpointer history)
{
  g_queue_push_tail(&self->done, history);
  g_queue_remove_all(&self->undone, history);
  if (self->done.length > MOST_STEPS)
    g_queue_pop_head(&self->done);
}

static void
enable_actions(ViewerWindow *self)
{
  VlxHistory *measurements = vlx_scene_get_history(self->scene);

  viewer_window_enable(self, "undo",
                       can_travel(self->look, FALSE) || can_travel(measurements, FALSE));
  viewer_window_enable(self, "redo",
                       can_travel(self->look, TRUE) || can_travel(measurements, TRUE));
}

static void
follow(ViewerWindow *self, gpointer history)
{
  g_signal_connect_swapped(history, "notify", G_CALLBACK(enable_actions), self);
  g_signal_connect_swapped(history, "recorded", G_CALLBACK(on_recorded), self);
}

static void
leave_look(ViewerWindow *self)
{
  if (self->look != NULL)
    g_signal_handlers_disconnect_by_data(self->look, self);
  g_clear_object(&self->look);
}

void
viewer_window_follow_history(ViewerWindow *self)
{
  leave_look(self);
  self->look = g_object_ref(vlx_volume_get_transfer_function(viewer_window_get_chosen(self)));
  follow(self, self->look);
  enable_actions(self);
}

static void
leave_histories(ViewerWindow *self)
{
  leave_look(self);
  g_signal_handlers_disconnect_by_data(vlx_scene_get_history(self->scene), self);
  g_queue_clear(&self->done);
  g_queue_clear(&self->undone);
}

void
viewer_window_undo_init(ViewerWindow *self)
{
  static const GActionEntry actions[] = {
      {"undo", travel},
      {"redo", travel},
  };

  g_action_map_add_action_entries(G_ACTION_MAP(self), actions, G_N_ELEMENTS(actions), self);
  follow(self, vlx_scene_get_history(self->scene));
  g_signal_connect(self, "destroy", G_CALLBACK(leave_histories), NULL);
}

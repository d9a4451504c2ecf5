/* VlxHistory: following the whole scene, and knowing what has not been saved. */
#include "model/history/vlx-history-data-private.h"

#include "model/vlx-scene-private.h"

static VlxTracker *
get_tracker(VlxHistory *self)
{
  if (self->tracker == NULL)
    self->tracker = vlx_tracker_new(self->scene);
  return self->tracker;
}

void
vlx_history_collect(VlxHistory *self, VlxStep *step)
{
  if (self->tracker != NULL && !self->replaying)
    vlx_tracker_collect(self->tracker, self->record_all && self->pauses == 0 ? step : NULL,
                        self->pauses > 0);
}

static gboolean
on_turn_end(gpointer self)
{
  vlx_history_settle(self, TRUE);
  return G_SOURCE_REMOVE;
}

void
vlx_history_await_turn_end(VlxHistory *self)
{
  if (!self->record_all || self->replaying || self->pauses > 0)
    return;
  if (self->dragging)
    self->gesture = self->drag;
  if (self->turn_end != NULL)
    return;

  /* Ahead of the next event. */
  self->turn_end = g_idle_source_new();
  g_source_set_priority(self->turn_end, G_PRIORITY_HIGH);
  g_source_set_callback(self->turn_end, on_turn_end, self, NULL);
  g_source_attach(self->turn_end, g_main_context_get_thread_default());
}

void
vlx_history_stop_waiting(VlxHistory *self)
{
  if (self->turn_end != NULL)
    g_source_destroy(self->turn_end);
  g_clear_pointer(&self->turn_end, g_source_unref);
}

/* The revision stays while only the camera, the cursor or a measurement moves. */
static void
on_scene_changed(VlxHistory *self, VlxScene *scene)
{
  if (scene->serial == self->revision || self->replaying)
    return;
  self->revision = scene->serial;
  for (guint i = 0; i < scene->volumes->len && self->gesture == 0; i++)
    self->gesture = vlx_transfer_function_get_action(
        vlx_volume_get_transfer_function(scene->volumes->pdata[i]));
  vlx_history_await_turn_end(self);
}

void
vlx_history_set_record_all(VlxHistory *self, gboolean record_all)
{
  vlx_history_settle(self, FALSE);
  self->record_all = record_all;
  if (record_all)
    get_tracker(self);
  if (self->scene != NULL && record_all) {
    g_signal_connect_swapped(self->scene, "changed", G_CALLBACK(on_scene_changed), self);
    g_signal_connect_swapped(self->scene, "views-changed", G_CALLBACK(vlx_history_await_turn_end),
                             self);
  } else if (self->scene != NULL) {
    g_signal_handlers_disconnect_by_func(self->scene, on_scene_changed, self);
    g_signal_handlers_disconnect_by_func(self->scene, vlx_history_await_turn_end, self);
  }
}

void
vlx_history_leave_scene(VlxHistory *self)
{
  self->scene = NULL;
  vlx_history_stop_waiting(self);
  g_clear_pointer(&self->tracker, vlx_tracker_free);
}

VlxHistory *
vlx_history_new_for_scene(VlxScene *scene)
{
  VlxHistory *self = g_object_new(VLX_TYPE_HISTORY, NULL);

  self->scene = scene;
  return self;
}

/**
 * vlx_history_watch:
 * @self: a history
 * @object: an object outside the scene, such as a view; the history does not keep it alive
 * @property: one of its properties, which holds a number, an enum, a string or an object
 *
 * Has [property@History:record-all] treat a property as one of the scene's settings.
 */
void
vlx_history_watch(VlxHistory *self, GObject *object, const char *property)
{
  g_return_if_fail(VLX_IS_HISTORY(self) && G_IS_OBJECT(object) && property != NULL);

  GParamSpec *pspec = g_object_class_find_property(G_OBJECT_GET_CLASS(object), property);
  g_return_if_fail(pspec != NULL && (pspec->flags & G_PARAM_READWRITE) == G_PARAM_READWRITE &&
                   vlx_fact_can_hold(pspec->value_type));

  g_autofree char *signal = g_strconcat("notify::", pspec->name, NULL);
  vlx_tracker_watch(get_tracker(self), object, pspec);
  g_signal_connect_object(object, signal, G_CALLBACK(vlx_history_await_turn_end), self,
                          G_CONNECT_SWAPPED);
}

/**
 * vlx_history_pause:
 * @self: a history
 *
 * Makes the changes up to [method@History.resume] the program's own. They are no step, they leave
 * what can be redone, and a property that is set meanwhile does not count as modified. Pauses may
 * nest.
 */
void
vlx_history_pause(VlxHistory *self)
{
  g_return_if_fail(VLX_IS_HISTORY(self));

  vlx_history_gather(self);
  self->pauses++;
}

/**
 * vlx_history_resume:
 * @self: a history
 *
 * Ends the latest [method@History.pause].
 */
void
vlx_history_resume(VlxHistory *self)
{
  g_return_if_fail(VLX_IS_HISTORY(self) && self->pauses > 0);

  vlx_history_collect(self, NULL);
  self->pauses--;
}

/**
 * vlx_history_mark_saved:
 * @self: a history
 * @part: (nullable): what was saved, as for [method@History.is_modified], or %NULL for everything
 *
 * Notes that something is now as it is in a file.
 *
 * Within an action that has changes, the note is a part of the step. A step that opens a file and
 * marks what came from it therefore leaves nothing to save, whether it is undone or not.
 */
void
vlx_history_mark_saved(VlxHistory *self, GObject *part)
{
  g_return_if_fail(VLX_IS_HISTORY(self) && (part == NULL || G_IS_OBJECT(part)));

  /* A step that the next one joined could no longer be undone to what was saved. */
  if (self->turn_end != NULL)
    vlx_history_settle(self, FALSE);
  self->latest.is_joinable = FALSE;
  vlx_tracker_mark_saved(get_tracker(self), part, self->open->changes->len > 0 ? self->open : NULL);
}

/**
 * vlx_history_is_modified:
 * @self: a history
 * @part: (nullable): a volume, a transfer function, a clip, a surface, a marker, a measurement or
 *   the camera of a saved view; the scene, for its settings; or %NULL for all of these, and for
 *   which of them the scene holds
 *
 * Tells whether something differs from how it was at its last [method@History.mark_saved]. It
 * compares contents, so a change that has been taken back, by Undo or by hand, does not count.
 *
 * A volume's [property@Volume:surroundings] and [property@Volume:trim] count for its transfer
 * function, since [class@TFFile] saves them with that.
 *
 * What the scene holds when [property@History:record-all] is first set counts as saved then, and
 * whatever joins it later as modified.
 *
 * Returns: %TRUE if there is something to save
 */
gboolean
vlx_history_is_modified(VlxHistory *self, GObject *part)
{
  g_return_val_if_fail(VLX_IS_HISTORY(self) && (part == NULL || G_IS_OBJECT(part)), FALSE);
  return self->tracker == NULL || vlx_tracker_is_modified(self->tracker, part);
}

/**
 * VlxHistory:
 *
 * The steps that can be undone and redone.
 *
 * Each scene has one, [method@Scene.get_history], which records every change to the scene's
 * measurements by itself. Any other change joins it through [method@History.record]. A change is
 * one step, unless it is made between [method@History.begin_action] and
 * [method@History.end_action]. The latest 200 steps are kept.
 */
#include "model/measurements/vlx-history-private.h"

#include "model/vlx-property-private.h"

#define MAX_STEPS 200

typedef struct {
  VlxHistoryFunc func;
  gpointer data;
  GDestroyNotify destroy;
} Change;

struct _VlxHistory {
  GObject parent_instance;
  GQueue done, undone; /* of steps, the latest at the tail; a step is a GArray of Change */
  GArray *open;        /* the step that is being recorded */
  GArray *actions;     /* for each open action, how many changes of that step came before it */
  gboolean replaying, can_undo, can_redo;
};

enum {
  PROP_CAN_UNDO = 1,
  PROP_CAN_REDO,
  N_PROPS
};

static GParamSpec *props[N_PROPS];
static guint changed_signal, recorded_signal;

G_DEFINE_FINAL_TYPE(VlxHistory, vlx_history, G_TYPE_OBJECT)

static void
change_clear(gpointer data)
{
  const Change *change = data;

  if (change->destroy != NULL)
    change->destroy(change->data);
}

static GArray *
step_new(void)
{
  GArray *step = g_array_new(FALSE, FALSE, sizeof(Change));

  g_array_set_clear_func(step, change_clear);
  return step;
}

static void
drop_steps(GQueue *steps)
{
  while (steps->length > 0)
    g_array_unref(g_queue_pop_head(steps));
}

static void
announce(VlxHistory *self)
{
  gboolean recording = self->open->len > 0;

  if (self->can_undo != (recording || self->done.length > 0)) {
    self->can_undo = !self->can_undo;
    g_object_notify_by_pspec(G_OBJECT(self), props[PROP_CAN_UNDO]);
  }
  if (self->can_redo != (!recording && self->undone.length > 0)) {
    self->can_redo = !self->can_redo;
    g_object_notify_by_pspec(G_OBJECT(self), props[PROP_CAN_REDO]);
  }
  g_signal_emit(self, changed_signal, 0);
}

/* Undoes the changes of @step from the last to the first, or redoes them in order. */
static void
replay(VlxHistory *self, GArray *step, gboolean redo)
{
  g_autoptr(GArray) held = g_array_ref(step); /* a handler may clear the history */

  self->replaying = TRUE;
  for (guint i = 0; i < held->len; i++) {
    const Change *change = &g_array_index(held, Change, redo ? i : held->len - 1 - i);
    change->func(redo, change->data);
  }
  self->replaying = FALSE;
}

/* Takes the changes from number @first on out of the open step, and returns them. */
static GArray *
cut_open_step(VlxHistory *self, guint first)
{
  GArray *cut = step_new();

  for (guint i = first; i < self->open->len; i++) {
    g_array_append_val(cut, g_array_index(self->open, Change, i));
    g_array_index(self->open, Change, i).destroy = NULL;
  }
  g_array_set_size(self->open, first);
  for (guint i = 0; i < self->actions->len; i++)
    g_array_index(self->actions, guint, i) = MIN(g_array_index(self->actions, guint, i), first);
  return cut;
}

/* Makes a step of the open changes, unless an action still holds them. */
static void
finish_step(VlxHistory *self)
{
  if (self->actions->len > 0 || self->open->len == 0)
    return;
  g_queue_push_tail(&self->done, cut_open_step(self, 0));
  if (self->done.length > MAX_STEPS)
    g_array_unref(g_queue_pop_head(&self->done));
  drop_steps(&self->undone);
  g_signal_emit(self, recorded_signal, 0);
}

static void
vlx_history_get_property(GObject *object, guint id, GValue *value, GParamSpec *pspec)
{
  VlxHistory *self = VLX_HISTORY(object);

  g_value_set_boolean(value, id == PROP_CAN_UNDO ? self->can_undo : self->can_redo);
}

static void
vlx_history_finalize(GObject *object)
{
  VlxHistory *self = VLX_HISTORY(object);

  drop_steps(&self->done);
  drop_steps(&self->undone);
  g_array_unref(self->open);
  g_array_unref(self->actions);
  G_OBJECT_CLASS(vlx_history_parent_class)->finalize(object);
}

static void
vlx_history_class_init(VlxHistoryClass *history_class)
{
  GObjectClass *klass = G_OBJECT_CLASS(history_class);
  const GParamFlags flags = G_PARAM_READABLE | G_PARAM_STATIC_STRINGS;

  klass->get_property = vlx_history_get_property;
  klass->finalize = vlx_history_finalize;

  /**
   * VlxHistory:can-undo:
   *
   * Whether there is a step to undo.
   */
  props[PROP_CAN_UNDO] =
      g_param_spec_boolean("can-undo", "Can undo", "Whether there is a step to undo", FALSE, flags);
  /**
   * VlxHistory:can-redo:
   *
   * Whether there is a step to redo.
   */
  props[PROP_CAN_REDO] =
      g_param_spec_boolean("can-redo", "Can redo", "Whether there is a step to redo", FALSE, flags);
  g_object_class_install_properties(klass, N_PROPS, props);

  /**
   * VlxHistory::changed:
   * @self: the history
   *
   * Emitted after something has been recorded, undone, redone, cancelled or cleared.
   */
  changed_signal = vlx_install_changed(klass);
  /**
   * VlxHistory::recorded:
   * @self: the history
   *
   * Emitted once for each new step, when it is complete.
   */
  recorded_signal = g_signal_new("recorded", VLX_TYPE_HISTORY, G_SIGNAL_RUN_LAST, 0, NULL, NULL,
                                 NULL, G_TYPE_NONE, 0);
}

static void
vlx_history_init(VlxHistory *self)
{
  self->open = step_new();
  self->actions = g_array_new(FALSE, FALSE, sizeof(guint));
}

static gboolean
move_step(VlxHistory *self, GQueue *from, GQueue *to)
{
  if (from->length == 0)
    return FALSE;
  g_queue_push_tail(to, g_queue_pop_tail(from));
  replay(self, g_queue_peek_tail(to), to == &self->done);
  announce(self);
  return TRUE;
}

/**
 * vlx_history_undo:
 * @self: a history
 *
 * Takes back the latest step. If an open action has changes, it takes back those, for good, and the
 * action stays open.
 *
 * Returns: %FALSE if there was nothing to undo
 */
gboolean
vlx_history_undo(VlxHistory *self)
{
  g_return_val_if_fail(VLX_IS_HISTORY(self), FALSE);

  g_autoptr(VlxHistory) held = g_object_ref(self);
  if (held->replaying)
    return FALSE;
  if (self->open->len == 0)
    return move_step(self, &self->done, &self->undone);

  g_autoptr(GArray) unfinished = cut_open_step(self, 0);
  replay(self, unfinished, FALSE);
  announce(self);
  return TRUE;
}

/**
 * vlx_history_redo:
 * @self: a history
 *
 * Makes the step that was last undone again. Any new change drops what could be redone.
 *
 * Returns: %FALSE if there was nothing to redo
 */
gboolean
vlx_history_redo(VlxHistory *self)
{
  g_return_val_if_fail(VLX_IS_HISTORY(self), FALSE);

  g_autoptr(VlxHistory) held = g_object_ref(self);
  return !held->replaying && self->open->len == 0 && move_step(self, &self->undone, &self->done);
}

/**
 * vlx_history_clear:
 * @self: a history
 *
 * Forgets every step, as a program does once it has set up its scene.
 */
void
vlx_history_clear(VlxHistory *self)
{
  g_return_if_fail(VLX_IS_HISTORY(self));

  g_array_unref(cut_open_step(self, 0));
  drop_steps(&self->done);
  drop_steps(&self->undone);
  announce(self);
}

/**
 * vlx_history_begin_action:
 * @self: a history
 *
 * Starts to gather changes into one step, such as those of a drag. Actions may nest, and the step
 * is complete when the outermost one ends.
 */
void
vlx_history_begin_action(VlxHistory *self)
{
  g_return_if_fail(VLX_IS_HISTORY(self));
  g_array_append_val(self->actions, self->open->len);
}

/**
 * vlx_history_end_action:
 * @self: a history
 *
 * Ends the latest [method@History.begin_action]. An action with no changes makes no step.
 */
void
vlx_history_end_action(VlxHistory *self)
{
  g_return_if_fail(VLX_IS_HISTORY(self) && self->actions->len > 0);

  g_autoptr(VlxHistory) held = g_object_ref(self);
  g_array_set_size(self->actions, self->actions->len - 1);
  finish_step(held);
  announce(held);
}

/**
 * vlx_history_cancel_action:
 * @self: a history
 *
 * Ends the latest [method@History.begin_action], and takes back the changes made since. What could
 * be redone before it still can.
 */
void
vlx_history_cancel_action(VlxHistory *self)
{
  g_return_if_fail(VLX_IS_HISTORY(self) && self->actions->len > 0);

  g_autoptr(VlxHistory) held = g_object_ref(self);
  g_autoptr(GArray) cancelled =
      cut_open_step(self, g_array_index(self->actions, guint, self->actions->len - 1));
  if (!self->replaying)
    replay(self, cancelled, FALSE);
  vlx_history_end_action(held);
}

/**
 * vlx_history_record:
 * @self: a history
 * @func: (scope notified) (closure user_data) (destroy destroy): undoes and redoes the change
 * @user_data: for @func
 * @destroy: (nullable): frees @user_data when the change is forgotten
 *
 * Records a change that has just been made. While the history undoes or redoes, it records nothing.
 */
void
vlx_history_record(VlxHistory *self, VlxHistoryFunc func, gpointer user_data,
                   GDestroyNotify destroy)
{
  g_return_if_fail(VLX_IS_HISTORY(self) && func != NULL);

  Change change = {func, user_data, destroy};
  if (self->replaying) {
    change_clear(&change);
    return;
  }

  g_autoptr(VlxHistory) held = g_object_ref(self);
  g_array_append_val(self->open, change);
  finish_step(held);
  announce(held);
}

gpointer
vlx_history_peek_open_change(VlxHistory *self, VlxHistoryFunc func)
{
  if (self->replaying || self->actions->len == 0 ||
      self->open->len == g_array_index(self->actions, guint, self->actions->len - 1))
    return NULL;

  const Change *latest = &g_array_index(self->open, Change, self->open->len - 1);
  return latest->func == func ? latest->data : NULL;
}

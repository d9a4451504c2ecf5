/**
 * VlxHistory:
 *
 * The undo history of a scene. Each scene has one, which [method@Scene.get_history] gives.
 *
 * It always records the changes to the scene's measurements. With [property@History:record-all] it
 * records every other edit too, so that one Undo serves a whole application:
 *
 * ```c
 * g_object_set(history, "record-all", TRUE, NULL);
 * g_object_set(volume, "opacity", 0.5, NULL);
 * vlx_history_undo(history);
 * ```
 *
 * Any other change joins it through [method@History.watch] or [method@History.record]. The changes
 * between [method@History.begin_action] and [method@History.end_action] are one step. The latest
 * 200 steps are kept, as far as [property@History:memory-budget] allows.
 */
#include "model/history/vlx-history-data-private.h"

#include "base/vlx-parallel-private.h"
#include "model/vlx-property-private.h"

#define MAX_STEPS 200

/* Nudges that follow each other within this time are one run. */
#define RUN_GAP G_TIME_SPAN_SECOND

enum {
  PROP_CAN_UNDO = 1,
  PROP_CAN_REDO,
  PROP_RECORD_ALL,
  PROP_DRAGGING,
  N_PROPS
};

static GParamSpec *props[N_PROPS];
static guint changed_signal, recorded_signal;

G_DEFINE_FINAL_TYPE(VlxHistory, vlx_history, G_TYPE_OBJECT)

static void
drop_steps(GQueue *steps)
{
  while (steps->length > 0)
    vlx_step_unref(g_queue_pop_head(steps));
}

static gboolean
is_recording(VlxHistory *self)
{
  return self->open->changes->len > 0;
}

static gboolean
can_undo(VlxHistory *self)
{
  return is_recording(self) || self->done.length > 0;
}

static gboolean
can_redo(VlxHistory *self)
{
  return !is_recording(self) && self->undone.length > 0;
}

static void
announce(VlxHistory *self)
{
  if (self->can_undo != can_undo(self)) {
    self->can_undo = !self->can_undo;
    g_object_notify_by_pspec(G_OBJECT(self), props[PROP_CAN_UNDO]);
  }
  if (self->can_redo != can_redo(self)) {
    self->can_redo = !self->can_redo;
    g_object_notify_by_pspec(G_OBJECT(self), props[PROP_CAN_REDO]);
  }
  g_signal_emit(self, changed_signal, 0);
}

static void
replay(VlxHistory *self, VlxStep *step, gboolean redo)
{
  self->replaying = TRUE;
  vlx_step_replay(step, redo);
  self->replaying = self->latest.is_joinable = FALSE;
  vlx_history_collect(self, NULL);
}

/* Takes the changes from number @first on out of the open step, and returns them. */
static VlxStep *
cut_open_step(VlxHistory *self, guint first)
{
  VlxStep *cut = vlx_step_new();

  vlx_step_take(cut, self->open, first, FALSE);
  for (guint i = 0; i < self->actions->len; i++)
    g_array_index(self->actions, guint, i) = MIN(g_array_index(self->actions, guint, i), first);
  return cut;
}

static void
keep_within_limits(VlxHistory *self)
{
  guint64 bytes = 0;
  guint kept = 0;

  for (GList *link = self->done.tail; link != NULL && kept < MAX_STEPS; link = link->prev, kept++) {
    bytes += ((VlxStep *)link->data)->bytes;
    if (kept > 0 && bytes > (guint64)self->memory_budget << 20)
      break;
  }
  while (self->done.length > kept)
    vlx_step_unref(g_queue_pop_head(&self->done));
}

/* Takes over @step, which joins the latest if it goes on with its drag or its run of nudges. */
static void
finish_step(VlxHistory *self, VlxStep *step, gboolean is_action)
{
  VlxStep *latest = g_queue_peek_tail(&self->done);
  gboolean may_join = !is_action && self->latest.is_joinable && latest != NULL;
  gboolean is_drag = may_join && self->gesture != 0 && self->gesture == self->latest.gesture;
  gboolean is_run = may_join && !self->latest.is_drag &&
                    g_get_monotonic_time() - self->latest.time < RUN_GAP &&
                    vlx_step_is_continued_by(latest, step);

  self->latest.is_joinable = !is_action && self->record_all;
  self->latest.is_drag = is_drag;
  self->latest.gesture = self->gesture;
  self->latest.time = g_get_monotonic_time();
  if (is_drag || is_run) {
    vlx_step_take(latest, step, 0, TRUE);
    vlx_step_unref(step);
  } else {
    g_queue_push_tail(&self->done, latest = step);
  }

  vlx_step_weigh(latest);
  if (latest->changes->len == 0) {
    vlx_step_unref(g_queue_pop_tail(&self->done));
    self->latest.is_joinable = FALSE;
  }
  keep_within_limits(self);
  drop_steps(&self->undone);
  if (!is_drag && !is_run)
    g_signal_emit(self, recorded_signal, is_action ? g_quark_from_static_string("action") : 0);
}

/* So that a long drag stays small, edits are combined with those of the same action. */
static void
add_to_open_step(VlxHistory *self, VlxStep *edits)
{
  guint first =
      self->actions->len > 0 ? g_array_index(self->actions, guint, self->actions->len - 1) : 0;
  g_autoptr(VlxStep) own = cut_open_step(self, first);

  vlx_step_take(own, edits, 0, TRUE);
  vlx_step_take(self->open, own, 0, FALSE);
}

void
vlx_history_gather(VlxHistory *self)
{
  if (self->tracker == NULL)
    return;

  g_autoptr(VlxStep) edits = vlx_step_new();
  vlx_history_collect(self, edits);
  if (edits->changes->len > 0)
    add_to_open_step(self, edits);
}

void
vlx_history_settle(VlxHistory *self, gboolean is_turn_over)
{
  if (self->replaying || self->tracker == NULL)
    return;

  g_autoptr(VlxHistory) held = g_object_ref(self);
  g_autoptr(VlxStep) edits = vlx_step_new();
  gboolean is_in_action = self->actions->len > 0;

  vlx_history_stop_waiting(held);
  vlx_history_collect(held, edits);
  if (edits->changes->len > 0 || (is_recording(self) && !is_in_action)) {
    /* A measurement takes several clicks to make, and may yet be given up. What else the user does
     * between them is none of its business. */
    if (is_in_action && is_turn_over && is_recording(self) &&
        !vlx_step_begins_with_edit(self->open))
      finish_step(self, g_steal_pointer(&edits), FALSE);
    else
      add_to_open_step(self, edits);
    if (!is_in_action && is_recording(self))
      finish_step(self, cut_open_step(self, 0), FALSE);
    announce(self);
  }
  self->gesture = 0;
}

static void
vlx_history_get_property(GObject *object, guint id, GValue *value, GParamSpec *pspec)
{
  VlxHistory *self = VLX_HISTORY(object);

  if (id == PROP_CAN_UNDO || id == PROP_CAN_REDO) {
    if (self->turn_end != NULL)
      vlx_history_gather(self);
    g_value_set_boolean(value, id == PROP_CAN_UNDO ? can_undo(self) : can_redo(self));
  } else if (id < N_PROPS) {
    g_value_set_boolean(value, id == PROP_RECORD_ALL ? self->record_all : self->dragging);
  } else {
    vlx_fields_get(object, id, value, pspec);
  }
}

static void
vlx_history_set_property(GObject *object, guint id, const GValue *value, GParamSpec *pspec)
{
  VlxHistory *self = VLX_HISTORY(object);

  if (id >= N_PROPS) {
    vlx_fields_store(object, id, value, pspec);
    keep_within_limits(self);
  } else if (id == PROP_RECORD_ALL && g_value_get_boolean(value) != self->record_all) {
    vlx_history_set_record_all(self, !self->record_all);
    g_object_notify_by_pspec(object, pspec);
  } else if (id == PROP_DRAGGING && g_value_get_boolean(value) != self->dragging) {
    self->dragging = !self->dragging;
    self->drag = vlx_next_serial();
    g_object_notify_by_pspec(object, pspec);
  }
}

static void
vlx_history_finalize(GObject *object)
{
  VlxHistory *self = VLX_HISTORY(object);

  vlx_history_leave_scene(self);
  drop_steps(&self->done);
  drop_steps(&self->undone);
  vlx_step_unref(self->open);
  g_array_unref(self->actions);
  G_OBJECT_CLASS(vlx_history_parent_class)->finalize(object);
}

static void
vlx_history_class_init(VlxHistoryClass *history_class)
{
  GObjectClass *klass = G_OBJECT_CLASS(history_class);
  const GParamFlags flags = G_PARAM_READABLE | G_PARAM_STATIC_STRINGS;

  klass->get_property = vlx_history_get_property;
  klass->set_property = vlx_history_set_property;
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
  /**
   * VlxHistory:record-all:
   *
   * Whether every edit of the scene is recorded: its settings, its volumes with their labels and
   * transfer functions, its clips, surfaces and markers, and the adding and removing of each. The
   * camera, the cursor, the frame and the values of voxels are not.
   *
   * The changes of one turn of the main loop are then one step, so a script with no main loop parts
   * its steps with [method@History.begin_action]. A step joins the one before if it changes the
   * same numbers, colours or texts within a second, as the notches of a slider do.
   */
  props[PROP_RECORD_ALL] = g_param_spec_boolean("record-all", "Record all",
                                                "Whether every edit of the scene is recorded",
                                                FALSE, VLX_PROPERTY_FLAGS);
  /**
   * VlxHistory:dragging:
   *
   * Whether a drag is under way. Set it while a pointer's button is down: all that
   * [property@History:record-all] records meanwhile is then one step, however slow the drag.
   */
  props[PROP_DRAGGING] = g_param_spec_boolean(
      "dragging", "Dragging", "Whether a pointer's button is down", FALSE, VLX_PROPERTY_FLAGS);
  g_object_class_install_properties(klass, N_PROPS, props);
  /**
   * VlxHistory:memory-budget:
   *
   * The most memory, in MiB, for the removed volumes, labels, meshes and rows that Undo could bring
   * back. The oldest steps are forgotten first, and the latest is always kept.
   */
  vlx_install_uint(klass, offsetof(VlxHistory, memory_budget), "memory-budget", "Memory budget",
                   "The most memory for what Undo could bring back, in MiB", 0, G_MAXINT32, 512);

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
   * Emitted once for each new step, and not for the changes that join it later. A step that
   * [method@History.end_action] ends, such as a tool's new measurement, has the detail `action`.
   */
  recorded_signal =
      g_signal_new("recorded", VLX_TYPE_HISTORY, G_SIGNAL_RUN_LAST | G_SIGNAL_DETAILED, 0, NULL,
                   NULL, NULL, G_TYPE_NONE, 0);
}

static void
vlx_history_init(VlxHistory *self)
{
  vlx_fields_init(G_OBJECT(self));
  self->open = vlx_step_new();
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
  vlx_history_settle(self, FALSE);
  if (!is_recording(self))
    return move_step(self, &self->done, &self->undone);

  g_autoptr(VlxStep) unfinished = cut_open_step(self, 0);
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
  vlx_history_settle(held, FALSE);
  return !held->replaying && !is_recording(self) && move_step(self, &self->undone, &self->done);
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

  vlx_history_collect(self, NULL);
  vlx_step_unref(cut_open_step(self, 0));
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
 *
 * An action that begins with a change to a measurement leaves out the edits that later turns of the
 * main loop make to the rest of the scene. Those are steps of their own.
 */
void
vlx_history_begin_action(VlxHistory *self)
{
  g_return_if_fail(VLX_IS_HISTORY(self));

  vlx_history_settle(self, FALSE);
  g_array_append_val(self->actions, self->open->changes->len);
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
  vlx_history_gather(held);
  g_array_set_size(self->actions, self->actions->len - 1);
  if (self->actions->len == 0 && is_recording(self))
    finish_step(self, cut_open_step(self, 0), TRUE);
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
  vlx_history_gather(held);

  g_autoptr(VlxStep) cancelled =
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
 * Records a change that has just been made. While the history undoes, redoes or is paused, it
 * records nothing.
 */
void
vlx_history_record(VlxHistory *self, VlxHistoryFunc func, gpointer user_data,
                   GDestroyNotify destroy)
{
  g_return_if_fail(VLX_IS_HISTORY(self) && func != NULL);

  VlxChange change = {func, user_data, destroy};
  if (self->replaying || self->pauses > 0) {
    if (destroy != NULL)
      destroy(user_data);
    return;
  }

  g_autoptr(VlxHistory) held = g_object_ref(self);
  g_array_append_val(self->open->changes, change);
  if (self->record_all)
    vlx_history_await_turn_end(held);
  else if (self->actions->len == 0)
    finish_step(held, cut_open_step(self, 0), FALSE);
  announce(held);
}

gpointer
vlx_history_peek_open_change(VlxHistory *self, VlxHistoryFunc func)
{
  const GArray *changes = self->open->changes;

  if (self->replaying || self->pauses > 0 || self->actions->len == 0 ||
      changes->len == g_array_index(self->actions, guint, self->actions->len - 1))
    return NULL;

  const VlxChange *latest = &g_array_index(changes, VlxChange, changes->len - 1);
  return latest->func == func ? latest->data : NULL;
}

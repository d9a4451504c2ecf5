/* A scene's measurements: their list, and their changes in the scene's history. */
#include "model/measurements/vlx-measurement-data-private.h"

#include "model/history/vlx-history-private.h"
#include "model/measurements/vlx-caption-watch-private.h"
#include "model/vlx-scene-private.h"

/* Kept with a scene from its first use. */
typedef struct {
  GPtrArray *measurements;
  VlxHistory *history;
  VlxCaptionWatch *watch;
} Ledger;

/* The two kinds of change in the history. */
typedef struct {
  VlxMeasurement *measurement;
  VlxMeasurementState before, after;
} Edit;

typedef struct {
  VlxScene *scene; /* not referenced: it clears its history when it goes */
  VlxMeasurement *measurement;
  guint index;
  gboolean added;
} Membership;

static void
ledger_free(gpointer data)
{
  Ledger *self = data;

  vlx_caption_watch_free(self->watch);
  vlx_history_leave_scene(self->history);
  vlx_history_clear(self->history);
  g_object_unref(self->history);
  g_ptr_array_unref(self->measurements);
  g_free(self);
}

static Ledger *
peek_ledger(VlxScene *scene)
{
  return g_object_get_data(G_OBJECT(scene), "vlx-measurements");
}

static Ledger *
get_ledger(VlxScene *scene)
{
  Ledger *self = peek_ledger(scene);

  if (self == NULL) {
    self = g_new(Ledger, 1);
    self->measurements = g_ptr_array_new_with_free_func(g_object_unref);
    self->history = vlx_history_new_for_scene(scene);
    self->watch = vlx_caption_watch_new(scene, self->measurements);
    g_object_set_data_full(G_OBJECT(scene), "vlx-measurements", self, ledger_free);
  }
  return self;
}

/* What is on top is drawn over the picture, which need not be rendered again for it. */
static void
tell_scene(VlxScene *scene, gboolean on_top)
{
  if (on_top)
    vlx_scene_annotations_changed(scene);
  else
    g_signal_emit_by_name(scene, "changed");
}

static void
unselect_others(Ledger *ledger, VlxMeasurement *measurement)
{
  for (guint i = 0; measurement->selected && i < ledger->measurements->len; i++) {
    VlxMeasurement *other = ledger->measurements->pdata[i];
    if (other != measurement && other->selected)
      g_object_set(other, "selected", FALSE, NULL);
  }
}

static void
edit_replay(gboolean redo, gpointer data)
{
  Edit *self = data;

  vlx_measurement_restore(self->measurement, redo ? &self->after : &self->before);
}

static void
edit_free(gpointer data)
{
  Edit *self = data;

  vlx_measurement_state_clear(&self->before);
  vlx_measurement_state_clear(&self->after);
  g_object_unref(self->measurement);
  g_free(self);
}

static void
record_edit(VlxHistory *history, VlxMeasurement *measurement, const VlxMeasurementState *before)
{
  Edit *edit = vlx_history_peek_open_change(history, edit_replay);

  if (edit != NULL && edit->measurement == measurement) {
    vlx_measurement_state_clear(&edit->after);
    vlx_measurement_state_copy(&measurement->state, &edit->after);
    return;
  }
  edit = g_new(Edit, 1);
  edit->measurement = g_object_ref(measurement);
  vlx_measurement_state_copy(before, &edit->before);
  vlx_measurement_state_copy(&measurement->state, &edit->after);
  vlx_history_record(history, edit_replay, edit, edit_free);
}

void
vlx_scene_measurement_changed(VlxMeasurement *measurement, const VlxMeasurementState *before)
{
  g_autoptr(VlxScene) scene = g_object_ref(measurement->scene);
  Ledger *ledger = get_ledger(scene);

  if (!vlx_measurement_state_equal(before, &measurement->state))
    record_edit(ledger->history, measurement, before);
  unselect_others(ledger, measurement);
  tell_scene(scene, before->fields.on_top && measurement->state.fields.on_top);
}

static void membership_replay(gboolean redo, gpointer data);

static void
membership_free(gpointer data)
{
  Membership *self = data;

  g_object_unref(self->measurement);
  g_free(self);
}

static void
announce_membership(Membership change)
{
  g_autoptr(VlxScene) scene = g_object_ref(change.scene);

  g_object_ref(change.measurement);
  vlx_history_record(get_ledger(scene)->history, membership_replay,
                     g_memdup2(&change, sizeof change), membership_free);
  g_object_notify(G_OBJECT(change.measurement), "scene");
  tell_scene(scene, change.measurement->state.fields.on_top);
}

static void
insert(VlxScene *scene, VlxMeasurement *measurement, guint index)
{
  if (measurement->scene == scene)
    return;

  g_autoptr(VlxMeasurement) held = g_object_ref(measurement);
  Ledger *ledger = get_ledger(scene);
  if (held->scene != NULL)
    vlx_scene_remove_measurement(held->scene, held);
  index = MIN(index, ledger->measurements->len);
  g_ptr_array_insert(ledger->measurements, index, g_object_ref(held));
  g_set_weak_pointer(&held->scene, scene);
  unselect_others(ledger, held);
  announce_membership((Membership){scene, held, index, TRUE});
}

static void
membership_replay(gboolean redo, gpointer data)
{
  const Membership *self = data;

  if (redo == self->added)
    insert(self->scene, self->measurement, self->index);
  else
    vlx_scene_remove_measurement(self->scene, self->measurement);
}

/**
 * vlx_scene_add_measurement:
 * @self: a scene
 * @measurement: the measurement
 *
 * Adds a measurement, which leaves any other scene. Adding it again does nothing.
 */
void
vlx_scene_add_measurement(VlxScene *self, VlxMeasurement *measurement)
{
  g_return_if_fail(VLX_IS_SCENE(self) && VLX_IS_MEASUREMENT(measurement));
  insert(self, measurement, G_MAXUINT);
}

/**
 * vlx_scene_remove_measurement:
 * @self: a scene
 * @measurement: the measurement
 *
 * Takes a measurement out of the scene, if it is there.
 */
void
vlx_scene_remove_measurement(VlxScene *self, VlxMeasurement *measurement)
{
  g_return_if_fail(VLX_IS_SCENE(self) && VLX_IS_MEASUREMENT(measurement));

  GPtrArray *measurements = get_ledger(self)->measurements;
  guint index;
  if (!g_ptr_array_find(measurements, measurement, &index))
    return;

  g_autoptr(VlxMeasurement) held = g_ptr_array_steal_index(measurements, index);
  g_clear_weak_pointer(&held->scene);
  g_object_set(held, "selected", FALSE, NULL);
  vlx_measurement_take_statistics(held, NULL);
  announce_membership((Membership){self, held, index, FALSE});
}

/**
 * vlx_scene_list_measurements:
 * @self: a scene
 *
 * Lists the scene's measurements.
 *
 * Returns: (transfer container) (element-type VlxMeasurement): the measurements, in the order added
 */
GList *
vlx_scene_list_measurements(VlxScene *self)
{
  g_return_val_if_fail(VLX_IS_SCENE(self), NULL);

  Ledger *ledger = peek_ledger(self);
  GList *list = NULL;
  for (guint i = ledger != NULL ? ledger->measurements->len : 0; i-- > 0;)
    list = g_list_prepend(list, ledger->measurements->pdata[i]);
  return list;
}

/**
 * vlx_scene_get_history:
 * @self: a scene
 *
 * Gets the scene's history of changes, for Undo and Redo.
 *
 * Returns: (transfer none): the history
 */
VlxHistory *
vlx_scene_get_history(VlxScene *self)
{
  g_return_val_if_fail(VLX_IS_SCENE(self), NULL);
  return get_ledger(self)->history;
}

GPtrArray *
vlx_scene_snapshot_measurements(VlxScene *self)
{
  g_autoptr(GList) measurements = vlx_scene_list_measurements(self);
  GPtrArray *shown = g_ptr_array_new_with_free_func((GDestroyNotify)vlx_measurement_snapshot_unref);

  for (GList *l = measurements; l != NULL; l = l->next) {
    VlxMeasurementSnapshot *snapshot = vlx_measurement_snapshot(l->data);
    if (snapshot != NULL)
      g_ptr_array_add(shown, snapshot);
  }
  return shown;
}

void
vlx_scene_settle_measurements(VlxScene *self)
{
  if (peek_ledger(self) != NULL)
    vlx_caption_watch_settle(peek_ledger(self)->watch);
}

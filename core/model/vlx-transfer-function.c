/**
 * VlxTransferFunction:
 *
 * Gives each value of a volume a colour and an opacity.
 *
 * It has a default row, and a row for any label id that fits 32 bits. A row holds piecewise-linear
 * curves, constant beyond their ends, where two points at one value make a step; a name; a visible
 * flag; a domain; and an opacity unit. Setting anything in a row creates it. A label whose row is
 * missing, or has no points, uses the curves of the default row.
 *
 * Give one function to any number of editors, views and a [class@TFFile] to wire them together.
 */
#include "model/vlx-row-private.h"

#include "base/vlx-math-private.h"
#include "base/vlx-parallel-private.h"
#include "model/history/vlx-history-private.h"
#include "model/vlx-property-private.h"
#include "vlx-enum-types.h"

/* NULL stands for no row. */
typedef struct {
  gint64 id;
  VlxRow *before, *after;
} Change;

/* What a history holds of one call, or of all the calls in an action. */
typedef struct {
  VlxTransferFunction *function; /* which owns the history */
  GHashTable *changes;           /* a set of Change, by id */
} Record;

struct _VlxTransferFunction {
  GObject parent_instance;
  GTree *rows;         /* by a pointer to their id */
  GPtrArray *snapshot; /* made on demand */
  VlxHistory *history;
  guint open_actions; /* together they are one action of the history */
  guint64 action;     /* the serial of that one */
  gboolean dirty;
  gboolean can_undo, can_redo; /* these and the blend mode are as last notified */
  VlxBlendMode blend_mode;
};

enum {
  PROP_CAN_UNDO = 1,
  PROP_CAN_REDO,
  PROP_BLEND_MODE,
  N_PROPS
};

static GParamSpec *props[N_PROPS];
static guint changed_signal;

G_DEFINE_FINAL_TYPE(VlxTransferFunction, vlx_transfer_function, G_TYPE_OBJECT)

static void
change_free(gpointer data)
{
  Change *change = data;
  g_clear_pointer(&change->before, vlx_row_unref);
  g_clear_pointer(&change->after, vlx_row_unref);
  g_free(change);
}

static Record *
record_new(VlxTransferFunction *function)
{
  Record *record = g_new(Record, 1);

  record->function = function;
  record->changes = g_hash_table_new_full(g_int64_hash, g_int64_equal, change_free, NULL);
  return record;
}

static void
record_free(gpointer data)
{
  Record *record = data;

  g_hash_table_unref(record->changes);
  g_free(record);
}

static VlxRow *
ref_or_null(const VlxRow *row)
{
  return row != NULL ? vlx_row_ref(row) : NULL;
}

const VlxRow *
vlx_transfer_function_peek_row(VlxTransferFunction *self, gint64 id)
{
  return g_tree_lookup(self->rows, &id);
}

static VlxBlendMode
get_blend_mode(VlxTransferFunction *self)
{
  const VlxRow *row = vlx_transfer_function_peek_row(self, VLX_DEFAULT_ROW);
  return row != NULL ? row->blend_mode : VLX_BLEND_MODE_COMPOSITE;
}

static void
store(VlxTransferFunction *self, gint64 id, VlxRow *row)
{
  if (row != NULL)
    g_tree_replace(self->rows, &row->id, vlx_row_ref(row));
  else
    g_tree_remove(self->rows, &id);
  g_clear_pointer(&self->snapshot, g_ptr_array_unref);
  self->dirty = TRUE;
}

/* Ends a call that may have changed rows or the history. */
static void
announce(VlxTransferFunction *self)
{
  g_autoptr(VlxTransferFunction) held = g_object_ref(self);
  gboolean dirty = held->dirty, can_undo, can_redo;

  self->dirty = FALSE;
  g_object_get(self->history, "can-undo", &can_undo, "can-redo", &can_redo, NULL);
  g_object_freeze_notify(G_OBJECT(self));
  if (self->can_undo != can_undo)
    g_object_notify_by_pspec(G_OBJECT(self), props[PROP_CAN_UNDO]);
  if (self->can_redo != can_redo)
    g_object_notify_by_pspec(G_OBJECT(self), props[PROP_CAN_REDO]);
  if (self->blend_mode != get_blend_mode(self))
    g_object_notify_by_pspec(G_OBJECT(self), props[PROP_BLEND_MODE]);
  self->can_undo = can_undo;
  self->can_redo = can_redo;
  self->blend_mode = get_blend_mode(self);
  g_object_thaw_notify(G_OBJECT(self));
  if (dirty)
    g_signal_emit(self, changed_signal, 0);
}

static void
replay(gboolean redo, gpointer data)
{
  Record *record = data;
  GHashTableIter iter;
  Change *change;

  g_hash_table_iter_init(&iter, record->changes);
  while (g_hash_table_iter_next(&iter, (gpointer *)&change, NULL))
    store(record->function, change->id, redo ? change->after : change->before);
}

/* Within an action the latest record grows, so that a long drag stays small. */
static Record *
find_open_record(VlxTransferFunction *self)
{
  return vlx_history_peek_open_change(self->history, replay);
}

/* Makes *@record if it is NULL and something changes. */
static void
change_row(VlxTransferFunction *self, Record **record, gint64 id, VlxRow *row)
{
  const VlxRow *old = vlx_transfer_function_peek_row(self, id);

  if (vlx_row_equal(old, row))
    return;
  if (*record == NULL)
    *record = record_new(self);

  Change *change = g_hash_table_lookup((*record)->changes, &id);
  if (change == NULL) {
    change = g_new(Change, 1);
    *change = (Change){id, ref_or_null(old), NULL};
    g_hash_table_add((*record)->changes, change);
  }
  g_clear_pointer(&change->after, vlx_row_unref);
  change->after = ref_or_null(row);
  store(self, id, row);
}

/* @open is what find_open_record() gave before the changes. */
static void
finish_changes(VlxTransferFunction *self, Record *record, Record *open)
{
  if (record != open)
    vlx_history_record(self->history, replay, record, record_free);
  announce(self);
}

static gboolean
collect_row(gpointer id, gpointer row, gpointer rows)
{
  g_ptr_array_add(rows, vlx_row_ref(row));
  return FALSE;
}

GPtrArray *
vlx_transfer_function_snapshot(VlxTransferFunction *self)
{
  if (self == NULL)
    return g_ptr_array_new();
  if (self->snapshot == NULL) {
    self->snapshot = g_ptr_array_new_with_free_func((GDestroyNotify)vlx_row_unref);
    g_tree_foreach(self->rows, collect_row, self->snapshot);
  }
  return g_ptr_array_ref(self->snapshot);
}

void
vlx_transfer_function_put_rows(VlxTransferFunction *self, VlxRow *const *rows, gsize count,
                               gboolean replace_all)
{
  Record *open = find_open_record(self), *record = open;

  if (replace_all) {
    g_autoptr(GPtrArray) old = vlx_transfer_function_snapshot(self);
    g_autoptr(GHashTable) kept = g_hash_table_new(g_int64_hash, g_int64_equal);
    for (gsize i = 0; i < count; i++)
      g_hash_table_add(kept, &rows[i]->id);
    for (guint i = 0; i < old->len; i++) {
      VlxRow *row = old->pdata[i];
      if (!g_hash_table_contains(kept, &row->id))
        change_row(self, &record, row->id, NULL);
    }
  }
  for (gsize i = 0; i < count; i++)
    change_row(self, &record, rows[i]->id, rows[i]);
  finish_changes(self, record, open);
}

static void
set_blend_mode(VlxTransferFunction *self, VlxBlendMode mode)
{
  if (mode == get_blend_mode(self))
    return;

  g_autoptr(VlxRow) row =
      vlx_row_new(VLX_DEFAULT_ROW, vlx_transfer_function_peek_row(self, VLX_DEFAULT_ROW));
  row->blend_mode = mode;
  vlx_transfer_function_put_rows(self, &row, 1, FALSE);
}

guint64
vlx_transfer_function_get_action(VlxTransferFunction *self)
{
  return self->open_actions > 0 ? self->action : 0;
}

static void
vlx_transfer_function_get_property(GObject *object, guint id, GValue *value, GParamSpec *pspec)
{
  VlxTransferFunction *self = VLX_TRANSFER_FUNCTION(object);

  if (id == PROP_BLEND_MODE)
    g_value_set_enum(value, get_blend_mode(self));
  else
    g_value_set_boolean(value, id == PROP_CAN_UNDO ? self->can_undo : self->can_redo);
}

static void
vlx_transfer_function_set_property(GObject *object, guint id, const GValue *value,
                                   GParamSpec *pspec)
{
  set_blend_mode(VLX_TRANSFER_FUNCTION(object), g_value_get_enum(value));
}

static void
vlx_transfer_function_finalize(GObject *object)
{
  VlxTransferFunction *self = VLX_TRANSFER_FUNCTION(object);

  g_object_unref(self->history);
  g_tree_unref(self->rows);
  g_clear_pointer(&self->snapshot, g_ptr_array_unref);
  G_OBJECT_CLASS(vlx_transfer_function_parent_class)->finalize(object);
}

static void
vlx_transfer_function_class_init(VlxTransferFunctionClass *klass)
{
  GObjectClass *object_class = G_OBJECT_CLASS(klass);
  const GParamFlags flags = G_PARAM_READABLE | G_PARAM_STATIC_STRINGS;

  object_class->get_property = vlx_transfer_function_get_property;
  object_class->set_property = vlx_transfer_function_set_property;
  object_class->finalize = vlx_transfer_function_finalize;

  /**
   * VlxTransferFunction:can-undo:
   *
   * Whether there is a step to undo.
   */
  props[PROP_CAN_UNDO] =
      g_param_spec_boolean("can-undo", "Can undo", "Whether there is a step to undo", FALSE, flags);
  /**
   * VlxTransferFunction:can-redo:
   *
   * Whether there is a step to redo.
   */
  props[PROP_CAN_REDO] =
      g_param_spec_boolean("can-redo", "Can redo", "Whether there is a step to redo", FALSE, flags);
  /**
   * VlxTransferFunction:blend-mode:
   *
   * The blend mode that the function is made for. A scene takes it on, unless its own
   * [property@Scene:blend-mode] has been set. It is part of the default row, and is copied, saved
   * and undone with that.
   */
  props[PROP_BLEND_MODE] =
      g_param_spec_enum("blend-mode", "Blend mode", "The blend mode that the function is made for",
                        VLX_TYPE_BLEND_MODE, VLX_BLEND_MODE_COMPOSITE, VLX_PROPERTY_FLAGS);
  g_object_class_install_properties(object_class, N_PROPS, props);

  /**
   * VlxTransferFunction::changed:
   * @self: the function
   *
   * Emitted once by each call that changes a row, and not by one that leaves all as it was.
   */
  changed_signal = vlx_install_changed(object_class);
}

static int
compare_ids(gconstpointer a, gconstpointer b, gpointer unused)
{
  return VLX_COMPARE(*(const gint64 *)a, *(const gint64 *)b);
}

static void
vlx_transfer_function_init(VlxTransferFunction *self)
{
  self->rows = g_tree_new_full(compare_ids, NULL, NULL, (GDestroyNotify)vlx_row_unref);
  self->history = g_object_new(VLX_TYPE_HISTORY, NULL);
}

/**
 * vlx_transfer_function_new:
 *
 * Makes an empty function. A scene that is given one chooses colours from its data.
 *
 * Returns: (transfer full): the function
 */
VlxTransferFunction *
vlx_transfer_function_new(void)
{
  return g_object_new(VLX_TYPE_TRANSFER_FUNCTION, NULL);
}

/**
 * vlx_transfer_function_is_empty:
 * @self: a transfer function
 *
 * Tells whether the function has no rows.
 *
 * Returns: %TRUE if it has none
 */
gboolean
vlx_transfer_function_is_empty(VlxTransferFunction *self)
{
  g_return_val_if_fail(VLX_IS_TRANSFER_FUNCTION(self), TRUE);
  return g_tree_nnodes(self->rows) == 0;
}

/**
 * vlx_transfer_function_assign:
 * @self: a transfer function
 * @source: (nullable): the function to copy, or %NULL to make @self empty
 *
 * Replaces all rows with those of @source, as one step to undo.
 */
void
vlx_transfer_function_assign(VlxTransferFunction *self, VlxTransferFunction *source)
{
  g_return_if_fail(VLX_IS_TRANSFER_FUNCTION(self));
  g_return_if_fail(source == NULL || VLX_IS_TRANSFER_FUNCTION(source));

  g_autoptr(GPtrArray) rows = vlx_transfer_function_snapshot(source);
  vlx_transfer_function_put_rows(self, (VlxRow **)rows->pdata, rows->len, TRUE);
}

/**
 * vlx_transfer_function_merge:
 * @self: a transfer function
 * @source: the function whose rows to add
 *
 * Copies in the rows of @source, replacing those with the same ids and keeping the others, as one
 * step to undo.
 */
void
vlx_transfer_function_merge(VlxTransferFunction *self, VlxTransferFunction *source)
{
  g_return_if_fail(VLX_IS_TRANSFER_FUNCTION(self) && VLX_IS_TRANSFER_FUNCTION(source));

  g_autoptr(GPtrArray) rows = vlx_transfer_function_snapshot(source);
  vlx_transfer_function_put_rows(self, (VlxRow **)rows->pdata, rows->len, FALSE);
}

/**
 * vlx_transfer_function_list_rows:
 * @self: a transfer function
 * @n_rows: (out): how many there are
 *
 * Lists the label ids that have a row, −1 being the default row.
 *
 * Returns: (transfer full) (array length=n_rows): the ids, in rising order
 */
gint64 *
vlx_transfer_function_list_rows(VlxTransferFunction *self, gsize *n_rows)
{
  g_return_val_if_fail(VLX_IS_TRANSFER_FUNCTION(self) && n_rows != NULL, NULL);

  g_autoptr(GPtrArray) rows = vlx_transfer_function_snapshot(self);
  gint64 *ids = g_new(gint64, rows->len + 1);
  for (guint i = 0; i < rows->len; i++)
    ids[i] = ((VlxRow *)rows->pdata[i])->id;
  *n_rows = rows->len;
  return ids;
}

/**
 * vlx_transfer_function_remove_row:
 * @self: a transfer function
 * @label_id: a label, or −1 for the default row
 *
 * Removes a row, if it is there.
 */
void
vlx_transfer_function_remove_row(VlxTransferFunction *self, gint64 label_id)
{
  g_return_if_fail(VLX_IS_TRANSFER_FUNCTION(self));

  Record *open = find_open_record(self), *record = open;
  change_row(self, &record, label_id, NULL);
  finish_changes(self, record, open);
}

/**
 * vlx_transfer_function_begin_action:
 * @self: a transfer function
 *
 * Makes the changes up to [method@TransferFunction.end_action], those of a drag for instance, one
 * step to undo. Each still emits [signal@TransferFunction::changed]. Actions may nest.
 */
void
vlx_transfer_function_begin_action(VlxTransferFunction *self)
{
  g_return_if_fail(VLX_IS_TRANSFER_FUNCTION(self));

  if (self->open_actions++ > 0)
    return;
  self->action = vlx_next_serial();
  vlx_history_begin_action(self->history);
}

/**
 * vlx_transfer_function_end_action:
 * @self: a transfer function
 *
 * Ends what [method@TransferFunction.begin_action] began.
 */
void
vlx_transfer_function_end_action(VlxTransferFunction *self)
{
  g_return_if_fail(VLX_IS_TRANSFER_FUNCTION(self) && self->open_actions > 0);

  if (--self->open_actions == 0)
    vlx_history_end_action(self->history);
}

/* What an open action has changed so far becomes a step, so that it can be redone. */
static gboolean
travel(VlxTransferFunction *self, gboolean (*move)(VlxHistory *history))
{
  gboolean in_action = self->open_actions > 0;

  if (in_action)
    vlx_history_end_action(self->history);
  gboolean moved = move(self->history);
  if (in_action)
    vlx_history_begin_action(self->history);
  announce(self);
  return moved;
}

/**
 * vlx_transfer_function_undo:
 * @self: a transfer function
 *
 * Takes back the last change or action. The last 200 are kept.
 *
 * Returns: %FALSE if there was none
 */
gboolean
vlx_transfer_function_undo(VlxTransferFunction *self)
{
  g_return_val_if_fail(VLX_IS_TRANSFER_FUNCTION(self), FALSE);
  return travel(self, vlx_history_undo);
}

/**
 * vlx_transfer_function_redo:
 * @self: a transfer function
 *
 * Makes again the change that was last undone.
 *
 * Returns: %FALSE if there was none
 */
gboolean
vlx_transfer_function_redo(VlxTransferFunction *self)
{
  g_return_val_if_fail(VLX_IS_TRANSFER_FUNCTION(self), FALSE);
  return travel(self, vlx_history_redo);
}

/**
 * vlx_transfer_function_clear_history:
 * @self: a transfer function
 *
 * Forgets what could be undone and redone, as suits a function that was just set up for new data.
 */
void
vlx_transfer_function_clear_history(VlxTransferFunction *self)
{
  g_return_if_fail(VLX_IS_TRANSFER_FUNCTION(self));

  vlx_history_clear(self->history);
  announce(self);
}

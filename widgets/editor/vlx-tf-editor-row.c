/* VlxTFEditor: keeping the draft and the function's row in step. */
#include "editor/vlx-tf-editor-state-private.h"

#define EDITORS_KEY "vlx-editors" /* a function's, as a GQueue */

VlxDraft *
vlx_tf_editor_draft(VlxTFEditor *self)
{
  return &PRIVATE(self)->draft;
}

gboolean
vlx_tf_editor_is_dormant(VlxTFEditor *self)
{
  return PRIVATE(self)->dormant;
}

static gboolean
has_points(VlxTransferFunction *function, gint64 id)
{
  g_auto(VlxDraft) row = {0};

  vlx_draft_init(&row);
  vlx_draft_read(&row, function, id);
  return vlx_draft_has_points(&row);
}

static gboolean
start_as_label(VlxTFEditor *self, VlxDraft *draft)
{
  vlx_draft_init(draft);
  return KIND(self)->start != NULL && KIND(self)->start(draft, PRIVATE(self)->label_id);
}

/* Initialises @look, for a row that has no points. */
static void
find_starting_look(VlxTFEditor *self, VlxDraft *look)
{
  VlxTFEditorPrivate *priv = PRIVATE(self);
  const VlxVolumeFacts *facts = vlx_tf_editor_facts(self);

  if (!start_as_label(self, look))
    vlx_draft_read(look, priv->function, VLX_DEFAULT_ROW);
  if (!vlx_draft_has_points(look) && facts != NULL)
    vlx_draft_read(look, facts->automatic, VLX_DEFAULT_ROW);
  if (!vlx_draft_has_points(look)) {
    for (int c = 0; c <= VLX_CHANNEL_OPACITY; c++)
      g_array_append_vals(look->curves[c], (VlxKnot[]){{0, 0}, {1, 1}}, 2);
    look->domain = VLX_DOMAIN_RELATIVE;
    look->opacity_unit = 0;
  }
  if (priv->seen.curves[VLX_CHANNEL_GRADIENT_OPACITY]->len > 0) {
    vlx_curve_assign(look->curves[VLX_CHANNEL_GRADIENT_OPACITY],
                     priv->seen.curves[VLX_CHANNEL_GRADIENT_OPACITY]);
    look->gradient_per_voxel = priv->seen.gradient_per_voxel;
  }
  look->visible = priv->seen.visible;
}

/* Returns whether the draft has changed. A curve that the editor wrote itself stays as it is, or it
 * would be thinned out under the user's hands. */
static gboolean
load_draft(VlxTFEditor *self)
{
  VlxTFEditorPrivate *priv = PRIVATE(self);
  g_auto(VlxDraft) start = {0};
  const VlxDraft *source = &priv->seen;

  if (!vlx_draft_has_points(source)) {
    find_starting_look(self, &start);
    source = &start;
  }
  if (vlx_draft_equal(source, &priv->source))
    return FALSE;
  for (int c = 0; c < VLX_DRAFT_CHANNELS; c++)
    if (!vlx_curve_equal(source->curves[c], priv->draft.curves[c])) {
      vlx_curve_assign(priv->draft.curves[c], source->curves[c]);
      vlx_curve_simplify(priv->draft.curves[c]);
    }
  vlx_draft_copy_settings(&priv->draft, source);
  vlx_draft_copy(&priv->source, source);
  return TRUE;
}

void
vlx_tf_editor_update(VlxTFEditor *self, gboolean anew)
{
  g_autoptr(VlxTFEditor) held = g_object_ref(self);
  VlxTFEditorPrivate *priv = PRIVATE(held);
  g_auto(VlxDraft) now = {0};

  if (priv->destroyed)
    return;
  vlx_draft_init(&now);
  vlx_draft_read(&now, priv->function, priv->label_id);
  gboolean changed = !vlx_draft_equal(&now, &priv->seen);
  if (changed)
    vlx_draft_copy(&priv->seen, &now);
  priv->gesture_changed |= changed;

  gboolean loaded = !priv->gesture && load_draft(self);
  gboolean was_dormant = priv->dormant;
  priv->dormant = priv->label_id != VLX_DEFAULT_ROW && !vlx_draft_has_points(&now) &&
                  has_points(priv->function, VLX_DEFAULT_ROW) &&
                  !vlx_tf_editor_colors_all_labels(self);
  if (loaded || changed || anew || priv->dormant != was_dormant)
    KIND(self)->refresh(self, !priv->acting && !priv->gesture && (loaded || anew));
  if ((changed || (loaded && !priv->acting)) && !priv->emitting) {
    priv->emitting = TRUE;
    g_signal_emit_by_name(self, "changed");
    priv->emitting = FALSE;
  }
}

static void
function_changed(VlxTFEditor *self)
{
  vlx_tf_editor_update(self, FALSE);
}

/* Brackets the editor's own changes, which make one step to undo and outlive any handler. */
typedef struct {
  VlxTFEditor *editor;
  VlxTransferFunction *function;
  gboolean nested;
} Act;

static Act
act_begin(VlxTFEditor *self)
{
  Act act = {g_object_ref(self), g_object_ref(PRIVATE(self)->function), PRIVATE(self)->acting};

  PRIVATE(self)->acting = TRUE;
  vlx_transfer_function_begin_action(act.function);
  return act;
}

static void
act_end(Act *act)
{
  vlx_transfer_function_end_action(act->function);
  vlx_tf_editor_update(act->editor, TRUE);
  PRIVATE(act->editor)->acting = act->nested;
  g_object_unref(act->function);
  g_object_unref(act->editor);
}

G_DEFINE_AUTO_CLEANUP_CLEAR_FUNC(Act, act_end)

/* Labels keep their automatic colours only while the default row has no points. So the first edit
 * writes down the colours that the function's other editors show, lest their labels vanish. */
static void
keep_label_colors(VlxTransferFunction *function, VlxTransferFunction *rows)
{
  GQueue *editors = g_object_get_data(G_OBJECT(function), EDITORS_KEY);

  for (GList *link = editors->head; link != NULL; link = link->next) {
    gint64 id = PRIVATE(link->data)->label_id;
    g_auto(VlxDraft) look = {0};
    if (start_as_label(link->data, &look) && id != VLX_DEFAULT_ROW && id != 0 &&
        !has_points(function, id)) {
      vlx_transfer_function_copy_row(rows, id, function, id);
      vlx_draft_write(&look, VLX_VALUE_CHANNELS, rows, id);
    }
  }
}

/* Writes the draft, and before it whatever else must be there for it to look as it is shown. */
static void
write_row(VlxTFEditor *self, const VlxDraft *draft, guint channels)
{
  VlxTFEditorPrivate *priv = PRIVATE(self);
  g_autoptr(VlxTransferFunction) rows = vlx_transfer_function_new();

  if (!vlx_draft_has_points(&priv->seen)) {
    channels = VLX_ALL_CHANNELS;
    if (!has_points(priv->function, VLX_DEFAULT_ROW) && !vlx_tf_editor_colors_all_labels(self))
      keep_label_colors(priv->function, rows);
  }
  vlx_transfer_function_copy_row(rows, priv->label_id, priv->function, priv->label_id);
  vlx_draft_write(draft, channels, rows, priv->label_id);
  vlx_transfer_function_merge(priv->function, rows);
}

void
vlx_tf_editor_commit(VlxTFEditor *self, guint channels)
{
  if (PRIVATE(self)->destroyed)
    return;

  g_auto(Act) act = act_begin(self);
  write_row(act.editor, &PRIVATE(self)->draft, channels);
}

void
vlx_tf_editor_commit_visible(VlxTFEditor *self, gboolean visible)
{
  g_auto(Act) act = act_begin(self);
  vlx_transfer_function_set_visible(act.function, PRIVATE(self)->label_id, visible);
}

void
vlx_tf_editor_begin_gesture(VlxTFEditor *self)
{
  VlxTFEditorPrivate *priv = PRIVATE(self);

  if (priv->gesture || priv->destroyed)
    return;
  priv->gesture = TRUE;
  priv->gesture_changed = FALSE;
  vlx_transfer_function_begin_action(priv->function);
}

gboolean
vlx_tf_editor_in_gesture(VlxTFEditor *self)
{
  return PRIVATE(self)->gesture;
}

gboolean
vlx_tf_editor_close_gesture(VlxTFEditor *self)
{
  VlxTFEditorPrivate *priv = PRIVATE(self);

  if (!priv->gesture)
    return FALSE;
  priv->gesture = FALSE;
  vlx_transfer_function_end_action(priv->function);

  /* The draft may have strayed from a row that has come back to what it was. */
  priv->source.opacity_unit = priv->gesture_changed ? -1 : priv->source.opacity_unit;
  return TRUE;
}

void
vlx_tf_editor_end_gesture(VlxTFEditor *self)
{
  if (vlx_tf_editor_close_gesture(self)) {
    Act act = act_begin(self);
    act_end(&act);
  }
}

static void
travel_in_function(VlxTFEditor *self, gboolean forward)
{
  g_auto(Act) act = act_begin(self);

  if (forward)
    vlx_transfer_function_redo(act.function);
  else
    vlx_transfer_function_undo(act.function);
}

void
vlx_tf_editor_cancel_gesture(VlxTFEditor *self)
{
  if (vlx_tf_editor_close_gesture(self) && PRIVATE(self)->gesture_changed)
    travel_in_function(self, FALSE);
}

void
vlx_tf_editor_travel(VlxTFEditor *self, gboolean forward)
{
  gpointer history = vlx_tf_editor_history(self);

  vlx_tf_editor_close_gesture(self);
  if (!VLX_IS_HISTORY(history))
    travel_in_function(self, forward);
  else if (forward)
    vlx_history_redo(history);
  else
    vlx_history_undo(history);
}

void
vlx_tf_editor_leave_function(VlxTFEditor *self)
{
  VlxTransferFunction *function = PRIVATE(self)->function;

  g_signal_handlers_disconnect_by_func(function, function_changed, self);
  g_queue_remove(g_object_get_data(G_OBJECT(function), EDITORS_KEY), self);
  vlx_tf_editor_close_gesture(self);
}

void
vlx_tf_editor_join_function(VlxTFEditor *self, VlxTransferFunction *function)
{
  GObject *object = G_OBJECT(function);

  PRIVATE(self)->function = function;
  if (g_object_get_data(object, EDITORS_KEY) == NULL)
    g_object_set_data_full(object, EDITORS_KEY, g_queue_new(), (GDestroyNotify)g_queue_free);
  g_queue_push_tail(g_object_get_data(object, EDITORS_KEY), self);
  g_signal_connect_swapped(function, "changed", G_CALLBACK(function_changed), self);
}

/**
 * vlx_tf_editor_get_table:
 * @self: an editor
 *
 * Gets the row that the editor shows, as [method@Volumex.TransferFunction.get_table] does.
 *
 * Returns: (transfer full): the table
 */
VlxBuffer *
vlx_tf_editor_get_table(VlxTFEditor *self)
{
  g_return_val_if_fail(VLX_IS_TF_EDITOR(self), NULL);

  VlxTFEditorPrivate *priv = PRIVATE(self);
  if (vlx_draft_has_points(&priv->seen))
    return vlx_transfer_function_get_table(priv->function, priv->label_id);

  g_autoptr(VlxTransferFunction) shown = vlx_transfer_function_new();
  vlx_draft_write(&priv->source, VLX_ALL_CHANNELS, shown, priv->label_id);
  vlx_transfer_function_set_visible(shown, priv->label_id, priv->seen.visible);
  return vlx_transfer_function_get_table(shown, priv->label_id);
}

/**
 * vlx_tf_editor_reset:
 * @self: an editor
 *
 * Puts the row back to the look that it starts from, and shows it, as one step to undo. It keeps
 * its name.
 */
void
vlx_tf_editor_reset(VlxTFEditor *self)
{
  g_return_if_fail(VLX_IS_TF_EDITOR(self));

  VlxTFEditorPrivate *priv = PRIVATE(self);
  g_autoptr(VlxTFEditor) held = g_object_ref(self);
  g_autoptr(VlxTransferFunction) function = g_object_ref(priv->function);
  g_autoptr(VlxTransferFunction) fresh = vlx_transfer_function_new();
  const char *name = vlx_transfer_function_get_name(function, priv->label_id);
  g_auto(VlxDraft) look = {0};

  vlx_tf_editor_close_gesture(held);
  if (name != NULL)
    vlx_transfer_function_set_name(fresh, priv->label_id, name);
  if (start_as_label(held, &look) && has_points(function, VLX_DEFAULT_ROW) &&
      !vlx_tf_editor_colors_all_labels(held))
    vlx_draft_write(&look, VLX_ALL_CHANNELS, fresh, priv->label_id);
  vlx_transfer_function_copy_row(function, priv->label_id, fresh, priv->label_id);
  vlx_tf_editor_update(held, TRUE);
}

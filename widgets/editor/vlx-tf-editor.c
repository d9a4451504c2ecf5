/**
 * VlxTFEditor:
 *
 * What [class@TFGraph], [class@TFSelectColor] and [class@TFGradient] have in common: each edits one
 * row of a [class@Volumex.TransferFunction], and shows the changes that others make to it.
 *
 * While its row has no points, an editor shows the look that the row would start from, and leaves
 * the function alone until the user changes something. Ctrl+Z undoes and Ctrl+Shift+Z redoes, in
 * the history that the function keeps for all its editors.
 */
#include "editor/vlx-tf-editor-private.h"

#include <math.h>

#define EDITORS_KEY "vlx-editors" /* a function's, as a GQueue */

typedef struct {
  VlxTransferFunction *function;
  gint64 label_id;
  VlxVolumeFacts *facts;

  VlxDraft seen;   /* the row itself, when the function last changed */
  VlxDraft source; /* what the draft was made from */
  VlxDraft draft;

  gboolean acting;   /* the change under way is this editor's own */
  gboolean emitting; /* "changed" */
  gboolean gesture, gesture_changed;
  gboolean dormant, destroyed;
} VlxTFEditorPrivate;

enum {
  PROP_TRANSFER_FUNCTION = 1,
  PROP_LABEL_ID,
  PROP_SCENE_VOLUME,
  N_PROPS
};

static GParamSpec *props[N_PROPS];
static guint changed_signal;

G_DEFINE_ABSTRACT_TYPE_WITH_PRIVATE(VlxTFEditor, vlx_tf_editor, GTK_TYPE_BOX)

#define PRIVATE(self) ((VlxTFEditorPrivate *)vlx_tf_editor_get_instance_private(self))
#define KIND(self) ((const VlxEditorKind *)VLX_TF_EDITOR_GET_CLASS(self)->kind)

VlxDraft *
vlx_tf_editor_draft(VlxTFEditor *self)
{
  return &PRIVATE(self)->draft;
}

const VlxVolumeFacts *
vlx_tf_editor_facts(VlxTFEditor *self)
{
  VlxVolumeFacts *facts = PRIVATE(self)->facts;
  return facts != NULL && facts->known ? facts : NULL;
}

gboolean
vlx_tf_editor_is_dormant(VlxTFEditor *self)
{
  return PRIVATE(self)->dormant;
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
  if (priv->seen.curves[VLX_CHANNEL_GRADIENT_OPACITY]->len > 0)
    vlx_curve_assign(look->curves[VLX_CHANNEL_GRADIENT_OPACITY],
                     priv->seen.curves[VLX_CHANNEL_GRADIENT_OPACITY]);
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
  priv->draft.domain = source->domain;
  priv->draft.opacity_unit = source->opacity_unit;
  priv->draft.visible = source->visible;
  vlx_draft_copy(&priv->source, source);
  return TRUE;
}

/* Catches up with the function; with @anew also where the row is as it was. */
static void
update(VlxTFEditor *self, gboolean anew)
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
                  vlx_transfer_function_has_row(priv->function, VLX_DEFAULT_ROW);
  if (loaded || changed || anew || priv->dormant != was_dormant)
    KIND(self)->refresh(self, !priv->acting && !priv->gesture && (loaded || anew));
  if ((changed || (loaded && !priv->acting)) && !priv->emitting) {
    priv->emitting = TRUE;
    g_signal_emit(self, changed_signal, 0);
    priv->emitting = FALSE;
  }
}

static void
function_changed(VlxTFEditor *self)
{
  update(self, FALSE);
}

static void
volume_changed(VlxTFEditor *self)
{
  update(self, TRUE);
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
  update(act->editor, TRUE);
  PRIVATE(act->editor)->acting = act->nested;
  g_object_unref(act->function);
  g_object_unref(act->editor);
}

G_DEFINE_AUTO_CLEANUP_CLEAR_FUNC(Act, act_end)

static gboolean
has_any_points(VlxTransferFunction *function)
{
  g_auto(VlxDraft) row = {0};
  gsize count;
  g_autofree gint64 *ids = vlx_transfer_function_list_rows(function, &count);

  vlx_draft_init(&row);
  for (gsize i = 0; i < count && !vlx_draft_has_points(&row); i++)
    vlx_draft_read(&row, function, ids[i]);
  return vlx_draft_has_points(&row);
}

/* A scene colours labels by itself only while its function has no points at all. So the first edit
 * writes down the colours that the function's other editors show, lest their labels vanish. */
static void
keep_label_colors(VlxTransferFunction *function, VlxTransferFunction *rows)
{
  GQueue *editors = g_object_get_data(G_OBJECT(function), EDITORS_KEY);

  for (GList *link = editors->head; link != NULL; link = link->next) {
    gint64 id = PRIVATE(link->data)->label_id;
    g_auto(VlxDraft) look = {0};
    if (start_as_label(link->data, &look) && id != VLX_DEFAULT_ROW && id != 0) {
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
    if (!has_any_points(priv->function))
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

/* Returns whether one was open. */
static gboolean
close_gesture(VlxTFEditor *self)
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
  if (close_gesture(self)) {
    Act act = act_begin(self);
    act_end(&act);
  }
}

void
vlx_tf_editor_cancel_gesture(VlxTFEditor *self)
{
  if (close_gesture(self) && PRIVATE(self)->gesture_changed)
    vlx_tf_editor_travel(self, FALSE);
}

void
vlx_tf_editor_travel(VlxTFEditor *self, gboolean forward)
{
  close_gesture(self);

  g_auto(Act) act = act_begin(self);
  if (forward)
    vlx_transfer_function_redo(act.function);
  else
    vlx_transfer_function_undo(act.function);
}

GParamSpec *
vlx_tf_editor_volume_property(void)
{
  return g_param_spec_object("volume", "Volume", "The volume whose values are being coloured",
                             VLX_TYPE_BUFFER, VLX_EDITOR_FLAGS);
}

static VlxVolume *
scene_volume_of(VlxTFEditor *self)
{
  return PRIVATE(self)->facts != NULL ? PRIVATE(self)->facts->volume : NULL;
}

VlxBuffer *
vlx_tf_editor_get_volume(VlxTFEditor *self)
{
  if (scene_volume_of(self) != NULL)
    return vlx_volume_get_buffer(scene_volume_of(self));
  return PRIVATE(self)->facts != NULL ? PRIVATE(self)->facts->buffer : NULL;
}

static void
notify_volume(VlxTFEditor *self)
{
  if (g_object_class_find_property(G_OBJECT_GET_CLASS(self), "volume") != NULL)
    g_object_notify(G_OBJECT(self), "volume");
}

static void
follow_function(VlxTFEditor *self)
{
  vlx_tf_editor_set_transfer_function(self,
                                      vlx_volume_get_transfer_function(scene_volume_of(self)));
}

/* Takes over @facts, which may be NULL. */
static void
replace_facts(VlxTFEditor *self, VlxVolumeFacts *facts)
{
  VlxTFEditorPrivate *priv = PRIVATE(self);

  if (scene_volume_of(self) != NULL) {
    g_signal_handlers_disconnect_by_func(scene_volume_of(self), follow_function, self);
    g_signal_handlers_disconnect_by_func(scene_volume_of(self), notify_volume, self);
  }
  if (priv->facts != NULL)
    g_signal_handlers_disconnect_by_data(priv->facts, self);
  g_clear_object(&priv->facts);

  priv->facts = facts;
  if (facts != NULL)
    g_signal_connect_swapped(facts, "changed", G_CALLBACK(volume_changed), self);
  if (scene_volume_of(self) != NULL) {
    g_signal_connect_swapped(scene_volume_of(self), "notify::transfer-function",
                             G_CALLBACK(follow_function), self);
    g_signal_connect_swapped(scene_volume_of(self), "notify::buffer", G_CALLBACK(notify_volume),
                             self);
  }
}

void
vlx_tf_editor_set_volume(VlxTFEditor *self, VlxBuffer *volume)
{
  gboolean was_following = scene_volume_of(self) != NULL;

  /* Glade sets every property, those that are empty too. */
  if (volume == vlx_tf_editor_get_volume(self) || (was_following && volume == NULL) ||
      PRIVATE(self)->destroyed)
    return;

  g_autoptr(VlxTFEditor) held = g_object_ref(self);
  replace_facts(held, volume != NULL ? vlx_volume_facts_for_buffer(volume) : NULL);
  update(held, TRUE);
  notify_volume(held);
  if (was_following)
    g_object_notify_by_pspec(G_OBJECT(held), props[PROP_SCENE_VOLUME]);
}

void
vlx_tf_editor_extent(VlxTFEditor *self, double *low, double *high)
{
  const VlxVolumeFacts *facts = vlx_tf_editor_facts(self);
  const VlxDraft *draft = &PRIVATE(self)->draft;

  vlx_draft_span(draft, VLX_VALUE_CHANNELS, low, high);
  if (draft->domain == VLX_DOMAIN_RELATIVE) {
    *low = 0;
    *high = 1;
  } else if (facts != NULL && facts->high > facts->low) {
    /* Points that all lie beyond the data must be seen too, or nothing could be grasped. */
    gboolean apart = *low > facts->high || *high < facts->low;
    *low = apart ? fmin(*low, facts->low) : facts->low;
    *high = apart ? fmax(*high, facts->high) : facts->high;
  }
  *low = CLAMP(*low, -G_MAXFLOAT, G_MAXFLOAT);
  *high = CLAMP(*high, -G_MAXFLOAT, G_MAXFLOAT);
  if (!(*high - *low > 1e-30))
    *high = *low + fmax(fabs(*low), 255);
}

gboolean
vlx_tf_editor_units(VlxTFEditor *self, double *scale, double *offset)
{
  const VlxVolumeFacts *facts = vlx_tf_editor_facts(self);
  gboolean relative = PRIVATE(self)->draft.domain == VLX_DOMAIN_RELATIVE;
  gboolean ranged = facts != NULL && facts->high > facts->low;

  *scale = !relative ? 1 : ranged ? facts->high - facts->low : 100;
  *offset = relative && ranged ? facts->low : 0;
  return !relative || ranged;
}

static void
leave_function(VlxTFEditor *self)
{
  VlxTransferFunction *function = PRIVATE(self)->function;

  g_signal_handlers_disconnect_by_func(function, function_changed, self);
  g_queue_remove(g_object_get_data(G_OBJECT(function), EDITORS_KEY), self);
  close_gesture(self);
}

/* Takes over the reference. */
static void
join_function(VlxTFEditor *self, VlxTransferFunction *function)
{
  GObject *object = G_OBJECT(function);

  PRIVATE(self)->function = function;
  if (g_object_get_data(object, EDITORS_KEY) == NULL)
    g_object_set_data_full(object, EDITORS_KEY, g_queue_new(), (GDestroyNotify)g_queue_free);
  g_queue_push_tail(g_object_get_data(object, EDITORS_KEY), self);
  g_signal_connect_swapped(function, "changed", G_CALLBACK(function_changed), self);
}

static gboolean
vlx_tf_editor_key_press_event(GtkWidget *widget, GdkEventKey *event)
{
  GdkModifierType modifiers = event->state & gtk_accelerator_get_default_mod_mask();
  guint key = gdk_keyval_to_lower(event->keyval);

  if ((modifiers & ~GDK_SHIFT_MASK) != GDK_CONTROL_MASK || (key != GDK_KEY_z && key != GDK_KEY_y))
    return GTK_WIDGET_CLASS(vlx_tf_editor_parent_class)->key_press_event(widget, event);
  vlx_tf_editor_travel(VLX_TF_EDITOR(widget), key == GDK_KEY_y || (modifiers & GDK_SHIFT_MASK));
  return GDK_EVENT_STOP;
}

static void
vlx_tf_editor_unmap(GtkWidget *widget)
{
  GTK_WIDGET_CLASS(vlx_tf_editor_parent_class)->unmap(widget);
  vlx_tf_editor_end_gesture(VLX_TF_EDITOR(widget));
}

static void
vlx_tf_editor_set_property(GObject *object, guint id, const GValue *value, GParamSpec *pspec)
{
  if (id == PROP_LABEL_ID)
    vlx_tf_editor_set_label_id(VLX_TF_EDITOR(object), g_value_get_int64(value));
  else if (id == PROP_SCENE_VOLUME)
    vlx_tf_editor_set_scene_volume(VLX_TF_EDITOR(object), g_value_get_object(value));
  else
    vlx_tf_editor_set_transfer_function(VLX_TF_EDITOR(object), g_value_get_object(value));
}

static void
vlx_tf_editor_get_property(GObject *object, guint id, GValue *value, GParamSpec *pspec)
{
  if (id == PROP_LABEL_ID)
    g_value_set_int64(value, PRIVATE(VLX_TF_EDITOR(object))->label_id);
  else if (id == PROP_SCENE_VOLUME)
    g_value_set_object(value, scene_volume_of(VLX_TF_EDITOR(object)));
  else
    g_value_set_object(value, PRIVATE(VLX_TF_EDITOR(object))->function);
}

static void
vlx_tf_editor_constructed(GObject *object)
{
  G_OBJECT_CLASS(vlx_tf_editor_parent_class)->constructed(object);
  update(VLX_TF_EDITOR(object), TRUE);
}

/* The function stays until the end, so that a destroyed editor can still be asked for it. */
static void
vlx_tf_editor_dispose(GObject *object)
{
  VlxTFEditor *self = VLX_TF_EDITOR(object);

  PRIVATE(self)->destroyed = TRUE;
  leave_function(self);
  replace_facts(self, NULL);
  G_OBJECT_CLASS(vlx_tf_editor_parent_class)->dispose(object);
}

static void
vlx_tf_editor_finalize(GObject *object)
{
  VlxTFEditorPrivate *priv = PRIVATE(VLX_TF_EDITOR(object));

  g_object_unref(priv->function);
  vlx_draft_clear(&priv->seen);
  vlx_draft_clear(&priv->source);
  vlx_draft_clear(&priv->draft);
  G_OBJECT_CLASS(vlx_tf_editor_parent_class)->finalize(object);
}

static void
vlx_tf_editor_class_init(VlxTFEditorClass *klass)
{
  GObjectClass *object_class = G_OBJECT_CLASS(klass);
  GtkWidgetClass *widget_class = GTK_WIDGET_CLASS(klass);

  object_class->set_property = vlx_tf_editor_set_property;
  object_class->get_property = vlx_tf_editor_get_property;
  object_class->constructed = vlx_tf_editor_constructed;
  object_class->dispose = vlx_tf_editor_dispose;
  object_class->finalize = vlx_tf_editor_finalize;
  widget_class->key_press_event = vlx_tf_editor_key_press_event;
  widget_class->unmap = vlx_tf_editor_unmap;

  /**
   * VlxTFEditor:transfer-function:
   *
   * The function to edit. An editor that is given none has one of its own.
   */
  props[PROP_TRANSFER_FUNCTION] =
      g_param_spec_object("transfer-function", "Transfer function", "The function to edit",
                          VLX_TYPE_TRANSFER_FUNCTION, VLX_EDITOR_FLAGS);
  /**
   * VlxTFEditor:label-id:
   *
   * The label whose row is edited, or −1 for the default row.
   */
  props[PROP_LABEL_ID] =
      g_param_spec_int64("label-id", "Label id", "The row to edit, or -1 for the default row",
                         G_MININT32, G_MAXUINT32, VLX_DEFAULT_ROW, VLX_EDITOR_FLAGS);
  /**
   * VlxTFEditor:scene-volume:
   *
   * A [class@Volumex.Volume] to edit, in place of a function and a buffer. The editor follows its
   * transfer function and its buffer, and starts from the look that it has by itself in its scene.
   * A time series has one range and one histogram for all its frames.
   *
   * Giving the editor another function or another buffer unsets this.
   */
  props[PROP_SCENE_VOLUME] = g_param_spec_object(
      "scene-volume", "Scene volume", "A volume to edit, in place of a function and a buffer",
      VLX_TYPE_VOLUME, VLX_EDITOR_FLAGS);
  g_object_class_install_properties(object_class, N_PROPS, props);

  /**
   * VlxTFEditor::changed:
   * @self: the editor
   *
   * Emitted when the row that the editor shows has changed, whoever changed it, and all through a
   * drag. It is not emitted for what its own handlers change, so it never loops.
   */
  changed_signal = g_signal_new("changed", VLX_TYPE_TF_EDITOR, G_SIGNAL_RUN_LAST, 0, NULL, NULL,
                                NULL, G_TYPE_NONE, 0);
}

static void
vlx_tf_editor_init(VlxTFEditor *self)
{
  VlxTFEditorPrivate *priv = PRIVATE(self);

  vlx_editor_style_install();
  priv->label_id = VLX_DEFAULT_ROW;
  vlx_draft_init(&priv->seen);
  vlx_draft_init(&priv->source);
  vlx_draft_init(&priv->draft);
  join_function(self, vlx_transfer_function_new());
}

/**
 * vlx_tf_editor_get_transfer_function:
 * @self: an editor
 *
 * Gets the function that is edited.
 *
 * Returns: (transfer none): the function
 */
VlxTransferFunction *
vlx_tf_editor_get_transfer_function(VlxTFEditor *self)
{
  g_return_val_if_fail(VLX_IS_TF_EDITOR(self), NULL);
  return PRIVATE(self)->function;
}

/**
 * vlx_tf_editor_set_transfer_function:
 * @self: an editor
 * @transfer_function: (nullable): the function, or %NULL for that of the
 *   [property@TFEditor:scene-volume], or else a new one
 *
 * Sets the function to edit.
 */
void
vlx_tf_editor_set_transfer_function(VlxTFEditor *self, VlxTransferFunction *transfer_function)
{
  g_return_if_fail(VLX_IS_TF_EDITOR(self));
  g_return_if_fail(transfer_function == NULL || VLX_IS_TRANSFER_FUNCTION(transfer_function));

  VlxVolume *followed = scene_volume_of(self);
  if (followed != NULL && transfer_function == NULL)
    transfer_function = vlx_volume_get_transfer_function(followed);
  if (transfer_function == PRIVATE(self)->function || PRIVATE(self)->destroyed)
    return;

  g_autoptr(VlxTFEditor) held = g_object_ref(self);
  gboolean lets_go =
      followed != NULL && transfer_function != vlx_volume_get_transfer_function(followed);
  if (lets_go) {
    VlxBuffer *buffer = vlx_volume_get_buffer(followed);
    replace_facts(held, buffer != NULL ? vlx_volume_facts_for_buffer(buffer) : NULL);
  }
  leave_function(held);
  g_object_unref(PRIVATE(held)->function);
  join_function(held, transfer_function != NULL ? g_object_ref(transfer_function)
                                                : vlx_transfer_function_new());
  update(held, TRUE);
  g_object_notify_by_pspec(G_OBJECT(held), props[PROP_TRANSFER_FUNCTION]);
  if (lets_go)
    g_object_notify_by_pspec(G_OBJECT(held), props[PROP_SCENE_VOLUME]);
}

/**
 * vlx_tf_editor_get_scene_volume:
 * @self: an editor
 *
 * Gets [property@TFEditor:scene-volume].
 *
 * Returns: (transfer none) (nullable): the volume that the editor follows
 */
VlxVolume *
vlx_tf_editor_get_scene_volume(VlxTFEditor *self)
{
  g_return_val_if_fail(VLX_IS_TF_EDITOR(self), NULL);
  return scene_volume_of(self);
}

/**
 * vlx_tf_editor_set_scene_volume:
 * @self: an editor
 * @volume: (nullable): the volume to edit, or %NULL to leave it for a new function
 *
 * Sets [property@TFEditor:scene-volume].
 */
void
vlx_tf_editor_set_scene_volume(VlxTFEditor *self, VlxVolume *volume)
{
  g_return_if_fail(VLX_IS_TF_EDITOR(self) && (volume == NULL || VLX_IS_VOLUME(volume)));

  if (volume == scene_volume_of(self) || PRIVATE(self)->destroyed)
    return;

  g_autoptr(VlxTFEditor) held = g_object_ref(self);
  replace_facts(held, volume != NULL ? vlx_volume_facts_for_volume(volume) : NULL);
  vlx_tf_editor_set_transfer_function(held, NULL);
  update(held, TRUE);
  notify_volume(held);
  g_object_notify_by_pspec(G_OBJECT(held), props[PROP_SCENE_VOLUME]);
}

/**
 * vlx_tf_editor_get_label_id:
 * @self: an editor
 *
 * Gets which row is edited.
 *
 * Returns: a label, or −1 for the default row
 */
gint64
vlx_tf_editor_get_label_id(VlxTFEditor *self)
{
  g_return_val_if_fail(VLX_IS_TF_EDITOR(self), VLX_DEFAULT_ROW);
  return PRIVATE(self)->label_id;
}

/**
 * vlx_tf_editor_set_label_id:
 * @self: an editor
 * @label_id: a label, or −1 for the default row
 *
 * Sets which row is edited.
 */
void
vlx_tf_editor_set_label_id(VlxTFEditor *self, gint64 label_id)
{
  g_return_if_fail(VLX_IS_TF_EDITOR(self) && label_id >= G_MININT32 && label_id <= G_MAXUINT32);

  if (label_id == PRIVATE(self)->label_id)
    return;

  g_autoptr(VlxTFEditor) held = g_object_ref(self);
  close_gesture(held);
  PRIVATE(held)->label_id = label_id;
  update(held, TRUE);
  g_object_notify_by_pspec(G_OBJECT(held), props[PROP_LABEL_ID]);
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

  close_gesture(held);
  if (name != NULL)
    vlx_transfer_function_set_name(fresh, priv->label_id, name);
  if (start_as_label(held, &look) && has_any_points(function))
    vlx_draft_write(&look, VLX_ALL_CHANNELS, fresh, priv->label_id);
  vlx_transfer_function_copy_row(function, priv->label_id, fresh, priv->label_id);
  update(held, TRUE);
}

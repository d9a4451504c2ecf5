/**
 * VlxTFEditor:
 *
 * The base class of the widgets that edit a transfer function. [class@TFGraph],
 * [class@TFSelectColor] and [class@TFGradient] each edit one row of a
 * [class@Volumex.TransferFunction], and show the changes that others make to it.
 *
 * While its row has no points, an editor shows the look that the row would start from, and leaves
 * the function alone until the user changes something. Ctrl+Z undoes and Ctrl+Shift+Z redoes, in
 * the history that the function keeps for all its editors, or in that of the scene if the editor
 * has a [property@TFEditor:scene-volume] and [property@Volumex.History:record-all] is on.
 */
#include "editor/vlx-tf-editor-state-private.h"

enum {
  PROP_TRANSFER_FUNCTION = 1,
  PROP_LABEL_ID,
  PROP_SCENE_VOLUME,
  N_PROPS
};

static GParamSpec *props[N_PROPS];

G_DEFINE_ABSTRACT_TYPE_WITH_PRIVATE(VlxTFEditor, vlx_tf_editor, GTK_TYPE_BOX)

VlxTFEditorPrivate *
vlx_tf_editor_state(VlxTFEditor *self)
{
  return vlx_tf_editor_get_instance_private(self);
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
    g_value_set_object(value, vlx_tf_editor_get_scene_volume(VLX_TF_EDITOR(object)));
  else
    g_value_set_object(value, PRIVATE(VLX_TF_EDITOR(object))->function);
}

static void
vlx_tf_editor_constructed(GObject *object)
{
  G_OBJECT_CLASS(vlx_tf_editor_parent_class)->constructed(object);
  vlx_tf_editor_update(VLX_TF_EDITOR(object), TRUE);
}

/* The function stays until the end, so that a destroyed editor can still be asked for it. */
static void
vlx_tf_editor_dispose(GObject *object)
{
  VlxTFEditor *self = VLX_TF_EDITOR(object);

  PRIVATE(self)->destroyed = TRUE;
  vlx_tf_editor_leave_function(self);
  vlx_tf_editor_replace_facts(self, NULL);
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
  g_signal_new("changed", VLX_TYPE_TF_EDITOR, G_SIGNAL_RUN_LAST, 0, NULL, NULL, NULL, G_TYPE_NONE,
               0);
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
  vlx_tf_editor_join_function(self, vlx_transfer_function_new());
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

  VlxVolume *followed = vlx_tf_editor_get_scene_volume(self);
  if (followed != NULL && transfer_function == NULL)
    transfer_function = vlx_volume_get_transfer_function(followed);
  if (transfer_function == PRIVATE(self)->function || PRIVATE(self)->destroyed)
    return;

  g_autoptr(VlxTFEditor) held = g_object_ref(self);
  gboolean lets_go =
      followed != NULL && transfer_function != vlx_volume_get_transfer_function(followed);
  if (lets_go) {
    VlxBuffer *buffer = vlx_volume_get_buffer(followed);
    vlx_tf_editor_replace_facts(held, buffer != NULL ? vlx_volume_facts_for_buffer(buffer) : NULL);
  }
  vlx_tf_editor_leave_function(held);
  g_object_unref(PRIVATE(held)->function);
  vlx_tf_editor_join_function(held, transfer_function != NULL ? g_object_ref(transfer_function)
                                                              : vlx_transfer_function_new());
  vlx_tf_editor_update(held, TRUE);
  g_object_notify_by_pspec(G_OBJECT(held), props[PROP_TRANSFER_FUNCTION]);
  if (lets_go)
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
  vlx_tf_editor_close_gesture(held);
  PRIVATE(held)->label_id = label_id;
  vlx_tf_editor_update(held, TRUE);
  g_object_notify_by_pspec(G_OBJECT(held), props[PROP_LABEL_ID]);
}

/**
 * VlxTFGraph:
 *
 * Edits the curves of a row over continuous values, in front of the histogram of a volume.
 *
 * A click adds a control point, a drag moves it, and Delete or a right click removes it. The
 * button beside its numbers gives it a colour. Dragging the strip of colours shifts the whole
 * function, the wheel zooms, and dragging the axis pans. Opacity is drawn on a square-root scale,
 * which gives faint values room. All of it can be done by keyboard too.
 *
 * ## CSS nodes
 *
 * The main node is `tfgraph`. The plot within it has the class `.plot`, and the selector
 * `.channels`.
 */
#include "tf-graph/vlx-graph-private.h"

enum {
  PROP_VOLUME = 1,
  PROP_BUFFER,
  PROP_CHANNEL,
};

G_DEFINE_FINAL_TYPE(VlxTFGraph, vlx_tf_graph, VLX_TYPE_TF_EDITOR)

static void
refresh(VlxTFEditor *editor, gboolean foreign)
{
  VlxTFGraph *self = VLX_TF_GRAPH(editor);

  g_binding_group_set_source(self->history, vlx_tf_editor_history(editor));
  vlx_graph_update_axis(self, foreign);
  vlx_graph_select(self, self->selected);
}

static void
channel_toggled(GtkToggleButton *button, VlxTFGraph *self)
{
  for (VlxChannel c = 0; c < VLX_DRAFT_CHANNELS; c++)
    if (button == self->buttons[c] && gtk_toggle_button_get_active(button))
      vlx_tf_graph_set_channel(self, c);
}

static void
history_clicked(GtkWidget *button, VlxTFGraph *self)
{
  g_autoptr(VlxTFGraph) held = g_object_ref(self);
  gboolean focused = gtk_widget_is_focus(button);

  vlx_tf_editor_travel(VLX_TF_EDITOR(held), button == self->redo);
  /* At the end of the history the button turns insensitive, and loses the focus. */
  if (focused && self->plot != NULL && !gtk_widget_is_focus(button))
    gtk_widget_grab_focus(self->plot);
}

static void
vlx_tf_graph_set_property(GObject *object, guint id, const GValue *value, GParamSpec *pspec)
{
  if (id == PROP_CHANNEL)
    vlx_tf_graph_set_channel(VLX_TF_GRAPH(object), g_value_get_enum(value));
  else
    vlx_tf_graph_set_buffer(VLX_TF_GRAPH(object), g_value_get_object(value));
}

static void
vlx_tf_graph_get_property(GObject *object, guint id, GValue *value, GParamSpec *pspec)
{
  if (id == PROP_CHANNEL)
    g_value_set_enum(value, (int)VLX_TF_GRAPH(object)->channel);
  else
    g_value_set_object(value, vlx_tf_graph_get_buffer(VLX_TF_GRAPH(object)));
}

static void
vlx_tf_graph_dispose(GObject *object)
{
  VlxTFGraph *self = VLX_TF_GRAPH(object);

  self->destroyed = TRUE;
  g_clear_object(&self->history);
  G_OBJECT_CLASS(vlx_tf_graph_parent_class)->dispose(object);
}

static void
vlx_tf_graph_finalize(GObject *object)
{
  g_hash_table_unref(VLX_TF_GRAPH(object)->colored);
  G_OBJECT_CLASS(vlx_tf_graph_parent_class)->finalize(object);
}

static void
bind_children(GtkWidgetClass *klass)
{
  static const char *const buttons[] = {"red", "green", "blue", "opacity", "edges"};

  gtk_widget_class_set_template_from_resource(klass, "/org/volumex/editors/vlx-tf-graph.ui");
  gtk_widget_class_bind_template_child(klass, VlxTFGraph, plot);
  gtk_widget_class_bind_template_child(klass, VlxTFGraph, fields);
  gtk_widget_class_bind_template_child(klass, VlxTFGraph, value_label);
  gtk_widget_class_bind_template_child(klass, VlxTFGraph, value);
  gtk_widget_class_bind_template_child(klass, VlxTFGraph, level);
  gtk_widget_class_bind_template_child(klass, VlxTFGraph, color);
  gtk_widget_class_bind_template_child(klass, VlxTFGraph, undo);
  gtk_widget_class_bind_template_child(klass, VlxTFGraph, redo);
  gtk_widget_class_bind_template_child(klass, VlxTFGraph, fit);
  for (gsize c = 0; c < VLX_DRAFT_CHANNELS; c++)
    gtk_widget_class_bind_template_child_full(
        klass, buttons[c], FALSE, G_STRUCT_OFFSET(VlxTFGraph, buttons) + c * sizeof(gpointer));
}

static void
vlx_tf_graph_class_init(VlxTFGraphClass *klass)
{
  static const VlxEditorKind kind = {NULL, refresh};
  GObjectClass *object_class = G_OBJECT_CLASS(klass);

  VLX_TF_EDITOR_CLASS(klass)->kind = &kind;
  object_class->set_property = vlx_tf_graph_set_property;
  object_class->get_property = vlx_tf_graph_get_property;
  object_class->dispose = vlx_tf_graph_dispose;
  object_class->finalize = vlx_tf_graph_finalize;

  /**
   * VlxTFGraph:buffer:
   *
   * The voxels of the scalar volume. They give the axis its range and units, the histogram, and the
   * look that an empty function starts from.
   */
  g_object_class_install_property(object_class, PROP_BUFFER, vlx_tf_editor_buffer_property());
  /**
   * VlxTFGraph:volume:
   *
   * Another name for [property@TFGraph:buffer].
   */
  g_object_class_install_property(object_class, PROP_VOLUME, vlx_tf_editor_volume_property());
  /**
   * VlxTFGraph:channel:
   *
   * The curve that is edited.
   */
  g_object_class_install_property(object_class, PROP_CHANNEL,
                                  g_param_spec_enum("channel", "Channel",
                                                    "The curve that is edited", VLX_TYPE_CHANNEL,
                                                    VLX_CHANNEL_OPACITY, VLX_EDITOR_FLAGS));

  gtk_widget_class_set_css_name(GTK_WIDGET_CLASS(klass), "tfgraph");
  bind_children(GTK_WIDGET_CLASS(klass));
}

static void
vlx_tf_graph_init(VlxTFGraph *self)
{
  gtk_widget_init_template(GTK_WIDGET(self));
  atk_object_set_name(gtk_widget_get_accessible(GTK_WIDGET(self)), _("Transfer function"));
  self->channel = VLX_CHANNEL_OPACITY;
  self->selected = self->hovered = VLX_NO_POINT;

  self->history = g_binding_group_new();
  g_binding_group_bind(self->history, "can-undo", self->undo, "sensitive", G_BINDING_DEFAULT);
  g_binding_group_bind(self->history, "can-redo", self->redo, "sensitive", G_BINDING_DEFAULT);
  g_signal_connect(self->undo, "clicked", G_CALLBACK(history_clicked), self);
  g_signal_connect(self->redo, "clicked", G_CALLBACK(history_clicked), self);
  g_signal_connect_swapped(self->fit, "clicked", G_CALLBACK(vlx_graph_fit), self);
  for (int c = 0; c < VLX_DRAFT_CHANNELS; c++)
    g_signal_connect(self->buttons[c], "toggled", G_CALLBACK(channel_toggled), self);
  g_signal_connect_swapped(self->plot, "draw", G_CALLBACK(vlx_graph_draw), self);
  vlx_graph_connect_input(self);
  vlx_graph_connect_fields(self);
  vlx_graph_connect_color(self);
}

/**
 * vlx_tf_graph_new:
 *
 * Makes an editor for the curves of a row.
 *
 * Returns: the widget
 */
GtkWidget *
vlx_tf_graph_new(void)
{
  return g_object_new(VLX_TYPE_TF_GRAPH, NULL);
}

/**
 * vlx_tf_graph_get_channel:
 * @self: an editor
 *
 * Gets which curve is edited.
 *
 * Returns: the curve
 */
VlxChannel
vlx_tf_graph_get_channel(VlxTFGraph *self)
{
  g_return_val_if_fail(VLX_IS_TF_GRAPH(self), VLX_CHANNEL_OPACITY);
  return self->channel;
}

/**
 * vlx_tf_graph_set_channel:
 * @self: an editor
 * @channel: the curve
 *
 * Sets which curve is edited, as the selector does.
 */
void
vlx_tf_graph_set_channel(VlxTFGraph *self, VlxChannel channel)
{
  g_return_if_fail(VLX_IS_TF_GRAPH(self) && channel < VLX_DRAFT_CHANNELS);

  if (channel == self->channel || self->destroyed)
    return;

  guint old_axis = vlx_graph_axis_channels(self);
  self->channel = channel;
  self->hovered = VLX_NO_POINT;
  gtk_toggle_button_set_active(self->buttons[channel], TRUE);
  if (old_axis != vlx_graph_axis_channels(self))
    vlx_graph_fit(self);
  vlx_graph_select(self, VLX_NO_POINT);
  g_object_notify(G_OBJECT(self), "channel");
}

/**
 * vlx_tf_graph_get_buffer:
 * @self: an editor
 *
 * Gets [property@TFGraph:buffer].
 *
 * Returns: (transfer none) (nullable): the voxels of a scalar volume
 */
VlxBuffer *
vlx_tf_graph_get_buffer(VlxTFGraph *self)
{
  g_return_val_if_fail(VLX_IS_TF_GRAPH(self), NULL);
  return vlx_tf_editor_get_buffer(VLX_TF_EDITOR(self));
}

/**
 * vlx_tf_graph_set_buffer:
 * @self: an editor
 * @buffer: (nullable): the voxels of a scalar volume, or %NULL for none
 *
 * Sets [property@TFGraph:buffer].
 */
void
vlx_tf_graph_set_buffer(VlxTFGraph *self, VlxBuffer *buffer)
{
  g_return_if_fail(VLX_IS_TF_GRAPH(self));
  g_return_if_fail(buffer == NULL || VLX_IS_BUFFER(buffer));
  vlx_tf_editor_set_buffer(VLX_TF_EDITOR(self), buffer);
}

/**
 * vlx_tf_graph_get_volume:
 * @self: an editor
 *
 * Another name for [method@TFGraph.get_buffer].
 *
 * Returns: (transfer none) (nullable): the voxels of a scalar volume
 */
VlxBuffer *
vlx_tf_graph_get_volume(VlxTFGraph *self)
{
  return vlx_tf_graph_get_buffer(self);
}

/**
 * vlx_tf_graph_set_volume:
 * @self: an editor
 * @volume: (nullable): the voxels of a scalar volume, or %NULL for none
 *
 * Another name for [method@TFGraph.set_buffer].
 */
void
vlx_tf_graph_set_volume(VlxTFGraph *self, VlxBuffer *volume)
{
  vlx_tf_graph_set_buffer(self, volume);
}

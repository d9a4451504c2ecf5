/**
 * VlxTFGradient:
 *
 * Edits the colours of the values within one label: a check box that shows or hides it, a caption,
 * an opacity slider, and a bar of colours.
 *
 * A click under the bar adds a stop, a drag moves it, a right or double click picks its colour, and
 * Delete removes it. Page Up and Page Down select a stop, the arrows move it, Insert or Space adds
 * one, and Enter picks the colour.
 *
 * ## CSS nodes
 *
 * The main node is `tfgradient`, and the bar's is `colorbar`.
 */
#include "tf-gradient/vlx-tf-gradient.h"

#include "editor/vlx-label-controls-private.h"
#include "tf-gradient/vlx-color-bar-private.h"

struct _VlxTFGradient {
  VlxTFEditor parent_instance;
  VlxLabelControls controls;
  VlxColorBar *bar;
};

enum {
  PROP_CAPTION = 1,
  PROP_VOLUME,
  PROP_BUFFER,
};

G_DEFINE_FINAL_TYPE(VlxTFGradient, vlx_tf_gradient, VLX_TYPE_TF_EDITOR)

/* From a shade of the label's own colour to a tint of it, over the data's range. */
static gboolean
start(VlxDraft *draft, gint64 label_id)
{
  VlxColor color;

  if (label_id == VLX_DEFAULT_ROW)
    return FALSE;
  vlx_label_get_automatic_color(label_id, &color);
  for (int c = 0; c < 3; c++) {
    double level = (double[]){color.red, color.green, color.blue}[c];
    g_array_append_vals(draft->curves[c], (VlxKnot[]){{0, 0.5 * level}, {1, 0.3 + 0.7 * level}}, 2);
  }
  vlx_curve_insert(draft->curves[VLX_CHANNEL_OPACITY], (VlxKnot){0, color.alpha});
  draft->domain = VLX_DOMAIN_RELATIVE;
  draft->opacity_unit = 0;
  return TRUE;
}

static void
refresh(VlxTFEditor *editor, gboolean foreign)
{
  VlxTFGradient *self = VLX_TF_GRADIENT(editor);

  vlx_label_controls_refresh(&self->controls);
  vlx_color_bar_refresh(self->bar, editor, foreign);
}

static void
vlx_tf_gradient_set_property(GObject *object, guint id, const GValue *value, GParamSpec *pspec)
{
  if (id == PROP_CAPTION)
    vlx_tf_gradient_set_caption(VLX_TF_GRADIENT(object), g_value_get_string(value));
  else
    vlx_tf_gradient_set_buffer(VLX_TF_GRADIENT(object), g_value_get_object(value));
}

static void
vlx_tf_gradient_get_property(GObject *object, guint id, GValue *value, GParamSpec *pspec)
{
  if (id == PROP_CAPTION)
    g_value_set_string(value, VLX_TF_GRADIENT(object)->controls.caption);
  else
    g_value_set_object(value, vlx_tf_editor_get_buffer(VLX_TF_EDITOR(object)));
}

static void
vlx_tf_gradient_finalize(GObject *object)
{
  vlx_label_controls_clear(&VLX_TF_GRADIENT(object)->controls);
  G_OBJECT_CLASS(vlx_tf_gradient_parent_class)->finalize(object);
}

static void
vlx_tf_gradient_class_init(VlxTFGradientClass *klass)
{
  static const VlxEditorKind kind = {start, refresh};
  GObjectClass *object_class = G_OBJECT_CLASS(klass);
  GtkWidgetClass *widget_class = GTK_WIDGET_CLASS(klass);

  VLX_TF_EDITOR_CLASS(klass)->kind = &kind;
  object_class->set_property = vlx_tf_gradient_set_property;
  object_class->get_property = vlx_tf_gradient_get_property;
  object_class->finalize = vlx_tf_gradient_finalize;

  /**
   * VlxTFGradient:caption:
   *
   * What the label is called on the screen. It is never read as markup.
   */
  g_object_class_install_property(object_class, PROP_CAPTION,
                                  vlx_label_controls_caption_property());
  /**
   * VlxTFGradient:buffer:
   *
   * The voxels of the scalar volume, whose range the bar spans. Without one it spans the row's
   * points.
   */
  g_object_class_install_property(object_class, PROP_BUFFER, vlx_tf_editor_buffer_property());
  /**
   * VlxTFGradient:volume:
   *
   * Another name for [property@TFGradient:buffer].
   */
  g_object_class_install_property(object_class, PROP_VOLUME, vlx_tf_editor_volume_property());

  g_type_ensure(VLX_TYPE_COLOR_BAR);
  gtk_widget_class_set_css_name(widget_class, "tfgradient");
  gtk_widget_class_set_template_from_resource(widget_class,
                                              "/org/volumex/editors/vlx-tf-gradient.ui");
  gtk_widget_class_bind_template_child(widget_class, VlxTFGradient, bar);
  vlx_label_controls_bind(widget_class, G_STRUCT_OFFSET(VlxTFGradient, controls));
}

static void
vlx_tf_gradient_init(VlxTFGradient *self)
{
  gtk_widget_init_template(GTK_WIDGET(self));
  vlx_label_controls_init(&self->controls, VLX_TF_EDITOR(self), GTK_WIDGET(self->bar));
}

/**
 * vlx_tf_gradient_new:
 *
 * Makes an editor for the values within one label.
 *
 * Returns: the widget
 */
GtkWidget *
vlx_tf_gradient_new(void)
{
  return g_object_new(VLX_TYPE_TF_GRADIENT, NULL);
}

/**
 * vlx_tf_gradient_get_caption:
 * @self: an editor
 *
 * Gets what the label is called on the screen.
 *
 * Returns: the caption
 */
const char *
vlx_tf_gradient_get_caption(VlxTFGradient *self)
{
  g_return_val_if_fail(VLX_IS_TF_GRADIENT(self), NULL);
  return self->controls.caption;
}

/**
 * vlx_tf_gradient_set_caption:
 * @self: an editor
 * @caption: (nullable): plain text
 *
 * Sets what the label is called on the screen.
 */
void
vlx_tf_gradient_set_caption(VlxTFGradient *self, const char *caption)
{
  g_return_if_fail(VLX_IS_TF_GRADIENT(self));
  vlx_label_controls_set_caption(&self->controls, caption);
}

/**
 * vlx_tf_gradient_get_buffer:
 * @self: an editor
 *
 * Gets [property@TFGradient:buffer].
 *
 * Returns: (transfer none) (nullable): the voxels of a scalar volume
 */
VlxBuffer *
vlx_tf_gradient_get_buffer(VlxTFGradient *self)
{
  g_return_val_if_fail(VLX_IS_TF_GRADIENT(self), NULL);
  return vlx_tf_editor_get_buffer(VLX_TF_EDITOR(self));
}

/**
 * vlx_tf_gradient_set_buffer:
 * @self: an editor
 * @buffer: (nullable): the voxels of a scalar volume, or %NULL for none
 *
 * Sets [property@TFGradient:buffer].
 */
void
vlx_tf_gradient_set_buffer(VlxTFGradient *self, VlxBuffer *buffer)
{
  g_return_if_fail(VLX_IS_TF_GRADIENT(self));
  g_return_if_fail(buffer == NULL || VLX_IS_BUFFER(buffer));
  vlx_tf_editor_set_buffer(VLX_TF_EDITOR(self), buffer);
}

/**
 * vlx_tf_gradient_get_volume:
 * @self: an editor
 *
 * Another name for [method@TFGradient.get_buffer].
 *
 * Returns: (transfer none) (nullable): the voxels of a scalar volume
 */
VlxBuffer *
vlx_tf_gradient_get_volume(VlxTFGradient *self)
{
  return vlx_tf_gradient_get_buffer(self);
}

/**
 * vlx_tf_gradient_set_volume:
 * @self: an editor
 * @volume: (nullable): the voxels of a scalar volume, or %NULL for none
 *
 * Another name for [method@TFGradient.set_buffer].
 */
void
vlx_tf_gradient_set_volume(VlxTFGradient *self, VlxBuffer *volume)
{
  vlx_tf_gradient_set_buffer(self, volume);
}

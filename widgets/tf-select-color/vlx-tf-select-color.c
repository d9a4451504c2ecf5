/**
 * VlxTFSelectColor:
 *
 * Edits one label: a check box that shows or hides it, a caption, a colour button and an opacity
 * slider, in one row. It is cheap enough to have one for each of hundreds of labels.
 *
 * ## CSS nodes
 *
 * The main node is `tfselectcolor`.
 */
#include "tf-select-color/vlx-tf-select-color.h"

#include "editor/vlx-label-controls-private.h"

struct _VlxTFSelectColor {
  VlxTFEditor parent_instance;
  VlxLabelControls controls;
  GtkColorChooser *button;
};

G_DEFINE_FINAL_TYPE(VlxTFSelectColor, vlx_tf_select_color, VLX_TYPE_TF_EDITOR)

static void
set_flat(VlxDraft *draft, int n_channels, const double *levels)
{
  for (int c = 0; c < n_channels; c++)
    vlx_curve_insert(g_array_set_size(draft->curves[c], 0), (VlxKnot){0, levels[c]});
}

static gboolean
start(VlxDraft *draft, gint64 label_id)
{
  VlxColor color;

  vlx_label_get_automatic_color(label_id, &color);
  set_flat(draft, 4, (double[]){color.red, color.green, color.blue, color.alpha});
  draft->opacity_unit = 0;
  return TRUE;
}

/* The button's notifications may come late, so it is by this that the user's choices are told from
 * the editor's own. */
static gboolean
button_differs(VlxTFSelectColor *self, GdkRGBA *in_button, GdkRGBA *in_draft)
{
  const VlxDraft *draft = vlx_tf_editor_draft(VLX_TF_EDITOR(self));

  *in_draft = vlx_draft_color(draft, vlx_draft_peak(draft).x);
  gtk_color_chooser_get_rgba(self->button, in_button);
  in_button->alpha = 1;
  return !gdk_rgba_equal(in_button, in_draft);
}

static void
refresh(VlxTFEditor *editor, gboolean foreign)
{
  VlxTFSelectColor *self = VLX_TF_SELECT_COLOR(editor);
  GdkRGBA shown, color;

  vlx_label_controls_refresh(&self->controls);
  if (button_differs(self, &shown, &color))
    gtk_color_chooser_set_rgba(self->button, &color);
}

static void
color_chosen(VlxTFSelectColor *self)
{
  GdkRGBA color, old;

  if (!button_differs(self, &color, &old))
    return;
  set_flat(vlx_tf_editor_draft(VLX_TF_EDITOR(self)), 3,
           (double[]){CLAMP(color.red, 0, 1), CLAMP(color.green, 0, 1), CLAMP(color.blue, 0, 1)});
  vlx_tf_editor_commit(VLX_TF_EDITOR(self), VLX_COLOR_CHANNELS);
}

static void
vlx_tf_select_color_set_property(GObject *object, guint id, const GValue *value, GParamSpec *pspec)
{
  vlx_tf_select_color_set_caption(VLX_TF_SELECT_COLOR(object), g_value_get_string(value));
}

static void
vlx_tf_select_color_get_property(GObject *object, guint id, GValue *value, GParamSpec *pspec)
{
  g_value_set_string(value, VLX_TF_SELECT_COLOR(object)->controls.caption);
}

static void
vlx_tf_select_color_finalize(GObject *object)
{
  vlx_label_controls_clear(&VLX_TF_SELECT_COLOR(object)->controls);
  G_OBJECT_CLASS(vlx_tf_select_color_parent_class)->finalize(object);
}

static void
vlx_tf_select_color_class_init(VlxTFSelectColorClass *klass)
{
  static const VlxEditorKind kind = {start, refresh};
  GObjectClass *object_class = G_OBJECT_CLASS(klass);
  GtkWidgetClass *widget_class = GTK_WIDGET_CLASS(klass);

  VLX_TF_EDITOR_CLASS(klass)->kind = &kind;
  object_class->set_property = vlx_tf_select_color_set_property;
  object_class->get_property = vlx_tf_select_color_get_property;
  object_class->finalize = vlx_tf_select_color_finalize;

  /**
   * VlxTFSelectColor:caption:
   *
   * What the label is called on the screen. It is never read as markup.
   */
  g_object_class_install_property(object_class, 1, vlx_label_controls_caption_property());

  gtk_widget_class_set_css_name(widget_class, "tfselectcolor");
  gtk_widget_class_set_template_from_resource(widget_class,
                                              "/org/volumex/editors/vlx-tf-select-color.ui");
  gtk_widget_class_bind_template_child(widget_class, VlxTFSelectColor, button);
  vlx_label_controls_bind(widget_class, G_STRUCT_OFFSET(VlxTFSelectColor, controls));
}

static void
vlx_tf_select_color_init(VlxTFSelectColor *self)
{
  gtk_widget_init_template(GTK_WIDGET(self));
  vlx_label_controls_init(&self->controls, VLX_TF_EDITOR(self), GTK_WIDGET(self->button));

  g_signal_connect_swapped(self->button, "notify::rgba", G_CALLBACK(color_chosen), self);
}

/**
 * vlx_tf_select_color_new:
 *
 * Makes an editor for one label.
 *
 * Returns: the widget
 */
GtkWidget *
vlx_tf_select_color_new(void)
{
  return g_object_new(VLX_TYPE_TF_SELECT_COLOR, NULL);
}

/**
 * vlx_tf_select_color_get_caption:
 * @self: an editor
 *
 * Gets what the label is called on the screen.
 *
 * Returns: the caption
 */
const char *
vlx_tf_select_color_get_caption(VlxTFSelectColor *self)
{
  g_return_val_if_fail(VLX_IS_TF_SELECT_COLOR(self), NULL);
  return self->controls.caption;
}

/**
 * vlx_tf_select_color_set_caption:
 * @self: an editor
 * @caption: (nullable): plain text
 *
 * Sets what the label is called on the screen.
 */
void
vlx_tf_select_color_set_caption(VlxTFSelectColor *self, const char *caption)
{
  g_return_if_fail(VLX_IS_TF_SELECT_COLOR(self));
  vlx_label_controls_set_caption(&self->controls, caption);
}

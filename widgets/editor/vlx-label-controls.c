#include "editor/vlx-label-controls-private.h"

#define DEFAULT_CAPTION "Label1"

void
vlx_label_controls_bind(GtkWidgetClass *klass, gssize offset)
{
#define BIND(field)                                               \
  gtk_widget_class_bind_template_child_full(klass, #field, FALSE, \
                                            offset + G_STRUCT_OFFSET(VlxLabelControls, field))
  BIND(shown);
  BIND(caption_label);
  BIND(slider);
  BIND(percent);
#undef BIND
}

GParamSpec *
vlx_label_controls_caption_property(void)
{
  return g_param_spec_string("caption", "Caption", "What the label is called on the screen",
                             DEFAULT_CAPTION, VLX_EDITOR_FLAGS);
}

static void
toggled(VlxLabelControls *self)
{
  if (!self->showing)
    vlx_tf_editor_commit_visible(self->editor, gtk_toggle_button_get_active(self->shown));
}

/* The slider is the height of the opacity curve, whose shape survives a trip to 0. */
static void
slid(VlxLabelControls *self)
{
  VlxDraft *draft = vlx_tf_editor_draft(self->editor);
  GArray *curve = draft->curves[VLX_CHANNEL_OPACITY];

  if (self->showing)
    return;
  if (self->shape->len == 0)
    vlx_curve_insert(self->shape, (VlxKnot){vlx_draft_peak(draft).x, 1});
  vlx_curve_assign(curve, self->shape);

  double peak = vlx_draft_peak(draft).y;
  for (guint i = 0; i < curve->len; i++)
    vlx_knot(curve, i)->y = vlx_knot(curve, i)->y / peak * gtk_range_get_value(self->slider);
  vlx_tf_editor_commit(self->editor, 1U << VLX_CHANNEL_OPACITY);
}

/* GtkRange does not tell when it is grasped and let go. */
static gboolean
watch_slider(GtkWidget *slider, GdkEvent *event, VlxLabelControls *self)
{
  if (event->type == GDK_BUTTON_PRESS || event->type == GDK_TOUCH_BEGIN)
    vlx_tf_editor_begin_gesture(self->editor);
  else if (event->type == GDK_BUTTON_RELEASE || event->type == GDK_TOUCH_END ||
           event->type == GDK_TOUCH_CANCEL || event->type == GDK_GRAB_BROKEN)
    vlx_tf_editor_end_gesture(self->editor);
  else if (event->type == GDK_SCROLL && !gtk_widget_has_focus(slider) &&
           gtk_widget_get_ancestor(slider, GTK_TYPE_SCROLLED_WINDOW) != NULL) {
    /* Scrolling through a list of labels must not change those that pass under the pointer. */
    gtk_propagate_event(gtk_widget_get_parent(slider), event);
    return GDK_EVENT_STOP;
  }
  return GDK_EVENT_PROPAGATE;
}

static void
name_control(gpointer widget, char *name)
{
  atk_object_set_name(gtk_widget_get_accessible(widget), name);
  g_free(name);
}

static void
show_caption(VlxLabelControls *self)
{
  gtk_label_set_text(self->caption_label, self->caption);
  gtk_widget_set_tooltip_text(GTK_WIDGET(self->caption_label), self->caption);
  name_control(self->editor, g_strdup(self->caption));
  name_control(self->shown, g_strdup_printf(_("Show %s"), self->caption));
  name_control(self->slider, g_strdup_printf(_("Opacity of %s"), self->caption));
  name_control(self->colors, g_strdup_printf(_("Colour of %s"), self->caption));
}

static void
children_destroyed(VlxLabelControls *self)
{
  self->caption_label = NULL;
}

void
vlx_label_controls_init(VlxLabelControls *self, VlxTFEditor *editor, GtkWidget *colors)
{
  self->editor = editor;
  self->colors = colors;
  self->caption = g_strdup(DEFAULT_CAPTION);
  self->shape = g_array_new(FALSE, FALSE, sizeof(VlxKnot));
  gtk_range_set_range(self->slider, 0, 1);
  gtk_range_set_increments(self->slider, 0.01, 0.1);
  show_caption(self);

  /* A handler may destroy the editor, and with it an adjustment that is still emitting. */
  g_object_set_data_full(G_OBJECT(self->slider), "vlx-adjustment",
                         g_object_ref(gtk_range_get_adjustment(self->slider)), g_object_unref);
  g_signal_connect_swapped(self->shown, "toggled", G_CALLBACK(toggled), self);
  g_signal_connect_swapped(self->slider, "value-changed", G_CALLBACK(slid), self);
  g_signal_connect(self->slider, "event", G_CALLBACK(watch_slider), self);
  g_signal_connect_swapped(self->caption_label, "destroy", G_CALLBACK(children_destroyed), self);
}

void
vlx_label_controls_clear(VlxLabelControls *self)
{
  g_free(self->caption);
  g_array_unref(self->shape);
}

void
vlx_label_controls_refresh(VlxLabelControls *self)
{
  const VlxDraft *draft = vlx_tf_editor_draft(self->editor);
  const GArray *curve = draft->curves[VLX_CHANNEL_OPACITY];
  double peak = vlx_draft_peak(draft).y;
  /* Translators: an opacity */
  g_autofree char *text = g_strdup_printf(_("%.*f%%"), peak > 0 && peak < 0.0095, 100 * peak);

  if (peak > 0)
    vlx_curve_assign(self->shape, curve);
  else if (self->shape->len != curve->len)
    g_array_set_size(self->shape, 0);
  self->showing = TRUE;
  gtk_toggle_button_set_active(self->shown, draft->visible);
  gtk_range_set_value(self->slider, peak);
  self->showing = FALSE;

  gboolean dormant = vlx_tf_editor_is_dormant(self->editor);
  double strength = draft->visible && !dormant ? 1 : 0.4;
  gtk_label_set_text(self->percent, dormant ? "–" : text);
  gtk_widget_set_tooltip_text(
      GTK_WIDGET(self->percent),
      dormant ? _("The label looks like the rest of the volume until it is changed") : NULL);
  gtk_widget_set_opacity(self->colors, strength);
  gtk_widget_set_opacity(GTK_WIDGET(self->slider), strength);
}

void
vlx_label_controls_set_caption(VlxLabelControls *self, const char *caption)
{
  g_autofree char *valid = g_utf8_make_valid(caption != NULL ? caption : "", -1);

  if (g_str_equal(valid, self->caption))
    return;
  g_free(self->caption);
  self->caption = g_steal_pointer(&valid);
  if (self->caption_label != NULL)
    show_caption(self);
  g_object_notify(G_OBJECT(self->editor), "caption");
}

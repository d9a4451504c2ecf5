#include "pages/labels-page.h"

#include "controls/controls.h"
#include "controls/resources.h"
#include "pages/label-figures.h"
#include "pages/label-list.h"
#include "volumes/label-looks.h"
#include "volumes/source.h"

#include <glib/gi18n-lib.h>

struct _ViewerLabelsPage {
  GtkStack parent_instance;

  GtkWidget *search, *scroller, *nothing_found, *highlight_bar, *highlight_text;
  GtkWidget *selection_box, *color_editor, *gradient, *by_value, *figures_place;
  GtkWidget *only_this, *color_only_this, *surroundings, *trim, *sliders;
  ViewerLabelList *list;
  ViewerLabelFigures *figures;
  VlxVolume *volume;
  GSignalGroup *changes; /* of the volume */

  gint64 selected;      /* 0 for none */
  gboolean is_updating; /* the controls are being set, and not by the user */
};

G_DEFINE_FINAL_TYPE(ViewerLabelsPage, viewer_labels_page, GTK_TYPE_STACK)

static VlxTransferFunction *
look_of(ViewerLabelsPage *self)
{
  return vlx_volume_get_transfer_function(self->volume);
}

static void
show_highlight(ViewerLabelsPage *self)
{
  gint64 id = viewer_highlighted_label(self->volume);
  VlxHighlightMode mode;

  g_object_get(self->volume, "highlight-mode", &mode, NULL);
  gboolean isolates = mode == VLX_HIGHLIGHT_MODE_ISOLATE, is_this = id != 0 && id == self->selected;
  g_autofree char *name = viewer_name_label(look_of(self), id);
  /* Translators: %s is the name of a label */
  g_autofree char *text =
      g_strdup_printf(isolates ? _("Only %s is shown") : _("Only %s is coloured"), name);

  gtk_toggle_button_set_active(GTK_TOGGLE_BUTTON(self->only_this), is_this && isolates);
  gtk_toggle_button_set_active(GTK_TOGGLE_BUTTON(self->color_only_this), is_this && !isolates);
  gtk_label_set_text(GTK_LABEL(self->highlight_text), text);
  gtk_widget_set_visible(self->highlight_bar, id != 0);
}

static void
update(ViewerLabelsPage *self)
{
  g_autofree char *name = viewer_name_label(look_of(self), self->selected);
  double surroundings, trim;
  gboolean is_trimmed;

  g_object_get(self->volume, "surroundings", &surroundings, "trim", &trim, "trim-set", &is_trimmed,
               NULL);
  self->is_updating = TRUE;
  gtk_range_set_value(GTK_RANGE(self->surroundings), surroundings);
  gtk_range_set_value(GTK_RANGE(self->trim), is_trimmed ? trim : -G_MAXFLOAT);
  g_object_set(self->color_editor, "caption", name, NULL);
  g_object_set(self->gradient, "caption", name, NULL);
  show_highlight(self);
  self->is_updating = FALSE;
}

static void
set_selected(ViewerLabelsPage *self, gint64 id)
{
  self->selected = id;
  viewer_label_figures_show(self->figures, id, FALSE);
  gtk_widget_set_visible(self->selection_box, id != 0);
  if (id != 0) {
    g_object_set(self->color_editor, "label-id", id, NULL);
    g_object_set(self->gradient, "label-id", id, NULL);
  }
  update(self);
}

static void
on_chosen(ViewerLabelsPage *self, gint64 id)
{
  set_selected(self, id);
  viewer_label_figures_show(self->figures, id, TRUE);
}

static void
on_filled(ViewerLabelsPage *self)
{
  gtk_widget_set_visible(self->nothing_found, viewer_label_list_get_listed(self->list)->len == 0);
}

static void
on_search_changed(ViewerLabelsPage *self)
{
  viewer_label_list_search(self->list, gtk_entry_get_text(GTK_ENTRY(self->search)));
}

static void
on_surroundings_changed(ViewerLabelsPage *self, GtkRange *slider)
{
  if (!self->is_updating)
    g_object_set(self->volume, "surroundings", gtk_range_get_value(slider), NULL);
}

/* The slider's low end trims nothing. */
static void
on_trim_changed(ViewerLabelsPage *self, GtkRange *slider)
{
  double value = gtk_range_get_value(slider);

  if (self->is_updating)
    return;
  if (value > gtk_adjustment_get_lower(gtk_range_get_adjustment(slider)))
    g_object_set(self->volume, "trim", CLAMP(value, -G_MAXFLOAT, G_MAXFLOAT), NULL);
  else
    g_object_set(self->volume, "trim-set", FALSE, NULL);
}

static void
fit_trim_slider(ViewerLabelsPage *self)
{
  VlxBuffer *values = viewer_values_of(self->volume);
  double least, greatest;

  if (values == NULL || !vlx_buffer_get_statistics(values, &least, &greatest, NULL))
    least = greatest = 0;
  self->is_updating = TRUE;
  viewer_controls_fit(self->trim, least, greatest);
  self->is_updating = FALSE;
}

static void
end_highlight(ViewerLabelsPage *self)
{
  viewer_end_highlight(self->volume);
}

static void
on_highlight_toggled(ViewerLabelsPage *self, GtkWidget *button)
{
  if (self->is_updating)
    return;
  if (gtk_toggle_button_get_active(GTK_TOGGLE_BUTTON(button)))
    g_object_set(self->volume, "highlight-mode",
                 button == self->only_this ? VLX_HIGHLIGHT_MODE_ISOLATE : VLX_HIGHLIGHT_MODE_COLOR,
                 "highlighted-label", self->selected, NULL);
  else
    end_highlight(self);
}

static void
set_listed_visible(ViewerLabelsPage *self, gboolean visible)
{
  /* The entry tells of a key only after a pause. */
  on_search_changed(self);

  const GArray *ids = viewer_label_list_get_listed(self->list);
  vlx_transfer_function_show_labels(look_of(self), (const gint64 *)(gpointer)ids->data, ids->len,
                                    visible);
  end_highlight(self);
}

static void
show_listed(ViewerLabelsPage *self)
{
  set_listed_visible(self, TRUE);
}

static void
hide_listed(ViewerLabelsPage *self)
{
  set_listed_visible(self, FALSE);
}

void
viewer_labels_page_set_volume(ViewerLabelsPage *self, VlxVolume *volume)
{
  gboolean has_values = viewer_values_of(volume) != NULL;

  g_set_object(&self->volume, volume);
  g_signal_group_set_target(self->changes, volume);
  vlx_tf_editor_set_scene_volume(VLX_TF_EDITOR(self->color_editor), volume);
  vlx_tf_editor_set_scene_volume(VLX_TF_EDITOR(self->gradient), volume);
  viewer_label_figures_set_volume(self->figures, volume);
  viewer_label_list_set_volume(self->list, volume);
  gtk_entry_set_text(GTK_ENTRY(self->search), "");
  fit_trim_slider(self);
  set_selected(self, 0);
  gtk_widget_set_visible(self->sliders, has_values);
  gtk_widget_set_visible(self->by_value, has_values);
  if (!has_values)
    gtk_toggle_button_set_active(GTK_TOGGLE_BUTTON(self->by_value), FALSE);
  gtk_stack_set_visible_child_name(GTK_STACK(self),
                                   viewer_labels_of(volume) != NULL ? "list" : "empty");
}

void
viewer_labels_page_select(ViewerLabelsPage *self, gint64 id)
{
  if (id == 0)
    return;
  set_selected(self, id);
  viewer_label_list_select(self->list, id);
}

gint64
viewer_labels_page_get_selected(ViewerLabelsPage *self)
{
  return self->selected;
}

void
viewer_labels_page_go_to(ViewerLabelsPage *self, gint64 id)
{
  viewer_labels_page_select(self, id);
  viewer_label_figures_show(self->figures, id, TRUE);
}

ViewerSurvey *
viewer_labels_page_get_survey(ViewerLabelsPage *self)
{
  return viewer_label_figures_get_survey(self->figures);
}

void
viewer_labels_page_focus_search(ViewerLabelsPage *self)
{
  gtk_widget_grab_focus(self->search);
}

static void
viewer_labels_page_destroy(GtkWidget *widget)
{
  g_clear_object(&VIEWER_LABELS_PAGE(widget)->changes);
  GTK_WIDGET_CLASS(viewer_labels_page_parent_class)->destroy(widget);
}

static void
viewer_labels_page_finalize(GObject *object)
{
  g_clear_object(&VIEWER_LABELS_PAGE(object)->volume);
  G_OBJECT_CLASS(viewer_labels_page_parent_class)->finalize(object);
}

static void
viewer_labels_page_class_init(ViewerLabelsPageClass *page_class)
{
  GtkWidgetClass *klass = GTK_WIDGET_CLASS(page_class);

  G_OBJECT_CLASS(klass)->finalize = viewer_labels_page_finalize;
  klass->destroy = viewer_labels_page_destroy;
  gtk_widget_class_set_template_from_resource(klass, VIEWER_UI("labels-page.ui"));
  gtk_widget_class_bind_template_child(klass, ViewerLabelsPage, search);
  gtk_widget_class_bind_template_child(klass, ViewerLabelsPage, scroller);
  gtk_widget_class_bind_template_child(klass, ViewerLabelsPage, nothing_found);
  gtk_widget_class_bind_template_child(klass, ViewerLabelsPage, highlight_bar);
  gtk_widget_class_bind_template_child(klass, ViewerLabelsPage, highlight_text);
  gtk_widget_class_bind_template_child(klass, ViewerLabelsPage, selection_box);
  gtk_widget_class_bind_template_child(klass, ViewerLabelsPage, color_editor);
  gtk_widget_class_bind_template_child(klass, ViewerLabelsPage, gradient);
  gtk_widget_class_bind_template_child(klass, ViewerLabelsPage, by_value);
  gtk_widget_class_bind_template_child(klass, ViewerLabelsPage, figures_place);
  gtk_widget_class_bind_template_child(klass, ViewerLabelsPage, only_this);
  gtk_widget_class_bind_template_child(klass, ViewerLabelsPage, color_only_this);
  gtk_widget_class_bind_template_child(klass, ViewerLabelsPage, surroundings);
  gtk_widget_class_bind_template_child(klass, ViewerLabelsPage, trim);
  gtk_widget_class_bind_template_child(klass, ViewerLabelsPage, sliders);
  gtk_widget_class_bind_template_callback(klass, on_search_changed);
  gtk_widget_class_bind_template_callback(klass, show_listed);
  gtk_widget_class_bind_template_callback(klass, hide_listed);
  gtk_widget_class_bind_template_callback(klass, end_highlight);
  gtk_widget_class_bind_template_callback(klass, on_highlight_toggled);
  gtk_widget_class_bind_template_callback(klass, on_surroundings_changed);
  gtk_widget_class_bind_template_callback(klass, on_trim_changed);
}

static void
viewer_labels_page_init(ViewerLabelsPage *self)
{
  self->changes = g_signal_group_new(VLX_TYPE_VOLUME);
  g_signal_group_connect_swapped(self->changes, "changed", G_CALLBACK(update), self);
  gtk_widget_init_template(GTK_WIDGET(self));
  viewer_controls_prepare(self->sliders);
  self->list = g_object_new(VIEWER_TYPE_LABEL_LIST, "name", "label-list", NULL);
  gtk_container_add(GTK_CONTAINER(self->scroller), GTK_WIDGET(self->list));
  g_signal_connect_swapped(self->list, "chosen", G_CALLBACK(on_chosen), self);
  g_signal_connect_swapped(self->list, "filled", G_CALLBACK(on_filled), self);
}

ViewerLabelsPage *
viewer_labels_page_new(VlxCursor *cursor)
{
  ViewerLabelsPage *self = g_object_new(VIEWER_TYPE_LABELS_PAGE, NULL);

  self->figures = viewer_label_figures_new(cursor);
  gtk_container_add(GTK_CONTAINER(self->figures_place), GTK_WIDGET(self->figures));
  return self;
}

#include "labels-page.h"

#include "application.h"
#include "controls.h"
#include "focus.h"
#include "label-figures.h"
#include "label-looks.h"
#include "source.h"

#include <glib/gi18n-lib.h>

/* A volume that is no label map may have a million values; the search reaches past these. */
#define MOST_ROWS 500
/* Few enough that making them does not hold up a drag. */
#define ROWS_AT_A_TIME 6

#define KEPT_KEY "viewer-kept-rows"

struct _ViewerLabelsPage {
  GtkStack parent_instance;

  GtkWidget *search, *list, *scroller, *overflow, *gradient, *selection_box;
  GtkWidget *surroundings, *trim, *sliders, *figures_place;
  ViewerLabelFigures *figures;
  GtkGesture *press;
  VlxVolume *volume;
  VlxTransferFunction *look; /* the volume's */

  GArray *ids, *listed; /* of gint64: all but 0, and those that the search finds */
  GPtrArray *rows;      /* for the first of the listed ones */
  guint filler;
  gint64 selected; /* 0 for none */
  gboolean is_dragging;
  gboolean is_updating; /* the sliders are being set, and not by the user */
};

G_DEFINE_FINAL_TYPE(ViewerLabelsPage, viewer_labels_page, GTK_TYPE_STACK)

#define ID_AT(array, i) g_array_index(array, gint64, i)

static VlxBuffer *
volume_of(ViewerLabelsPage *self)
{
  return viewer_values_of(self->volume);
}

/* The rows of labels whose colours have been taken away. They stay with the labels while another
 * volume is chosen. */
static VlxTransferFunction *
kept_rows(ViewerLabelsPage *self)
{
  GObject *labels = G_OBJECT(viewer_labels_of(self->volume));

  if (g_object_get_data(labels, KEPT_KEY) == NULL)
    g_object_set_data_full(labels, KEPT_KEY, vlx_transfer_function_new(), g_object_unref);
  return g_object_get_data(labels, KEPT_KEY);
}

static void
name_editor(ViewerLabelsPage *self, GtkWidget *editor, gint64 id)
{
  g_autofree char *name = viewer_name_label(self->look, id);
  g_object_set(editor, "caption", name, NULL);
}

static void
scroll_to(ViewerLabelsPage *self, GtkWidget *row)
{
  GtkAdjustment *scroll = gtk_scrolled_window_get_vadjustment(GTK_SCROLLED_WINDOW(self->scroller));
  GtkAllocation place;

  gtk_widget_get_allocation(row, &place);
  if (place.y >= 0)
    gtk_adjustment_clamp_page(scroll, place.y, place.y + place.height);
}

/* The editor of the selection takes its room from the list. */
static void
keep_selection_in_sight(ViewerLabelsPage *self)
{
  GtkListBoxRow *row = gtk_list_box_get_selected_row(GTK_LIST_BOX(self->list));

  if (row != NULL && g_object_steal_data(G_OBJECT(row), "to-be-shown") != NULL)
    scroll_to(self, GTK_WIDGET(row));
}

static void
set_selected(ViewerLabelsPage *self, gint64 id)
{
  self->selected = id;
  viewer_label_figures_show(self->figures, id, FALSE);
  gtk_widget_set_visible(self->selection_box, id != 0);
  if (id != 0) {
    g_object_set(self->gradient, "label-id", id, NULL);
    name_editor(self, self->gradient, id);
  }
}

static void
on_row_selected(ViewerLabelsPage *self, GtkListBoxRow *row)
{
  if (row == NULL)
    return;

  gint64 id = ID_AT(self->listed, gtk_list_box_row_get_index(row));
  if (id != self->selected) {
    set_selected(self, id);
    viewer_label_figures_show(self->figures, id, TRUE);
  }
  g_object_set_data(G_OBJECT(row), "to-be-shown", row);
  gtk_widget_queue_resize(self->scroller);
}

static void
on_focus_moved(GtkListBox *list, GtkListBoxRow *row)
{
  if (row != NULL)
    gtk_list_box_select_row(list, row);
}

/* An editor's caption belongs to its check box. In a list, a click on a name should select it. */
static void
on_pressed(GtkGesture *press, int count, double x, double y, ViewerLabelsPage *self)
{
  GtkListBox *list = GTK_LIST_BOX(self->list);
  GdkEventSequence *sequence = gtk_gesture_single_get_current_sequence(GTK_GESTURE_SINGLE(press));
  GtkWidget *target = gtk_get_event_widget((GdkEvent *)gtk_gesture_get_last_event(press, sequence));
  GtkWidget *caption = GTK_IS_CHECK_BUTTON(target) ? gtk_bin_get_child(GTK_BIN(target)) : NULL;
  int inside_x, inside_y;

  if (caption == NULL ||
      !gtk_widget_translate_coordinates(GTK_WIDGET(list), caption, x, y, &inside_x, &inside_y) ||
      inside_x < 0 || inside_x >= gtk_widget_get_allocated_width(caption))
    return;
  gtk_gesture_set_state(press, GTK_EVENT_SEQUENCE_CLAIMED);
  gtk_list_box_select_row(list, gtk_list_box_get_row_at_y(list, y));
  viewer_label_figures_show(self->figures, self->selected, TRUE);
}

static gboolean
add_rows(gpointer data)
{
  ViewerLabelsPage *self = data;

  for (int i = 0; i < ROWS_AT_A_TIME; i++) {
    if (self->rows->len == MIN(self->listed->len, MOST_ROWS)) {
      self->filler = 0;
      return G_SOURCE_REMOVE;
    }

    gint64 id = ID_AT(self->listed, self->rows->len);
    GtkWidget *editor = g_object_new(VLX_TYPE_TF_SELECT_COLOR, "transfer-function", self->look,
                                     "label-id", id, "visible", TRUE, NULL);
    name_editor(self, editor, id);
    viewer_controls_prepare(editor);
    gtk_container_add(GTK_CONTAINER(self->list), editor);
    g_ptr_array_add(self->rows, editor);
    if (id == self->selected)
      gtk_list_box_select_row(GTK_LIST_BOX(self->list),
                              GTK_LIST_BOX_ROW(gtk_widget_get_parent(editor)));
  }
  return G_SOURCE_CONTINUE;
}

/* Every word of the search must be in the name, or be the id. */
static gboolean
matches(ViewerLabelsPage *self, char **words, gint64 id)
{
  g_autofree char *name = viewer_name_label(self->look, id);
  g_autofree char *folded = g_utf8_casefold(name, -1);
  g_autofree char *number = g_strdup_printf("%lld", (long long)id);

  for (; *words != NULL; words++)
    if (strstr(folded, *words) == NULL && !g_str_equal(number, *words))
      return FALSE;
  return TRUE;
}

static void
refill(ViewerLabelsPage *self)
{
  g_autofree char *search = g_utf8_casefold(gtk_entry_get_text(GTK_ENTRY(self->search)), -1);
  g_auto(GStrv) words = g_strsplit_set(search, " _", 0);

  while (self->rows->len > 0)
    gtk_widget_destroy(
        gtk_widget_get_parent(g_ptr_array_steal_index(self->rows, self->rows->len - 1)));
  g_array_set_size(self->listed, 0);
  for (guint i = 0; i < self->ids->len; i++)
    if (*words == NULL || matches(self, words, ID_AT(self->ids, i)))
      g_array_append_val(self->listed, ID_AT(self->ids, i));

  g_autofree char *overflow = g_strdup_printf(
      g_dngettext(GETTEXT_PACKAGE, "The first %u of %u label. Search for the others.",
                  "The first %u of %u labels. Search for the others.", self->listed->len),
      MOST_ROWS, self->listed->len);
  gtk_label_set_text(GTK_LABEL(self->overflow), overflow);
  gtk_widget_set_visible(self->overflow, self->listed->len > MOST_ROWS);
  g_clear_handle_id(&self->filler, g_source_remove);
  if (add_rows(self))
    self->filler = g_idle_add(add_rows, self);
}

/* A drag is one step to undo. */
static gboolean
begin_drag(ViewerLabelsPage *self)
{
  if (!self->is_dragging)
    vlx_transfer_function_begin_action(self->look);
  self->is_dragging = TRUE;
  return GDK_EVENT_PROPAGATE;
}

static gboolean
end_drag(ViewerLabelsPage *self)
{
  if (self->is_dragging)
    vlx_transfer_function_end_action(self->look);
  self->is_dragging = FALSE;
  return GDK_EVENT_PROPAGATE;
}

static void
on_look_changed(ViewerLabelsPage *self)
{
  self->is_updating = TRUE;
  if (!self->is_dragging && self->ids->len > 0 && volume_of(self) != NULL) {
    gtk_range_set_value(GTK_RANGE(self->surroundings),
                        viewer_get_density(self->look, volume_of(self)));
    gtk_range_set_value(GTK_RANGE(self->trim),
                        viewer_get_trim(self->look, volume_of(self), ID_AT(self->ids, 0)));
  }
  self->is_updating = FALSE;
  for (guint i = 0; i < self->rows->len; i++)
    name_editor(self, self->rows->pdata[i], ID_AT(self->listed, i));
  if (self->selected != 0)
    name_editor(self, self->gradient, self->selected);
}

/* The edits are made on a copy, so that the editors and the view hear of them once. */
static VlxTransferFunction *
begin_edits(ViewerLabelsPage *self)
{
  VlxTransferFunction *copy = vlx_transfer_function_new();

  vlx_transfer_function_assign(copy, self->look);
  return copy;
}

static void
on_surroundings_changed(ViewerLabelsPage *self)
{
  if (!self->is_updating)
    viewer_set_density(self->volume, gtk_range_get_value(GTK_RANGE(self->surroundings)));
}

static void
on_trim_changed(ViewerLabelsPage *self)
{
  if (self->is_updating)
    return;

  g_autoptr(VlxTransferFunction) look = begin_edits(self);
  viewer_set_trim(look, volume_of(self), (gint64 *)self->ids->data, self->ids->len,
                  gtk_range_get_value(GTK_RANGE(self->trim)));
  vlx_transfer_function_assign(self->look, look);
}

static void
fit_trim_slider(ViewerLabelsPage *self)
{
  double least = 0, greatest = 1;

  if (volume_of(self) != NULL)
    vlx_buffer_get_statistics(volume_of(self), &least, &greatest, NULL);
  self->is_updating = TRUE;
  gtk_adjustment_configure(gtk_range_get_adjustment(GTK_RANGE(self->trim)), least, least, greatest,
                           (greatest - least) / 100, (greatest - least) / 10, 0);
  on_look_changed(self);
}

static void
show_listed(ViewerLabelsPage *self)
{
  g_autoptr(VlxTransferFunction) look = begin_edits(self);

  for (guint i = 0; i < self->listed->len; i++)
    viewer_show_in_color(look, kept_rows(self), ID_AT(self->listed, i));
  vlx_transfer_function_assign(self->look, look);
}

static void
hide_listed(ViewerLabelsPage *self)
{
  g_autoptr(VlxTransferFunction) look = begin_edits(self);

  for (guint i = 0; i < self->listed->len; i++)
    vlx_transfer_function_set_visible(look, ID_AT(self->listed, i), FALSE);
  vlx_transfer_function_assign(self->look, look);
}

static void
show_only_selected(ViewerLabelsPage *self)
{
  g_autoptr(VlxTransferFunction) look = begin_edits(self);

  for (guint i = 0; i < self->ids->len; i++)
    vlx_transfer_function_set_visible(look, ID_AT(self->ids, i), FALSE);
  viewer_show_in_color(look, kept_rows(self), self->selected);
  vlx_transfer_function_begin_action(self->look);
  vlx_transfer_function_assign(self->look, look);
  /* Or it would stay hidden inside the body. */
  if (viewer_get_density(self->look, volume_of(self)) > VIEWER_FAINT)
    viewer_set_density(self->volume, VIEWER_FAINT);
  vlx_transfer_function_end_action(self->look);
}

static void
color_only_selected(ViewerLabelsPage *self)
{
  g_autoptr(VlxTransferFunction) look = begin_edits(self);

  for (guint i = 0; i < self->ids->len; i++)
    viewer_show_plain(look, kept_rows(self), ID_AT(self->ids, i));
  viewer_show_in_color(look, kept_rows(self), self->selected);
  vlx_transfer_function_assign(self->look, look);
}

void
viewer_labels_page_set_volume(ViewerLabelsPage *self, VlxVolume *volume)
{
  const GArray *ids = viewer_label_ids(volume);

  end_drag(self);
  if (self->look != NULL)
    g_signal_handlers_disconnect_by_data(self->look, self);
  g_set_object(&self->volume, volume);
  g_set_object(&self->look, vlx_volume_get_transfer_function(volume));
  g_signal_connect_swapped(self->look, "changed", G_CALLBACK(on_look_changed), self);
  vlx_tf_editor_set_scene_volume(VLX_TF_EDITOR(self->gradient), volume);
  viewer_label_figures_set_volume(self->figures, volume);

  g_array_set_size(self->ids, 0);
  for (guint i = 0; ids != NULL && i < ids->len; i++)
    if (ID_AT(ids, i) != 0)
      g_array_append_val(self->ids, ID_AT(ids, i));
  set_selected(self, 0);
  gtk_entry_set_text(GTK_ENTRY(self->search), "");
  refill(self);
  fit_trim_slider(self);
  gtk_widget_set_visible(self->sliders, volume_of(self) != NULL);
  gtk_stack_set_visible_child_name(GTK_STACK(self), ids != NULL ? "list" : "empty");
}

void
viewer_labels_page_select(ViewerLabelsPage *self, gint64 id)
{
  if (id == 0)
    return;
  set_selected(self, id);
  gtk_list_box_select_row(GTK_LIST_BOX(self->list), NULL);
  for (guint i = 0; i < self->rows->len; i++)
    if (ID_AT(self->listed, i) == id)
      gtk_list_box_select_row(GTK_LIST_BOX(self->list),
                              GTK_LIST_BOX_ROW(gtk_widget_get_parent(self->rows->pdata[i])));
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
  ViewerLabelsPage *self = VIEWER_LABELS_PAGE(widget);

  end_drag(self);
  g_clear_object(&self->press);
  g_clear_handle_id(&self->filler, g_source_remove);
  if (self->look != NULL)
    g_signal_handlers_disconnect_by_data(self->look, self);
  GTK_WIDGET_CLASS(viewer_labels_page_parent_class)->destroy(widget);
}

static void
viewer_labels_page_finalize(GObject *object)
{
  ViewerLabelsPage *self = VIEWER_LABELS_PAGE(object);

  g_array_unref(self->ids);
  g_array_unref(self->listed);
  g_ptr_array_unref(self->rows);
  g_clear_object(&self->look);
  g_clear_object(&self->volume);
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
  gtk_widget_class_bind_template_child(klass, ViewerLabelsPage, list);
  gtk_widget_class_bind_template_child(klass, ViewerLabelsPage, scroller);
  gtk_widget_class_bind_template_child(klass, ViewerLabelsPage, overflow);
  gtk_widget_class_bind_template_child(klass, ViewerLabelsPage, gradient);
  gtk_widget_class_bind_template_child(klass, ViewerLabelsPage, selection_box);
  gtk_widget_class_bind_template_child(klass, ViewerLabelsPage, surroundings);
  gtk_widget_class_bind_template_child(klass, ViewerLabelsPage, trim);
  gtk_widget_class_bind_template_child(klass, ViewerLabelsPage, sliders);
  gtk_widget_class_bind_template_child(klass, ViewerLabelsPage, figures_place);
  gtk_widget_class_bind_template_callback(klass, refill);
  gtk_widget_class_bind_template_callback(klass, on_row_selected);
  gtk_widget_class_bind_template_callback(klass, show_listed);
  gtk_widget_class_bind_template_callback(klass, hide_listed);
  gtk_widget_class_bind_template_callback(klass, show_only_selected);
  gtk_widget_class_bind_template_callback(klass, color_only_selected);
  gtk_widget_class_bind_template_callback(klass, on_surroundings_changed);
  gtk_widget_class_bind_template_callback(klass, on_trim_changed);
  gtk_widget_class_bind_template_callback(klass, begin_drag);
  gtk_widget_class_bind_template_callback(klass, end_drag);
}

static void
viewer_labels_page_init(ViewerLabelsPage *self)
{
  self->ids = g_array_new(FALSE, FALSE, sizeof(gint64));
  self->listed = g_array_new(FALSE, FALSE, sizeof(gint64));
  self->rows = g_ptr_array_new();
  gtk_widget_init_template(GTK_WIDGET(self));
  viewer_focus_one_row(self->list);
  self->press = gtk_gesture_multi_press_new(self->list);
  gtk_event_controller_set_propagation_phase(GTK_EVENT_CONTROLLER(self->press), GTK_PHASE_CAPTURE);
  g_signal_connect(self->press, "pressed", G_CALLBACK(on_pressed), self);
  g_signal_connect(self->list, "set-focus-child", G_CALLBACK(on_focus_moved), NULL);
  g_signal_connect_object(self->scroller, "size-allocate", G_CALLBACK(keep_selection_in_sight),
                          self, G_CONNECT_SWAPPED | G_CONNECT_AFTER);
}

ViewerLabelsPage *
viewer_labels_page_new(VlxCursor *cursor)
{
  ViewerLabelsPage *self = g_object_new(VIEWER_TYPE_LABELS_PAGE, NULL);

  self->figures = viewer_label_figures_new(cursor);
  gtk_container_add(GTK_CONTAINER(self->figures_place), GTK_WIDGET(self->figures));
  return self;
}

#include "pages/measure-page.h"

#include "controls/controls.h"
#include "controls/focus.h"
#include "controls/resources.h"
#include "pages/time-plot.h"

#include <glib/gi18n-lib.h>

struct _ViewerMeasurePage {
  GtkBox parent_instance;

  GtkWidget *tools, *hint, *measurements, *editor, *fields, *title_entry;
  GtkWidget *straighten, *curve_angle, *save_markups, *time_box, *time_title;
  ViewerTimePlot *plot;
  VlxVolumeView *view;
  VlxSliceView *straightened;
  VlxScene *scene; /* the view's */
  VlxVolume *volume;
  VlxMeasurement *selected;
  guint tool_idle;
  gboolean is_updating; /* the controls are being set, and not by the user */
};

G_DEFINE_FINAL_TYPE(ViewerMeasurePage, viewer_measure_page, GTK_TYPE_BOX)

/* The buttons are in the order of VlxTool, which starts with none. */
static VlxTool
tool_of(ViewerMeasurePage *self, GtkWidget *button)
{
  g_autoptr(GList) buttons = gtk_container_get_children(GTK_CONTAINER(self->tools));
  return g_list_index(buttons, button) + 1;
}

static void
show_tool(ViewerMeasurePage *self)
{
  const char *hints[] = {
      [VLX_TOOL_NONE] = _("Choose a tool, and click in any view. Drag a point to move it."),
      [VLX_TOOL_DISTANCE] = _("Click both ends, or drag from one to the other."),
      [VLX_TOOL_ANGLE] = _("Click one end, then the corner, then the other end."),
      [VLX_TOOL_CURVE] = _("Click along the curve. A double click or Enter ends it."),
      [VLX_TOOL_SPHERE] = _("Drag from the centre to the rim."),
      [VLX_TOOL_BOX] = _("Drag from one corner to the opposite one."),
  };
  g_autoptr(GList) buttons = gtk_container_get_children(GTK_CONTAINER(self->tools));
  VlxTool tool;

  /* Taking up another tool may have ended a curve, which is no reason to put that one away. */
  g_clear_handle_id(&self->tool_idle, g_source_remove);
  g_object_get(self->view, "tool", &tool, NULL);
  gtk_label_set_text(GTK_LABEL(self->hint), hints[tool]);
  self->is_updating = TRUE;
  for (GList *link = buttons; link != NULL; link = link->next)
    gtk_toggle_button_set_active(link->data, tool_of(self, link->data) == tool);
  self->is_updating = FALSE;
}

static void
on_tool_toggled(ViewerMeasurePage *self, GtkWidget *button)
{
  if (!self->is_updating)
    g_object_set(self->view, "tool",
                 gtk_toggle_button_get_active(GTK_TOGGLE_BUTTON(button)) ? tool_of(self, button)
                                                                         : VLX_TOOL_NONE,
                 NULL);
}

static void
put_tool_away(gpointer data)
{
  ViewerMeasurePage *self = data;

  self->tool_idle = 0;
  g_object_set(self->view, "tool", VLX_TOOL_NONE, NULL);
}

/* A tool makes one measurement, and then the pointer turns and moves things again. */
static void
put_tool_away_soon(ViewerMeasurePage *self)
{
  if (self->tool_idle == 0 && self->view != NULL)
    self->tool_idle = g_timeout_add_once(0, put_tool_away, self);
}

static VlxMeasurement *
measurement_of(gpointer row)
{
  return g_object_get_data(row, "measurement");
}

static GtkListBoxRow *
row_at(ViewerMeasurePage *self, int index)
{
  return gtk_list_box_get_row_at_index(GTK_LIST_BOX(self->measurements), index);
}

static gboolean
is_kind(VlxMeasurement *measurement, VlxMeasurementKind kind)
{
  return measurement != NULL && vlx_measurement_get_kind(measurement) == kind;
}

static void
show_over_time(ViewerMeasurePage *self)
{
  gboolean is_series = self->volume != NULL && vlx_volume_get_sequence(self->volume) != NULL;
  gboolean is_region = is_kind(self->selected, VLX_MEASUREMENT_KIND_SPHERE) ||
                       is_kind(self->selected, VLX_MEASUREMENT_KIND_BOX);

  gtk_widget_set_visible(self->time_box, is_series);
  gtk_label_set_text(GTK_LABEL(self->time_title), is_region ? _("Mean in the region, by frame")
                                                            : _("Value at the cursor, by frame"));
  viewer_time_plot_set_subject(self->plot, is_series ? self->volume : NULL,
                               is_region ? self->selected : NULL);
}

static void
show_fields(ViewerMeasurePage *self)
{
  g_autoptr(VlxMeasurement) curve = NULL;
  gboolean is_curve = is_kind(self->selected, VLX_MEASUREMENT_KIND_CURVE);
  const char *name = self->selected != NULL ? vlx_measurement_get_name(self->selected) : NULL;

  g_object_get(self->straightened, "curve", &curve, NULL);
  self->is_updating = TRUE;
  gtk_entry_set_text(GTK_ENTRY(self->title_entry), name != NULL ? name : "");
  gtk_switch_set_active(GTK_SWITCH(self->straighten), is_curve && curve == self->selected);
  self->is_updating = FALSE;
  viewer_controls_set_visible(viewer_controls_find(self->fields, "closed"), is_curve);
  viewer_controls_set_visible(viewer_controls_find(self->fields, "curve-type"), is_curve);
  viewer_controls_set_visible(self->straighten, is_curve);
  viewer_controls_set_visible(self->curve_angle, is_curve && curve == self->selected);
  gtk_widget_set_visible(self->editor, self->selected != NULL);
}

/* The name is taken whole, so that it is one step to undo. */
static gboolean
take_name(ViewerMeasurePage *self)
{
  g_autofree char *name = g_strdup(gtk_entry_get_text(GTK_ENTRY(self->title_entry)));
  const char *old = self->selected != NULL ? vlx_measurement_get_name(self->selected) : NULL;

  if (self->selected != NULL && !g_str_equal(name, old != NULL ? old : ""))
    g_object_set(self->selected, "name", *name != '\0' ? name : NULL, NULL);
  return GDK_EVENT_PROPAGATE;
}

static void
on_straighten_switched(ViewerMeasurePage *self)
{
  if (self->is_updating)
    return;
  g_object_set(self->straightened, "curve",
               gtk_switch_get_active(GTK_SWITCH(self->straighten)) ? self->selected : NULL, NULL);
  show_fields(self);
}

/* The scene says which one is selected, as a click in a view may have done it. */
static void
follow_selection(ViewerMeasurePage *self)
{
  GtkListBoxRow *row = NULL;

  for (int i = 0; row_at(self, i) != NULL; i++) {
    gboolean is_selected;
    g_object_get(measurement_of(row_at(self, i)), "selected", &is_selected, NULL);
    row = is_selected ? row_at(self, i) : row;
  }
  self->is_updating = TRUE;
  gtk_list_box_select_row(GTK_LIST_BOX(self->measurements), row);
  self->is_updating = FALSE;

  VlxMeasurement *selected = row != NULL ? measurement_of(row) : NULL;
  if (g_set_object(&self->selected, selected)) {
    viewer_controls_bind(self->fields, self->selected);
    show_over_time(self);
  }
  show_fields(self);
}

static void
on_row_selected(ViewerMeasurePage *self, GtkListBoxRow *row)
{
  if (row == NULL || self->is_updating)
    return;

  g_autoptr(VlxMeasurement) measurement = g_object_ref(measurement_of(row));
  take_name(self);
  g_object_set(measurement, "selected", TRUE, NULL);
}

/* The slices go through its first point, or through the corner of an angle. */
static void
on_row_activated(ViewerMeasurePage *self, GtkListBoxRow *row)
{
  VlxMeasurement *measurement = measurement_of(row);
  guint index = is_kind(measurement, VLX_MEASUREMENT_KIND_ANGLE);
  double x, y, z;

  if (index >= vlx_measurement_get_n_points(measurement))
    return;
  vlx_measurement_get_point(measurement, index, &x, &y, &z);
  vlx_cursor_set_position(vlx_scene_get_cursor(self->scene), x, y, z);
}

static void
show_name(GtkLabel *label, GParamSpec *pspec, VlxMeasurement *measurement)
{
  const char *kinds[] = {_("Distance"), _("Angle"), _("Curve"), _("Sphere"), _("Box")};
  const char *name = vlx_measurement_get_name(measurement);

  gtk_label_set_text(
      label, name != NULL && *name != '\0' ? name : kinds[vlx_measurement_get_kind(measurement)]);
}

static void
add_row(ViewerMeasurePage *self, VlxMeasurement *measurement, int index)
{
  g_autoptr(GtkBuilder) builder = gtk_builder_new_from_resource(VIEWER_UI("measurement-row.ui"));
  GtkWidget *row = GTK_WIDGET(gtk_builder_get_object(builder, "row"));
  GtkLabel *name = GTK_LABEL(gtk_builder_get_object(builder, "measurement_name"));

  g_object_set_data_full(G_OBJECT(row), "measurement", g_object_ref(measurement), g_object_unref);
  viewer_controls_bind(row, measurement);
  show_name(name, NULL, measurement);
  g_signal_connect_object(measurement, "notify::name", G_CALLBACK(show_name), name,
                          G_CONNECT_SWAPPED);
  g_signal_connect_swapped(measurement, "notify::selected", G_CALLBACK(follow_selection), self);
  gtk_list_box_insert(GTK_LIST_BOX(self->measurements), row, index);
}

static void
remove_row(ViewerMeasurePage *self, GtkListBoxRow *row)
{
  g_signal_handlers_disconnect_by_data(measurement_of(row), self);
  gtk_widget_destroy(GTK_WIDGET(row));
}

/* Rows that are right stay, and so does the focus in them. */
static void
follow_list(ViewerMeasurePage *self)
{
  g_autoptr(GList) measurements = vlx_scene_list_measurements(self->scene);
  g_autoptr(GList) markers = vlx_scene_list_markers(self->scene);
  g_autoptr(VlxMeasurement) curve = NULL;
  int index = 0;

  self->is_updating = TRUE;
  for (GList *link = measurements; link != NULL; link = link->next, index++) {
    while (row_at(self, index) != NULL && measurement_of(row_at(self, index)) != link->data &&
           g_list_find(link, measurement_of(row_at(self, index))) == NULL)
      remove_row(self, row_at(self, index));
    if (row_at(self, index) == NULL || measurement_of(row_at(self, index)) != link->data)
      add_row(self, link->data, index);
  }
  while (row_at(self, index) != NULL)
    remove_row(self, row_at(self, index));
  self->is_updating = FALSE;

  g_object_get(self->straightened, "curve", &curve, NULL);
  if (curve != NULL && g_list_find(measurements, curve) == NULL)
    g_object_set(self->straightened, "curve", NULL, NULL);
  gtk_widget_set_visible(self->save_markups, measurements != NULL || markers != NULL);
  follow_selection(self);
}

static void
remove_selected(ViewerMeasurePage *self)
{
  vlx_scene_remove_measurement(self->scene, self->selected);
}

static gboolean
on_list_key(ViewerMeasurePage *self, GdkEventKey *event)
{
  if (self->selected == NULL ||
      (event->keyval != GDK_KEY_Delete && event->keyval != GDK_KEY_KP_Delete))
    return GDK_EVENT_PROPAGATE;
  remove_selected(self);
  return GDK_EVENT_STOP;
}

void
viewer_measure_page_clear(ViewerMeasurePage *self)
{
  g_autoptr(GList) measurements = vlx_scene_list_measurements(self->scene);

  g_object_set(self->view, "tool", VLX_TOOL_NONE, NULL);
  for (GList *link = measurements; link != NULL; link = link->next)
    vlx_scene_remove_measurement(self->scene, link->data);
}

void
viewer_measure_page_set_volume(ViewerMeasurePage *self, VlxVolume *volume)
{
  g_set_object(&self->volume, volume);
  show_over_time(self);
}

ViewerQuestion
viewer_measure_page_get_time_question(ViewerMeasurePage *self)
{
  return viewer_time_plot_get_question(self->plot);
}

static void
viewer_measure_page_destroy(GtkWidget *widget)
{
  ViewerMeasurePage *self = VIEWER_MEASURE_PAGE(widget);

  self->is_updating = TRUE;
  if (self->view != NULL) {
    g_signal_handlers_disconnect_by_data(self->view, self);
    g_signal_handlers_disconnect_by_data(vlx_scene_get_history(self->scene), self);
    while (row_at(self, 0) != NULL)
      remove_row(self, row_at(self, 0));
  }
  g_clear_handle_id(&self->tool_idle, g_source_remove);
  g_clear_object(&self->selected);
  g_clear_object(&self->volume);
  g_clear_object(&self->straightened);
  g_clear_object(&self->scene);
  g_clear_object(&self->view);
  GTK_WIDGET_CLASS(viewer_measure_page_parent_class)->destroy(widget);
}

static void
viewer_measure_page_class_init(ViewerMeasurePageClass *page_class)
{
  GtkWidgetClass *klass = GTK_WIDGET_CLASS(page_class);

  klass->destroy = viewer_measure_page_destroy;
  gtk_widget_class_set_template_from_resource(klass, VIEWER_UI("measure-page.ui"));
  gtk_widget_class_bind_template_child(klass, ViewerMeasurePage, tools);
  gtk_widget_class_bind_template_child(klass, ViewerMeasurePage, hint);
  gtk_widget_class_bind_template_child(klass, ViewerMeasurePage, measurements);
  gtk_widget_class_bind_template_child(klass, ViewerMeasurePage, editor);
  gtk_widget_class_bind_template_child(klass, ViewerMeasurePage, fields);
  gtk_widget_class_bind_template_child(klass, ViewerMeasurePage, title_entry);
  gtk_widget_class_bind_template_child(klass, ViewerMeasurePage, straighten);
  gtk_widget_class_bind_template_child(klass, ViewerMeasurePage, curve_angle);
  gtk_widget_class_bind_template_child(klass, ViewerMeasurePage, save_markups);
  gtk_widget_class_bind_template_child(klass, ViewerMeasurePage, time_box);
  gtk_widget_class_bind_template_child(klass, ViewerMeasurePage, time_title);
  gtk_widget_class_bind_template_callback(klass, on_tool_toggled);
  gtk_widget_class_bind_template_callback(klass, on_row_selected);
  gtk_widget_class_bind_template_callback(klass, on_row_activated);
  gtk_widget_class_bind_template_callback(klass, on_list_key);
  gtk_widget_class_bind_template_callback(klass, on_straighten_switched);
  gtk_widget_class_bind_template_callback(klass, take_name);
  gtk_widget_class_bind_template_callback(klass, remove_selected);
}

static void
viewer_measure_page_init(ViewerMeasurePage *self)
{
  gtk_widget_init_template(GTK_WIDGET(self));
  viewer_controls_prepare(self->fields);
  viewer_focus_one_row(self->measurements);
  viewer_focus_keep_in_sight(self->measurements);
}

ViewerMeasurePage *
viewer_measure_page_new(VlxVolumeView *view, VlxSliceView *straightened)
{
  ViewerMeasurePage *self = g_object_new(VIEWER_TYPE_MEASURE_PAGE, NULL);
  VlxHistory *history = vlx_scene_get_history(vlx_volume_view_get_scene(view));

  self->view = g_object_ref(view);
  self->straightened = g_object_ref(straightened);
  self->scene = g_object_ref(vlx_volume_view_get_scene(view));
  self->plot = viewer_time_plot_new(self->scene);
  gtk_container_add(GTK_CONTAINER(self->time_box), GTK_WIDGET(self->plot));
  g_object_bind_property(straightened, "curve-angle",
                         gtk_range_get_adjustment(GTK_RANGE(self->curve_angle)), "value",
                         G_BINDING_SYNC_CREATE | G_BINDING_BIDIRECTIONAL);
  g_signal_connect_swapped(view, "notify::tool", G_CALLBACK(show_tool), self);
  g_signal_connect_swapped(history, "changed", G_CALLBACK(follow_list), self);
  g_signal_connect_swapped(history, "recorded::action", G_CALLBACK(put_tool_away_soon), self);
  g_signal_connect(self, "unmap", G_CALLBACK(put_tool_away_soon), NULL);
  show_tool(self);
  follow_list(self);
  return self;
}

#include "pages/volume-list.h"

#include "controls/controls.h"
#include "controls/focus.h"
#include "controls/resources.h"
#include "volumes/source.h"

struct _ViewerVolumeList {
  GtkBox parent_instance;

  GtkWidget *volumes, *fields, *contrast, *darkest, *brightest;
  GtkWidget *remove_volume, *raise_volume, *lower_volume;
  VlxScene *scene;
  VlxVolume *chosen;
  gboolean is_updating; /* the rows or the sliders are being set, and not by the user */
};

static guint chosen_signal;

G_DEFINE_FINAL_TYPE(ViewerVolumeList, viewer_volume_list, GTK_TYPE_BOX)

static VlxVolume *
volume_of(gpointer row)
{
  return g_object_get_data(row, "volume");
}

static GtkListBoxRow *
row_at(ViewerVolumeList *self, int index)
{
  return gtk_list_box_get_row_at_index(GTK_LIST_BOX(self->volumes), index);
}

/* −1 if it is not listed. */
static int
index_of(ViewerVolumeList *self, VlxVolume *volume)
{
  for (int i = 0; row_at(self, i) != NULL; i++)
    if (volume_of(row_at(self, i)) == volume)
      return i;
  return -1;
}

static void
show_contrast(ViewerVolumeList *self)
{
  double low, high, window, level;

  gtk_widget_set_visible(self->contrast, viewer_is_channel(self->chosen));
  if (self->is_updating || !viewer_is_channel(self->chosen) ||
      !vlx_volume_get_value_range(self->chosen, &low, &high))
    return;
  g_object_get(self->chosen, "window", &window, "level", &level, NULL);
  if (window == 0) {
    window = high - low;
    level = (low + high) / 2;
  }

  self->is_updating = TRUE;
  viewer_controls_fit(self->darkest, MIN(low, level - window / 2), MAX(high, level + window / 2));
  viewer_controls_fit(self->brightest, MIN(low, level - window / 2), MAX(high, level + window / 2));
  gtk_range_set_value(GTK_RANGE(self->darkest), level - window / 2);
  gtk_range_set_value(GTK_RANGE(self->brightest), level + window / 2);
  self->is_updating = FALSE;
}

/* The slider that moves stops a step short of the other. */
static void
on_contrast_changed(ViewerVolumeList *self, GtkRange *moved)
{
  double low = gtk_range_get_value(GTK_RANGE(self->darkest));
  double high = gtk_range_get_value(GTK_RANGE(self->brightest));
  double step = gtk_adjustment_get_step_increment(gtk_range_get_adjustment(moved));

  if (self->is_updating)
    return;
  self->is_updating = TRUE;
  if (moved == GTK_RANGE(self->darkest))
    gtk_range_set_value(moved, low = MIN(low, high - step));
  else
    gtk_range_set_value(moved, high = MAX(high, low + step));
  g_object_set(self->chosen, "window", high - low, "level", (low + high) / 2, NULL);
  self->is_updating = FALSE;
}

static void
show_place(ViewerVolumeList *self)
{
  int index = index_of(self, self->chosen);

  gtk_widget_set_sensitive(self->remove_volume, row_at(self, 1) != NULL);
  gtk_widget_set_sensitive(self->raise_volume, index > 0);
  gtk_widget_set_sensitive(self->lower_volume, row_at(self, index + 1) != NULL);
}

static void
on_row_selected(ViewerVolumeList *self, GtkListBoxRow *row)
{
  if (row == NULL || self->is_updating || gtk_widget_in_destruction(GTK_WIDGET(self)))
    return;

  gboolean is_new = volume_of(row) != self->chosen;
  if (self->chosen != NULL)
    g_signal_handlers_disconnect_by_func(self->chosen, show_contrast, self);
  g_set_object(&self->chosen, volume_of(row));
  g_signal_connect_object(self->chosen, "notify", G_CALLBACK(show_contrast), self,
                          G_CONNECT_SWAPPED);
  viewer_controls_bind(self->fields, self->chosen);
  show_contrast(self);
  show_place(self);
  if (is_new)
    g_signal_emit(self, chosen_signal, 0);
}

static GtkWidget *
make_row(VlxVolume *volume)
{
  g_autoptr(GtkBuilder) builder = gtk_builder_new_from_resource(VIEWER_UI("volume-row.ui"));
  GtkWidget *row = GTK_WIDGET(gtk_builder_get_object(builder, "row"));

  g_object_set_data_full(G_OBJECT(row), "volume", g_object_ref(volume), g_object_unref);
  viewer_controls_prepare(row);
  viewer_controls_bind(row, volume);
  viewer_controls_set_visible(viewer_controls_find(row, "color"), viewer_is_channel(volume));
  g_object_bind_property(volume, "name", viewer_controls_find(row, "name"), "tooltip-text",
                         G_BINDING_SYNC_CREATE);
  return g_object_ref(row);
}

/* Whether nothing that the list sets would be missed if it were hidden. */
static gboolean
is_plain(VlxVolume *volume)
{
  gboolean visible;
  double opacity;
  VlxVolumeRole role;

  g_object_get(volume, "visible", &visible, "opacity", &opacity, "role", &role, NULL);
  return visible && opacity == 1 && role == VLX_VOLUME_ROLE_MATTER && !viewer_is_channel(volume);
}

/* If the chosen volume has gone, the one in its place is chosen. */
static void
refill(ViewerVolumeList *self)
{
  g_autoptr(GList) volumes = vlx_scene_list_volumes(self->scene);
  int index = g_list_index(volumes, self->chosen), count = (int)g_list_length(volumes);

  if (index < 0)
    index = CLAMP(index_of(self, self->chosen), 0, count - 1);
  self->is_updating = TRUE;
  while (row_at(self, 0) != NULL)
    gtk_widget_destroy(GTK_WIDGET(row_at(self, 0)));
  for (GList *link = volumes; link != NULL; link = link->next) {
    g_autoptr(GtkWidget) row = make_row(link->data);
    gtk_container_add(GTK_CONTAINER(self->volumes), row);
  }
  self->is_updating = FALSE;
  gtk_list_box_select_row(GTK_LIST_BOX(self->volumes), row_at(self, index));
  gtk_widget_set_visible(GTK_WIDGET(self),
                         volumes != NULL && (count > 1 || !is_plain(volumes->data)));
}

static void
remove_chosen(ViewerVolumeList *self)
{
  vlx_scene_remove_volume(self->scene, self->chosen);
}

static void
move_chosen(ViewerVolumeList *self, GtkWidget *button)
{
  vlx_scene_move_volume(self->scene, self->chosen,
                        index_of(self, self->chosen) + (button == self->raise_volume ? -1 : 1));
}

VlxVolume *
viewer_volume_list_get_chosen(ViewerVolumeList *self)
{
  return self->chosen;
}

void
viewer_volume_list_choose(ViewerVolumeList *self, VlxVolume *volume)
{
  gtk_list_box_select_row(GTK_LIST_BOX(self->volumes), row_at(self, index_of(self, volume)));
}

void
viewer_volume_list_set_scene(ViewerVolumeList *self, VlxScene *scene)
{
  self->scene = g_object_ref(scene);
  g_signal_connect_swapped(scene, "volumes-changed", G_CALLBACK(refill), self);
  refill(self);
}

static void
viewer_volume_list_destroy(GtkWidget *widget)
{
  ViewerVolumeList *self = VIEWER_VOLUME_LIST(widget);

  if (self->scene != NULL)
    g_signal_handlers_disconnect_by_data(self->scene, self);
  if (self->chosen != NULL)
    g_signal_handlers_disconnect_by_data(self->chosen, self);
  g_clear_object(&self->scene);
  g_clear_object(&self->chosen);
  GTK_WIDGET_CLASS(viewer_volume_list_parent_class)->destroy(widget);
}

static void
viewer_volume_list_class_init(ViewerVolumeListClass *list_class)
{
  GtkWidgetClass *klass = GTK_WIDGET_CLASS(list_class);

  klass->destroy = viewer_volume_list_destroy;
  chosen_signal = g_signal_new("chosen", VIEWER_TYPE_VOLUME_LIST, G_SIGNAL_RUN_LAST, 0, NULL, NULL,
                               NULL, G_TYPE_NONE, 0);
  gtk_widget_class_set_template_from_resource(klass, VIEWER_UI("volume-list.ui"));
  gtk_widget_class_bind_template_child(klass, ViewerVolumeList, volumes);
  gtk_widget_class_bind_template_child(klass, ViewerVolumeList, fields);
  gtk_widget_class_bind_template_child(klass, ViewerVolumeList, contrast);
  gtk_widget_class_bind_template_child(klass, ViewerVolumeList, darkest);
  gtk_widget_class_bind_template_child(klass, ViewerVolumeList, brightest);
  gtk_widget_class_bind_template_child(klass, ViewerVolumeList, remove_volume);
  gtk_widget_class_bind_template_child(klass, ViewerVolumeList, raise_volume);
  gtk_widget_class_bind_template_child(klass, ViewerVolumeList, lower_volume);
  gtk_widget_class_bind_template_callback(klass, on_row_selected);
  gtk_widget_class_bind_template_callback(klass, on_contrast_changed);
  gtk_widget_class_bind_template_callback(klass, remove_chosen);
  gtk_widget_class_bind_template_callback(klass, move_chosen);
}

static void
viewer_volume_list_init(ViewerVolumeList *self)
{
  gtk_widget_init_template(GTK_WIDGET(self));
  viewer_controls_prepare(self->contrast);
  viewer_focus_one_row(self->volumes);
  viewer_focus_keep_in_sight(self->volumes);
}

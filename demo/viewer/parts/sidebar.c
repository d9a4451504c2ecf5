#include "parts/sidebar.h"

#include "controls/focus.h"
#include "pages/label-table.h"
#include "pages/labels-page.h"
#include "pages/look-page.h"
#include "pages/measure-page.h"
#include "pages/settings-page.h"
#include "pages/shapes-page.h"
#include "pages/volume-list.h"
#include "parts/views.h"

#include <glib/gi18n-lib.h>

struct ViewerSidebar {
  ViewerParts *parts;
  GtkWidget *label_table; /* the window of statistics; weak */
};

static void
cut(GSimpleAction *action, GVariant *shape, gpointer data)
{
  ViewerSidebar *self = data;

  viewer_shapes_page_cut(self->parts->shapes_page, viewer_parse_nick(VLX_TYPE_CLIP_SHAPE, shape));
}

static void
add_marker(GSimpleAction *action, GVariant *parameter, gpointer data)
{
  ViewerSidebar *self = data;

  viewer_shapes_page_add_marker(self->parts->shapes_page);
}

static void
show_page(GSimpleAction *action, GVariant *name, gpointer data)
{
  ViewerSidebar *self = data;

  gtk_widget_show(viewer_parts_find(self->parts, "sidebar"));
  gtk_stack_set_visible_child_name(self->parts->pages, g_variant_get_string(name, NULL));
  viewer_focus_enter(gtk_stack_get_visible_child(self->parts->pages));
}

static void
find(GSimpleAction *action, GVariant *parameter, gpointer data)
{
  ViewerSidebar *self = data;

  g_action_group_activate_action(G_ACTION_GROUP(self->parts->window), "page",
                                 g_variant_new_string("labels"));
  viewer_labels_page_focus_search(self->parts->labels_page);
}

static void
go_to_label(gpointer data, gint64 id)
{
  ViewerSidebar *self = data;

  viewer_labels_page_go_to(self->parts->labels_page, id);
}

static void
show_statistics(GSimpleAction *action, GVariant *parameter, gpointer data)
{
  ViewerSidebar *self = data;

  if (self->label_table == NULL)
    g_set_weak_pointer(
        &self->label_table,
        viewer_label_table_new(self->parts->window, viewer_parts_get_chosen(self->parts),
                               viewer_labels_page_get_survey(self->parts->labels_page), go_to_label,
                               self));
  gtk_window_present(GTK_WINDOW(self->label_table));
}

static void
close_statistics(ViewerSidebar *self)
{
  GtkWidget *table = self->label_table;

  g_clear_weak_pointer(&self->label_table);
  if (table != NULL)
    gtk_widget_destroy(table);
}

void
viewer_sidebar_show_labels(ViewerSidebar *self)
{
  VlxVolume *volume = viewer_parts_get_chosen(self->parts);

  close_statistics(self);
  viewer_labels_page_set_volume(self->parts->labels_page, volume);
  viewer_parts_enable(self->parts, "close-labels", viewer_labels_of(volume) != NULL);
  viewer_parts_enable(self->parts, "statistics", viewer_labels_of(volume) != NULL);
}

/* Undo gives a volume its labels back. */
static void
on_labels_changed(ViewerSidebar *self, GParamSpec *pspec, VlxVolume *volume)
{
  if (volume == viewer_parts_get_chosen(self->parts))
    viewer_sidebar_show_labels(self);
}

static void
on_chosen(ViewerSidebar *self)
{
  VlxVolume *volume = viewer_parts_get_chosen(self->parts);

  g_signal_handlers_disconnect_by_func(volume, on_labels_changed, self);
  viewer_parts_connect(self->parts, volume, "notify::labels", G_CALLBACK(on_labels_changed), self);
  viewer_look_page_set_volume(self->parts->look_page, volume);
  viewer_measure_page_set_volume(self->parts->measure_page, volume);
  for (ViewerView i = 0; i < VIEWER_N_VIEWS; i++)
    if (i != VIEWER_VIEW_3D)
      g_object_set(viewer_views_get(self->parts->views, i), "volume", volume, NULL);
  viewer_sidebar_show_labels(self);
}

static void
add_pages(ViewerParts *parts)
{
  g_autoptr(GtkWidget) settings = viewer_settings_page_new(
      parts->view, VLX_SLICE_VIEW(viewer_views_get(parts->views, VIEWER_VIEW_AXIAL)));

  parts->pages = viewer_parts_find(parts, "pages");
  parts->volume_list = g_object_new(VIEWER_TYPE_VOLUME_LIST, NULL);
  gtk_container_add(GTK_CONTAINER(viewer_parts_find(parts, "volume_place")),
                    GTK_WIDGET(parts->volume_list));
  parts->look_page = viewer_look_page_new(parts->scene);
  parts->labels_page = viewer_labels_page_new(vlx_scene_get_cursor(parts->scene));
  parts->measure_page = viewer_measure_page_new(
      parts->view, VLX_SLICE_VIEW(viewer_views_get(parts->views, VIEWER_VIEW_STRAIGHTENED)));
  parts->shapes_page = viewer_shapes_page_new(parts->view);
  /* Translators: a noun; the colours and opacities that the volume is given */
  gtk_stack_add_titled(parts->pages, GTK_WIDGET(parts->look_page), "look", _("Look"));
  gtk_stack_add_titled(parts->pages, GTK_WIDGET(parts->labels_page), "labels", _("Labels"));
  gtk_stack_add_titled(parts->pages, GTK_WIDGET(parts->shapes_page), "shapes", _("Shapes"));
  gtk_stack_add_titled(parts->pages, settings, "settings", _("Settings"));
  /* Translators: a verb */
  gtk_stack_add_titled(parts->pages, GTK_WIDGET(parts->measure_page), "measure", _("Measure"));
}

ViewerSidebar *
viewer_sidebar_new(ViewerParts *parts)
{
  static const GActionEntry actions[] = {
      {"cut", cut, "s"}, {"add-marker", add_marker},      {"page", show_page, "s"},
      {"find", find},    {"statistics", show_statistics},
  };
  GtkWidget *button = viewer_parts_find(parts, "sidebar_button");
  ViewerSidebar *self = viewer_parts_add(parts, sizeof *self, (GDestroyNotify)close_statistics);

  self->parts = parts;
  g_action_map_add_action_entries(G_ACTION_MAP(parts->window), actions, G_N_ELEMENTS(actions),
                                  self);
  add_pages(parts);
  g_object_bind_property(button, "active", viewer_parts_find(parts, "sidebar"), "visible",
                         G_BINDING_BIDIRECTIONAL);
  viewer_parts_add_toggle(parts, "sidebar", button, "active");
  viewer_parts_connect(parts, parts->volume_list, "chosen", G_CALLBACK(on_chosen), self);
  return self;
}

void
viewer_sidebar_start(ViewerSidebar *self)
{
  g_autoptr(VlxVolume) empty = vlx_volume_new(NULL);

  vlx_scene_add_volume(self->parts->scene, empty);
  viewer_volume_list_set_scene(self->parts->volume_list, self->parts->scene);
}

/* The main window: the bar that chooses a series, and holds the time bar. */
#include "window-private.h"

#include "controls.h"

#include <glib/gi18n-lib.h>

void
viewer_window_show_series(ViewerWindow *self)
{
  self->is_updating = TRUE;
  gtk_combo_box_set_active_id(GTK_COMBO_BOX(self->series),
                              self->offered != NULL ? self->offered->series : NULL);
  self->is_updating = FALSE;
}

static void
show_bar_if_needed(ViewerWindow *self)
{
  gtk_widget_set_visible(self->series_bar, gtk_widget_get_visible(self->series_box) ||
                                               gtk_widget_get_visible(GTK_WIDGET(self->time_bar)));
}

void
viewer_window_offer_series(ViewerWindow *self, ViewerSource *source)
{
  guint count = source != NULL ? g_strv_length(source->series_ids) : 0;

  if (source != NULL)
    viewer_source_ref(source);
  g_clear_pointer(&self->offered, viewer_source_unref);
  self->offered = source;

  self->is_updating = TRUE;
  gtk_combo_box_text_remove_all(GTK_COMBO_BOX_TEXT(self->series));
  for (guint i = 0; i < count; i++)
    gtk_combo_box_text_append(GTK_COMBO_BOX_TEXT(self->series), source->series_ids[i],
                              source->series_titles[i]);
  viewer_window_show_series(self);
  gtk_widget_set_visible(self->series_box, count > 1);
  show_bar_if_needed(self);
}

static ViewerLoad *
new_load(ViewerWindow *self, const char *series)
{
  ViewerLoad *load = viewer_load_new();

  load->volume_path = g_strdup(self->offered->path);
  load->series = g_strdup(series);
  return load;
}

static void
on_series_changed(ViewerWindow *self)
{
  if (self->is_updating)
    return;

  ViewerLoad *load = new_load(self, gtk_combo_box_get_active_id(GTK_COMBO_BOX(self->series)));
  load->replaced = viewer_source_ref(self->offered);
  viewer_window_load(self, load);
}

static gboolean
shows_series(ViewerWindow *self, const char *id)
{
  g_autoptr(GList) volumes = vlx_scene_list_volumes(self->scene);

  for (GList *link = volumes; link != NULL; link = link->next) {
    const ViewerSource *source = viewer_source_of(link->data);
    if (source != NULL && g_str_equal(source->path, self->offered->path) &&
        g_strcmp0(source->series, id) == 0)
      return TRUE;
  }
  return FALSE;
}

/* The first series that is not yet shown. The chooser then changes it for any other. */
static void
add_series(GSimpleAction *action, GVariant *parameter, gpointer data)
{
  ViewerWindow *self = data;

  if (self->offered == NULL)
    return;

  char **id = self->offered->series_ids;
  while (*id != NULL && shows_series(self, *id))
    id++;
  if (*id == NULL) {
    viewer_window_tell(self, _("Every series is shown already"), FALSE);
    return;
  }

  ViewerLoad *load = new_load(self, *id);
  load->is_added = TRUE;
  viewer_window_load(self, load);
}

static void
play(GSimpleAction *action, GVariant *parameter, gpointer self)
{
  viewer_time_bar_toggle(VIEWER_WINDOW(self)->time_bar);
}

void
viewer_window_series_init(ViewerWindow *self)
{
  static const GActionEntry actions[] = {
      {"add-series", add_series},
      {"play", play},
  };

  g_action_map_add_action_entries(G_ACTION_MAP(self), actions, G_N_ELEMENTS(actions), self);
  self->time_bar = viewer_time_bar_new(self->view);
  gtk_action_bar_pack_start(GTK_ACTION_BAR(self->series_bar), GTK_WIDGET(self->time_bar));
  g_signal_connect_swapped(self->time_bar, "notify::visible", G_CALLBACK(show_bar_if_needed), self);
  viewer_controls_ellipsize(GTK_COMBO_BOX_TEXT(self->series));
  g_signal_connect_swapped(self->series, "changed", G_CALLBACK(on_series_changed), self);
}

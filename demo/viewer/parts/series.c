#include "parts/series.h"

#include "pages/volume-list.h"
#include "parts/notice.h"
#include "parts/series-browser.h"
#include "parts/time-bar.h"

struct ViewerSeries {
  ViewerParts *parts;
  ViewerSeriesBrowser *browser;
  ViewerTimeBar *time_bar;
  ViewerSource *offered; /* whose series the browser lists */
};

/* The volume that shows @series, as its values or its labels; or NULL. */
static VlxVolume *
find_volume(ViewerSeries *self, VlxSeries *series)
{
  g_autoptr(GList) volumes = vlx_scene_list_volumes(self->parts->scene);

  for (GList *link = volumes; link != NULL; link = link->next) {
    const ViewerSource *source = viewer_source_of(link->data);
    VlxSeries *own[] = {source != NULL ? source->series : NULL,
                        viewer_series_of_labels(link->data)};
    gboolean is_near = viewer_series_has_uid(series) ||
                       (source != NULL && g_strcmp0(source->path, self->offered->path) == 0);
    for (int i = 0; i < 2 && is_near; i++)
      if (own[i] != NULL && g_str_equal(vlx_series_get_id(own[i]), vlx_series_get_id(series)))
        return link->data;
  }
  return NULL;
}

static void
mark_shown(ViewerSeries *self)
{
  g_autoptr(GPtrArray) ids = g_ptr_array_new_null_terminated(1, NULL, TRUE);

  if (self->offered == NULL)
    return;
  for (guint i = 0; i < self->offered->study->len; i++)
    if (find_volume(self, self->offered->study->pdata[i]) != NULL)
      g_ptr_array_add(ids, (char *)vlx_series_get_id(self->offered->study->pdata[i]));
  viewer_series_browser_mark(self->browser, (const char *const *)ids->pdata);
}

static gboolean
has_choice(const ViewerSource *source)
{
  return source != NULL && source->study->len > 1;
}

/* Lists the series of @source or, if that is NULL or has no choice of them, of any volume. */
static void
offer(ViewerSeries *self, ViewerSource *source)
{
  g_autoptr(GList) volumes = vlx_scene_list_volumes(self->parts->scene);

  for (GList *link = volumes; link != NULL && !has_choice(source); link = link->next)
    source = viewer_source_of(link->data);
  source = has_choice(source) ? viewer_source_ref(source) : NULL;
  g_clear_pointer(&self->offered, viewer_source_unref);
  self->offered = source;
  viewer_series_browser_set_study(self->browser, source != NULL ? source->study : NULL);
  mark_shown(self);
}

void
viewer_series_offer(ViewerSeries *self, ViewerSource *source)
{
  if (self->offered == NULL)
    offer(self, source);
}

static void
on_chosen(ViewerSeries *self)
{
  offer(self, viewer_source_of(viewer_parts_get_chosen(self->parts)));
}

static ViewerLoad *
new_load(ViewerSeries *self, VlxSeries *series)
{
  ViewerLoad *load = viewer_load_new();

  load->volume_path = g_strdup(self->offered->path);
  load->listed = g_object_ref(series);
  load->study = g_ptr_array_ref(self->offered->study);
  return load;
}

static gboolean
shows_other_files(ViewerSeries *self)
{
  g_autoptr(GList) volumes = vlx_scene_list_volumes(self->parts->scene);

  for (GList *link = volumes; link != NULL; link = link->next)
    if (viewer_source_of(link->data) != NULL &&
        viewer_source_of(link->data)->study != self->offered->study)
      return TRUE;
  return FALSE;
}

/* A scan comes with what belongs to it, in place of all that the study showed. Beside volumes from
 * other files it takes the place of its own volume alone. */
static void
open_series(ViewerSeries *self, VlxSeries *series)
{
  VlxVolume *volume = find_volume(self, series);
  g_autofree char *problem = NULL;

  g_object_get(series, "problem", &problem, NULL);
  if (volume != NULL) {
    viewer_volume_list_choose(self->parts->volume_list, volume);
  } else if (problem != NULL) {
    viewer_notice_tell(self->parts->notice, problem, TRUE);
  } else {
    ViewerLoad *load = new_load(self, series);
    if (vlx_series_get_kind(series) == VLX_SERIES_KIND_IMAGE && shows_other_files(self) &&
        self->offered->series != NULL)
      load->replaced = viewer_source_ref(self->offered);
    viewer_parts_load(self->parts, load);
  }
}

static void
add_series(ViewerSeries *self, VlxSeries *series)
{
  ViewerLoad *load = new_load(self, series);

  load->is_added = TRUE;
  viewer_parts_load(self->parts, load);
}

static void
play(GSimpleAction *action, GVariant *parameter, gpointer data)
{
  ViewerSeries *self = data;

  viewer_time_bar_toggle(self->time_bar);
}

static void
close_series(ViewerSeries *self)
{
  g_clear_pointer(&self->offered, viewer_source_unref);
}

ViewerSeries *
viewer_series_new(ViewerParts *parts)
{
  static const GActionEntry actions[] = {
      {"play", play},
  };
  GtkActionBar *bar = viewer_parts_find(parts, "series_bar");
  ViewerSeries *self = viewer_parts_add(parts, sizeof *self, (GDestroyNotify)close_series);

  self->parts = parts;
  g_action_map_add_action_entries(G_ACTION_MAP(parts->window), actions, G_N_ELEMENTS(actions),
                                  self);
  self->time_bar = viewer_time_bar_new(parts->view);
  gtk_action_bar_pack_start(bar, GTK_WIDGET(self->time_bar));
  g_object_bind_property(self->time_bar, "visible", bar, "visible", G_BINDING_SYNC_CREATE);

  self->browser = g_object_new(VIEWER_TYPE_SERIES_BROWSER, NULL);
  gtk_container_add_with_properties(GTK_CONTAINER(gtk_bin_get_child(GTK_BIN(parts->window))),
                                    GTK_WIDGET(self->browser), "position", 0, NULL);
  viewer_parts_connect(parts, self->browser, "open", G_CALLBACK(open_series), self);
  viewer_parts_connect(parts, self->browser, "add-series", G_CALLBACK(add_series), self);
  viewer_parts_connect(parts, parts->scene, "changed", G_CALLBACK(mark_shown), self);
  viewer_parts_connect(parts, parts->volume_list, "chosen", G_CALLBACK(on_chosen), self);
  return self;
}

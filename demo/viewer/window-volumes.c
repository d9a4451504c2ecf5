/* The main window: the chosen volume, which the pages act on. */
#include "window-private.h"

#include "figures.h"
#include "guess.h"

#include <glib/gi18n-lib.h>

VlxVolume *
viewer_window_get_chosen(ViewerWindow *self)
{
  return viewer_volume_list_get_chosen(self->volume_list);
}

/* A series of DICOM files has a better name than its folder, and the phantom has no other. */
void
viewer_window_set_title(ViewerWindow *self, VlxVolume *first, const char *labels_path)
{
  const ViewerSource *source = viewer_source_of(first);
  const char *scene = self->document.path;
  const char *path = scene != NULL ? scene : source != NULL ? source->path : labels_path;
  gboolean has_name =
      path == NULL || (scene == NULL && source != NULL && viewer_series_has_uid(source->series));
  g_autofree char *name = has_name && vlx_volume_get_name(first) != NULL
                              ? g_strdup(vlx_volume_get_name(first))
                              : g_filename_display_basename(path != NULL ? path : "Volumex");

  gtk_window_set_title(GTK_WINDOW(self), name);
  gtk_header_bar_set_title(self->header, name);
}

/* @name: (nullable): whose grid it is, unless the title says so */
static void
describe(ViewerWindow *self, VlxVolume *volume, const char *name)
{
  ViewerGrid grid = viewer_finest_grid_of(volume);
  g_autofree char *size =
      viewer_figures("%d × %d × %d", (int)grid.size[0], (int)grid.size[1], (int)grid.size[2]);
  gboolean is_tiny = grid.is_microscopic;
  double unit = is_tiny ? 0.001 : 1;
  g_autofree char *spacing = viewer_figures("%.3g × %.3g × %.3g", grid.spacing[0] / unit,
                                            grid.spacing[1] / unit, grid.spacing[2] / unit);
  /* Translators: as in "256 × 256 × 180 voxels of 1 × 1 × 1.2 mm" */
  g_autofree char *details =
      g_strdup_printf(is_tiny ? _("%s voxels of %s µm") : _("%s voxels of %s mm"), size, spacing);
  g_autofree char *named = name != NULL ? g_strdup_printf("%s: %s", name, details) : NULL;
  gtk_header_bar_set_subtitle(self->header, named != NULL ? named : details);
}

void
viewer_window_show_labels(ViewerWindow *self)
{
  VlxVolume *volume = viewer_window_get_chosen(self);

  viewer_window_close_statistics(self);
  viewer_labels_page_set_volume(self->labels_page, volume);
  viewer_window_enable(self, "close-labels", viewer_labels_of(volume) != NULL);
  viewer_window_enable(self, "statistics", viewer_labels_of(volume) != NULL);
}

/* Undo gives a volume its labels back. */
static void
on_labels_changed(ViewerWindow *self, GParamSpec *pspec, VlxVolume *volume)
{
  if (self->view != NULL && volume == viewer_window_get_chosen(self))
    viewer_window_show_labels(self);
}

static void
on_chosen(ViewerWindow *self)
{
  g_autoptr(GList) volumes = vlx_scene_list_volumes(self->scene);
  VlxVolume *volume = viewer_window_get_chosen(self);

  g_signal_handlers_disconnect_by_func(volume, on_labels_changed, self);
  g_signal_connect_object(volume, "notify::labels", G_CALLBACK(on_labels_changed), self,
                          G_CONNECT_SWAPPED);
  viewer_look_page_set_volume(self->look_page, volume);
  viewer_measure_page_set_volume(self->measure_page, volume);
  for (ViewerView i = 0; i < VIEWER_N_VIEWS; i++)
    if (i != VIEWER_VIEW_3D)
      g_object_set(self->views[i], "volume", volume, NULL);
  viewer_window_show_labels(self);
  viewer_window_offer_series(self, viewer_source_of(volume));
  if (volumes != NULL && viewer_source_of(volumes->data) != NULL)
    viewer_window_set_title(self, volumes->data, NULL);
  if (viewer_grid_of(volume) != NULL)
    describe(self, volume,
             volumes != NULL && volumes->data != volume ? vlx_volume_get_name(volume) : NULL);
}

void
viewer_window_volumes_init(ViewerWindow *self)
{
  g_autoptr(VlxVolume) empty = vlx_volume_new(NULL);

  vlx_scene_add_volume(self->scene, empty);
  g_signal_connect_swapped(self->volume_list, "chosen", G_CALLBACK(on_chosen), self);
  viewer_volume_list_set_scene(self->volume_list, self->scene);
}

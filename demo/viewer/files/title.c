#include "files/title.h"

#include "controls/figures.h"
#include "files/document.h"

#include <glib/gi18n-lib.h>

/* A series of DICOM files has a better name than its folder, and the phantom has no other. */
void
viewer_title_update(ViewerParts *parts, VlxVolume *first, const char *labels_path)
{
  const ViewerSource *source = viewer_source_of(first);
  const char *scene = viewer_document_get_path(parts->document);
  const char *path = scene != NULL ? scene : source != NULL ? source->path : labels_path;
  gboolean has_name =
      path == NULL || (scene == NULL && source != NULL && viewer_series_has_uid(source->series));
  g_autofree char *name = has_name && vlx_volume_get_name(first) != NULL
                              ? g_strdup(vlx_volume_get_name(first))
                              : g_filename_display_basename(path != NULL ? path : "Volumex");

  gtk_window_set_title(parts->window, name);
  gtk_header_bar_set_title(viewer_parts_find(parts, "header"), name);
}

/* @name: (nullable): whose grid it is, unless the title says so */
static void
describe(ViewerParts *parts, VlxVolume *volume, const char *name)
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
  gtk_header_bar_set_subtitle(viewer_parts_find(parts, "header"), named != NULL ? named : details);
}

void
viewer_title_follow_document(ViewerParts *parts)
{
  g_autoptr(GList) volumes = vlx_scene_list_volumes(parts->scene);

  viewer_title_update(parts, volumes->data, NULL);
  if (viewer_grid_of(viewer_parts_get_chosen(parts)) == NULL)
    gtk_header_bar_set_subtitle(viewer_parts_find(parts, "header"), NULL);
}

static void
on_chosen(ViewerParts *parts)
{
  g_autoptr(GList) volumes = vlx_scene_list_volumes(parts->scene);
  VlxVolume *volume = viewer_parts_get_chosen(parts);

  if (volumes != NULL && viewer_source_of(volumes->data) != NULL)
    viewer_title_update(parts, volumes->data, NULL);
  if (viewer_grid_of(volume) != NULL)
    describe(parts, volume,
             volumes != NULL && volumes->data != volume ? vlx_volume_get_name(volume) : NULL);
}

void
viewer_title_install(ViewerParts *parts)
{
  gtk_window_set_title(parts->window, "Volumex");
  viewer_parts_connect(parts, parts->volume_list, "chosen", G_CALLBACK(on_chosen), parts);
}

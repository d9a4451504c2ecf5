#include "files/label-surface.h"

#include "controls/choosers.h"
#include "files/job.h"
#include "pages/labels-page.h"
#include "pages/shapes-page.h"
#include "parts/notice.h"
#include "volumes/label-looks.h"

#include <glib/gi18n-lib.h>

/* The label is noted as it was at the start. */
typedef struct {
  ViewerJob job; /* with no path, the surface is for the scene */
  char *name;
  VlxColor color;
  double matrix[16];
} Making;

static void
making_free(Making *self)
{
  viewer_job_clear(&self->job);
  g_free(self->name);
  g_free(self);
}

G_DEFINE_AUTOPTR_CLEANUP_FUNC(Making, making_free)

static void
on_saved(GObject *surface, GAsyncResult *result, gpointer data)
{
  g_autoptr(Making) making = data;
  g_autoptr(GError) error = NULL;

  vlx_surface_save_finish(VLX_SURFACE(surface), result, &error);
  viewer_job_end_saving(&making->job, error);
}

static void
on_made(GObject *source, GAsyncResult *result, gpointer data)
{
  g_autoptr(Making) making = data;
  g_autoptr(GError) error = NULL;
  g_autoptr(VlxSurface) surface = vlx_surface_new_from_label_finish(result, &error);
  ViewerParts *parts = making->job.parts;

  if (surface != NULL) {
    g_object_set(surface, "color", &making->color, "clipped", FALSE, NULL);
    vlx_surface_set_matrix(surface, making->matrix, NULL);
  }
  if (surface != NULL && making->job.path != NULL) {
    vlx_surface_save_async(surface, making->job.path, making->job.work, on_saved, making);
    making = NULL;
    return;
  }
  if (!viewer_job_end(&making->job))
    return;
  if (surface == NULL) {
    vlx_volume_view_report_error(parts->view, error);
    return;
  }

  g_autofree char *text =
      g_strdup_printf(_("The surface of %s is now among the shapes."), making->name);
  viewer_shapes_page_add(parts->shapes_page, G_OBJECT(surface), making->name);
  viewer_notice_tell(parts->notice, text, FALSE);
}

static char *
name_selected(ViewerParts *parts)
{
  return viewer_name_label(vlx_volume_get_transfer_function(viewer_parts_get_chosen(parts)),
                           viewer_labels_page_get_selected(parts->labels_page));
}

static void
begin(gpointer data, int tag, const char *path)
{
  ViewerParts *parts = data;
  VlxVolume *volume = viewer_parts_get_chosen(parts);
  gint64 id = viewer_labels_page_get_selected(parts->labels_page);

  if (id == 0 || viewer_labels_of(volume) == NULL)
    return;

  Making *making = g_new(Making, 1);
  *making = (Making){.name = name_selected(parts)};
  vlx_volume_get_label_color(volume, id, &making->color);
  making->color.alpha = 1;
  memcpy(making->matrix, vlx_volume_get_matrix(volume), sizeof making->matrix);

  g_autofree char *what = g_strdup_printf(_("Making the surface of %s…"), making->name);
  making->job = viewer_job_begin(parts, what, path);
  vlx_surface_new_from_label_async(viewer_labels_of(volume), id, making->job.work, on_made, making);
}

static void
make_surface(GSimpleAction *action, GVariant *parameter, gpointer parts)
{
  begin(parts, 0, NULL);
}

static void
save_surface(GSimpleAction *action, GVariant *parameter, gpointer data)
{
  ViewerParts *parts = data;
  g_autofree char *name = name_selected(parts);
  g_autofree char *file = g_strconcat(g_strdelimit(name, "/", '-'), ".stl", NULL);
  const ViewerChoice choice = {_("Save the Surface"), GTK_FILE_CHOOSER_ACTION_SAVE,
                               _("Meshes (STL, PLY, OBJ)"), "*.stl *.ply *.obj", file};

  viewer_choose_file(parts->window, &choice, begin, parts);
}

void
viewer_label_surface_install(ViewerParts *parts)
{
  static const GActionEntry actions[] = {
      {"make-surface", make_surface},
      {"save-surface", save_surface},
  };

  g_action_map_add_action_entries(G_ACTION_MAP(parts->window), actions, G_N_ELEMENTS(actions),
                                  parts);
}

#include "files/markups.h"

#include "controls/choosers.h"
#include "files/document.h"
#include "files/job.h"
#include "parts/notice.h"

#include <glib/gi18n-lib.h>

static void
take_markups(ViewerParts *parts, VlxScene *loaded, char **warnings)
{
  viewer_document_take_markups(parts->document, loaded);
  gtk_stack_set_visible_child_name(parts->pages, "measure");
  if (warnings != NULL && *warnings != NULL) {
    g_autofree char *text = g_strjoinv("\n", warnings);
    viewer_notice_tell(parts->notice, text, TRUE);
  }
}

static void
on_loaded(GObject *loaded, GAsyncResult *result, gpointer data)
{
  g_autofree ViewerJob *job = data;
  g_autoptr(GError) error = NULL;
  g_auto(GStrv) warnings = NULL;

  vlx_scene_load_markups_finish(VLX_SCENE(loaded), result, &warnings, &error);
  if (viewer_job_end(job)) {
    if (error != NULL)
      vlx_volume_view_report_error(job->parts->view, error);
    else
      take_markups(job->parts, VLX_SCENE(loaded), warnings);
  }
  viewer_job_clear(job);
}

/* The file is read into a scene of its own, so that the document makes the step to undo. */
void
viewer_markups_load(ViewerParts *parts, const char *path)
{
  g_autoptr(VlxScene) loaded = vlx_scene_new();
  ViewerJob job = viewer_job_begin(parts, NULL, NULL);

  vlx_scene_load_markups_async(loaded, path, NULL, on_loaded, g_memdup2(&job, sizeof job));
}

static void
on_saved(GObject *scene, GAsyncResult *result, gpointer data)
{
  g_autofree ViewerJob *job = data;
  g_autoptr(GError) error = NULL;

  if (vlx_scene_save_markups_finish(VLX_SCENE(scene), result, &error) && !job->parts->is_closed)
    viewer_document_mark_markups_saved(job->parts->document);
  viewer_job_end_saving(job, error);
  viewer_job_clear(job);
}

static void
write_markups(gpointer data, int tag, const char *path)
{
  ViewerJob job = viewer_job_begin(data, NULL, path);

  vlx_scene_save_markups_async(job.parts->scene, path, NULL, on_saved, g_memdup2(&job, sizeof job));
}

static void
save_markups(GSimpleAction *action, GVariant *parameter, gpointer data)
{
  ViewerParts *parts = data;
  g_autofree char *name = g_strconcat(C_("file name", "measurements"), ".mrk.json", NULL);
  const ViewerChoice choice = {_("Save the Measurements"), GTK_FILE_CHOOSER_ACTION_SAVE,
                               _("3D Slicer markups"), "*.mrk.json", name};

  viewer_choose_file(parts->window, &choice, write_markups, parts);
}

void
viewer_markups_install(ViewerParts *parts)
{
  static const GActionEntry actions[] = {
      {"save-markups", save_markups},
  };

  g_action_map_add_action_entries(G_ACTION_MAP(parts->window), actions, G_N_ELEMENTS(actions),
                                  parts);
}

#include "files/markups.h"

#include "controls/choosers.h"
#include "files/document.h"
#include "files/job.h"
#include "parts/notice.h"

#include <glib/gi18n-lib.h>

typedef struct {
  ViewerJob job;
  GList *before; /* the markups that the scene had, which it holds */
} Loading;

static void
take_markups(Loading *loading, char **warnings)
{
  ViewerParts *parts = loading->job.parts;

  viewer_document_mark_markups_loaded(parts->document, loading->before);
  gtk_stack_set_visible_child_name(parts->pages, "measure");
  if (warnings != NULL && *warnings != NULL) {
    g_autofree char *text = g_strjoinv("\n", warnings);
    viewer_notice_tell(parts->notice, text, TRUE);
  }
}

static void
on_loaded(GObject *scene, GAsyncResult *result, gpointer data)
{
  g_autofree Loading *loading = data;
  g_autoptr(GError) error = NULL;
  g_auto(GStrv) warnings = NULL;

  vlx_scene_load_markups_finish(VLX_SCENE(scene), result, &warnings, &error);
  if (viewer_job_end(&loading->job)) {
    if (error != NULL)
      vlx_volume_view_report_error(loading->job.parts->view, error);
    else
      take_markups(loading, warnings);
  }
  g_list_free_full(loading->before, g_object_unref);
  viewer_job_clear(&loading->job);
}

void
viewer_markups_load(ViewerParts *parts, const char *path)
{
  Loading *loading = g_new(Loading, 1);

  *loading = (Loading){viewer_job_begin(parts, NULL, NULL), viewer_list_markups(parts->scene)};
  for (GList *link = loading->before; link != NULL; link = link->next)
    g_object_ref(link->data);
  vlx_scene_load_markups_async(parts->scene, path, NULL, on_loaded, loading);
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

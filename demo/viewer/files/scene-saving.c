#include "files/scene-saving.h"

#include "controls/choosers.h"
#include "files/document.h"
#include "files/job.h"
#include "files/recent.h"
#include "files/recovery.h"
#include "files/title.h"
#include "parts/notice.h"
#include "parts/views.h"

#include <glib/gi18n-lib.h>

#define SUFFIX ".vlxscene"

struct ViewerSceneSaving {
  ViewerParts *parts;
  ViewerSavedFunc listener;
  gpointer listener_data;
};

typedef struct {
  ViewerJob job;
  ViewerSceneSaving *owner;
  gboolean is_copy; /* an archive beside the window's own scene */
} Saving;

static void
tell_listener(ViewerSceneSaving *self, gboolean is_saved)
{
  if (self->listener != NULL)
    self->listener(self->listener_data, is_saved);
}

static void
take_path(ViewerParts *parts, const char *path)
{
  /* The bar has the names of files as the scene that was opened has them. */
  if (g_strcmp0(path, viewer_document_get_path(parts->document)) != 0)
    gtk_widget_hide(viewer_parts_find(parts, "trouble_bar"));
  viewer_document_set_path(parts->document, path);
  viewer_title_follow_document(parts);
  viewer_recovery_plan(parts->recovery);
}

static void
on_saved(GObject *file, GAsyncResult *result, gpointer data)
{
  g_autofree Saving *saving = data;
  ViewerParts *parts = saving->job.parts;
  g_autoptr(GError) error = NULL;
  gboolean is_saved = vlx_scene_file_save_finish(VLX_SCENE_FILE(file), result, &error);
  /* Another scan or scene may have been opened meanwhile. */
  gboolean is_own =
      !saving->is_copy && VLX_SCENE_FILE(file) == viewer_document_get_file(parts->document);

  viewer_document_end_saving(parts->document, is_own && !is_saved);
  viewer_job_end(&saving->job);
  if (!parts->is_closed) {
    if (is_own && is_saved)
      take_path(parts, saving->job.path);
    if (is_saved)
      viewer_recent_add(saving->job.path);
    if (!g_error_matches(error, G_IO_ERROR, G_IO_ERROR_CANCELLED))
      viewer_notice_tell_saved(parts->notice, saving->job.path, error);
    tell_listener(saving->owner, is_saved);
  }
  viewer_job_clear(&saving->job);
}

/* Other work that the notice shows keeps it. */
static void
save_to(gpointer data, int is_copy, const char *path)
{
  ViewerSceneSaving *self = data;
  ViewerParts *parts = self->parts;
  g_autofree char *name = g_filename_display_basename(path);
  g_autofree char *what = g_strdup_printf(_("Saving %s…"), name);
  Saving *saving = g_new(Saving, 1);

  *saving =
      (Saving){viewer_job_begin(parts, viewer_notice_is_working(parts->notice) ? NULL : what, path),
               self, is_copy};
  viewer_document_write(parts->document, path, saving->job.work, on_saved, saving);
  viewer_document_begin_saving(parts->document, is_copy);
}

static void
give_up(gpointer self)
{
  tell_listener(self, FALSE);
}

/* A scene beside its data has short paths, and moves with it. */
static void
suggest_folder(ViewerSceneSaving *self)
{
  g_autoptr(GList) volumes = vlx_scene_list_volumes(self->parts->scene);
  const ViewerSource *source = viewer_source_of(volumes->data);
  const char *near = viewer_document_get_path(self->parts->document);

  if (near == NULL && source != NULL &&
      vlx_reader_get_path(VLX_READER(viewer_document_get_file(self->parts->document))) == NULL)
    near = source->path;
  if (near == NULL || !g_file_test(near, G_FILE_TEST_EXISTS))
    return;

  g_autofree char *absolute = g_canonicalize_filename(near, NULL);
  g_autofree char *folder = g_path_get_dirname(absolute);
  viewer_choosers_set_folder(self->parts->window, folder);
}

static void
choose_and_save(ViewerSceneSaving *self, gboolean as_archive)
{
  g_autofree char *stem =
      viewer_document_get_path(self->parts->document) != NULL
          ? g_filename_display_basename(viewer_document_get_path(self->parts->document))
          : g_strdup(C_("file name", "scene"));
  char *suffix = g_strrstr(stem, SUFFIX);

  if (suffix != NULL)
    *suffix = '\0';

  g_autofree char *name = g_strconcat(stem, SUFFIX, as_archive ? ".zip" : "", NULL);
  const ViewerChoice choice = {as_archive ? _("Save the Scene with All Its Data")
                                          : _("Save the Scene"),
                               GTK_FILE_CHOOSER_ACTION_SAVE,
                               as_archive ? _("Archives of scenes") : _("Volumex scenes"),
                               as_archive ? "*" SUFFIX ".zip *.zip" : "*" SUFFIX,
                               name,
                               as_archive,
                               give_up};
  suggest_folder(self);
  viewer_choose_file(self->parts->window, &choice, save_to, self);
}

void
viewer_scene_saving_start(ViewerSceneSaving *self)
{
  if (viewer_document_get_path(self->parts->document) != NULL)
    save_to(self, FALSE, viewer_document_get_path(self->parts->document));
  else
    choose_and_save(self, FALSE);
}

static void
save(GSimpleAction *action, GVariant *parameter, gpointer data)
{
  const char *name = g_action_get_name(G_ACTION(action));
  ViewerSceneSaving *self = data;

  viewer_views_commit_typing(self->parts->views);
  if (g_str_equal(name, "save-scene"))
    viewer_scene_saving_start(self);
  else
    choose_and_save(self, g_str_equal(name, "save-archive"));
}

void
viewer_scene_saving_listen(ViewerSceneSaving *self, ViewerSavedFunc func, gpointer data)
{
  self->listener = func;
  self->listener_data = data;
}

ViewerSceneSaving *
viewer_scene_saving_new(ViewerParts *parts)
{
  static const GActionEntry actions[] = {
      {"save-scene", save},
      {"save-scene-as", save},
      {"save-archive", save},
  };
  ViewerSceneSaving *self = viewer_parts_add(parts, sizeof *self, NULL);

  self->parts = parts;
  g_action_map_add_action_entries(G_ACTION_MAP(parts->window), actions, G_N_ELEMENTS(actions),
                                  self);
  return self;
}

/* The main window: the scene file that it shows, and saving that. */
#include "window-private.h"

#include "choosers.h"
#include "scene-memo.h"
#include "shape-list.h"

#include <glib/gi18n-lib.h>

#define SUFFIX ".vlxscene"

typedef struct {
  ViewerWindow *window; /* held, and so perhaps destroyed */
  char *path;
  GCancellable *work; /* NULL if the window had other work to show */
  gboolean is_copy;   /* an archive beside the window's own scene */
  VlxSceneFile *file; /* the window's, when the saving began */
} Saving;

void
viewer_window_attach_views(ViewerWindow *self, VlxSceneFile *file)
{
  /* The slices follow some settings of the 3D view and of the axial one, so those come first. */
  vlx_scene_file_attach(file, viewer_view_names[VIEWER_VIEW_3D].id, G_OBJECT(self->view));
  for (ViewerView i = 0; i < VIEWER_N_VIEWS; i++)
    if (i != VIEWER_VIEW_3D)
      vlx_scene_file_attach(file, viewer_view_names[i].id, G_OBJECT(self->views[i]));
}

/* Only a scene file gives the views titles and texts, and so one takes them away again. */
void
viewer_window_clear_figures(ViewerWindow *self)
{
  static const char blank[] = "{\"format\": \"volumex-scene\", \"version\": 1, "
                              "\"attached\": {\"view\": {\"figure\": {\"title\": null}}}}";

  for (ViewerView i = 0; i < VIEWER_N_VIEWS; i++) {
    g_autoptr(GInputStream) stream = g_memory_input_stream_new_from_data(blank, -1, NULL);
    g_autoptr(VlxSceneFile) file = g_object_new(VLX_TYPE_SCENE_FILE, "stream", stream, NULL);
    vlx_scene_file_attach(file, "view", G_OBJECT(self->views[i]));
    vlx_reader_load(VLX_READER(file), NULL, NULL);
  }
}

void
viewer_window_name_scene(ViewerWindow *self, const char *path)
{
  g_autoptr(GList) volumes = vlx_scene_list_volumes(self->scene);
  char *absolute = path != NULL ? g_canonicalize_filename(path, NULL) : NULL;

  g_free(self->document.path);
  self->document.path = absolute;
  if (absolute != NULL)
    g_object_set_data_full(G_OBJECT(self), "viewer-folder", g_path_get_dirname(absolute), g_free);
  viewer_window_set_title(self, volumes->data, NULL);
}

void
viewer_window_forget_scene(ViewerWindow *self)
{
  if (vlx_reader_get_path(VLX_READER(self->document.file)) != NULL)
    viewer_window_clear_figures(self);
  g_object_unref(self->document.file);
  self->document.file = vlx_scene_file_new(self->scene);
  g_clear_pointer(&self->document.path, g_free);
  self->document.differs = self->document.is_relocated = self->document.was_navigated = FALSE;
  gtk_widget_hide(self->trouble_bar);
}

void
viewer_window_mark_saved(ViewerWindow *self, gpointer part)
{
  self->document.differs |=
      self->document.path != NULL && vlx_history_is_modified(self->history, part);
  vlx_history_mark_saved(self->history, part);
}

static ViewerMemo *
make_memo(ViewerWindow *self)
{
  g_autoptr(GVariant) layout = g_action_group_get_action_state(G_ACTION_GROUP(self), "layout");
  g_autoptr(GList) shapes = viewer_list_shapes(self->scene);
  g_autoptr(GPtrArray) names = g_ptr_array_new_null_terminated(1, NULL, TRUE);

  /* Markers come last, and are called by their texts. */
  for (GList *link = shapes; link != NULL && !VLX_IS_MARKER(link->data); link = link->next)
    g_ptr_array_add(names, (char *)viewer_shape_get_name(link->data));
  return g_object_new(VIEWER_TYPE_MEMO, "layout", g_variant_get_string(layout, NULL), "page",
                      gtk_stack_get_visible_child_name(self->pages), "chosen",
                      viewer_window_get_chosen(self), "shape-names", names->pdata,
                      "cursor-was-moved", self->cursor_was_moved, NULL);
}

void
viewer_window_write_scene(ViewerWindow *self, const char *path, GCancellable *cancellable,
                          GAsyncReadyCallback callback, gpointer user_data)
{
  g_autoptr(ViewerMemo) memo = make_memo(self);
  VlxSceneFile *file = self->document.file;

  viewer_window_attach_views(self, file);
  vlx_scene_file_attach(file, "viewer", G_OBJECT(memo));
  /* This is the one that `volumex slice` draws when it is given no plane. */
  vlx_scene_file_attach(
      file, "slice",
      G_OBJECT(self->views[self->current != VIEWER_VIEW_3D ? self->current : VIEWER_VIEW_AXIAL]));
  vlx_scene_file_save_async(file, path, cancellable, callback, user_data);
  vlx_scene_file_attach(file, "slice", NULL);
}

static void
end_saving(ViewerWindow *self, const Saving *saving, const GError *error)
{
  gboolean is_current = !saving->is_copy && saving->file == self->document.file;

  if (is_current && error != NULL)
    self->document.differs = TRUE;
  if (is_current && error == NULL) {
    /* The bar has the names of files as the scene that was opened has them. */
    if (g_strcmp0(saving->path, self->document.path) != 0)
      gtk_widget_hide(self->trouble_bar);
    viewer_window_name_scene(self, saving->path);
    viewer_window_plan_recovery(self);
  }
  if (error == NULL)
    viewer_window_add_recent(self, saving->path);
  if (!g_error_matches(error, G_IO_ERROR, G_IO_ERROR_CANCELLED))
    viewer_window_tell_saved(self, saving->path, error);
  viewer_window_end_saving(self, error == NULL);
}

static void
on_saved(GObject *file, GAsyncResult *result, gpointer data)
{
  g_autofree Saving *saving = data;
  g_autoptr(ViewerWindow) self = saving->window;
  g_autoptr(GError) error = NULL;

  vlx_scene_file_save_finish(VLX_SCENE_FILE(file), result, &error);
  self->document.savings--;
  if (saving->work != NULL)
    viewer_window_finish_work(self, saving->work);
  if (self->view != NULL)
    end_saving(self, saving, error);
  g_clear_object(&saving->work);
  g_free(saving->path);
}

static void
save_to(gpointer data, int is_copy, const char *path)
{
  ViewerWindow *self = data;
  g_autofree char *name = g_filename_display_basename(path);
  g_autofree char *what = g_strdup_printf(_("Saving %s…"), name);
  Saving saving = {g_object_ref(self), g_strdup(path), NULL, is_copy, self->document.file};

  if (self->work == NULL) {
    viewer_window_begin_work(self, what);
    saving.work = g_object_ref(self->work);
  }
  self->document.savings++;
  viewer_window_write_scene(self, path, saving.work, on_saved, g_memdup2(&saving, sizeof saving));
  /* It is this moment that gets saved, so what is edited meanwhile is unsaved again. */
  if (!is_copy) {
    vlx_history_mark_saved(self->history, NULL);
    self->document.differs = self->document.is_relocated = self->document.was_navigated = FALSE;
  }
}

static void
give_up(gpointer self)
{
  viewer_window_end_saving(self, FALSE);
}

/* A scene beside its data has short paths, and moves with it. */
static void
suggest_folder(ViewerWindow *self)
{
  g_autoptr(GList) volumes = vlx_scene_list_volumes(self->scene);
  const ViewerSource *source = viewer_source_of(volumes->data);
  const char *near = self->document.path;

  if (near == NULL && source != NULL &&
      vlx_reader_get_path(VLX_READER(self->document.file)) == NULL)
    near = source->path;
  if (near == NULL || !g_file_test(near, G_FILE_TEST_EXISTS))
    return;

  g_autofree char *absolute = g_canonicalize_filename(near, NULL);
  g_object_set_data_full(G_OBJECT(self), "viewer-folder", g_path_get_dirname(absolute), g_free);
}

static void
choose_and_save(ViewerWindow *self, gboolean as_archive)
{
  g_autofree char *stem = self->document.path != NULL
                              ? g_filename_display_basename(self->document.path)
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
  viewer_choose_file(GTK_WINDOW(self), &choice, save_to);
}

void
viewer_window_save_scene(ViewerWindow *self)
{
  if (self->document.path != NULL)
    save_to(self, FALSE, self->document.path);
  else
    choose_and_save(self, FALSE);
}

static void
save(GSimpleAction *action, GVariant *parameter, gpointer data)
{
  const char *name = g_action_get_name(G_ACTION(action));
  ViewerWindow *self = data;

  viewer_window_commit_typing(self);
  if (g_str_equal(name, "save-scene"))
    viewer_window_save_scene(self);
  else
    choose_and_save(self, g_str_equal(name, "save-archive"));
}

static void
leave_scene(ViewerWindow *self)
{
  g_clear_object(&self->document.file);
  g_clear_pointer(&self->document.path, g_free);
}

void
viewer_window_scene_init(ViewerWindow *self)
{
  static const GActionEntry actions[] = {
      {"save-scene", save},
      {"save-scene-as", save},
      {"save-archive", save},
  };

  self->document.file = vlx_scene_file_new(self->scene);
  g_action_map_add_action_entries(G_ACTION_MAP(self), actions, G_N_ELEMENTS(actions), self);
  g_signal_connect(self, "destroy", G_CALLBACK(leave_scene), NULL);
}

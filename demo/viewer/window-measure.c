/* The main window: the files of measurements, and the tables of statistics. */
#include "window-private.h"

#include "choosers.h"
#include "label-table.h"

#include <glib/gi18n-lib.h>

/* A file being read or written for a window, which may be closed meanwhile. */
typedef struct {
  ViewerWindow *window;
  char *path;
  ViewerSurvey *survey; /* for a table */
  GList *before;        /* for a load: the markups that the scene had, which it holds */
} Errand;

static Errand *
errand_new(ViewerWindow *window, const char *path)
{
  return g_memdup2(&(Errand){g_object_ref(window), g_strdup(path)}, sizeof(Errand));
}

static void
errand_free(Errand *errand)
{
  g_object_unref(errand->window);
  g_clear_object(&errand->survey);
  g_list_free_full(errand->before, g_object_unref);
  g_free(errand->path);
  g_free(errand);
}

G_DEFINE_AUTOPTR_CLEANUP_FUNC(Errand, errand_free)

static GList *
list_markups(ViewerWindow *self)
{
  return g_list_concat(vlx_scene_list_measurements(self->scene),
                       vlx_scene_list_markers(self->scene));
}

static void
mark_markups_saved(ViewerWindow *self, GList *but)
{
  g_autoptr(GList) markups = list_markups(self);

  for (GList *link = markups; link != NULL; link = link->next)
    if (g_list_find(but, link->data) == NULL)
      viewer_window_mark_saved(self, link->data);
}

static void
on_markups_loaded(GObject *scene, GAsyncResult *result, gpointer data)
{
  g_autoptr(Errand) errand = data;
  g_autoptr(GError) error = NULL;
  g_auto(GStrv) warnings = NULL;
  ViewerWindow *self = errand->window;

  vlx_scene_load_markups_finish(VLX_SCENE(scene), result, &warnings, &error);
  if (self->view == NULL)
    return;
  if (error != NULL) {
    vlx_volume_view_report_error(self->view, error);
    return;
  }
  mark_markups_saved(self, errand->before);
  gtk_stack_set_visible_child_name(self->pages, "measure");
  if (warnings != NULL && *warnings != NULL) {
    g_autofree char *text = g_strjoinv("\n", warnings);
    viewer_window_tell(self, text, TRUE);
  }
}

void
viewer_window_load_markups(ViewerWindow *self, const char *path)
{
  Errand *errand = errand_new(self, path);

  errand->before = list_markups(self);
  for (GList *link = errand->before; link != NULL; link = link->next)
    g_object_ref(link->data);
  vlx_scene_load_markups_async(self->scene, path, NULL, on_markups_loaded, errand);
}

static void
on_markups_saved(GObject *scene, GAsyncResult *result, gpointer data)
{
  g_autoptr(Errand) errand = data;
  g_autoptr(GError) error = NULL;

  vlx_scene_save_markups_finish(VLX_SCENE(scene), result, &error);
  if (errand->window->view == NULL)
    return;
  if (error == NULL)
    mark_markups_saved(errand->window, NULL);
  viewer_window_tell_saved(errand->window, errand->path, error);
}

static void
write_markups(gpointer self, int tag, const char *path)
{
  vlx_scene_save_markups_async(VIEWER_WINDOW(self)->scene, path, NULL, on_markups_saved,
                               errand_new(self, path));
}

static void
save_markups(GSimpleAction *action, GVariant *parameter, gpointer self)
{
  g_autofree char *name = g_strconcat(C_("file name", "measurements"), ".mrk.json", NULL);
  const ViewerChoice choice = {_("Save the Measurements"), GTK_FILE_CHOOSER_ACTION_SAVE,
                               _("3D Slicer markups"), "*.mrk.json", name};

  viewer_choose_file(GTK_WINDOW(self), &choice, write_markups);
}

static void
on_table_ready(ViewerSurvey *survey, Errand *data)
{
  g_autoptr(Errand) errand = data;
  g_autoptr(GError) error = NULL;
  VlxStatisticsTable *table = viewer_survey_get_table(survey);

  if (table != NULL)
    vlx_statistics_table_save(table, errand->path, NULL, &error);
  if (errand->window->view != NULL)
    viewer_window_tell_saved(errand->window, errand->path,
                             table != NULL ? error : viewer_survey_get_error(survey));
}

typedef enum {
  TABLE_OF_LABELS,
  TABLE_OF_LABELS_OVER_TIME,
  TABLE_OF_THE_PLOT,
} TableKind;

/* It is worked out afresh, with the names and the frame as they are now. */
static void
write_table(gpointer data, int kind, const char *path)
{
  ViewerWindow *self = data;
  Errand *errand = errand_new(self, path);
  ViewerQuestion question = {kind == TABLE_OF_LABELS ? VIEWER_ASK_LABELS : VIEWER_ASK_OVER_TIME};

  if (kind == TABLE_OF_THE_PLOT)
    question = viewer_measure_page_get_time_question(self->measure_page);
  question.volume = viewer_window_get_chosen(self);
  errand->survey = g_object_new(VIEWER_TYPE_SURVEY, NULL);
  viewer_survey_ask(errand->survey, &question);
  g_signal_connect(errand->survey, "changed", G_CALLBACK(on_table_ready), errand);
}

static void
save_table(GSimpleAction *action, GVariant *parameter, gpointer self)
{
  const char *what = g_variant_get_string(parameter, NULL);
  TableKind kind = g_str_equal(what, "labels") ? TABLE_OF_LABELS
                   : g_str_equal(what, "plot") ? TABLE_OF_THE_PLOT
                                               : TABLE_OF_LABELS_OVER_TIME;
  g_autofree char *name = g_strconcat(kind == TABLE_OF_LABELS ? C_("file name", "labels")
                                                              : C_("file name", "over-time"),
                                      ".csv", NULL);
  const ViewerChoice choice = {
      _("Save the Table"), GTK_FILE_CHOOSER_ACTION_SAVE, _("Tables"), "*.csv *.json", name, kind};

  viewer_choose_file(self, &choice, write_table);
}

static void
go_to_label(gpointer self, gint64 id)
{
  viewer_labels_page_go_to(VIEWER_WINDOW(self)->labels_page, id);
}

static void
show_statistics(GSimpleAction *action, GVariant *parameter, gpointer data)
{
  ViewerWindow *self = data;

  if (self->label_table == NULL)
    g_set_weak_pointer(&self->label_table,
                       viewer_label_table_new(GTK_WINDOW(self), viewer_window_get_chosen(self),
                                              viewer_labels_page_get_survey(self->labels_page),
                                              go_to_label));
  gtk_window_present(GTK_WINDOW(self->label_table));
}

void
viewer_window_close_statistics(ViewerWindow *self)
{
  GtkWidget *table = self->label_table;

  g_clear_weak_pointer(&self->label_table);
  if (table != NULL)
    gtk_widget_destroy(table);
}

void
viewer_window_measure_init(ViewerWindow *self)
{
  static const GActionEntry actions[] = {
      {"save-markups", save_markups},
      {"save-table", save_table, "s"},
      {"statistics", show_statistics},
  };

  g_action_map_add_action_entries(G_ACTION_MAP(self), actions, G_N_ELEMENTS(actions), self);
  g_signal_connect(self, "destroy", G_CALLBACK(viewer_window_close_statistics), NULL);
}

#include "files/tables.h"

#include "controls/choosers.h"
#include "files/job.h"
#include "pages/measure-page.h"

#include <glib/gi18n-lib.h>

typedef enum {
  TABLE_OF_LABELS,
  TABLE_OF_LABELS_OVER_TIME,
  TABLE_OF_THE_PLOT,
} TableKind;

static void
on_table_ready(ViewerSurvey *survey, gpointer data)
{
  g_autofree ViewerJob *job = data;
  g_autoptr(GError) error = NULL;
  VlxStatisticsTable *table = viewer_survey_get_table(survey);

  if (table != NULL)
    vlx_statistics_table_save(table, job->path, NULL, &error);
  viewer_job_end_saving(job, table != NULL ? error : viewer_survey_get_error(survey));
  viewer_job_clear(job);
  g_object_unref(survey);
}

/* It is worked out afresh, with the names and the frame as they are now. */
static void
write_table(gpointer data, int kind, const char *path)
{
  ViewerParts *parts = data;
  ViewerJob job = viewer_job_begin(parts, NULL, path);
  ViewerSurvey *survey = g_object_new(VIEWER_TYPE_SURVEY, NULL);
  ViewerQuestion question = {kind == TABLE_OF_LABELS ? VIEWER_ASK_LABELS : VIEWER_ASK_OVER_TIME};

  if (kind == TABLE_OF_THE_PLOT)
    question = viewer_measure_page_get_time_question(parts->measure_page);
  question.volume = viewer_parts_get_chosen(parts);
  viewer_survey_ask(survey, &question);
  g_signal_connect(survey, "changed", G_CALLBACK(on_table_ready), g_memdup2(&job, sizeof job));
}

static void
save_table(GSimpleAction *action, GVariant *parameter, gpointer data)
{
  ViewerParts *parts = data;
  const char *what = g_variant_get_string(parameter, NULL);
  TableKind kind = g_str_equal(what, "labels") ? TABLE_OF_LABELS
                   : g_str_equal(what, "plot") ? TABLE_OF_THE_PLOT
                                               : TABLE_OF_LABELS_OVER_TIME;
  g_autofree char *name = g_strconcat(kind == TABLE_OF_LABELS ? C_("file name", "labels")
                                                              : C_("file name", "over-time"),
                                      ".csv", NULL);
  const ViewerChoice choice = {
      _("Save the Table"), GTK_FILE_CHOOSER_ACTION_SAVE, _("Tables"), "*.csv *.json", name, kind};

  viewer_choose_file(parts->window, &choice, write_table, parts);
}

void
viewer_tables_install(ViewerParts *parts)
{
  static const GActionEntry actions[] = {
      {"save-table", save_table, "s"},
  };

  g_action_map_add_action_entries(G_ACTION_MAP(parts->window), actions, G_N_ELEMENTS(actions),
                                  parts);
}

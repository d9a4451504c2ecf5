#include "volumes/survey.h"

#include <glib/gi18n-lib.h>

struct _ViewerSurvey {
  GObject parent_instance;

  ViewerQuestion question; /* holds its objects */
  GCancellable *working;
  gboolean is_stale; /* the question is newer than the work */
  VlxStatisticsTable *table;
  GError *error;
};

static guint changed_signal;

G_DEFINE_FINAL_TYPE(ViewerSurvey, viewer_survey, G_TYPE_OBJECT)

static void start(ViewerSurvey *self);

static void
drop_answer(ViewerSurvey *self)
{
  g_cancellable_cancel(self->working);
  g_clear_object(&self->working);
  g_clear_object(&self->table);
  g_clear_error(&self->error);
}

static void
on_answered(GObject *source, GAsyncResult *result, gpointer data)
{
  g_autoptr(GCancellable) working = data;
  VlxVolume *volume = VLX_VOLUME(source);

  if (g_cancellable_is_cancelled(working))
    return;

  g_autoptr(ViewerSurvey) self = g_object_ref(g_object_get_data(G_OBJECT(working), "survey"));
  g_clear_object(&self->working);
  drop_answer(self);
  if (self->question.ask == VIEWER_ASK_LABELS)
    self->table = vlx_volume_compute_label_statistics_finish(volume, result, &self->error);
  else if (self->question.ask == VIEWER_ASK_OVER_TIME)
    self->table = vlx_volume_compute_time_curve_finish(volume, result, &self->error);
  else
    self->table = vlx_volume_compute_time_curve_at_finish(volume, result, &self->error);
  if (self->is_stale)
    start(self);
  g_signal_emit(self, changed_signal, 0);
}

static void
start(ViewerSurvey *self)
{
  const ViewerQuestion *q = &self->question;

  self->is_stale = FALSE;
  self->working = g_cancellable_new();
  g_object_set_data(G_OBJECT(self->working), "survey", self);

  gpointer data = g_object_ref(self->working);
  if (q->ask == VIEWER_ASK_LABELS)
    vlx_volume_compute_label_statistics_async(q->volume, self->working, on_answered, data);
  else if (q->ask == VIEWER_ASK_OVER_TIME)
    vlx_volume_compute_time_curve_async(q->volume, q->region, self->working, on_answered, data);
  else
    vlx_volume_compute_time_curve_at_async(q->volume, q->point[0], q->point[1], q->point[2],
                                           self->working, on_answered, data);
}

void
viewer_survey_ask(ViewerSurvey *self, const ViewerQuestion *question)
{
  gboolean is_other = question->ask != self->question.ask;

  is_other |= g_set_object(&self->question.volume, question->volume);
  is_other |= g_set_object(&self->question.region, question->region);
  self->question = *question;
  self->is_stale = TRUE;
  if (is_other)
    drop_answer(self);
  if (self->working == NULL && question->volume != NULL)
    start(self);
  if (is_other)
    g_signal_emit(self, changed_signal, 0);
}

VlxStatisticsTable *
viewer_survey_get_table(ViewerSurvey *self)
{
  return self->table;
}

const GError *
viewer_survey_get_error(ViewerSurvey *self)
{
  return self->error;
}

char *
viewer_survey_add_level(ViewerSurvey *self, char *text)
{
  VlxVolume *volume = self->question.volume;

  if (self->table == NULL ||
      (vlx_volume_get_source(volume) == NULL && vlx_volume_get_label_source(volume) == NULL))
    return text;

  g_autofree char *plain = text;
  /* Translators: figures, and the level of a large volume that they are from; 0 is the finest */
  return g_strchug(g_strdup_printf(_("%s (level %u)"), plain != NULL ? plain : "",
                                   vlx_statistics_table_get_level(self->table)));
}

static void
viewer_survey_finalize(GObject *object)
{
  ViewerSurvey *self = VIEWER_SURVEY(object);

  drop_answer(self);
  g_clear_object(&self->question.volume);
  g_clear_object(&self->question.region);
  G_OBJECT_CLASS(viewer_survey_parent_class)->finalize(object);
}

static void
viewer_survey_class_init(ViewerSurveyClass *klass)
{
  G_OBJECT_CLASS(klass)->finalize = viewer_survey_finalize;
  changed_signal = g_signal_new("changed", VIEWER_TYPE_SURVEY, G_SIGNAL_RUN_LAST, 0, NULL, NULL,
                                NULL, G_TYPE_NONE, 0);
}

static void
viewer_survey_init(ViewerSurvey *self)
{
}

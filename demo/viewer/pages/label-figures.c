#include "pages/label-figures.h"

#include "controls/figures.h"
#include "volumes/source.h"

#include <glib/gi18n-lib.h>
#include <math.h>

struct _ViewerLabelFigures {
  GtkLabel parent_instance;

  VlxCursor *cursor;
  VlxVolume *volume;
  GSignalGroup *values; /* of its buffer */
  ViewerSurvey *survey;
  gint64 id;
  gboolean is_going; /* the cursor is yet to be moved */
};

G_DEFINE_FINAL_TYPE(ViewerLabelFigures, viewer_label_figures, GTK_TYPE_LABEL)

static char *
describe(const VlxStatisticsRow *row)
{
  g_autofree char *ml = viewer_figures_short(row->ml);
  g_autofree char *mean = viewer_figures_short(row->mean), *sd = viewer_figures_short(row->sd);
  g_autofree char *min = viewer_figures_short(row->min), *max = viewer_figures_short(row->max);

  if (isnan(row->mean))
    return g_strdup_printf(_("%s ml"), ml);
  /* Translators: a label's volume; its mean and standard deviation; its least and greatest value */
  return g_strdup_printf(_("%s ml   mean %s ± %s   %s to %s"), ml, mean, sd, min, max);
}

static void
update(ViewerLabelFigures *self)
{
  VlxStatisticsTable *table = viewer_survey_get_table(self->survey);
  const GError *error = viewer_survey_get_error(self->survey);
  const VlxStatisticsRow *row =
      table != NULL ? vlx_statistics_table_find_label(table, self->id) : NULL;
  g_autofree char *text = row != NULL ? viewer_survey_add_level(self->survey, describe(row))
                                      : g_strdup(error != NULL ? error->message : "");

  g_object_set(self, "label", text, "tooltip-text", text, NULL);
  if (row != NULL && self->is_going && isfinite(row->inside_x)) {
    self->is_going = FALSE;
    vlx_cursor_set_position(self->cursor, row->inside_x, row->inside_y, row->inside_z);
  }
}

static void
ask(ViewerLabelFigures *self)
{
  gboolean has_labels = viewer_labels_of(self->volume) != NULL;

  viewer_survey_ask(self->survey,
                    &(ViewerQuestion){VIEWER_ASK_LABELS, has_labels ? self->volume : NULL});
}

void
viewer_label_figures_set_volume(ViewerLabelFigures *self, VlxVolume *volume)
{
  self->is_going = FALSE;
  viewer_survey_ask(self->survey, &(ViewerQuestion){0});
  g_set_object(&self->volume, volume);
  g_signal_group_set_target(self->values, vlx_volume_get_buffer(volume));
  ask(self);
}

void
viewer_label_figures_show(ViewerLabelFigures *self, gint64 id, gboolean go_there)
{
  self->id = id;
  self->is_going = go_there;
  update(self);
}

ViewerSurvey *
viewer_label_figures_get_survey(ViewerLabelFigures *self)
{
  return self->survey;
}

static void
viewer_label_figures_dispose(GObject *object)
{
  ViewerLabelFigures *self = VIEWER_LABEL_FIGURES(object);

  if (self->survey != NULL)
    g_signal_handlers_disconnect_by_data(self->survey, self);
  g_clear_object(&self->survey);
  g_clear_object(&self->values);
  g_clear_object(&self->volume);
  g_clear_object(&self->cursor);
  G_OBJECT_CLASS(viewer_label_figures_parent_class)->dispose(object);
}

static void
viewer_label_figures_class_init(ViewerLabelFiguresClass *klass)
{
  G_OBJECT_CLASS(klass)->dispose = viewer_label_figures_dispose;
}

static void
viewer_label_figures_init(ViewerLabelFigures *self)
{
  self->survey = g_object_new(VIEWER_TYPE_SURVEY, NULL);
  self->values = g_signal_group_new(VLX_TYPE_BUFFER);
  g_signal_connect_swapped(self->survey, "changed", G_CALLBACK(update), self);
  g_signal_group_connect_swapped(self->values, "changed", G_CALLBACK(ask), self);
  gtk_style_context_add_class(gtk_widget_get_style_context(GTK_WIDGET(self)), "numbers");
}

ViewerLabelFigures *
viewer_label_figures_new(VlxCursor *cursor)
{
  ViewerLabelFigures *self =
      g_object_new(VIEWER_TYPE_LABEL_FIGURES, "name", "label-figures", "visible", TRUE, "xalign",
                   0.0, "ellipsize", PANGO_ELLIPSIZE_END, "max-width-chars", 1, NULL);

  self->cursor = g_object_ref(cursor);
  return self;
}

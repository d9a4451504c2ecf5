/* The millilitres and the statistics of the selected label, in a line of text. It also knows where
 * each label is. */
#pragma once

#include "volumes/survey.h"

#include <gtk/gtk.h>

#define VIEWER_TYPE_LABEL_FIGURES (viewer_label_figures_get_type())
G_DECLARE_FINAL_TYPE(ViewerLabelFigures, viewer_label_figures, VIEWER, LABEL_FIGURES, GtkLabel)

ViewerLabelFigures *viewer_label_figures_new(VlxCursor *cursor);

/* Also for when the volume has been given other labels. */
void viewer_label_figures_set_volume(ViewerLabelFigures *self, VlxVolume *volume);

/* With @go_there the cursor moves into the label, as soon as its place is known. */
void viewer_label_figures_show(ViewerLabelFigures *self, gint64 id, gboolean go_there);

/* It has a row for each label, in the present frame. */
ViewerSurvey *viewer_label_figures_get_survey(ViewerLabelFigures *self);

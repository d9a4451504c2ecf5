/* The window with the statistics of every label. It does not block. */
#pragma once

#include "volumes/survey.h"

#include <gtk/gtk.h>

typedef void (*ViewerLabelFunc)(gpointer data, gint64 id);

/* It follows @survey, which is about the labels of @volume, and calls @chosen for the row that the
 * user selects. Its buttons have the actions of @parent. */
GtkWidget *viewer_label_table_new(GtkWindow *parent, VlxVolume *volume, ViewerSurvey *survey,
                                  ViewerLabelFunc chosen, gpointer data);

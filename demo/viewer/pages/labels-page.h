/* The list of labels, the editor of the selected one, and the ways to single it out. */
#pragma once

#include "volumes/survey.h"

#include <volumex-gtk.h>

#define VIEWER_TYPE_LABELS_PAGE (viewer_labels_page_get_type())
G_DECLARE_FINAL_TYPE(ViewerLabelsPage, viewer_labels_page, VIEWER, LABELS_PAGE, GtkStack)

/* @cursor goes to the label that the user selects. */
ViewerLabelsPage *viewer_labels_page_new(VlxCursor *cursor);

/* Also for when the volume has been given other labels. */
void viewer_labels_page_set_volume(ViewerLabelsPage *self, VlxVolume *volume);
void viewer_labels_page_select(ViewerLabelsPage *self, gint64 id);
gint64 viewer_labels_page_get_selected(ViewerLabelsPage *self); /* 0 for none */
void viewer_labels_page_go_to(ViewerLabelsPage *self, gint64 id);
ViewerSurvey *viewer_labels_page_get_survey(ViewerLabelsPage *self);
void viewer_labels_page_focus_search(ViewerLabelsPage *self);

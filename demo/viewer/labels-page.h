/* The labels by name, each with its editor, and the ways to single some out. */
#pragma once

#include <volumex-gtk.h>

#define VIEWER_TYPE_LABELS_PAGE (viewer_labels_page_get_type())
G_DECLARE_FINAL_TYPE(ViewerLabelsPage, viewer_labels_page, VIEWER, LABELS_PAGE, GtkStack)

/* Also for when the volume has been given other labels. */
void viewer_labels_page_set_volume(ViewerLabelsPage *self, VlxVolume *volume);
void viewer_labels_page_select(ViewerLabelsPage *self, gint64 id);
void viewer_labels_page_focus_search(ViewerLabelsPage *self);

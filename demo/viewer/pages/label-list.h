/* A volume's labels, each with a check box, its colour, its name and its id. Only the rows in sight
 * are read from the volume, so any number is fast.
 *
 * It emits "chosen", with a gint64, when the user selects a label, and "filled" when it lists other
 * labels. */
#pragma once

#include <volumex-gtk.h>

#define VIEWER_TYPE_LABEL_LIST (viewer_label_list_get_type())
G_DECLARE_FINAL_TYPE(ViewerLabelList, viewer_label_list, VIEWER, LABEL_LIST, GtkTreeView)

/* Also for when the volume has been given other labels. */
void viewer_label_list_set_volume(ViewerLabelList *self, VlxVolume *volume);
void viewer_label_list_search(ViewerLabelList *self, const char *text);

/* The ids that the search finds, as gint64. */
const GArray *viewer_label_list_get_listed(ViewerLabelList *self);

/* Selects a label and scrolls to it, now or when it is listed again. 0 is none. */
void viewer_label_list_select(ViewerLabelList *self, gint64 id);

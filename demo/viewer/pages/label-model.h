/* A list of label ids for a GtkTreeView, in one column. It is made at once at any length, since it
 * only wraps an array, and never changes. */
#pragma once

#include <gtk/gtk.h>

#define VIEWER_TYPE_LABEL_MODEL (viewer_label_model_get_type())
G_DECLARE_FINAL_TYPE(ViewerLabelModel, viewer_label_model, VIEWER, LABEL_MODEL, GObject)

/* It holds a reference to @ids, which are gint64. */
GtkTreeModel *viewer_label_model_new(GArray *ids);

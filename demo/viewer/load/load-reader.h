/* The readers that a load uses. All but the budget's setter run on the load's thread. */
#pragma once

#include "load/load.h"

/* For each store that is opened from now on. */
void viewer_set_memory_budget(guint mebibytes);

/* It starts at @series if that is not NULL, and otherwise has no path yet. */
VlxStudyReader *viewer_load_new_reader(ViewerLoad *self, VlxSeries *series);

/* Has the load's percent follow the progress of @reader. */
void viewer_load_follow(ViewerLoad *self, gpointer reader);
void viewer_load_keep_warnings(ViewerLoad *self, gpointer reader);

/* Runs @reader, and does both of those. */
gboolean viewer_load_run_reader(ViewerLoad *self, gpointer reader, GCancellable *cancellable,
                                GError **error);

/* The place for an error, or NULL once the load has one: only the first is kept. */
GError **viewer_load_error_place(ViewerLoad *self);

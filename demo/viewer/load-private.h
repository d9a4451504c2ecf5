/* What the parts of a load's reading share. All of it runs on the load's thread. */
#pragma once

#include "load.h"

/* load-read.c */

/* It starts at @series if that is not NULL, and otherwise has no path yet. */
VlxStudyReader *viewer_load_new_reader(ViewerLoad *self, VlxSeries *series);
/* Follows its progress, and keeps its warnings. */
gboolean viewer_load_run_reader(ViewerLoad *self, gpointer reader, GCancellable *cancellable,
                                GError **error);
/* Only the first error is kept. */
GError **viewer_load_error_place(ViewerLoad *self);

/* load-labels.c */

/* Of the volumes that stay or have been read, the one that @series belongs to; or NULL. */
const ViewerShown *viewer_load_find_host(const ViewerLoad *self, VlxSeries *series);
/* Reads @series, or else @path, as labels for the volume that they belong to. */
void viewer_load_read_labels(ViewerLoad *self, const char *path, VlxSeries *series,
                             GCancellable *cancellable);
/* @reader has read labels from @path, which are to be the load's. */
void viewer_load_take_labels(ViewerLoad *self, VlxStudyReader *reader, const char *path);

/* load-looks.c */

void viewer_load_read_look(ViewerLoad *self, ViewerFile *file, GCancellable *cancellable);

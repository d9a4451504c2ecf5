/* What the parts of a load's reading share. All of it runs on the load's thread. */
#pragma once

#include "load.h"

/* A file that has voxels. Labels are read after all the volumes, since they need their grids. */
typedef struct {
  const char *path;
  VlxSeries *series; /* what it opens with, if that is known */
  gboolean is_labels, is_guessed;
} ViewerInput;

/* load-read.c */

/* It starts at @series if that is not NULL, and otherwise has no path yet. */
VlxStudyReader *viewer_load_new_reader(ViewerLoad *self, VlxSeries *series);
/* Shows its progress. */
void viewer_load_follow(ViewerLoad *self, gpointer reader);
/* Follows it, and keeps its warnings. */
gboolean viewer_load_run_reader(ViewerLoad *self, gpointer reader, GCancellable *cancellable,
                                GError **error);
/* Only the first error is kept. */
GError **viewer_load_error_place(ViewerLoad *self);

/* load-volumes.c */

/* Whether the first @count volumes have @series already, as their values or their labels. */
gboolean viewer_load_has_read(const ViewerLoad *self, VlxSeries *series, guint count);
/* Whether it is meant for what is shown. A scan that is no DICOM has nothing to tell by, and
 * gets any labels or dose. */
gboolean viewer_load_joins_shown(const ViewerLoad *self, const ViewerInput *input);
/* @joins says that it is for what is shown, and @is_alone that there is nothing else for labels to
 * be for. These two mark @input if it turns out to be labels. */
void viewer_load_read_first(ViewerLoad *self, ViewerInput *input, gboolean joins, gboolean is_alone,
                            GCancellable *cancellable);
void viewer_load_read_companion(ViewerLoad *self, GArray *inputs, ViewerInput *input,
                                GCancellable *cancellable);
void viewer_load_read_overlay(ViewerLoad *self, const char *text, GCancellable *cancellable);
/* Files that are dropped come in any order, so even the first may be the labels. */
void viewer_load_put_in_order(ViewerLoad *self, GArray *inputs);
gboolean viewer_series_is(VlxSeries *series, VlxSeriesKind kind);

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

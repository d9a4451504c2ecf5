/* Reads the files of a load that may be volumes, on the load's thread. */
#pragma once

#include "load/load.h"

/* A file that has voxels. Labels are read after all the volumes, since they need their grids. */
typedef struct {
  const char *path;
  VlxSeries *series; /* what it opens with, if that is known */
  gboolean is_labels, is_guessed;
} ViewerInput;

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

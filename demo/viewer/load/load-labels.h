/* Reads labels for the volume that they belong to, on the load's thread. */
#pragma once

#include "load/load.h"

/* Of the volumes that stay or have been read, the one that @series belongs to; or NULL. */
const ViewerShown *viewer_load_find_host(const ViewerLoad *self, VlxSeries *series);

/* Reads @series, or else @path, as labels for the volume that they belong to. */
void viewer_load_read_labels(ViewerLoad *self, const char *path, VlxSeries *series,
                             GCancellable *cancellable);

/* @reader has read labels from @path, which are to be the load's. */
void viewer_load_take_labels(ViewerLoad *self, VlxStudyReader *reader, const char *path);

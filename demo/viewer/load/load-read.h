/* Reads the files of a load on another thread. */
#pragma once

#include "load/load.h"

/* Takes over @self. Only its percent may be read until it is done. */
void viewer_load_run_async(ViewerLoad *self, GCancellable *cancellable,
                           GAsyncReadyCallback callback, gpointer user_data);

/* The load, which lives as long as @result; NULL if it was cancelled. */
ViewerLoad *viewer_load_run_finish(GAsyncResult *result);

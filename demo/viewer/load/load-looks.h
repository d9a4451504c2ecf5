/* Reads transfer functions and label tables, on the load's thread. */
#pragma once

#include "load/load.h"

void viewer_load_read_look(ViewerLoad *self, ViewerFile *file, GCancellable *cancellable);

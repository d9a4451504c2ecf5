/* What a class gets from VlxReader. */
#pragma once

#include "io/vlx-origin-private.h"
#include "io/vlx-reader.h"
#include "vlx-producer-private.h"

/* NULL while there is nothing to read. */
VlxOrigin *vlx_reader_origin(gpointer self);

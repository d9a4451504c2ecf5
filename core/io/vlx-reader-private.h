/* What a class gets from VlxReader. */
#pragma once

#include "io/vlx-origin-private.h"
#include "io/vlx-reader.h"
#include "vlx-producer-private.h"

/* NULL while there is nothing to read. */
VlxOrigin *vlx_reader_origin(gpointer self);

/* Sets a string property, in which the empty text that Glade leaves counts as none. Returns whether
 * it changed. */
gboolean vlx_reader_store_text(char **field, const GValue *value);

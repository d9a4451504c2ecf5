/* What a class gets from VlxReader. */
#pragma once

#include "base/vlx-producer-private.h"
#include "io/vlx-origin-private.h"
#include "io/vlx-reader.h"

/* NULL while there is nothing to read. */
VlxOrigin *vlx_reader_origin(gpointer self);

/* For a reader that is still being made. */
void vlx_reader_start_at(gpointer self, VlxOrigin *origin);

/* Sets a string property, in which the empty text that Glade leaves counts as none. Returns whether
 * it changed. */
gboolean vlx_reader_store_text(char **field, const GValue *value);
/* Sets an object property whose @signal has @self read again. Returns whether it changed. */
gboolean vlx_reader_store_input(gpointer self, gpointer field, const GValue *value,
                                const char *signal);

/* The properties that the readers of volumes share. */
GParamSpec *vlx_reader_declare_units(void);
GParamSpec *vlx_reader_declare_reference(void);

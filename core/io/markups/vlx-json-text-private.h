/* JSON written directly, since json-glib gives each number a line and 17 digits. */
#pragma once

#include "base/vlx-common.h"

/* NULL is null. */
void vlx_json_append_string(GString *text, const char *string);
/* A whole number gets ".0", for readers that tell integers from reals. What is not finite is null.
 */
void vlx_json_append_number(GString *text, double value);
void vlx_json_append_numbers(GString *text, const double *values, guint count);

/* Saves @text by atomic replacement. The error names the file. */
gboolean vlx_save_text(const char *path, const char *text, GCancellable *cancellable,
                       GError **error);

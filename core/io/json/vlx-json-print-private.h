/* Prints JSON for people to read. json-glib would give each number a line of its own and 17 digits.
 */
#pragma once

#include "base/vlx-common.h"

#include <json-glib/json-glib.h>

/* Appends null if @string is NULL. */
void vlx_json_append_string(GString *text, const char *string);
/* Adds ".0" to a whole number, for readers that tell integers from reals. Appends null for a number
 * that is not finite. */
void vlx_json_append_number(GString *text, double value);
void vlx_json_append_numbers(GString *text, const double *values, guint count);

/* These print a tree with one line for each member, and keep a short list on one line. */
char *vlx_json_print(JsonNode *node);
char *vlx_json_print_object(JsonObject *object);

/* Parses JSON that cannot be trusted. json-glib does the parsing, but it recurses without limit and
 * misreads some faults, so the text is checked first. */
#pragma once

#include "base/vlx-job-private.h"

#include <json-glib/json-glib.h>

/* Writes over any comma in @text that comes just before a closing bracket. @run gets a warning for
 * each key that is given twice, and may be NULL. */
JsonNode *vlx_json_parse(VlxRun *run, char *text, GError **error);

/* Parses text that Volumex has printed itself. It returns NULL for NULL. */
JsonNode *vlx_json_reparse(const char *text);

/* A list that has not been parsed yet. A tree takes twenty times the memory of its text, so a long
 * list is parsed a piece at a time. */
typedef struct {
  char *text;
  char *start, *end; /* its brackets; NULL if there is no such list */
} VlxJsonList;

typedef gboolean (*VlxJsonElementFunc)(JsonNode *element, gpointer data, GError **error);

/* Parses everything except the elements of the root's member @name. That member is an empty list in
 * the result, and @list says where its text is. */
JsonNode *vlx_json_parse_around(VlxRun *run, char *text, const char *name, VlxJsonList *list,
                                GError **error);
gboolean vlx_json_list_foreach(VlxRun *run, const VlxJsonList *list, VlxJsonElementFunc func,
                               gpointer data, GError **error);

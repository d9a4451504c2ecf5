/* Reads values from a JSON tree that cannot be trusted. Unlike json-glib's getters, these calls log
 * nothing when a value is missing or has the wrong type. */
#pragma once

#include "base/vlx-error-private.h"
#include "base/vlx-job-private.h"
#include "model/vlx-color.h"

#include <json-glib/json-glib.h>

/* A list of names that ends in NULL, such as the keys that an object may have. */
#define VLX_KEYS(...) ((const char *const[]){__VA_ARGS__, NULL})

/* These treat a NULL node like one of the wrong type, and return NULL, 0 or FALSE for it. So calls
 * can be chained. A member whose value is null counts as missing. */
JsonNode *vlx_json_member(JsonNode *object, const char *name);
guint vlx_json_length(JsonNode *array);
JsonNode *vlx_json_element(JsonNode *array, guint index);
const char *vlx_json_string(JsonNode *node);
gboolean vlx_json_number(JsonNode *node, double *value); /* accepts only a finite number */
gboolean vlx_json_boolean(JsonNode *node, gboolean *value);
gboolean vlx_json_is_true(JsonNode *object, const char *name);

/* These read the member @name, and fail with a message that names it if its value is wrong. If
 * there is no such member they succeed, and leave the result as it was. */
gboolean vlx_json_get_boolean(JsonNode *object, const char *name, gboolean *value, GError **error);
gboolean vlx_json_get_number(JsonNode *object, const char *name, double *value, GError **error);
gboolean vlx_json_get_color(JsonNode *object, const char *name, VlxColor *color, GError **error);
gboolean vlx_json_get_whole(JsonNode *object, const char *name, double minimum, double maximum,
                            gint64 *value, GError **error);
gboolean vlx_json_get_numbers(JsonNode *object, const char *name, double *numbers, guint count,
                              GError **error);
gboolean vlx_json_get_choice(JsonNode *object, const char *name, const char *const *choices,
                             int *index, GError **error);

/* Reads a list of finite numbers, whose length must be a multiple of @group, as an array of doubles.
 * A missing member gives an empty array. */
GArray *vlx_json_numbers(JsonNode *object, const char *name, guint group, GError **error);

/* Fails unless the member is missing or has @type, which is an array or an object. */
gboolean vlx_json_check_type(JsonNode *object, const char *name, JsonNodeType type, GError **error);
/* Fails unless the member "version" is a whole number from 1 to @newest. */
gboolean vlx_json_check_version(JsonNode *root, int newest, GError **error);
/* Warns of each key of @object that is in neither list. @object and @more may be NULL. */
void vlx_json_warn_of_unknown_keys(JsonNode *object, const char *const *known,
                                   const char *const *more, VlxRun *run);

/* The library's values as the page's JSON. */
#pragma once

#include "base/vlx-math-private.h"
#include "model/vlx-color.h"

#include <json-glib/json-glib.h>

/* Numbers are held to what is finite, and text is made valid UTF-8. */
JsonArray *vlx_web_numbers(const double *numbers, gsize count);
JsonArray *vlx_web_points(const VlxVec3 *points, gsize count);
void vlx_web_set_number(JsonObject *object, const char *key, double number);
void vlx_web_set_numbers(JsonObject *object, const char *key, const double *numbers, gsize count);
void vlx_web_set_size(JsonObject *object, const gsize size[3]);
void vlx_web_set_matrix(JsonObject *object, const VlxAffine *matrix);
void vlx_web_set_color(JsonObject *object, const char *key, VlxColor color);
void vlx_web_set_text(JsonObject *object, const char *key, const char *text);
void vlx_web_set_nick(JsonObject *object, const char *key, GType type, int value);

/* Adds an empty member, which @object owns. */
JsonObject *vlx_web_add_object(JsonObject *object, const char *key);
JsonArray *vlx_web_add_array(JsonObject *object, const char *key);
JsonObject *vlx_web_append_object(JsonArray *array);

/* The plain properties that can be read and set, named in camel case: their values in @object, or
 * what @type declares. */
JsonObject *vlx_web_properties(gpointer object);
JsonObject *vlx_web_property_specs(GType type);

/* It holds no "<" and no control character, so it is safe within a script element. */
char *vlx_web_to_json(JsonObject *object);

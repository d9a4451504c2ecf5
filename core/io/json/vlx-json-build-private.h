/* Builds JSON trees from the library's values. */
#pragma once

#include "model/vlx-color.h"

#include <json-glib/json-glib.h>

/* JSON has only finite numbers, so NaN becomes 0 and an infinity becomes ±VLX_JSON_HUGE. */
#define VLX_JSON_HUGE 0x1p1000

JsonArray *vlx_json_new_numbers(const double *numbers, gsize count);
void vlx_json_set_number(JsonObject *object, const char *key, double number);
void vlx_json_set_numbers(JsonObject *object, const char *key, const double *numbers, gsize count);
/* As four numbers from 0 to 1. */
void vlx_json_set_color(JsonObject *object, const char *key, VlxColor color);
/* Makes @text valid UTF-8. NULL becomes null. */
void vlx_json_set_text(JsonObject *object, const char *key, const char *text);
/* As the short name of @value in the enum @type. */
void vlx_json_set_nick(JsonObject *object, const char *key, GType type, int value);
/* Sets the member to the value of a property of @owner that holds a boolean, a number, an enum, a
 * colour, a string or a list of strings. A colour that is NULL sets nothing. */
void vlx_json_set_property(JsonObject *object, const char *key, gpointer owner,
                           const char *property);

/* These return a new, empty member or element, which its parent owns. */
JsonObject *vlx_json_add_object(JsonObject *object, const char *key);
JsonArray *vlx_json_add_array(JsonObject *object, const char *key);
JsonObject *vlx_json_append_object(JsonArray *array);
/* The same for the list that is the member @key, which is added if it is missing. */
JsonObject *vlx_json_append_object_to(JsonObject *object, const char *key);

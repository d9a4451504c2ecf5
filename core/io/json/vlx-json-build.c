#include "io/json/vlx-json-build-private.h"

#include <math.h>

/* Whole numbers are shorter as integers. */
static JsonNode *
make_number(double number)
{
  if (!isfinite(number))
    number = isnan(number) ? 0 : copysign(VLX_JSON_HUGE, number);
  return fabs(number) < 1e15 && number == floor(number)
             ? json_node_init_int(json_node_alloc(), number)
             : json_node_init_double(json_node_alloc(), number);
}

JsonArray *
vlx_json_new_numbers(const double *numbers, gsize count)
{
  JsonArray *array = json_array_sized_new(count);

  for (gsize i = 0; i < count; i++)
    json_array_add_element(array, make_number(numbers[i]));
  return array;
}

void
vlx_json_set_number(JsonObject *object, const char *key, double number)
{
  json_object_set_member(object, key, make_number(number));
}

void
vlx_json_set_numbers(JsonObject *object, const char *key, const double *numbers, gsize count)
{
  json_object_set_array_member(object, key, vlx_json_new_numbers(numbers, count));
}

void
vlx_json_set_color(JsonObject *object, const char *key, VlxColor color)
{
  vlx_json_set_numbers(object, key, (double[]){color.red, color.green, color.blue, color.alpha}, 4);
}

void
vlx_json_set_text(JsonObject *object, const char *key, const char *text)
{
  g_autofree char *valid = text != NULL ? g_utf8_make_valid(text, -1) : NULL;

  if (valid != NULL)
    json_object_set_string_member(object, key, valid);
  else
    json_object_set_null_member(object, key);
}

void
vlx_json_set_nick(JsonObject *object, const char *key, GType type, int value)
{
  g_autoptr(GEnumClass) values = g_type_class_ref(type);

  json_object_set_string_member(object, key, g_enum_get_value(values, value)->value_nick);
}

static void
set_texts(JsonObject *object, const char *key, char **texts)
{
  JsonArray *list = vlx_json_add_array(object, key);

  for (; texts != NULL && *texts != NULL; texts++) {
    g_autofree char *valid = g_utf8_make_valid(*texts, -1);
    json_array_add_string_element(list, valid);
  }
}

void
vlx_json_set_property(JsonObject *object, const char *key, gpointer owner, const char *property)
{
  g_auto(GValue) value = G_VALUE_INIT;
  g_auto(GValue) number = G_VALUE_INIT;

  g_object_get_property(owner, property, &value);
  if (G_VALUE_HOLDS_BOOLEAN(&value)) {
    json_object_set_boolean_member(object, key, g_value_get_boolean(&value));
  } else if (G_VALUE_HOLDS_ENUM(&value)) {
    vlx_json_set_nick(object, key, G_VALUE_TYPE(&value), g_value_get_enum(&value));
  } else if (G_VALUE_HOLDS_STRING(&value)) {
    vlx_json_set_text(object, key, g_value_get_string(&value));
  } else if (G_VALUE_HOLDS(&value, G_TYPE_STRV)) {
    set_texts(object, key, g_value_get_boxed(&value));
  } else if (G_VALUE_HOLDS(&value, VLX_TYPE_COLOR)) {
    if (g_value_get_boxed(&value) != NULL)
      vlx_json_set_color(object, key, *(const VlxColor *)g_value_get_boxed(&value));
  } else if (g_value_transform(&value, g_value_init(&number, G_TYPE_DOUBLE))) {
    vlx_json_set_number(object, key, g_value_get_double(&number));
  }
}

JsonObject *
vlx_json_add_object(JsonObject *object, const char *key)
{
  JsonObject *member = json_object_new();

  json_object_set_object_member(object, key, member);
  return member;
}

JsonArray *
vlx_json_add_array(JsonObject *object, const char *key)
{
  JsonArray *member = json_array_new();

  json_object_set_array_member(object, key, member);
  return member;
}

JsonObject *
vlx_json_append_object(JsonArray *array)
{
  JsonObject *element = json_object_new();

  json_array_add_object_element(array, element);
  return element;
}

JsonObject *
vlx_json_append_object_to(JsonObject *object, const char *key)
{
  return vlx_json_append_object(json_object_has_member(object, key)
                                    ? json_object_get_array_member(object, key)
                                    : vlx_json_add_array(object, key));
}

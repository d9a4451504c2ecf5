#include "web/vlx-web-json-private.h"

/* Whole numbers are shorter as integers. */
static JsonNode *
make_number(double number)
{
  number = isnan(number) ? 0 : CLAMP(number, -0x1p1000, 0x1p1000);
  return fabs(number) < 1e15 && number == floor(number)
             ? json_node_init_int(json_node_alloc(), number)
             : json_node_init_double(json_node_alloc(), number);
}

JsonArray *
vlx_web_numbers(const double *numbers, gsize count)
{
  JsonArray *array = json_array_sized_new(count);

  for (gsize i = 0; i < count; i++)
    json_array_add_element(array, make_number(numbers[i]));
  return array;
}

JsonArray *
vlx_web_points(const VlxVec3 *points, gsize count)
{
  JsonArray *array = json_array_sized_new(count);

  for (gsize i = 0; i < count; i++)
    json_array_add_array_element(array, vlx_web_numbers(points[i].v, 3));
  return array;
}

void
vlx_web_set_number(JsonObject *object, const char *key, double number)
{
  json_object_set_member(object, key, make_number(number));
}

void
vlx_web_set_numbers(JsonObject *object, const char *key, const double *numbers, gsize count)
{
  json_object_set_array_member(object, key, vlx_web_numbers(numbers, count));
}

void
vlx_web_set_size(JsonObject *object, const gsize size[3])
{
  vlx_web_set_numbers(object, "size", (double[]){size[0], size[1], size[2]}, 3);
}

void
vlx_web_set_matrix(JsonObject *object, const VlxAffine *matrix)
{
  double rows[16];

  vlx_web_set_numbers(object, "matrix", vlx_affine_to_rows(matrix, rows), 12);
}

void
vlx_web_set_color(JsonObject *object, const char *key, VlxColor color)
{
  vlx_web_set_numbers(object, key, (double[]){color.red, color.green, color.blue, color.alpha}, 4);
}

void
vlx_web_set_text(JsonObject *object, const char *key, const char *text)
{
  g_autofree char *valid = text != NULL ? g_utf8_make_valid(text, -1) : NULL;

  if (valid != NULL)
    json_object_set_string_member(object, key, valid);
  else
    json_object_set_null_member(object, key);
}

void
vlx_web_set_nick(JsonObject *object, const char *key, GType type, int value)
{
  g_autoptr(GEnumClass) values = g_type_class_ref(type);

  json_object_set_string_member(object, key, g_enum_get_value(values, value)->value_nick);
}

JsonObject *
vlx_web_add_object(JsonObject *object, const char *key)
{
  JsonObject *member = json_object_new();

  json_object_set_object_member(object, key, member);
  return member;
}

JsonArray *
vlx_web_add_array(JsonObject *object, const char *key)
{
  JsonArray *member = json_array_new();

  json_object_set_array_member(object, key, member);
  return member;
}

JsonObject *
vlx_web_append_object(JsonArray *array)
{
  JsonObject *element = json_object_new();

  json_array_add_object_element(array, element);
  return element;
}

/* NULL for a property that the page does not get. Any text but a name may be a path on this
 * machine.
 */
static const char *
name_type(const GParamSpec *pspec)
{
  GType type = pspec->value_type;

  if ((pspec->flags & G_PARAM_READWRITE) != G_PARAM_READWRITE)
    return NULL;
  if (type == G_TYPE_STRING)
    return g_str_equal(pspec->name, "name") ? "string" : NULL;
  if (type == G_TYPE_UINT || type == G_TYPE_INT64)
    return "integer";
  return type == G_TYPE_BOOLEAN   ? "boolean"
         : type == G_TYPE_DOUBLE  ? "number"
         : type == VLX_TYPE_COLOR ? "color"
         : G_TYPE_IS_ENUM(type)   ? "enum"
                                  : NULL;
}

static char *
to_camel_case(const char *name)
{
  GString *text = g_string_new(NULL);

  for (; *name != '\0'; name++)
    g_string_append_c(text, *name == '-' ? g_ascii_toupper(*++name) : *name);
  return g_string_free(text, FALSE);
}

static void
set_from_property(JsonObject *out, const char *key, GObject *object, const GParamSpec *pspec)
{
  g_auto(GValue) value = G_VALUE_INIT;
  GType type = pspec->value_type;

  g_object_get_property(object, pspec->name, &value);
  if (type == G_TYPE_STRING)
    vlx_web_set_text(out, key, g_value_get_string(&value));
  else if (type == G_TYPE_BOOLEAN)
    json_object_set_boolean_member(out, key, g_value_get_boolean(&value));
  else if (type == G_TYPE_UINT)
    json_object_set_int_member(out, key, g_value_get_uint(&value));
  else if (type == G_TYPE_INT64)
    json_object_set_int_member(out, key, g_value_get_int64(&value));
  else if (type == G_TYPE_DOUBLE)
    vlx_web_set_number(out, key, g_value_get_double(&value));
  else if (type == VLX_TYPE_COLOR)
    vlx_web_set_color(out, key, *(const VlxColor *)g_value_get_boxed(&value));
  else
    vlx_web_set_nick(out, key, type, g_value_get_enum(&value));
}

JsonObject *
vlx_web_properties(gpointer object)
{
  JsonObject *out = json_object_new();
  guint count;
  g_autofree GParamSpec **pspecs =
      g_object_class_list_properties(G_OBJECT_GET_CLASS(object), &count);

  for (guint i = 0; i < count; i++)
    if (name_type(pspecs[i]) != NULL) {
      g_autofree char *key = to_camel_case(pspecs[i]->name);
      set_from_property(out, key, object, pspecs[i]);
    }
  return out;
}

static void
set_range(JsonObject *spec, double minimum, double maximum)
{
  vlx_web_set_number(spec, "minimum", minimum);
  vlx_web_set_number(spec, "maximum", maximum);
}

static void
set_choices(JsonObject *spec, GParamSpec *pspec)
{
  if (G_IS_PARAM_SPEC_DOUBLE(pspec)) {
    set_range(spec, G_PARAM_SPEC_DOUBLE(pspec)->minimum, G_PARAM_SPEC_DOUBLE(pspec)->maximum);
  } else if (G_IS_PARAM_SPEC_UINT(pspec)) {
    set_range(spec, G_PARAM_SPEC_UINT(pspec)->minimum, G_PARAM_SPEC_UINT(pspec)->maximum);
  } else if (G_IS_PARAM_SPEC_INT64(pspec)) {
    set_range(spec, G_PARAM_SPEC_INT64(pspec)->minimum, G_PARAM_SPEC_INT64(pspec)->maximum);
  } else if (G_IS_PARAM_SPEC_ENUM(pspec)) {
    const GEnumClass *values = G_PARAM_SPEC_ENUM(pspec)->enum_class;
    JsonArray *nicks = vlx_web_add_array(spec, "values");
    for (guint i = 0; i < values->n_values; i++)
      json_array_add_string_element(nicks, values->values[i].value_nick);
  }
}

/* Defaults are read from a new object, since a colour's GParamSpec has none. */
JsonObject *
vlx_web_property_specs(GType type)
{
  g_autoptr(GObject) fresh = g_object_new(type, NULL);
  JsonObject *out = json_object_new();
  guint count;
  g_autofree GParamSpec **pspecs =
      g_object_class_list_properties(G_OBJECT_GET_CLASS(fresh), &count);

  for (guint i = 0; i < count; i++)
    if (name_type(pspecs[i]) != NULL) {
      g_autofree char *key = to_camel_case(pspecs[i]->name);
      JsonObject *spec = vlx_web_add_object(out, key);
      json_object_set_string_member(spec, "type", name_type(pspecs[i]));
      set_from_property(spec, "default", fresh, pspecs[i]);
      set_choices(spec, pspecs[i]);
    }
  return out;
}

char *
vlx_web_to_json(JsonObject *object)
{
  g_autoptr(JsonNode) root = json_node_init_object(json_node_alloc(), object);
  g_autofree char *plain = json_to_string(root, FALSE);
  GString *text = g_string_new(NULL);

  for (const char *c = plain; *c != '\0'; c++)
    if (*c == '<' || (guchar)*c < ' ')
      g_string_append_printf(text, "\\u%04x", *c);
    else
      g_string_append_c(text, *c);
  return g_string_free(text, FALSE);
}

#include "web/vlx-web-json-private.h"

#include "model/vlx-property-private.h"

JsonArray *
vlx_web_points(const VlxVec3 *points, gsize count)
{
  JsonArray *array = json_array_sized_new(count);

  for (gsize i = 0; i < count; i++)
    json_array_add_array_element(array, vlx_json_new_numbers(points[i].v, 3));
  return array;
}

void
vlx_web_set_size(JsonObject *object, const gsize size[3])
{
  vlx_json_set_numbers(object, "size", (double[]){size[0], size[1], size[2]}, 3);
}

void
vlx_web_set_matrix(JsonObject *object, const VlxAffine *matrix)
{
  double rows[16];

  vlx_json_set_numbers(object, "matrix", vlx_affine_to_rows(matrix, rows), 12);
}

/* The type that the page knows a property by, or NULL if the page does not get the property. A
 * string other than a name is left out, since it may be a path on this computer. */
static const char *
name_type(const GParamSpec *pspec)
{
  GType type = pspec->value_type;

  if ((pspec->flags & (G_PARAM_READWRITE | VLX_PARAM_ALIAS)) != G_PARAM_READWRITE)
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
      vlx_json_set_property(out, key, object, pspecs[i]->name);
    }
  return out;
}

static void
set_range(JsonObject *spec, double minimum, double maximum)
{
  vlx_json_set_number(spec, "minimum", MAX(minimum, -VLX_JSON_HUGE));
  vlx_json_set_number(spec, "maximum", MIN(maximum, VLX_JSON_HUGE));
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
    JsonArray *nicks = vlx_json_add_array(spec, "values");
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
      JsonObject *spec = vlx_json_add_object(out, key);
      json_object_set_string_member(spec, "type", name_type(pspecs[i]));
      vlx_json_set_property(spec, "default", fresh, pspecs[i]->name);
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

/* JSON trees: printing them for people, and reading members that cannot be trusted. */
#include "io/scene/vlx-scene-format-private.h"

#include "io/markups/vlx-json-text-private.h"

#define LIST_WIDTH 72 /* characters of a list of lists on one line */

static void print_node(GString *text, JsonNode *node, int indent);

static void
start_line(GString *text, int indent)
{
  g_string_append_printf(text, "\n%*s", indent, "");
}

static void
print_object(GString *text, JsonObject *object, int indent)
{
  g_autoptr(GList) names = json_object_get_members(object);

  g_string_append_c(text, '{');
  for (GList *l = names; l != NULL; l = l->next) {
    start_line(text, indent + 2);
    vlx_json_append_string(text, l->data);
    print_node(g_string_append(text, ": "), json_object_get_member(object, l->data), indent + 2);
    g_string_append(text, l->next != NULL ? "," : "");
  }
  if (names != NULL)
    start_line(text, indent);
  g_string_append_c(text, '}');
}

static void
print_array(GString *text, JsonNode *array, int indent)
{
  gsize line = g_string_append_c(text, '[')->len;
  gboolean has_objects = FALSE;

  for (guint i = 0; i < vlx_json_length(array); i++) {
    JsonNode *element = vlx_json_element(array, i);
    has_objects |= JSON_NODE_HOLDS_OBJECT(element);
    g_string_append(text, i > 0 ? "," : "");
    if (has_objects || (!JSON_NODE_HOLDS_VALUE(element) && text->len - line > LIST_WIDTH)) {
      start_line(text, indent + 2);
      line = text->len;
    } else if (i > 0) {
      g_string_append_c(text, ' ');
    }
    print_node(text, element, indent + 2);
  }
  if (has_objects)
    start_line(text, indent);
  g_string_append_c(text, ']');
}

static void
print_node(GString *text, JsonNode *node, int indent)
{
  gboolean flag;
  double number;

  if (JSON_NODE_HOLDS_OBJECT(node))
    print_object(text, json_node_get_object(node), indent);
  else if (JSON_NODE_HOLDS_ARRAY(node))
    print_array(text, node, indent);
  else if (vlx_json_boolean(node, &flag))
    g_string_append(text, flag ? "true" : "false");
  else if (vlx_json_number(node, &number))
    vlx_text_append_double(text, number);
  else
    vlx_json_append_string(text, vlx_json_string(node));
}

char *
vlx_json_print(JsonNode *node)
{
  GString *text = g_string_new(NULL);

  print_node(text, node, 0);
  return g_string_free(g_string_append_c(text, '\n'), FALSE);
}

char *
vlx_json_print_object(JsonObject *object)
{
  g_autoptr(JsonNode) node = json_node_init_object(json_node_alloc(), object);

  return vlx_json_print(node);
}

JsonNode *
vlx_json_reparse(const char *text)
{
  g_autofree char *copy = g_strdup(text);

  return copy != NULL ? vlx_json_parse(NULL, copy, NULL) : NULL;
}

JsonObject *
vlx_json_add_object(JsonObject *parent, const char *name)
{
  JsonObject *object = json_object_new();

  json_object_set_object_member(parent, name, object);
  return object;
}

JsonObject *
vlx_json_append_object(JsonObject *parent, const char *list)
{
  JsonObject *object = json_object_new();

  if (!json_object_has_member(parent, list))
    json_object_set_array_member(parent, list, json_array_new());
  json_array_add_object_element(json_object_get_array_member(parent, list), object);
  return object;
}

void
vlx_json_set_numbers(JsonObject *object, const char *name, const double *numbers, guint count)
{
  JsonArray *array = json_array_sized_new(count);

  for (guint i = 0; i < count; i++)
    json_array_add_double_element(array, numbers[i]);
  json_object_set_array_member(object, name, array);
}

gboolean
vlx_json_get_numbers(JsonNode *object, const char *name, double *numbers, guint count,
                     GError **error)
{
  JsonNode *list = vlx_json_member(object, name);
  gboolean ok = list == NULL || vlx_json_length(list) == count;

  for (guint i = 0; ok && list != NULL && i < count; i++)
    ok = vlx_json_number(vlx_json_element(list, i), &numbers[i]);
  return ok || vlx_fail(error, CORRUPT, _("“%s” must be a list of %u numbers"), name, count);
}

gboolean
vlx_json_get_whole(JsonNode *object, const char *name, double minimum, double maximum,
                   gint64 *value, GError **error)
{
  JsonNode *node = vlx_json_member(object, name);
  double number;

  if (node == NULL)
    return TRUE;
  if (!vlx_json_number(node, &number) || number != floor(number) || number < minimum ||
      number > maximum)
    return vlx_fail(error, CORRUPT, _("“%s” must be a whole number from %.0f to %.0f"), name,
                    minimum, maximum);
  *value = (gint64)number;
  return TRUE;
}

gboolean
vlx_json_get_choice(JsonNode *object, const char *name, const char *const *choices, int *index,
                    GError **error)
{
  JsonNode *node = vlx_json_member(object, name);

  for (int i = 0; choices[i] != NULL; i++)
    if (g_strcmp0(vlx_json_string(node), choices[i]) == 0) {
      *index = i;
      return TRUE;
    }

  g_autofree char *list = g_strjoinv(", ", (char **)choices);
  return node == NULL || vlx_fail(error, CORRUPT, _("“%s” must be one of %s"), name, list);
}

gboolean
vlx_json_is_true(JsonNode *object, const char *name)
{
  gboolean flag;

  return vlx_json_boolean(vlx_json_member(object, name), &flag) && flag;
}

gboolean
vlx_json_check_type(JsonNode *object, const char *name, JsonNodeType type, GError **error)
{
  JsonNode *node = vlx_json_member(object, name);

  return node == NULL || JSON_NODE_TYPE(node) == type ||
         vlx_fail(error, CORRUPT,
                  type == JSON_NODE_ARRAY ? _("“%s” must be a list") : _("“%s” must be an object"),
                  name);
}

#include "io/json/vlx-json-print-private.h"

#include "io/json/vlx-json-read-private.h"
#include "io/vlx-text-private.h"

#include <math.h>

#define LIST_WIDTH 72 /* characters of a list of lists on one line */

void
vlx_json_append_string(GString *text, const char *string)
{
  if (string == NULL) {
    g_string_append(text, "null");
    return;
  }
  g_string_append_c(text, '"');
  for (const char *p = string; *p != '\0'; p++)
    if ((guchar)*p < ' ')
      g_string_append_printf(text, "\\u%04x", *p);
    else if (*p == '"' || *p == '\\')
      g_string_append_printf(text, "\\%c", *p);
    else
      g_string_append_c(text, *p);
  g_string_append_c(text, '"');
}

void
vlx_json_append_number(GString *text, double value)
{
  gsize start = text->len;

  if (!isfinite(value)) {
    g_string_append(text, "null");
    return;
  }
  vlx_text_append_double(text, value);
  if (strpbrk(text->str + start, ".e") == NULL)
    g_string_append(text, ".0");
}

void
vlx_json_append_numbers(GString *text, const double *values, guint count)
{
  for (guint i = 0; i < count; i++)
    vlx_json_append_number(g_string_append(text, i == 0 ? "[" : ", "), values[i]);
  g_string_append_c(text, ']');
}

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

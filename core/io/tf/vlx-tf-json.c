/* JSON that cannot be trusted. json-glib parses it, but recurses without limit and logs a critical
 * when asked for what is not there. */
#include "io/tf/vlx-tf-formats-private.h"

#include <math.h>

#define MAX_DEPTH 64

/* To the closing quote, or the end of the text. */
static char *
skip_string(char *quote)
{
  char *p = quote + 1;

  while (*p != '\0' && *p != '"')
    p += p[0] == '\\' && p[1] != '\0' ? 2 : 1;
  return p;
}

/* Also blanks any comma ahead of a closing bracket, since ParaView's own list of presets has one.
 */
static gboolean
check_nesting(char *text, GError **error)
{
  int depth = 0, line = 1;
  char *comma = NULL;
  gboolean closed = FALSE;

  for (char *p = text; *p != '\0'; p++) {
    line += *p == '\n';
    if (g_ascii_isspace(*p))
      continue;
    /* json-glib takes these for strings and comments, in which brackets would not count. */
    if (closed || strchr("'/#", *p) != NULL)
      return vlx_tf_fail(error, _("Line %d is not valid JSON"), line);
    if (*p == '"' && *(p = skip_string(p)) == '\0')
      break;
    if ((*p == '[' || *p == '{') && ++depth > MAX_DEPTH) {
      g_set_error(error, VLX_ERROR, VLX_ERROR_TOO_LARGE, _("The JSON is nested more than %d deep"),
                  MAX_DEPTH);
      return FALSE;
    }
    if (*p == ']' || *p == '}') {
      closed = --depth == 0;
      if (comma != NULL)
        *comma = ' ';
    }
    comma = *p == ',' ? p : NULL;
  }
  return closed || vlx_tf_fail(error, _("The JSON breaks off at line %d"), line);
}

JsonNode *
vlx_json_parse(char *text, GError **error)
{
  g_autoptr(JsonParser) parser = json_parser_new();
  g_autoptr(GError) fault = NULL;

  if (!check_nesting(text, error))
    return NULL;
  if (json_parser_load_from_data(parser, text, -1, &fault) && json_parser_get_root(parser) != NULL)
    return json_node_ref(json_parser_get_root(parser));
  vlx_tf_fail(error, _("The JSON is damaged: %s"),
              fault == NULL                                 ? ""
              : g_str_has_prefix(fault->message, "<data>:") ? fault->message + strlen("<data>:")
                                                            : fault->message);
  return NULL;
}

JsonNode *
vlx_json_member(JsonNode *object, const char *name)
{
  JsonNode *member = object != NULL && JSON_NODE_HOLDS_OBJECT(object)
                         ? json_object_get_member(json_node_get_object(object), name)
                         : NULL;
  return member != NULL && !JSON_NODE_HOLDS_NULL(member) ? member : NULL;
}

guint
vlx_json_length(JsonNode *array)
{
  return array != NULL && JSON_NODE_HOLDS_ARRAY(array)
             ? json_array_get_length(json_node_get_array(array))
             : 0;
}

JsonNode *
vlx_json_element(JsonNode *array, guint index)
{
  return index < vlx_json_length(array) ? json_array_get_element(json_node_get_array(array), index)
                                        : NULL;
}

static gboolean
holds(JsonNode *node, GType type)
{
  return node != NULL && JSON_NODE_HOLDS_VALUE(node) && json_node_get_value_type(node) == type;
}

const char *
vlx_json_string(JsonNode *node)
{
  return holds(node, G_TYPE_STRING) ? json_node_get_string(node) : NULL;
}

gboolean
vlx_json_number(JsonNode *node, double *value)
{
  if (!holds(node, G_TYPE_DOUBLE) && !holds(node, G_TYPE_INT64))
    return FALSE;
  *value = json_node_get_double(node);
  return isfinite(*value);
}

gboolean
vlx_json_boolean(JsonNode *node, gboolean *value)
{
  if (!holds(node, G_TYPE_BOOLEAN))
    return FALSE;
  *value = json_node_get_boolean(node);
  return TRUE;
}

GArray *
vlx_json_numbers(JsonNode *object, const char *name, guint group, GError **error)
{
  JsonNode *array = vlx_json_member(object, name);
  guint count = vlx_json_length(array);
  g_autoptr(GArray) numbers = g_array_new(FALSE, FALSE, sizeof(double));
  gboolean valid = (array == NULL || JSON_NODE_HOLDS_ARRAY(array)) && count % group == 0;

  g_array_set_size(numbers, count);
  for (guint i = 0; i < count && valid; i++)
    valid = vlx_json_number(vlx_json_element(array, i), &g_array_index(numbers, double, i));
  if (valid)
    return g_steal_pointer(&numbers);
  vlx_tf_fail(error, _("“%s” must be a list of numbers, in groups of %u"), name, group);
  return NULL;
}

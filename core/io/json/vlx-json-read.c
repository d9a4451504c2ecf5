#include "io/json/vlx-json-read-private.h"

#include <glib/gi18n-lib.h>
#include <math.h>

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
  g_set_error(error, VLX_ERROR, VLX_ERROR_CORRUPT,
              _("“%s” must be a list of numbers, in groups of %u"), name, group);
  return NULL;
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
vlx_json_get_boolean(JsonNode *object, const char *name, gboolean *value, GError **error)
{
  JsonNode *node = vlx_json_member(object, name);

  return node == NULL || vlx_json_boolean(node, value) ||
         vlx_fail(error, CORRUPT, _("“%s” must be true or false"), name);
}

gboolean
vlx_json_get_number(JsonNode *object, const char *name, double *value, GError **error)
{
  JsonNode *node = vlx_json_member(object, name);

  return node == NULL || vlx_json_number(node, value) ||
         vlx_fail(error, CORRUPT, _("“%s” must be a number"), name);
}

gboolean
vlx_json_get_color(JsonNode *object, const char *name, VlxColor *color, GError **error)
{
  const char *css = vlx_json_string(vlx_json_member(object, name));
  double levels[4] = {0};

  if (vlx_json_member(object, name) == NULL || (css != NULL && vlx_color_parse(css, color, NULL)))
    return TRUE;

  gboolean ok = vlx_json_get_numbers(object, name, levels, 4, NULL);
  for (int i = 0; i < 4; i++)
    ok = ok && levels[i] >= 0 && levels[i] <= 1;
  *color = (VlxColor){levels[0], levels[1], levels[2], levels[3]};
  return ok || vlx_fail(error, CORRUPT,
                        _("“%s” must be a CSS colour, or a list of 4 numbers from 0 to 1"), name);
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

gboolean
vlx_json_check_version(JsonNode *root, int newest, GError **error)
{
  double version;

  if (!vlx_json_number(vlx_json_member(root, "version"), &version) || version < 1 ||
      version != floor(version))
    return vlx_fail(error, CORRUPT, _("“version” must be a whole number, 1 or more"));
  return version <= newest ||
         vlx_fail(error, UNSUPPORTED,
                  _("The file is of version %.0f, and needs a newer Volumex: this one reads up to "
                    "version %d"),
                  version, newest);
}

void
vlx_json_warn_of_unknown_keys(JsonNode *object, const char *const *known, const char *const *more,
                              VlxRun *run)
{
  g_autoptr(GList) keys = object != NULL && JSON_NODE_HOLDS_OBJECT(object)
                              ? json_object_get_members(json_node_get_object(object))
                              : NULL;

  for (GList *key = keys; key != NULL; key = key->next)
    if (!g_strv_contains(known, key->data) && (more == NULL || !g_strv_contains(more, key->data)))
      vlx_run_warn(run, _("“%.80s” is unknown to this version, and was left out"),
                   (char *)key->data);
}

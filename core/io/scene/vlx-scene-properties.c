/* Settings to JSON and back, from their declarations alone. So a new property is saved with no
 * further work, and a file can set nothing to a value that its declaration forbids. */
#include "io/scene/vlx-scene-format-private.h"

#include "io/json/vlx-json-build-private.h"
#include "model/vlx-property-private.h"

#include <glib/gi18n-lib.h>

#define LARGEST_WHOLE 0x1p53 /* that JSON's numbers hold exactly */

/* These properties describe the computer or a passing state, and not the picture. They are not
 * saved, and a file cannot set them. */
static const char *const left_out[] = {
    "VlxMeasurement:selected",
    "VlxSequence:frame",
    "VlxSequence:playing",
    "VlxSequence:memory-budget",
    "VlxRenderer:annotate",
    "VlxRenderer:backend",
    "VlxRenderer:device",
    "VlxRenderer:pixel-format",
    "VlxRenderer:pixel-scale",
    "VlxRenderer:preview",
    "VlxSliceRenderer:annotate",
    "VlxSliceRenderer:pixel-scale",
    NULL,
};

/* FALSE for a property that is no number. */
static gboolean
get_range(GParamSpec *pspec, double *low, double *high)
{
#define RANGE(TYPE, limit)                                              \
  if (G_IS_PARAM_SPEC_##TYPE(pspec)) {                                  \
    *low = fmax((double)G_PARAM_SPEC_##TYPE(pspec)->minimum, -(limit)); \
    *high = fmin((double)G_PARAM_SPEC_##TYPE(pspec)->maximum, limit);   \
    return TRUE;                                                        \
  }
  RANGE(DOUBLE, G_MAXDOUBLE)
  RANGE(FLOAT, G_MAXDOUBLE)
  RANGE(INT, LARGEST_WHOLE)
  RANGE(UINT, LARGEST_WHOLE)
  RANGE(INT64, LARGEST_WHOLE)
  RANGE(UINT64, LARGEST_WHOLE)
#undef RANGE
  return FALSE;
}

static gboolean
is_real(GParamSpec *pspec)
{
  return G_IS_PARAM_SPEC_DOUBLE(pspec) || G_IS_PARAM_SPEC_FLOAT(pspec);
}

static gboolean
is_setting(gpointer object, GParamSpec *pspec)
{
  g_autofree char *name = g_strconcat(G_OBJECT_TYPE_NAME(object), ":", pspec->name, NULL);
  double low, high;

  return pspec->owner_type == G_OBJECT_TYPE(object) &&
         (pspec->flags & (G_PARAM_READWRITE | G_PARAM_CONSTRUCT_ONLY | VLX_PARAM_ALIAS)) ==
             G_PARAM_READWRITE &&
         !g_strv_contains(left_out, name) &&
         (get_range(pspec, &low, &high) || G_IS_PARAM_SPEC_BOOLEAN(pspec) ||
          G_IS_PARAM_SPEC_ENUM(pspec) || G_IS_PARAM_SPEC_STRING(pspec) ||
          pspec->value_type == VLX_TYPE_COLOR || pspec->value_type == G_TYPE_STRV);
}

/* Setting `threshold` turns `threshold-set` on, so with @flags_last such flags are listed last. */
static GPtrArray *
list_settings(gpointer object, gboolean flags_last)
{
  guint count;
  g_autofree GParamSpec **pspecs =
      g_object_class_list_properties(G_OBJECT_GET_CLASS(object), &count);
  GPtrArray *settings = g_ptr_array_new();

  for (int last = FALSE; last <= TRUE; last++)
    for (guint i = 0; i < count; i++)
      if (is_setting(object, pspecs[i]) &&
          (flags_last && g_str_has_suffix(pspecs[i]->name, "-set")) == last)
        g_ptr_array_add(settings, pspecs[i]);
  return settings;
}

void
vlx_settings_describe(gpointer object, JsonObject *out)
{
  g_autoptr(GPtrArray) settings = list_settings(object, FALSE);

  for (guint i = 0; i < settings->len; i++) {
    const char *name = G_PARAM_SPEC(settings->pdata[i])->name;
    vlx_json_set_property(out, name, object, name);
  }
}

static gboolean
read_texts(JsonNode *list, const char *name, GValue *value, GError **error)
{
  g_autoptr(GStrvBuilder) texts = g_strv_builder_new();
  gboolean ok = JSON_NODE_HOLDS_ARRAY(list);

  for (guint i = 0; ok && i < vlx_json_length(list); i++) {
    const char *text = vlx_json_string(vlx_json_element(list, i));
    ok = text != NULL;
    g_strv_builder_add(texts, ok ? text : "");
  }
  g_value_take_boxed(value, g_strv_builder_end(texts));
  return ok || vlx_fail(error, CORRUPT, _("“%s” must be a list of strings"), name);
}

static gboolean
read_enum(JsonNode *object, GParamSpec *pspec, GValue *value, GError **error)
{
  GEnumClass *choices = G_PARAM_SPEC_ENUM(pspec)->enum_class;
  g_autofree const char **nicks = g_new0(const char *, choices->n_values + 1);
  int index = 0;

  for (guint i = 0; i < choices->n_values; i++)
    nicks[i] = choices->values[i].value_nick;
  if (!vlx_json_get_choice(object, pspec->name, nicks, &index, error))
    return FALSE;
  g_value_set_enum(value, choices->values[index].value);
  return TRUE;
}

static gboolean
read_number(JsonNode *node, GParamSpec *pspec, GValue *value, GError **error)
{
  g_auto(GValue) real = G_VALUE_INIT;
  double low = 0, high = 0, number;

  get_range(pspec, &low, &high);
  if (!vlx_json_number(node, &number) || number < low || number > high ||
      (!is_real(pspec) && number != floor(number)))
    return vlx_fail(error, CORRUPT,
                    is_real(pspec) ? _("“%s” must be a number from %.10g to %.10g")
                                   : _("“%s” must be a whole number from %.0f to %.0f"),
                    pspec->name, low, high);
  g_value_set_double(g_value_init(&real, G_TYPE_DOUBLE), number);
  return g_value_transform(&real, value);
}

static gboolean
read_value(JsonNode *object, GParamSpec *pspec, GValue *value, GError **error)
{
  JsonNode *node = vlx_json_member(object, pspec->name);
  gboolean flag = FALSE;
  VlxColor color = {0};

  if (G_VALUE_HOLDS_STRING(value)) {
    g_value_set_string(value, vlx_json_string(node));
    return node == NULL || vlx_json_string(node) != NULL ||
           vlx_fail(error, CORRUPT, _("“%s” must be a string"), pspec->name);
  }
  if (G_VALUE_HOLDS_BOOLEAN(value)) {
    if (!vlx_json_get_boolean(object, pspec->name, &flag, error))
      return FALSE;
    g_value_set_boolean(value, flag);
    return TRUE;
  }
  if (G_VALUE_HOLDS(value, VLX_TYPE_COLOR)) {
    if (!vlx_json_get_color(object, pspec->name, &color, error))
      return FALSE;
    g_value_set_boxed(value, &color);
    return TRUE;
  }
  if (G_VALUE_HOLDS(value, G_TYPE_STRV))
    return read_texts(node, pspec->name, value, error);
  return G_VALUE_HOLDS_ENUM(value) ? read_enum(object, pspec, value, error)
                                   : read_number(node, pspec, value, error);
}

gboolean
vlx_settings_read(gpointer object, JsonNode *node, const char *const *other_keys, VlxRun *run,
                  GError **error)
{
  if (node == NULL)
    return TRUE;
  if (!JSON_NODE_HOLDS_OBJECT(node))
    return vlx_fail(error, CORRUPT, _("It must be an object, in { and }"));

  g_autoptr(GPtrArray) settings = object != NULL ? list_settings(object, TRUE) : g_ptr_array_new();
  g_autofree const char **names = g_new0(const char *, settings->len + 1);
  for (guint i = 0; i < settings->len; i++) {
    GParamSpec *pspec = settings->pdata[i];
    g_auto(GValue) value = G_VALUE_INIT;

    names[i] = pspec->name;
    /* Only text can be null. */
    if (G_IS_PARAM_SPEC_STRING(pspec)
            ? !json_object_has_member(json_node_get_object(node), pspec->name)
            : vlx_json_member(node, pspec->name) == NULL)
      continue;
    if (!read_value(node, pspec, g_value_init(&value, pspec->value_type), error))
      return FALSE;
    g_object_set_property(object, pspec->name, &value);
  }
  vlx_json_warn_of_unknown_keys(node, names, other_keys, run);
  return TRUE;
}

void
vlx_settings_copy(gpointer from, gpointer to)
{
  g_autoptr(GPtrArray) settings = list_settings(from, TRUE);

  for (guint i = 0; i < settings->len; i++) {
    g_auto(GValue) value = G_VALUE_INIT;
    g_object_get_property(from, G_PARAM_SPEC(settings->pdata[i])->name, &value);
    g_object_set_property(to, G_PARAM_SPEC(settings->pdata[i])->name, &value);
  }
}

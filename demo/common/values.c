#include "values.h"

#include <glib/gi18n-lib.h>
#include <math.h>

static const char *const truths[] = {"true", "yes", "on", "1", NULL};
static const char *const falsehoods[] = {"false", "no", "off", "0", NULL};

gboolean
demo_is_boolean(const char *word)
{
  return g_strv_contains(truths, word) || g_strv_contains(falsehoods, word);
}

guint
demo_parse_numbers(const char *text, const char *separators, double *numbers, guint most)
{
  g_auto(GStrv) words = g_strsplit_set(text, separators, -1);
  guint count = g_strv_length(words);

  for (guint i = 0; i < count && i < most; i++) {
    char *end;
    numbers[i] = g_ascii_strtod(g_strstrip(words[i]), &end);
    if (end == words[i] || *end != '\0' || !isfinite(numbers[i]))
      return 0;
  }
  return count <= most ? count : 0;
}

gboolean
demo_parse_index(const char *text, const char *option, int *index, GError **error)
{
  double number;

  if (text == NULL)
    return TRUE;
  if (demo_parse_numbers(text, " ", &number, 1) != 1 || number < 0 || number > G_MAXINT32 ||
      number != floor(number))
    return demo_fail(error, _("%s cannot be “%s”; it takes a whole number from 0"), option, text);
  *index = (int)number;
  return TRUE;
}

/* FALSE for a property that is no number. */
static gboolean
get_range(GParamSpec *pspec, double *low, double *high)
{
#define RANGE(TYPE)                              \
  if (G_IS_PARAM_SPEC_##TYPE(pspec)) {           \
    *low = G_PARAM_SPEC_##TYPE(pspec)->minimum;  \
    *high = G_PARAM_SPEC_##TYPE(pspec)->maximum; \
    return TRUE;                                 \
  }
  RANGE(DOUBLE)
  RANGE(INT)
  RANGE(UINT)
  RANGE(INT64)
#undef RANGE
  return FALSE;
}

gboolean
demo_is_plain(GParamSpec *pspec)
{
  double low, high;

  return (pspec->flags & G_PARAM_WRITABLE) &&
         (get_range(pspec, &low, &high) || G_IS_PARAM_SPEC_BOOLEAN(pspec) ||
          G_IS_PARAM_SPEC_ENUM(pspec) || G_IS_PARAM_SPEC_STRING(pspec) ||
          pspec->value_type == VLX_TYPE_COLOR);
}

char *
demo_describe_values(GParamSpec *pspec)
{
  char from[G_ASCII_DTOSTR_BUF_SIZE], to[G_ASCII_DTOSTR_BUF_SIZE];
  double low, high;

  if (get_range(pspec, &low, &high))
    return g_strdup_printf(G_IS_PARAM_SPEC_DOUBLE(pspec) ? _("a number from %s to %s")
                                                         : _("a whole number from %s to %s"),
                           g_ascii_formatd(from, sizeof from, "%.10g", low),
                           g_ascii_formatd(to, sizeof to, "%.10g", high));
  if (!G_IS_PARAM_SPEC_ENUM(pspec))
    return g_strdup("true, false");

  GEnumClass *values = G_PARAM_SPEC_ENUM(pspec)->enum_class;
  GString *text = g_string_new(NULL);
  for (guint i = 0; i < values->n_values; i++)
    g_string_append_printf(text, "%s%s", i > 0 ? ", " : "", values->values[i].value_nick);
  return g_string_free(text, FALSE);
}

static gboolean
parse_value(GParamSpec *pspec, const char *text, GValue *value)
{
  g_autofree char *word = g_strdelimit(g_ascii_strdown(text, -1), "_", '-');
  double low, high, number;

  if (get_range(pspec, &low, &high)) {
    g_auto(GValue) real = G_VALUE_INIT;
    if (demo_parse_numbers(text, " ", &number, 1) != 1 || number < low || number > high ||
        (!G_IS_PARAM_SPEC_DOUBLE(pspec) && number != floor(number)))
      return FALSE;
    g_value_set_double(g_value_init(&real, G_TYPE_DOUBLE), number);
    return g_value_transform(&real, value) && !g_param_value_validate(pspec, value);
  }
  if (G_IS_PARAM_SPEC_BOOLEAN(pspec)) {
    g_value_set_boolean(value, g_strv_contains(truths, word));
    return demo_is_boolean(word);
  }

  GEnumValue *found = g_enum_get_value_by_nick(G_PARAM_SPEC_ENUM(pspec)->enum_class, word);
  if (found != NULL)
    g_value_set_enum(value, found->value);
  return found != NULL;
}

gboolean
demo_set_property(gpointer object, const char *name, const char *text, const char *option,
                  GError **error)
{
  GParamSpec *pspec = g_object_class_find_property(G_OBJECT_GET_CLASS(object), name);
  g_auto(GValue) value = G_VALUE_INIT;
  VlxColor color;

  if (pspec == NULL || !demo_is_plain(pspec))
    return demo_fail(error, _("There is no property “%s”"), name);
  g_value_init(&value, pspec->value_type);
  if (pspec->value_type == VLX_TYPE_COLOR) {
    if (!vlx_color_parse(text, &color, error)) {
      g_prefix_error(error, "%s: ", option);
      return FALSE;
    }
    g_value_set_boxed(&value, &color);
  } else if (G_IS_PARAM_SPEC_STRING(pspec)) {
    g_value_take_string(&value, g_utf8_make_valid(text, -1));
  } else if (!parse_value(pspec, text, &value)) {
    g_autofree char *values = demo_describe_values(pspec);
    return demo_fail(error, _("%s cannot be “%s”; it takes %s"), option, text, values);
  }
  g_object_set_property(object, name, &value);
  return TRUE;
}

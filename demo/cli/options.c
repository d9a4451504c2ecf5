/* Options, and above all those that are made from properties. */
#include "cli.h"

#include <math.h>

static const char *const truths[] = {"true", "yes", "on", "1", NULL};
static const char *const falsehoods[] = {"false", "no", "off", "0", NULL};

GStrv
cli_parse_options(GOptionContext *context, char **argv, guint least, guint most, GError **error)
{
  gboolean help = FALSE;
  g_auto(GStrv) arguments = g_strdupv(argv);
  g_auto(GStrv) rest = NULL;
  const GOptionEntry entries[] = {
      {"help", 'h', 0, G_OPTION_ARG_NONE, &help, _("Show this help")},
      {G_OPTION_REMAINING, 0, 0, G_OPTION_ARG_FILENAME_ARRAY, &rest},
      {NULL},
  };

  g_option_context_set_help_enabled(context, FALSE);
  g_option_context_add_main_entries(context, entries, NULL);
  if (!g_option_context_parse_strv(context, &arguments, error))
    return NULL;
  if (help) {
    g_autofree char *text = g_option_context_get_help(context, FALSE, NULL);
    g_print("%s", text);
    g_set_error_literal(error, CLI_HELP_SHOWN, 0, "");
    return NULL;
  }
  if (rest == NULL)
    rest = g_new0(char *, 1);
  if (g_strv_length(rest) < least)
    g_set_error(error, G_OPTION_ERROR, G_OPTION_ERROR_FAILED,
                _("A file name is missing; see “volumex %s --help”"), argv[0]);
  else if (g_strv_length(rest) > most)
    g_set_error(error, G_OPTION_ERROR, G_OPTION_ERROR_FAILED,
                _("“%s” is one file name too many; see “volumex %s --help”"), rest[most], argv[0]);
  else
    return g_steal_pointer(&rest);
  return NULL;
}

void
cli_add_group(GOptionContext *context, const char *name, const char *title,
              const GOptionEntry *entries)
{
  GOptionGroup *group = g_option_group_new(name, title, title, NULL, NULL);

  g_option_group_add_entries(group, entries);
  g_option_context_add_group(context, group);
}

guint
cli_parse_numbers(const char *text, const char *separators, double *numbers, guint most)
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

static gboolean
is_plain(GParamSpec *pspec)
{
  double low, high;

  return (pspec->flags & G_PARAM_WRITABLE) &&
         (get_range(pspec, &low, &high) || G_IS_PARAM_SPEC_BOOLEAN(pspec) ||
          G_IS_PARAM_SPEC_ENUM(pspec) || pspec->value_type == VLX_TYPE_COLOR);
}

static char *
describe_values(GParamSpec *pspec)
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
    if (cli_parse_numbers(text, " ", &number, 1) != 1 || number < low || number > high ||
        (!G_IS_PARAM_SPEC_DOUBLE(pspec) && number != floor(number)))
      return FALSE;
    g_value_set_double(g_value_init(&real, G_TYPE_DOUBLE), number);
    return g_value_transform(&real, value) && !g_param_value_validate(pspec, value);
  }
  if (G_IS_PARAM_SPEC_BOOLEAN(pspec)) {
    g_value_set_boolean(value, g_strv_contains(truths, word));
    return g_strv_contains(truths, word) || g_strv_contains(falsehoods, word);
  }

  GEnumValue *found = g_enum_get_value_by_nick(G_PARAM_SPEC_ENUM(pspec)->enum_class, word);
  if (found != NULL)
    g_value_set_enum(value, found->value);
  return found != NULL;
}

gboolean
cli_set_property(gpointer object, const char *name, const char *text, const char *option,
                 GError **error)
{
  GParamSpec *pspec = g_object_class_find_property(G_OBJECT_GET_CLASS(object), name);
  g_auto(GValue) value = G_VALUE_INIT;
  VlxColor color;

  if (pspec == NULL || !is_plain(pspec))
    return cli_fail(error, _("There is no property “%s”"), name);
  g_value_init(&value, pspec->value_type);
  if (pspec->value_type == VLX_TYPE_COLOR) {
    if (!vlx_color_parse(text, &color, error)) {
      g_prefix_error(error, "%s: ", option);
      return FALSE;
    }
    g_value_set_boxed(&value, &color);
  } else if (!parse_value(pspec, text, &value)) {
    g_autofree char *values = describe_values(pspec);
    return cli_fail(error, _("%s cannot be “%s”; it takes %s"), option, text, values);
  }
  g_object_set_property(object, name, &value);
  return TRUE;
}

static char *
format_value(const GValue *value)
{
  char digits[G_ASCII_DTOSTR_BUF_SIZE];

  if (G_VALUE_HOLDS_ENUM(value))
    return g_strdup(
        g_enum_get_value(g_type_class_peek(G_VALUE_TYPE(value)), g_value_get_enum(value))
            ->value_nick);
  if (G_VALUE_HOLDS_BOOLEAN(value))
    return g_strdup(g_value_get_boolean(value) ? "true" : "false");
  if (G_VALUE_HOLDS_DOUBLE(value))
    return g_strdup(g_ascii_formatd(digits, sizeof digits, "%g", g_value_get_double(value)));
  if (!G_VALUE_HOLDS_BOXED(value))
    return g_strdup_value_contents(value);

  const VlxColor *c = g_value_get_boxed(value);
  return g_strdup_printf(c->alpha < 1 ? "#%02lx%02lx%02lx%02lx" : "#%02lx%02lx%02lx",
                         lround(255 * c->red), lround(255 * c->green), lround(255 * c->blue),
                         lround(255 * c->alpha));
}

static char *
describe_property(gpointer object, GParamSpec *pspec)
{
  g_auto(GValue) value = G_VALUE_INIT;

  g_object_get_property(object, pspec->name, g_value_init(&value, pspec->value_type));

  g_autofree char *initial = format_value(&value);
  g_autofree char *values = G_IS_PARAM_SPEC_ENUM(pspec) ? describe_values(pspec) : NULL;
  return g_strdup_printf("%s%s%s [%s]", g_param_spec_get_blurb(pspec), values != NULL ? ": " : "",
                         values != NULL ? values : "", initial);
}

static gboolean
set_from_option(const char *option, const char *text, gpointer object, GError **error)
{
  return cli_set_property(object, option + strlen("--"), text, option, error);
}

void
cli_add_property_options(GOptionContext *context, gpointer object, const char *name,
                         const char *title)
{
  GOptionGroup *group = g_option_group_new(name, title, title, object, NULL);
  guint count;
  g_autofree GParamSpec **pspecs =
      g_object_class_list_properties(G_OBJECT_GET_CLASS(object), &count);

  for (guint i = 0; i < count; i++) {
    GParamSpec *pspec = pspecs[i];
    if (!is_plain(pspec))
      continue;

    g_autofree char *description = describe_property(object, pspec);
    const char *kind = G_IS_PARAM_SPEC_BOOLEAN(pspec) ? "true|false"
                       : G_IS_PARAM_SPEC_ENUM(pspec)  ? _("NAME")
                       : G_IS_PARAM_SPEC_BOXED(pspec) ? _("COLOUR")
                                                      : "N";
    const GOptionEntry entries[] = {
        {pspec->name, 0, G_OPTION_FLAG_FILENAME, G_OPTION_ARG_CALLBACK, set_from_option,
         g_intern_string(description), kind},
        {NULL},
    };
    g_option_group_add_entries(group, entries);
  }
  g_option_context_add_group(context, group);
}

/* GOption's own optional values would swallow a file name that follows. */
void
cli_complete_switches(char **argv, gpointer object)
{
  for (; *argv != NULL && !g_str_equal(*argv, "--"); argv++) {
    GParamSpec *pspec = g_str_has_prefix(*argv, "--")
                            ? g_object_class_find_property(G_OBJECT_GET_CLASS(object), *argv + 2)
                            : NULL;
    if (pspec == NULL || !G_IS_PARAM_SPEC_BOOLEAN(pspec) ||
        (argv[1] != NULL &&
         (g_strv_contains(truths, argv[1]) || g_strv_contains(falsehoods, argv[1]))))
      continue;

    g_autofree char *bare = *argv;
    *argv = g_strconcat(bare, "=true", NULL);
  }
}

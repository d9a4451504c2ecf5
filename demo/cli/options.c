/* Options, and above all those that are made from properties. */
#include "cli.h"

#include <math.h>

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
  if (G_VALUE_HOLDS_STRING(value))
    return g_strdup(g_value_get_string(value) != NULL ? g_value_get_string(value) : _("none"));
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
  g_autofree char *values = G_IS_PARAM_SPEC_ENUM(pspec) ? demo_describe_values(pspec) : NULL;
  return g_strdup_printf("%s%s%s [%s]", _(g_param_spec_get_blurb(pspec)),
                         values != NULL ? ": " : "", values != NULL ? values : "", initial);
}

static gboolean
set_from_option(const char *option, const char *text, gpointer object, GError **error)
{
  g_object_set_data(object, option, object);
  return demo_set_property(object, option + strlen("--"), text, option, error);
}

gboolean
cli_was_given(gpointer object, const char *property)
{
  g_autofree char *option = g_strconcat("--", property, NULL);

  return g_object_get_data(object, option) != NULL;
}

typedef struct {
  const char *name;
  GValue value;
} Given;

GArray *
cli_keep_given(gpointer object)
{
  GArray *kept = g_array_new(FALSE, FALSE, sizeof(Given));
  guint count;
  g_autofree GParamSpec **pspecs =
      g_object_class_list_properties(G_OBJECT_GET_CLASS(object), &count);

  for (guint i = 0; i < count; i++) {
    Given given = {pspecs[i]->name};
    if (!cli_was_given(object, given.name))
      continue;
    g_object_get_property(object, given.name, &given.value);
    g_array_append_val(kept, given);
  }
  return kept;
}

void
cli_restore_given(gpointer object, GArray *kept)
{
  for (guint i = 0; i < kept->len; i++) {
    Given *given = &g_array_index(kept, Given, i);
    g_object_set_property(object, given->name, &given->value);
    g_value_unset(&given->value);
  }
  g_array_unref(kept);
}

void
cli_copy_given(gpointer object, gpointer target)
{
  cli_restore_given(target, cli_keep_given(object));
}

/* Properties that get no option here. --frame is among the options of the input, since it also says
 * what to read. --blend-mode and --pixel-samples turn on their own flags. The last two serve a
 * widget that draws part of the picture itself. */
static const char *const no_options[] = {"frame",    "blend-mode-set", "pixel-samples-set",
                                         "annotate", "pixel-scale",    NULL};

/* The library marks the older name of a property with the first of the flags that are its own. */
static int
put_older_names_last(gconstpointer a, gconstpointer b, gpointer unused)
{
  const GParamFlags older = 1 << G_PARAM_USER_SHIFT;

  return ((*(GParamSpec *const *)a)->flags & older) - ((*(GParamSpec *const *)b)->flags & older);
}

void
cli_add_property_options(GOptionContext *context, gpointer object, const char *name,
                         const char *title, const char *const *only)
{
  GOptionGroup *group = g_option_group_new(name, title, title, object, NULL);
  guint count;
  g_autofree GParamSpec **pspecs =
      g_object_class_list_properties(G_OBJECT_GET_CLASS(object), &count);

  g_qsort_with_data(pspecs, (int)count, sizeof(GParamSpec *), put_older_names_last, NULL);
  for (guint i = 0; i < count; i++) {
    GParamSpec *pspec = pspecs[i];
    if (!demo_is_plain(pspec) || g_strv_contains(no_options, pspec->name) ||
        (only != NULL && !g_strv_contains(only, pspec->name)))
      continue;

    g_autofree char *description = describe_property(object, pspec);
    const char *kind = G_IS_PARAM_SPEC_BOOLEAN(pspec)  ? "true|false"
                       : G_IS_PARAM_SPEC_ENUM(pspec)   ? _("NAME")
                       : G_IS_PARAM_SPEC_BOXED(pspec)  ? _("COLOUR")
                       : G_IS_PARAM_SPEC_STRING(pspec) ? _("TEXT")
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
        (argv[1] != NULL && demo_is_boolean(argv[1])))
      continue;

    g_autofree char *bare = *argv;
    *argv = g_strconcat(bare, "=true", NULL);
  }
}

/* Small functions that all the commands use. */
#include "cli.h"

gboolean
cli_ends_in(const char *path, const char *suffixes)
{
  g_autofree char *pattern = g_strdup_printf("\\.(%s)$", suffixes);

  return g_regex_match_simple(pattern, path, G_REGEX_CASELESS | G_REGEX_RAW, 0);
}

void
cli_warnf(const char *path, const char *format, ...)
{
  va_list arguments;

  va_start(arguments, format);
  g_autofree char *warning = g_strdup_vprintf(format, arguments);
  va_end(arguments);
  cli_warn(path, (const char *[]){warning, NULL});
}

void
cli_print_json(JsonObject *object)
{
  g_autoptr(JsonNode) node = json_node_init_object(json_node_alloc(), object);
  g_autofree char *text = json_to_string(node, FALSE);

  demo_print_json(text);
}

#include "io/volume/vlx-header-private.h"

#include "io/vlx-text-private.h"

#include <glib/gi18n-lib.h>

#define MAX_WORDS 1024

GHashTable *
vlx_header_new(void)
{
  return g_hash_table_new_full(g_str_hash, g_str_equal, g_free, g_free);
}

static char *
normalise(const char *name)
{
  GString *key = g_string_new(NULL);

  for (; *name != '\0'; name++)
    if (!g_ascii_isspace(*name))
      g_string_append_c(key, g_ascii_tolower(*name));
  return g_string_free(key, FALSE);
}

void
vlx_header_add(GHashTable *header, const char *name, const char *value)
{
  char *copy = g_strdup(value);

  g_hash_table_replace(header, normalise(name), g_strstrip(copy));
}

void
vlx_header_add_lines(GHashTable *header, char *text)
{
  for (char *line, *sign; (line = vlx_text_next_line(&text)) != NULL;)
    if ((sign = strchr(line, '=')) != NULL) {
      *sign = '\0';
      vlx_header_add(header, line, sign + 1);
    }
}

GHashTable *
vlx_header_from_attributes(const char **names, const char **values)
{
  GHashTable *header = vlx_header_new();

  for (; *names != NULL; names++, values++)
    vlx_header_add(header, *names, *values);
  return header;
}

const char *
vlx_header_get(GHashTable *header, const char *names)
{
  g_autofree char *normal = normalise(names);
  g_auto(GStrv) keys = g_strsplit(normal, "|", -1);
  const char *value = NULL;

  for (char **key = keys; *key != NULL && value == NULL; key++)
    value = g_hash_table_lookup(header, *key);
  return value;
}

gboolean
vlx_header_refuse(GHashTable *header, const char *names, GError **error)
{
  g_autofree char *name = g_strndup(names, strcspn(names, "|"));
  const char *value = vlx_header_get(header, names);

  if (value == NULL)
    return vlx_fail(error, CORRUPT, _("The header has no “%s”"), name);
  return vlx_fail(error, CORRUPT, _("The header's “%s” cannot be “%.200s”"), name, value);
}

GStrv
vlx_header_split(const char *text)
{
  g_autoptr(GStrvBuilder) words = g_strv_builder_new();

  for (guint count = 0; text != NULL && count < MAX_WORDS && *(text += strspn(text, " \t")) != '\0';
       count++) {
    gboolean enclosed = *text == '(' || *text == '"';
    gsize length = strcspn(text + enclosed, !enclosed ? " \t" : *text == '(' ? ")" : "\"");
    g_autofree char *word = g_strndup(text + enclosed, length);
    g_strv_builder_add(words, word);
    text += enclosed + length;
    text += *text != '\0';
  }
  return g_strv_builder_end(words);
}

gboolean
vlx_header_get_numbers(GHashTable *header, const char *names, double *numbers, guint count,
                       GError **error)
{
  const char *text = vlx_header_get(header, names);

  for (guint i = 0; text != NULL && i < count; i++)
    if (!vlx_text_scan_double(&text, TRUE, &numbers[i]) ||
        (*text != '\0' && !g_ascii_isspace(*text)))
      return vlx_header_refuse(header, names, error);
  return TRUE;
}

gboolean
vlx_header_get_int(GHashTable *header, const char *names, gint64 minimum, gint64 maximum,
                   gint64 *value, GError **error)
{
  const char *text = vlx_header_get(header, names);

  return text == NULL || vlx_text_parse_int(text, minimum, maximum, value) ||
         vlx_header_refuse(header, names, error);
}

gboolean
vlx_header_get_sizes(GHashTable *header, const char *names, guint64 *sizes, guint count,
                     GError **error)
{
  g_auto(GStrv) words = vlx_header_split(vlx_header_get(header, names));
  gboolean ok = g_strv_length(words) == count;

  for (guint i = 0; ok && i < count; i++) {
    gint64 size = 0;
    ok = vlx_text_parse_int(words[i], 1, G_MAXINT64, &size);
    sizes[i] = size;
  }
  return ok || vlx_header_refuse(header, names, error);
}

double
vlx_header_get_double(GHashTable *header, const char *names, double initial)
{
  double value;

  return vlx_text_parse_double(vlx_header_get(header, names), &value) ? value : initial;
}

guint64
vlx_header_get_count(GHashTable *header, const char *names)
{
  return CLAMP(vlx_header_get_double(header, names, 1), 1, 1 << 21);
}

double
vlx_header_get_unit(GHashTable *header, const char *names, double initial)
{
  const char *name = vlx_header_get(header, names);

  return name != NULL && vlx_millimetres_in(name) > 0 ? vlx_millimetres_in(name) : initial;
}

#include "io/markups/vlx-json-text-private.h"

#include "io/vlx-replace-private.h"
#include "io/vlx-text-private.h"

#include <math.h>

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

static gboolean
write_text(GOutputStream *stream, gpointer text, GCancellable *cancellable, GError **error)
{
  return g_output_stream_write_all(stream, text, strlen(text), NULL, cancellable, error);
}

gboolean
vlx_save_text(const char *path, const char *text, GCancellable *cancellable, GError **error)
{
  if (vlx_replace_file(path, write_text, (gpointer)text, cancellable, error))
    return TRUE;
  vlx_prefix_error(error, path);
  return FALSE;
}

#include "terminal.h"

#include <stdio.h>

typedef enum {
  AS_LINE,
  AS_LINES,
  AS_CSV,
  AS_JSON,
} Form;

/* Unicode's controls, its separators of lines, and its Bidi_Control characters. */
static gboolean
is_harmful(gunichar c)
{
  return g_unichar_iscntrl(c) || c == 0x061c || c == 0x200e || c == 0x200f ||
         (c >= 0x2028 && c <= 0x202e) || (c >= 0x2066 && c <= 0x2069);
}

static char *
defuse(const char *text, gssize length, Form form)
{
  g_autofree char *valid = g_utf8_make_valid(text, length);
  GString *result = g_string_new(NULL);
  gboolean quoted = FALSE;

  for (const char *at = valid; *at != '\0'; at = g_utf8_next_char(at)) {
    gunichar c = g_utf8_get_char(at);
    gboolean ends_line = c == '\n' || (c == '\r' && at[1] == '\n' && form == AS_CSV);
    quoted ^= c == '"' && form == AS_CSV;
    if (!is_harmful(c) || (ends_line && form != AS_LINE && !quoted))
      g_string_append_unichar(result, c);
    else if (form == AS_JSON)
      g_string_append_printf(result, "\\u%04x", c);
    else
      g_string_append_c(result, ' ');
  }
  return g_string_free(result, FALSE);
}

/* Not converted to the locale's character set: under the C locale, where scripts often run, every ×
 * and µ would become a question mark. */
static void
put(const char *text, Form form)
{
  g_autofree char *harmless = defuse(text, -1, form);

  fputs(harmless, stdout);
}

static void
print_lines(const char *text)
{
  put(text, AS_LINES);
}

static void
print_error(const char *text)
{
  gboolean ends_line = g_str_has_suffix(text, "\n");
  g_autofree char *line = defuse(text, (gssize)strlen(text) - ends_line, AS_LINE);

  fprintf(stderr, "%s%s", line, ends_line ? "\n" : "");
}

static GLogWriterOutput
write_log(GLogLevelFlags level, const GLogField *fields, gsize count, gpointer unused)
{
  g_autofree GLogField *copy = g_memdup2(fields, count * sizeof *fields);
  g_autofree char *line = NULL;

  for (gsize i = 0; i < count && line == NULL; i++)
    if (g_str_equal(fields[i].key, "MESSAGE") && fields[i].value != NULL) {
      line = defuse(fields[i].value, fields[i].length, AS_LINE);
      copy[i] = (GLogField){"MESSAGE", line, -1};
    }
  return g_log_writer_default(level, copy, count, NULL);
}

void
demo_guard_terminal(void)
{
  g_set_print_handler(print_lines);
  g_set_printerr_handler(print_error);
  g_log_set_writer_func(write_log, NULL, NULL);
}

char *
demo_make_plain(const char *text)
{
  return defuse(text != NULL ? text : "", -1, AS_LINE);
}

char *
demo_get_plain(gpointer object, const char *property)
{
  g_autofree char *text = NULL;

  g_object_get(object, property, &text, NULL);
  return text != NULL ? demo_make_plain(text) : NULL;
}

void
demo_print_json(const char *text)
{
  put(text, AS_JSON);
  if (!g_str_has_suffix(text, "\n"))
    fputc('\n', stdout);
}

void
demo_print_csv(const char *text)
{
  put(text, AS_CSV);
}

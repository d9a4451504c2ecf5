#include "controls/figures.h"

#include <gtk/gtk.h>
#include <locale.h>
#include <math.h>

#define LEFT_TO_RIGHT_ISOLATE "\u2066"
#define END_OF_ISOLATE "\u2069"

/* A small negative number that is rounded to zero is printed as "-0" or "-0.0". */
static void
drop_signs_of_zeros(GString *text)
{
  for (gsize i = 0; i < text->len; i++) {
    const char *number = text->str + i + 1;
    if (text->str[i] != '-' || *number != '0')
      continue;

    const char *end = number + strspn(number, "0");
    if ((*end == '.' || *end == ',') && g_ascii_isdigit(end[1]))
      end += 1 + strspn(end + 1, "0");
    if (!g_ascii_isdigit(*end))
      g_string_erase(text, (gssize)i, 1);
  }
}

char *
viewer_figures(const char *format, ...)
{
  GString *text = g_string_new(NULL);
  va_list arguments;

  va_start(arguments, format);
  g_string_vprintf(text, format, arguments);
  va_end(arguments);
  drop_signs_of_zeros(text);
  g_string_replace(text, "-", "−", 0);
  if (gtk_widget_get_default_direction() == GTK_TEXT_DIR_RTL)
    g_string_append(g_string_prepend(text, LEFT_TO_RIGHT_ISOLATE), END_OF_ISOLATE);
  return g_string_free(text, FALSE);
}

char *
viewer_figures_point(int decimals, double x, double y, double z)
{
  char between = *localeconv()->decimal_point == ',' ? ';' : ',';

  return viewer_figures("%.*f%c %.*f%c %.*f", decimals, x, between, decimals, y, between, decimals,
                        z);
}

char *
viewer_figures_short(double value)
{
  return viewer_figures(fabs(value) >= 1e3 && fabs(value) < 1e9 ? "%.0f" : "%.4g", value);
}

gboolean
viewer_parse_figure(const char *text, double *value)
{
  g_autoptr(GString) plain = g_string_new(text);
  char *end;

  g_string_replace(plain, "−", "-", 0);
  g_string_replace(plain, LEFT_TO_RIGHT_ISOLATE, "", 0);
  g_string_replace(plain, END_OF_ISOLATE, "", 0);
  *value = g_strtod(g_strchomp(plain->str), &end);
  return end != plain->str && *end == '\0' && isfinite(*value);
}

#include "model/measurements/vlx-caption-private.h"

#include <math.h>

static void
append_number(GString *text, double value)
{
  double size = fabs(value);

  if (value < 0)
    g_string_append(text, "−");
  if (size == 0 || size >= 1e7 || size < 0.1)
    g_string_append_printf(text, "%.3g", size);
  else
    g_string_append_printf(text, "%.*f",
                           size >= 999.95   ? 0
                           : size >= 9.995  ? 1
                           : size >= 0.9995 ? 2
                                            : 3,
                           size);
}

void
vlx_caption_append_value(GString *text, double value)
{
  if (value == floor(value) && fabs(value) < 1e7)
    g_string_append_printf(text, "%s%.0f", value < 0 ? "−" : "", fabs(value));
  else
    append_number(text, value);
}

void
vlx_caption_append_lengths(GString *text, const double *mm, guint count)
{
  double longest = 0;

  for (guint i = 0; i < count; i++)
    longest = fmax(longest, mm[i]);

  gboolean microscopic = longest > 0 && longest < 0.1;
  for (guint i = 0; i < count; i++) {
    if (i > 0)
      g_string_append(text, " × ");
    append_number(text, microscopic ? mm[i] * 1e3 : mm[i]);
  }
  g_string_append(text, microscopic ? " µm" : " mm");
}

void
vlx_caption_append_volume(GString *text, double ml)
{
  if (ml >= 0.1 || ml == 0) {
    append_number(text, ml);
    g_string_append(text, " ml");
  } else if (ml >= 1e-6) {
    append_number(text, ml * 1e3);
    g_string_append(text, " mm³");
  } else {
    append_number(text, ml * 1e12);
    g_string_append(text, " µm³");
  }
}

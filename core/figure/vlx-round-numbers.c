/* Round numbers for rulers, and how they are written. */
#include "figure/vlx-fittings-private.h"

#include <glib/gi18n-lib.h>

/* So that a number that is round but for its last bits counts as round. */
#define SLACK 1e-9

double
vlx_round_number_below(double most)
{
  double power = pow(10, floor(log10(most * (1 + SLACK)))), leading = most * (1 + SLACK) / power;
  return power * (leading >= 5 ? 5 : leading >= 2 ? 2 : 1);
}

char *
vlx_format_round_length(double mm)
{
  double generous = mm * (1 + SLACK);

  if (generous >= 1e3)
    return g_strdup_printf(_("%g m"), mm / 1e3);
  if (generous >= 1)
    return g_strdup_printf(_("%g mm"), mm);
  if (generous >= 1e-3)
    return g_strdup_printf(_("%g µm"), mm * 1e3);
  return g_strdup_printf(_("%g nm"), mm * 1e6);
}

static VlxTicks
ticks_of_step(double low, double high, double step)
{
  double first = ceil(low / step - 1e-6), last = floor(high / step + 1e-6);
  return (VlxTicks){first, step, fmin(fmax(last - first + 1, 0), 1000)};
}

VlxTicks
vlx_choose_ticks(double low, double high, guint most)
{
  VlxTicks ticks = ticks_of_step(low, high, vlx_round_number_below(high - low));

  /* Three steps down are a factor of ten, which no bar has room for twice over. */
  for (int i = 0; i < 6; i++) {
    VlxTicks finer = ticks_of_step(low, high, vlx_round_number_below(0.9 * ticks.step));
    if (finer.count > most && ticks.count >= 2)
      break;
    ticks = finer;
  }
  return ticks;
}

char *
vlx_format_tick(const VlxTicks *ticks, guint index)
{
  double value = (ticks->first + index) * ticks->step;
  double largest = fmax(fabs(ticks->first), fabs(ticks->first + ticks->count - 1)) * ticks->step;
  double last_digit = floor(log10(ticks->step * (1 + SLACK)));
  const char *sign = value < 0 ? "−" : "";

  if (value == 0)
    return g_strdup("0");
  if (largest < 1e7 && last_digit >= -5)
    return g_strdup_printf("%s%.*f", sign, (int)fmax(-last_digit, 0), fabs(value));
  return g_strdup_printf(
      "%s%.*e", sign, (int)fmin(fmax(floor(log10(fabs(value) * (1 + SLACK))) - last_digit, 0), 15),
      fabs(value));
}

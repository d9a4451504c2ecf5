/* Numbers for the user to read. Within right-to-left text a minus sign would otherwise follow its
 * number, and x, y, z would be shown as z, y, x. */
#pragma once

#include <volumex.h>

char *viewer_figures(const char *format, ...) G_GNUC_PRINTF(1, 2);

/* "1.5, 2.0, 3.0", with semicolons where the comma is the decimal sign. */
char *viewer_figures_point(int decimals, double x, double y, double z);

/* To four significant digits, and never with an exponent for thousands. */
char *viewer_figures_short(double value);

/* Reads one finite number, as viewer_figures() writes it or as a user types it. */
gboolean viewer_parse_figure(const char *text, double *value);

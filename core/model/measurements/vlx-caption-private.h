/* Figures as text for people, in the locale's numbers, with about three significant digits. */
#pragma once

#include <glib.h>

/* A whole number has no decimals. */
void vlx_caption_append_value(GString *text, double value);

/* "20.0 × 10.0 mm" for two of them. Microscopic ones are in µm. */
void vlx_caption_append_lengths(GString *text, const double *mm, guint count);

/* In ml, mm³ or µm³. */
void vlx_caption_append_volume(GString *text, double ml);

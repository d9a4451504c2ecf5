/* Rows that are made from the user's for one picture, and never stored. */
#pragma once

#include "model/vlx-row-private.h"

/* What a row's numbers mean for one volume. */
typedef struct {
  double low, high;               /* the real values at 0 and 1 of a relative row */
  double default_unit;            /* the mm that an opacity unit of 0 stands for */
  double robust_low, robust_high; /* the same as low and high for a robust row, if they differ */
} VlxRowScale;

/* Where @row is read for a real value. */
double vlx_row_scale_place(const VlxRowScale *self, const VlxRow *row, double value);
double vlx_row_scale_unit(const VlxRowScale *self, const VlxRow *row);

VlxColor vlx_row_color_at(const VlxRow *self, double x);
VlxRow *vlx_row_of_color(gint64 id, VlxColor color, double unit);

/* A copy whose opacity rises from 0 to its own between @value − @softness and @value + @softness. */
VlxRow *vlx_row_trim(const VlxRow *self, const VlxRowScale *scale, double value, double softness);

/* The look of one or more materials that fill the same place: their extinctions add up, and weigh
 * their colours. One row stays as it is. A mix of several gets @id, and has no gradient opacity. */
VlxRow *vlx_row_mix(gint64 id, const VlxRow *const *rows, gsize count, const VlxRowScale *scale);

/* −ln(1 − @opacity), which is kept finite. */
double vlx_extinction(double opacity);

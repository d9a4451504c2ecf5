/* The parts of a figure that sit at the picture's edges. */
#pragma once

#include "figure/vlx-ink-private.h"
#include "figure/vlx-sheet-private.h"

/* Down the edge at which lines of text end, @inset from it, and between what reaches @top down
 * from the top edge and @bottom up from the bottom one. */
void vlx_draw_legends(VlxInk *ink, const GArray *legends, double inset, double top, double bottom);

/* @units is the ink's units for each of the sheet's pixels. Returns how far up it reaches. */
double vlx_draw_scale_bar(VlxInk *ink, const VlxSheet *sheet, double units);

void vlx_draw_orientation_marker(VlxInk *ink, const VlxRays *rays);

/* The letter for the top edge goes below @top. Returns how far those at the sides reach in. */
double vlx_draw_edge_letters(VlxInk *ink, const VlxSheet *sheet, double top);

/* The letters for a unit vector in the patient, the strongest first, such as "L" or "LP". */
char *vlx_direction_letters(VlxVec3 direction);

/* Of the world's or the cursor's x, y or z. */
VlxColor vlx_axis_color(int axis);

/* The greatest number up to @most that is 1, 2 or 5 times a power of ten. */
double vlx_round_number_below(double most);

/* Such as "50 mm" or "200 µm". */
char *vlx_format_round_length(double mm);

/* Multiples of a round step: @count of them, from @first × @step on. */
typedef struct {
  double first, step;
  guint count;
} VlxTicks;

/* At most @most ticks from @low to @high, and two if the numbers' precision allows. */
VlxTicks vlx_choose_ticks(double low, double high, guint most);
char *vlx_format_tick(const VlxTicks *ticks, guint index);

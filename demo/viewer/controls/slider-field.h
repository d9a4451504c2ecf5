/* A field beside a slider, which shows its number and takes a typed one. */
#pragma once

#include <gtk/gtk.h>

/* The field takes the place of the number that @slider draws. The two get a box of their own. */
void viewer_slider_add_field(GtkScale *slider);

/* A typed number beyond the ends of @slider then moves them, as far as the range of the property
 * allows. With NULL it is held to the ends. */
void viewer_slider_set_limits(GtkScale *slider, GParamSpec *pspec);

/* Moves an end of @range out to @value, if that lies beyond. */
void viewer_widen_range(GtkAdjustment *range, double value);

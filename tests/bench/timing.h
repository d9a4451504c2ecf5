#pragma once

#include <glib.h>

double wall_ms(void);
double cpu_ms(void); /* of all threads */

/* Sorts @values. */
double median(double *values, gsize count);

#include "timing.h"

#include <time.h>

double
wall_ms(void)
{
  return g_get_monotonic_time() / 1e3;
}

double
cpu_ms(void)
{
  return 1e3 * clock() / CLOCKS_PER_SEC;
}

static int
compare_doubles(const void *a, const void *b)
{
  double difference = *(const double *)a - *(const double *)b;
  return (difference > 0) - (difference < 0);
}

double
median(double *values, gsize count)
{
  qsort(values, count, sizeof *values, compare_doubles);
  return values[count / 2];
}

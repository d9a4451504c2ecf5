/* Times SoftwareClassifier on 256³ voxels, lit: the median of five runs, in ms. */
#include "volumes.h"

#include <time.h>

static int
compare(const void *a, const void *b)
{
  return (*(const double *)a > *(const double *)b) - (*(const double *)a < *(const double *)b);
}

static void
measure(const char *title, VlxBuffer *primary, VlxBuffer *secondary)
{
  double wall[5], processor[5];

  for (int i = 0; i < 5; i++) {
    g_autoptr(VlxSoftwareClassifier) classifier = g_object_new(
        VLX_TYPE_SOFTWARE_CLASSIFIER, "primary", primary, "secondary", secondary, NULL);
    gint64 start = g_get_monotonic_time();
    clock_t used = clock();
    if (!vlx_software_classifier_classify(classifier, NULL, NULL))
      g_error("The classifier failed");
    wall[i] = (g_get_monotonic_time() - start) / 1e3;
    processor[i] = (clock() - used) * 1e3 / CLOCKS_PER_SEC;
  }
  qsort(wall, 5, sizeof *wall, compare);
  qsort(processor, 5, sizeof *processor, compare);
  g_print("%-20s %6.0f ms, %6.0f ms of processor time\n", title, wall[2], processor[2]);
}

static double
shells(double x, double y, double z)
{
  return ball(x, y, z) / 25;
}

int
main(void)
{
  g_autoptr(VlxBuffer) bytes = make_volume(VLX_ELEMENT_TYPE_UINT8, 256, ball);
  g_autoptr(VlxBuffer) floats = make_volume(VLX_ELEMENT_TYPE_FLOAT32, 256, ball);
  g_autoptr(VlxBuffer) labels = make_volume(VLX_ELEMENT_TYPE_UINT8, 256, shells);

  measure("uint8", bytes, NULL);
  measure("float32", floats, NULL);
  measure("uint8 with labels", bytes, labels);
  measure("labels alone", NULL, labels);
  return 0;
}

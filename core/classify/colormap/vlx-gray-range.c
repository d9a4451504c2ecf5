/* The first window of an image that brings none.
 *
 * It spans nearly all of a sample of the voxels. The least value is mostly background or padding,
 * so it is set aside while the bulk of the rest is found, and whatever lies far beyond that bulk is
 * an outlier. This is Tukey's fence, about the middle nine tenths. */
#include "classify/colormap/vlx-colormap-private.h"

#include "classify/colormap/vlx-window.h"
#include "classify/vlx-survey-private.h"

#include <stdlib.h>

#define SAMPLES 16384
#define BULK_TAIL 0.05
#define FENCE 3.0          /* in widths of the bulk */
#define CLIPPED_TAIL 0.001 /* of what lies within the fences */

static int
compare_values(gconstpointer a, gconstpointer b)
{
  return VLX_COMPARE(*(const double *)a, *(const double *)b);
}

/* Finite real values, sorted. Steps of the golden ratio cannot beat against the grid. */
static gsize
take_samples(const VlxVoxels *voxels, double *samples)
{
  gsize total = vlx_voxels_count(voxels), count = 0;

  for (gsize n = 0; n < MIN(total, SAMPLES); n++) {
    gsize voxel = total > SAMPLES ? (gsize)(fmod(n * 0.6180339887498949, 1) * total) : n;
    double stored = vlx_element_get(voxels->type, voxels->data, voxel * voxels->components);
    samples[count] = stored * voxels->scale + voxels->offset;
    count += isfinite(samples[count]) != 0;
  }
  qsort(samples, count, sizeof *samples, compare_values);
  return count;
}

/* Leaves the range alone if the samples show no spread. */
static void
trim_to_bulk(const VlxVoxels *voxels, double *low, double *high)
{
  g_autofree double *samples = g_new(double, SAMPLES);
  gsize end = take_samples(voxels, samples), first = 0, background = 0;

  while (background < end && samples[background] == samples[0])
    background++;
  if (background == end)
    return;

  gsize tail = (end - background) * BULK_TAIL;
  double bulk_low = samples[background + tail], bulk_high = samples[end - 1 - tail];
  double reach = FENCE * (bulk_high - (bulk_high > bulk_low ? bulk_low : samples[0]));
  /* A background of 0 is black, however far it is from the rest. */
  while (samples[first] < bulk_low - reach && samples[first] != 0)
    first++;
  while (samples[end - 1] > bulk_high + reach)
    end--;

  tail = (end - MAX(first, background)) * CLIPPED_TAIL;
  if (samples[end - 1 - tail] > samples[first + tail]) {
    *low = samples[first + tail];
    *high = samples[end - 1 - tail];
  }
}

void
vlx_find_gray_range(const VlxVoxels *voxels, double *low, double *high)
{
  VlxSurvey survey;

  vlx_voxels_range(voxels, low, high);
  if (voxels->components >= 3) {
    /* Bytes, and floats up to 1, are colours as they stand. Wider types are seldom filled. */
    double white =
        voxels->type == VLX_ELEMENT_TYPE_UINT8 ? 255 * voxels->scale + voxels->offset : 1;
    *low = fmin(*low, 0);
    *high = fmax(*high, white);
  } else if (vlx_survey_take(&survey, voxels) && vlx_survey_is_hounsfield(&survey)) {
    double window, level;
    vlx_ct_window_get_values(VLX_CT_WINDOW_SOFT_TISSUE, &window, &level);
    *low = level - window / 2;
    *high = level + window / 2;
  } else if (*low == *high) {
    *high = *low == 0 ? 1 : *low + fabs(*low);
    *low -= fabs(*low);
  } else if (survey.quantity == VLX_QUANTITY_DOSE) {
    *high = fmax(vlx_survey_peak(&survey, voxels, 1), survey.ceiling);
  } else if (survey.has_hot_spots || survey.is_padded) {
    *low = survey.low;
    *high = survey.ceiling;
  } else {
    trim_to_bulk(voxels, low, high);
  }
}

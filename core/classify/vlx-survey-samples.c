/* The samples behind a survey, and the search for a peak that they are too few to meet. */
#include "classify/vlx-survey-private.h"

#include "base/vlx-parallel-private.h"

#include <stdlib.h>

#define SAMPLES 16384
#define LEAST_PADDING 0.002 /* of the samples */
#define PADDING_GAP 0.15    /* of the range of the rest */
#define MOST_CROSSINGS 0.4  /* of those that noise would have */

/* Steps of a low-discrepancy sequence in three dimensions, which no grid can beat against. */
static const double strides[3] = {0.8191725133961645, 0.6710436067037893, 0.5497004779019703};

static int
compare_samples(const void *a, const void *b)
{
  return VLX_COMPARE(((const VlxSample *)a)->value, ((const VlxSample *)b)->value);
}

static double
real_value(const VlxVoxels *v, gsize index)
{
  return vlx_element_get(v->type, v->data, index) * v->scale + v->offset;
}

VlxSamples
vlx_samples_gather(const VlxVoxels *v)
{
  gsize total = vlx_voxels_count(v);
  VlxSamples self = {g_new(VlxSample, SAMPLES)};

  for (gsize n = 0; n < MIN(total, SAMPLES); n++) {
    gsize at[3], rest = n; /* a small volume is read whole */
    for (int axis = 0; axis < 3; axis++) {
      gsize side = MAX(v->size[axis], 1);
      double turns = 0.5 + n * strides[axis];
      at[axis] = total > SAMPLES ? (gsize)((turns - (gsize)turns) * side) : rest % side;
      rest /= side;
    }

    gsize index = vlx_voxels_index(v, at[0], at[1], at[2]);
    VlxSample sample = {real_value(v, index),
                        real_value(v, at[0] + 1 < v->size[0] ? index + v->components : index)};
    if (isfinite(sample.value))
      self.at[self.count++] = sample;
  }
  qsort(self.at, self.count, sizeof *self.at, compare_samples);
  return self;
}

double
vlx_samples_quantile(const VlxSamples *self, double share)
{
  return self->at[MIN((gsize)(share * self->count), self->count - 1)].value;
}

gsize
vlx_samples_count_below(const VlxSamples *self, double value)
{
  gsize count = 0;

  while (count < self->count && self->at[count].value < value)
    count++;
  return count;
}

/* What padding stands in for: the background of the @rest, which lies at 0 or at its low end, or
 * else the air around a CT's tissue. */
static double
find_background(const VlxSamples *rest, double padding, double low, double high)
{
  if (fabs(vlx_samples_quantile(rest, 0.5)) < 0.03 * (high - low) && low > -500)
    return 0;
  if (vlx_samples_count_below(rest, low + 0.1 * (high - low)) > rest->count / 10 || low < -900)
    return low;
  return padding < -1000 && padding > -3100 && low < 0 && high > 100 ? -1000 : 0;
}

static gboolean
is_at_a_corner(const VlxVoxels *v, double value)
{
  for (guint corner = 0; corner < 8; corner++) {
    gsize at[3];
    for (int axis = 0; axis < 3; axis++)
      at[axis] = corner >> axis & 1 ? v->size[axis] - 1 : 0;
    if (real_value(v, vlx_voxels_index(v, at[0], at[1], at[2])) == value)
      return TRUE;
  }
  return FALSE;
}

/* Padding is one negative value, well apart from all others, such as the −2000 or −3024 outside a
 * CT's circle. It lies below air, or fills a corner. Resampling leaves a thin rim of values in
 * between, which goes with it. Air at −1000 and the −1 of a label map are no padding. */
gboolean
vlx_samples_fill_padding(VlxSamples *self, const VlxVoxels *voxels)
{
  double padding = vlx_samples_quantile(self, LEAST_PADDING);
  gsize end = vlx_samples_count_below(self, nextafter(padding, INFINITY));
  VlxSamples rest = {self->at + end, self->count - end};

  if (padding > -2 || fabs(padding + 1000) < 100 || rest.count == 0 ||
      end - vlx_samples_count_below(self, padding) < MAX(LEAST_PADDING * self->count, 4))
    return FALSE;

  double low = vlx_samples_quantile(&rest, 0.04), high = vlx_samples_quantile(&rest, 0.99);
  double reach = fmin(PADDING_GAP * (high - low), (low - padding) / 2);
  gboolean is_beyond_air = fabs(low + 1000) < 100 && padding < low - 200;
  if (!(high > low) || (low - padding < PADDING_GAP * (high - low) && !is_beyond_air) ||
      vlx_samples_count_below(&rest, (padding + low) / 2) > end / 4 ||
      (low > -500 && !is_at_a_corner(voxels, padding)))
    return FALSE;

  double background = find_background(&rest, padding, low, high);
  double limit = background == low && low != 0 ? low - reach : (padding + low) / 2;
  for (gsize i = 0; i < self->count; i++) {
    VlxSample *sample = &self->at[i];
    sample->value = sample->value < limit ? background : sample->value;
    sample->beside = sample->beside < limit ? background : sample->beside;
  }
  qsort(self->at, self->count, sizeof *self->at, compare_samples);
  return TRUE;
}

gboolean
vlx_samples_are_coherent(const VlxSamples *self, double level)
{
  double above = 0, crossings = 0;

  for (gsize i = 0; i < self->count; i++) {
    above += self->at[i].value > level;
    crossings += (self->at[i].value > level) != (self->at[i].beside > level);
  }
  return crossings < MOST_CROSSINGS * 2 * above * (1 - above / self->count);
}

typedef struct {
  const VlxVoxels *voxels;
  float sign;
  float *best; /* for each slice, of sign × the stored value */
} Search;

static void
search_slice(gsize z, guint worker, gpointer data)
{
  const Search *search = data;
  const VlxVoxels *v = search->voxels;
  gsize length = v->size[0] * v->components;
  g_autofree float *line = g_new(float, length);
  float best = -INFINITY;

  for (gsize y = 0; y < v->size[1]; y++) {
    vlx_voxels_read(v, vlx_voxels_index(v, 0, y, z), length, line);
    for (gsize i = v->components; i < length; i += v->components) {
      float a = search->sign * line[i], b = search->sign * line[i - v->components];
      if (a > best && b > best && MIN(a, b) < INFINITY)
        best = MIN(a, b);
    }
  }
  search->best[z] = best;
}

double
vlx_voxels_supported_extreme(const VlxVoxels *voxels, int sign)
{
  g_autofree float *best = g_new(float, voxels->size[2]);
  Search search = {voxels, voxels->scale < 0 ? -sign : sign, best};
  float extreme = -INFINITY;

  vlx_parallel_for(voxels->size[2], search_slice, &search);
  for (gsize z = 0; z < voxels->size[2]; z++)
    extreme = MAX(extreme, best[z]);
  return search.sign * extreme * voxels->scale + voxels->offset;
}

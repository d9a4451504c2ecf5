#include "classify/vlx-survey-private.h"

#define SAMPLES 16384
#define BINS VLX_SURVEY_BINS
#define WILD 16 /* samples at each end that the histogram need not span */

typedef struct {
  double value;
  gboolean flat;
} Sample;

/* Steps of a low-discrepancy sequence in three dimensions, which no grid can beat against. */
static const double strides[3] = {0.8191725133961645, 0.6710436067037893, 0.5497004779019703};

static gsize
gather(const VlxVoxels *v, Sample *samples)
{
  gsize total = vlx_voxels_count(v), count = 0;

  for (gsize n = 0; n < MIN(total, SAMPLES); n++) {
    gsize at[3], rest = n; /* a small volume is read whole */
    for (int axis = 0; axis < 3; axis++) {
      gsize side = MAX(v->size[axis], 1);
      double turns = 0.5 + n * strides[axis];
      at[axis] = total > SAMPLES ? (gsize)((turns - (gsize)turns) * side) : rest % side;
      rest /= side;
    }

    gsize index = vlx_voxels_index(v, at[0], at[1], at[2]);
    gsize beside = at[0] + 1 < v->size[0] ? index + v->components : index;
    double stored = vlx_element_get(v->type, v->data, index);
    Sample sample = {stored * v->scale + v->offset,
                     stored == vlx_element_get(v->type, v->data, beside)};
    if (isfinite(sample.value))
      samples[count++] = sample;
  }
  return count;
}

/* The @rank-th least of @sign × value, counting from 1 up to WILD. */
static double
extreme(const Sample *samples, gsize count, gsize rank, double sign)
{
  double least[WILD];

  for (gsize i = 0; i < WILD; i++)
    least[i] = INFINITY;
  for (gsize n = 0; n < count; n++) {
    double value = sign * samples[n].value;
    gsize i = rank - 1;
    if (value >= least[i])
      continue;
    for (; i > 0 && least[i - 1] > value; i--)
      least[i] = least[i - 1];
    least[i] = value;
  }
  return sign * least[rank - 1];
}

static double
place_of(const VlxSurvey *self, double value)
{
  double place = self->high > self->low ? (value - self->low) / (self->high - self->low) : 0;
  return CLAMP(place, 0, 1) * BINS;
}

static double
value_at(const VlxSurvey *self, double place)
{
  return self->low + (self->high - self->low) * (place / BINS);
}

static guint
bin_of(const VlxSurvey *self, double value)
{
  return MIN((guint)place_of(self, value), BINS - 1);
}

gboolean
vlx_survey_take(VlxSurvey *self, const VlxVoxels *voxels)
{
  *self = (VlxSurvey){.whole = TRUE};
  if (voxels->storage == NULL || !vlx_voxels_range(voxels, &self->minimum, &self->maximum))
    return FALSE;

  g_autofree Sample *samples = g_new(Sample, SAMPLES);
  gsize count = gather(voxels, samples);
  if (count == 0)
    samples[count++] = (Sample){self->minimum};

  gsize rank = MAX(count * WILD / SAMPLES, 1);
  self->low = extreme(samples, count, rank, 1);
  self->high = extreme(samples, count, rank, -1);
  if (self->low == self->high) {
    self->low = self->minimum;
    self->high = self->maximum;
  }

  self->second = self->high;

  guint counts[BINS] = {0}, flats[BINS] = {0}, fullest = 0, n_flat = 0;
  for (gsize n = 0; n < count; n++) {
    guint bin = bin_of(self, samples[n].value);
    counts[bin]++;
    flats[bin] += samples[n].flat;
    n_flat += samples[n].flat;
    if (samples[n].value > self->low)
      self->second = fmin(self->second, samples[n].value);
    self->whole = self->whole && samples[n].value == floor(samples[n].value);
  }
  for (guint bin = 0; bin < BINS; bin++) {
    self->below[bin + 1] = self->below[bin] + counts[bin];
    self->n_filled_bins += counts[bin] > 0;
    fullest = counts[bin] > counts[fullest] ? bin : fullest;
  }

  self->flat = (double)(n_flat - flats[fullest]) / MAX(count - counts[fullest], 1);
  return TRUE;
}

static double
count_below(const VlxSurvey *self, double value)
{
  guint bin = bin_of(self, value);
  return self->below[bin] +
         (place_of(self, value) - bin) * (self->below[bin + 1] - self->below[bin]);
}

double
vlx_survey_share(const VlxSurvey *self, double from, double to)
{
  return (count_below(self, to) - count_below(self, from)) / self->below[BINS];
}

double
vlx_survey_split(const VlxSurvey *self)
{
  double total = self->below[BINS], sum = 0, sum_before = 0, best = 0;
  double best_first = 0, best_last = BINS;

  for (guint bin = 0; bin < BINS; bin++)
    sum += (double)bin * (self->below[bin + 1] - self->below[bin]);
  for (guint bin = 0; bin < BINS; bin++) {
    double before = self->below[bin + 1], after = total - before;
    sum_before += (double)bin * (self->below[bin + 1] - self->below[bin]);
    if (before == 0 || after == 0)
      continue;

    double gap = sum_before / before - (sum - sum_before) / after;
    double merit = before * after * gap * gap;
    if (merit > best)
      best_first = bin + 1;
    if (merit >= best) {
      best = merit;
      best_last = bin + 1;
    }
  }
  /* Across empty bins the merit is level, and their middle is the fairest place. */
  return value_at(self, (best_first + best_last) / 2);
}

double
vlx_survey_quantile(const VlxSurvey *self, double share)
{
  guint bin = 0;

  while (bin + 1 < BINS && self->below[bin + 1] < share * self->below[BINS])
    bin++;
  return value_at(self, bin);
}

/* Only a CT has both air at −1000 and much water at 0. Signed MR and statistical maps have no such
 * air, but thin out evenly from their middle. */
gboolean
vlx_survey_is_hounsfield(const VlxSurvey *s)
{
  double air = vlx_survey_share(s, -1100, -800), between = vlx_survey_share(s, -600, -300);
  double tissue = vlx_survey_share(s, -150, 150);

  return s->maximum >= 150 && s->high < 32768 && air > 0.005 && air > between && tissue > 0.01 &&
         tissue > between && vlx_survey_share(s, -INFINITY, 3100) > 0.9;
}

#include "classify/vlx-survey-private.h"

#include "classify/vlx-analysis.h"
#include "model/vlx-row-private.h"

#define BINS VLX_SURVEY_BINS
#define WILD 1024     /* one sample in so many, at each end, need not lie within the histogram */
#define HOT_SPOT 10.0 /* times the level of the body */

/* What is kept with the voxels, and what that depended on. */
typedef struct {
  guint64 serial;
  double scale, offset;
  VlxSurvey survey;
  double peaks[2]; /* the least and the greatest; NaN until they are asked for */
} Findings;

static const char cache_key;

VlxQuantity
vlx_voxels_quantity(const VlxVoxels *voxels)
{
  static const struct {
    const char *start;
    VlxQuantity quantity;
  } known[] = {
      {"HU", VLX_QUANTITY_HOUNSFIELD}, {"SUV", VLX_QUANTITY_SUV},
      {"Bq", VLX_QUANTITY_ACTIVITY},   {"kBq", VLX_QUANTITY_ACTIVITY},
      {"MBq", VLX_QUANTITY_ACTIVITY},  {"Gy", VLX_QUANTITY_DOSE},
      {"cGy", VLX_QUANTITY_DOSE},      {"mGy", VLX_QUANTITY_DOSE},
  };

  for (gsize i = 0; i < G_N_ELEMENTS(known) && voxels->notes.units != NULL; i++)
    if (g_ascii_strncasecmp(voxels->notes.units, known[i].start, strlen(known[i].start)) == 0)
      return known[i].quantity;
  return VLX_QUANTITY_UNKNOWN;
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

/* Over the range from low to high, which is set. */
static void
fill_histogram(VlxSurvey *self, const VlxSamples *samples)
{
  guint counts[BINS] = {0}, flats[BINS] = {0}, fullest = 0, n_flat = 0;

  self->second = self->high;
  self->whole = TRUE;
  for (const VlxSample *s = samples->at; s < samples->at + samples->count; s++) {
    guint bin = bin_of(self, s->value);
    counts[bin]++;
    flats[bin] += s->value == s->beside;
    n_flat += s->value == s->beside;
    if (s->value > self->low)
      self->second = fmin(self->second, s->value);
    self->whole = self->whole && s->value == floor(s->value);
  }
  self->n_filled_bins = 0;
  for (guint bin = 0; bin < BINS; bin++) {
    self->below[bin + 1] = self->below[bin] + counts[bin];
    self->n_filled_bins += counts[bin] > 0;
    fullest = counts[bin] > counts[fullest] ? bin : fullest;
  }
  self->flat = (double)(n_flat - flats[fullest]) / MAX(samples->count - counts[fullest], 1);
}

/* The voxels are searched only if their extreme lies well beyond what the samples reach. */
static double
find_peak(const VlxSurvey *self, const VlxVoxels *voxels, int sign)
{
  double sampled = sign > 0 ? self->high : self->low;
  double extreme = sign > 0 ? self->maximum : self->minimum;

  if (sign * (extreme - sampled) <= 0.5 * (self->high - self->low))
    return extreme;
  if (sign < 0 && self->is_padded)
    return sampled;
  return sign * fmax(sign * sampled, sign * vlx_voxels_supported_extreme(voxels, sign));
}

/* Where the samples meet nothing but background and its noise, the subject is small and bright,
 * such as a few spots or vessels. */
static void
reach_for_small_subject(VlxSurvey *self, const VlxSamples *samples, const VlxVoxels *voxels)
{
  double width = self->high - self->low;

  if (width > 0 && (vlx_samples_are_coherent(samples, vlx_survey_split(self)) ||
                    vlx_survey_quantile(self, 0.9) < self->low + 0.1 * width))
    return;

  double least = find_peak(self, voxels, -1), greatest = find_peak(self, voxels, 1);
  if (least < self->low - width)
    self->low = least;
  if (greatest > self->high + width)
    self->high = greatest;
  if (self->low == self->high) {
    self->low = self->minimum;
    self->high = self->maximum;
  }
  fill_histogram(self, samples);
}

static gboolean
has_air(const VlxSurvey *self)
{
  double air = vlx_survey_share(self, -1100, -800);
  return air > 0.005 && air > vlx_survey_share(self, -600, -300);
}

/* A background of 0 need not be the least value: noise and negative effects lie below it. */
static void
find_floor(VlxSurvey *self, const VlxSamples *samples, const VlxVoxels *voxels)
{
  double median = vlx_samples_quantile(samples, 0.5);

  self->floor = self->low;
  if (self->minimum >= 0 || fabs(median) > 0.03 * fmax(-self->low, self->high) || has_air(self) ||
      self->quantity == VLX_QUANTITY_HOUNSFIELD)
    return;

  double least = -self->low > 0.2 * self->high ? self->low : find_peak(self, voxels, -1);
  self->is_signed = least < 0 && -least > 0.2 * self->high;
  self->floor = self->high > 0 ? 0 : self->low;
  self->low = self->is_signed ? least : 0;
  fill_histogram(self, samples);
}

/* The brightest few samples are held down, so that the split falls between the subject and its
 * background, and not around its hot spots. */
static void
find_body(VlxSurvey *self, const VlxSamples *samples)
{
  double empty = vlx_survey_share(self, -INFINITY, value_at(self, 1));
  VlxSurvey dim = {.low = self->low};

  dim.high = vlx_samples_quantile(samples, empty < 0.96 ? 0.96 : (1 + empty) / 2);
  fill_histogram(&dim, samples);

  double edge = vlx_survey_split(&dim);
  double outside = (double)vlx_samples_count_below(samples, edge) / samples->count;
  if (self->is_signed || !vlx_samples_are_coherent(samples, edge))
    return;
  self->body = vlx_samples_quantile(samples, (1 + outside) / 2);

  /* A background that is one narrow peak is the floor, whatever lies below it. */
  double background = vlx_samples_quantile(samples, outside / 2);
  double spread =
      vlx_samples_quantile(samples, 0.75 * outside) - vlx_samples_quantile(samples, 0.25 * outside);
  if (spread < 0.15 * (self->body - background))
    self->floor = fmax(self->floor, background);
}

static VlxSurvey
survey(const VlxVoxels *voxels, double minimum, double maximum)
{
  VlxSurvey self = {minimum, maximum, vlx_voxels_quantity(voxels), .body = NAN};
  VlxSamples samples = vlx_samples_gather(voxels);

  if (samples.count == 0)
    samples.at[samples.count++] = (VlxSample){minimum, minimum};
  self.is_padded = vlx_samples_fill_padding(&samples, voxels);
  if (self.is_padded) {
    vlx_samples_fill_padding(&samples, voxels); /* a resampled scan may have its scanner's too */
    self.minimum = samples.at[0].value;
  }

  gsize wild = samples.count < 256 ? 0 : MAX(samples.count / WILD, 2) - 1;
  self.low = samples.at[wild].value;
  self.high = samples.at[samples.count - 1 - wild].value;
  fill_histogram(&self, &samples);
  reach_for_small_subject(&self, &samples, voxels);
  find_floor(&self, &samples, voxels);
  find_body(&self, &samples);
  g_free(samples.at);

  double limit = self.floor + HOT_SPOT * (self.body - self.floor);
  self.has_hot_spots = self.high > limit;
  self.ceiling = self.has_hot_spots ? limit : self.high;
  return self;
}

/* Another thread may have put in its own meanwhile, which is as good. */
static void
keep(const VlxVoxels *voxels, const Findings *findings)
{
  *(Findings *)vlx_voxels_acquire_cache(voxels, &cache_key, sizeof(Findings), NULL) = *findings;
  vlx_voxels_release_cache(voxels, &cache_key);
}

static gboolean
recall(const VlxVoxels *voxels, Findings *findings)
{
  *findings = *(Findings *)vlx_voxels_acquire_cache(voxels, &cache_key, sizeof(Findings), NULL);
  vlx_voxels_release_cache(voxels, &cache_key);
  return findings->serial == voxels->serial && findings->scale == voxels->scale &&
         findings->offset == voxels->offset &&
         findings->survey.quantity == vlx_voxels_quantity(voxels);
}

gboolean
vlx_survey_take(VlxSurvey *self, const VlxVoxels *voxels)
{
  Findings findings;
  double minimum, maximum;

  *self = (VlxSurvey){0};
  if (voxels->storage == NULL || !vlx_voxels_range(voxels, &minimum, &maximum))
    return FALSE;
  if (!recall(voxels, &findings)) {
    findings = (Findings){voxels->serial,
                          voxels->scale,
                          voxels->offset,
                          survey(voxels, minimum, maximum),
                          {NAN, NAN}};
    keep(voxels, &findings);
  }
  *self = findings.survey;
  return TRUE;
}

double
vlx_survey_peak(const VlxSurvey *self, const VlxVoxels *voxels, int sign)
{
  Findings findings;

  if (!recall(voxels, &findings))
    return find_peak(self, voxels, sign);
  if (isnan(findings.peaks[sign > 0])) {
    findings.peaks[sign > 0] = find_peak(self, voxels, sign);
    keep(voxels, &findings);
  }
  return findings.peaks[sign > 0];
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
  double between = vlx_survey_share(s, -600, -300), tissue = vlx_survey_share(s, -150, 150);

  if (s->maximum < 150 || tissue <= 0.01)
    return FALSE;
  return s->quantity == VLX_QUANTITY_HOUNSFIELD ||
         (s->high < 32768 && has_air(s) && tissue > between &&
          vlx_survey_share(s, -INFINITY, 3100) > 0.9);
}

gboolean
vlx_row_set_has_robust(const GPtrArray *rows)
{
  for (guint i = 0; i < rows->len; i++)
    if (((const VlxRow *)rows->pdata[i])->robust)
      return TRUE;
  return FALSE;
}

gboolean
vlx_voxels_robust_range(const VlxVoxels *voxels, double *low, double *high)
{
  VlxSurvey s;
  gboolean any = vlx_survey_take(&s, voxels);

  *low = s.floor;
  *high = any ? s.ceiling : 1;
  return any;
}

/**
 * vlx_buffer_get_robust_range:
 * @self: a buffer
 * @low: (out): the real value of the background
 * @high: (out): the greatest real value that matters
 *
 * Gets the range that a robust row of a transfer function spans, from a sample of the voxels. It
 * leaves out padding, a thousandth of the voxels at each end, what lies below the background,
 * and small parts that are over ten times as bright as the subject.
 *
 * Returns: %FALSE, with a range from 0 to 1, if there is no finite value
 */
gboolean
vlx_buffer_get_robust_range(VlxBuffer *self, double *low, double *high)
{
  g_return_val_if_fail(VLX_IS_BUFFER(self) && low != NULL && high != NULL, FALSE);

  g_auto(VlxVoxels) voxels = {0};
  vlx_buffer_snapshot(self, &voxels);
  vlx_voxels_lock(&voxels, NULL);
  return vlx_voxels_robust_range(&voxels, low, high);
}

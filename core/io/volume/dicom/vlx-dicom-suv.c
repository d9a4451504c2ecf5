/* The standardised uptake value by body weight:
 *
 *   SUV = activity concentration [Bq/ml] × weight [g] / (injected dose [Bq] × 2^(−t / half-life))
 *
 * where t runs from the injection to the time at which the pixels' activity holds. The other kinds
 * of SUV are defined in PS3.3 C.8.9.1.1.3. */
#include "io/volume/dicom/vlx-dicom-pet-private.h"

#include "io/volume/dicom/vlx-dicom-tags-private.h"

#include <glib/gi18n-lib.h>

/* The seconds from @from to @to by the clock alone, from @least on and less than a day more. */
static double
by_the_clock(Moment from, Moment to, double least)
{
  double seconds = to.time - from.time;

  return seconds - DAY * floor((seconds - least) / DAY);
}

/* Without both dates, the two are taken to be within half a day. */
static double
between(Moment from, Moment to)
{
  double days = to.date - from.date;

  return isnan(days) ? by_the_clock(from, to, -DAY / 2) : days + to.time - from.time;
}

void
vlx_dicom_share_scan_start(GPtrArray *files)
{
  Moment first = {NAN, NAN};

  for (guint i = 0; i < files->len; i++) {
    const VlxDicomFile *file = files->pdata[i];
    for (guint frame = 0; file->pet != NULL && frame < file->frames; frame++)
      if (isnan(first.time) || between(first, file->pet->frames[frame].start) < 0)
        first = file->pet->frames[frame].start;
  }
  for (guint i = 0; i < files->len; i++) {
    const VlxDicomFile *file = files->pdata[i];
    if (file->pet != NULL)
      file->pet->scan_start = first;
  }
}

static gboolean
need(double value, const char *keyword, guint32 tag, GError **error)
{
  return !isnan(value) ||
         vlx_fail(error, INVALID,
                  _("There is no SUV: the tag %s (%04X,%04X) is missing or unusable"), keyword,
                  tag >> 16, tag & 0xffff);
}

/* The time into a frame at which the decaying activity equals its mean over the frame. */
static double
find_mean_time(double duration, double half_life)
{
  double rate = G_LN2 / half_life;

  return log(rate * duration / -expm1(-rate * duration)) / rate;
}

/* The start of the scan is the series' time, unless later processing has put its own there. Then
 * the frame's reference time, which counts from the start, leads back to it. GE counts that to the
 * beginning of the frame, and others to its mean activity. */
static gboolean
find_start(const VlxDicomPet *self, guint frame, Moment *start, GError **error)
{
  double lead = self->by_ge ? 0 : find_mean_time(self->frames[frame].duration, self->half_life);

  *start = self->corrected_to;
  if (!isnan(start->time))
    return TRUE;
  if (self->enhanced)
    return need(NAN, "DecayCorrectionDateTime", TAG_DECAY_DATE_TIME, error);
  *start = self->series;
  if (!isnan(start->time) && !(between(self->series, self->scan_start) < -1))
    return TRUE;
  *start = self->frames[frame].start;
  start->time += lead - self->frames[frame].reference_time;
  if (isnan(start->time))
    *start = self->scan_start;
  return need(start->time, "SeriesTime", TAG_SERIES_TIME, error);
}

/* The seconds for which the dose has decayed, by the time for which the pixels of @frame hold. */
static gboolean
find_decay_time(const VlxDicomPet *self, guint frame, double *seconds, VlxRun *run, GError **error)
{
  Moment moment = self->frames[frame].start;
  double duration = self->frames[frame].duration;

  if (!need(self->half_life, "RadionuclideHalfLife", TAG_HALF_LIFE, error) ||
      !need(self->injection.time, "RadiopharmaceuticalStartTime", TAG_INJECTION_TIME, error))
    return FALSE;
  if (self->decay == DECAY_TO_START) {
    if (!find_start(self, frame, &moment, error))
      return FALSE;
  } else if (need(moment.time, "AcquisitionTime", TAG_ACQUISITION_TIME, error) &&
             need(duration, "ActualFrameDuration", TAG_ACTUAL_DURATION, error)) {
    moment.time += find_mean_time(duration, self->half_life);
  } else {
    return FALSE;
  }

  /* A dynamic scan may start just before the injection. Anonymisers often move one date and not
   * the other. */
  *seconds = moment.date - self->injection.date + moment.time - self->injection.time;
  if (*seconds >= -HOUR && *seconds <= MAX(10 * self->half_life, DAY / 2))
    return TRUE;
  if (!isnan(*seconds) || self->half_life > DAY / 4)
    vlx_run_warn(run, _("The date of the injection is missing or does not fit the scan's; SUV "
                        "assumes that it was less than a day before"));
  *seconds = by_the_clock(self->injection, moment, -HOUR);
  return TRUE;
}

static gboolean
convert_activity(const VlxDicomPet *self, guint frame, double *factor, VlxRun *run, GError **error)
{
  double seconds = 0;

  if (!need(self->weight, "PatientWeight", TAG_WEIGHT, error) ||
      !need(self->dose, "RadionuclideTotalDose", TAG_INJECTED_DOSE, error) ||
      !need(self->decay == DECAY_UNKNOWN ? NAN : 0, "DecayCorrection", TAG_DECAY_CORRECTION,
            error) ||
      (self->decay != DECAY_TO_INJECTION && !find_decay_time(self, frame, &seconds, run, error)))
    return FALSE;
  *factor = 1000 * self->weight / self->dose * (seconds != 0 ? exp2(seconds / self->half_life) : 1);
  return TRUE;
}

/* The mass in kg that takes the place of the weight in @unit; NAN for a unit that is no SUV. A body
 * surface counts in 1000 cm². */
static double
find_mass(const VlxDicomPet *self, const char *unit, gboolean male)
{
  double w = self->weight, h = self->height, bmi = 1e4 * w / (h * h);
  gboolean james_128 = g_str_equal(unit, "SUVlbm(James128)");

  if (james_128 || g_str_equal(unit, "SUVlbm"))
    return male ? 1.10 * w - (james_128 ? 128 : 120) * pow(w / h, 2)
                : 1.07 * w - 148 * pow(w / h, 2);
  if (g_str_equal(unit, "SUVlbm(Janma)"))
    return 9270 * w / (male ? 6680 + 216 * bmi : 8780 + 244 * bmi);
  if (g_str_equal(unit, "SUVibw"))
    return male ? 48 + 1.06 * (h - 152) : 45.5 + 0.91 * (h - 152);
  return g_str_equal(unit, "SUVbsa") ? 0.07184 * pow(w, 0.425) * pow(h, 0.725) : NAN;
}

/* For a sex of O, "other", the mass is the mean of the two. */
static gboolean
convert_suv(const VlxDicomPet *self, const char *unit, double *factor, GError **error)
{
  double male = find_mass(self, unit, TRUE), female = find_mass(self, unit, FALSE);
  double mass = self->sex == 'M'                     ? male
                : self->sex == 'F'                   ? female
                : self->sex == 'O' || male == female ? (male + female) / 2
                                                     : NAN;

  *factor = self->weight / mass;
  return need(self->weight, "PatientWeight", TAG_WEIGHT, error) &&
         need(self->height, "PatientSize", TAG_HEIGHT, error) &&
         need(male, "SUVType", TAG_SUV_TYPE, error) && need(mass, "PatientSex", TAG_SEX, error);
}

static gboolean
convert(const VlxSlice *slice, double *factor, VlxRun *run, GError **error)
{
  const VlxDicomPet *self = slice->file->pet;
  const char *unit = slice->file->unit;

  *factor = 1;
  if (unit == NULL)
    return need(NAN, "Units", TAG_PET_UNITS, error);
  if (g_str_has_prefix(unit, VLX_UNIT_SUV))
    return g_str_equal(unit, VLX_UNIT_SUV) || convert_suv(self, unit, factor, error);
  if (g_str_equal(unit, "Bq/ml"))
    return convert_activity(self, slice->frame, factor, run, error);
  if (!g_str_equal(unit, "counts"))
    return vlx_fail(
        error, INVALID,
        _("There is no SUV: the tag Units (0054,1001) says %s, which is not calibrated"), unit);
  *factor = self->philips_suv;
  if (!isnan(*factor))
    return TRUE;
  if (isnan(self->philips_activity))
    return vlx_fail(error, INVALID,
                    _("There is no SUV: the tag Units (0054,1001) says CNTS, and Philips' scale "
                      "factors (7053,1000) and (7053,1009) are missing"));
  if (!convert_activity(self, slice->frame, factor, run, error))
    return FALSE;
  *factor *= self->philips_activity;
  return TRUE;
}

gboolean
vlx_dicom_find_suv_factor(const VlxSlice *slice, double *factor, VlxRun *run, GError **error)
{
  if (slice->file->pet == NULL)
    return vlx_fail(error, INVALID,
                    _("There is no SUV: only a PET has one, and the tag Modality is “%s”"),
                    slice->file->modality);
  if (!convert(slice, factor, run, error))
    return FALSE;
  if (!(*factor > 0 && *factor < 1e12))
    return vlx_fail(error, INVALID,
                    _("There is no SUV: the weight, the dose or the times are out of range"));
  if (slice->file->pet->attenuated)
    vlx_run_warn(run, _("The PET is not corrected for attenuation, so its SUV is too low"));
  return TRUE;
}

gboolean
vlx_dicom_stack_has_suv(const VlxDicomStack *stack)
{
  double factor;

  for (guint i = 0; i < stack->slices->len; i++)
    if (!vlx_dicom_find_suv_factor(stack->slices->pdata[i], &factor, NULL, NULL))
      return FALSE;
  return TRUE;
}

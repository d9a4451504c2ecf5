/* The standardised uptake value by body weight:
 *
 *   SUV = activity concentration [Bq/ml] × weight [g] / (injected dose [Bq] × 2^(−t / half-life))
 *
 * where t runs from the injection to the time at which the pixels' activity holds. The other kinds
 * of SUV are defined in PS3.3 C.8.9.1.1.3. */
#include "io/volume/dicom/vlx-dicom-private.h"

#include "io/volume/dicom/vlx-dicom-tags-private.h"
#include "vlx-memory-private.h"

#include <glib/gi18n-lib.h>

#define HOUR 3600.0
#define DAY (24 * HOUR)
#define LEAST_BECQUERELS 1e4 /* a smaller dose is in MBq, as enhanced PET has it */
#define MOST_KILOGRAMS 1000  /* a larger weight is in grams */
#define MOST_METRES 3        /* a larger height is in cm */

/* In seconds. Either part is NAN if it is not given. */
typedef struct {
  double date, time;
} Moment;

typedef enum {
  DECAY_UNKNOWN,
  DECAY_NONE,
  DECAY_TO_START,
  DECAY_TO_INJECTION
} Decay;

/* Numbers are NAN where their tags are missing. Times are in seconds. */
struct VlxDicomPet {
  double weight, height; /* kg, cm */
  char sex;
  double dose, half_life;
  double philips_suv, philips_activity; /* factors for counts */
  Decay decay;
  gboolean enhanced, by_ge;
  gboolean attenuated; /* it was not corrected for attenuation */
  Moment injection, series;
  Moment corrected_to; /* if a tag says it outright */
  Moment scan_start;   /* the earliest acquisition of the series */
  struct {
    Moment start;
    double duration, reference_time;
  } frames[];
};

/* Reads @count digits at *@text and steps past them, or else gives -1. */
static int
take_digits(const char **text, guint count)
{
  int number = 0;

  if (strspn(*text, "0123456789") < count)
    return -1;
  for (; count > 0; count--)
    number = 10 * number + *(*text)++ - '0';
  *text += **text == ':';
  return number;
}

/* YYYYMMDD */
static double
take_date(const char **text)
{
  int year = take_digits(text, 4), month = take_digits(text, 2), day = take_digits(text, 2);
  GDate date;

  if (year < 1 || month < 1 || month > 12 || day < 1 || !g_date_valid_dmy(day, month, year))
    return NAN;
  g_date_clear(&date, 1);
  g_date_set_dmy(&date, day, month, year);
  return g_date_get_julian(&date) * DAY;
}

/* HHMMSS.FFFFFF, which may end after any part. */
static double
take_time(const char **text)
{
  int hours = take_digits(text, 2), minutes = take_digits(text, 2), seconds = take_digits(text, 2);
  double time = HOUR * hours + 60 * MAX(minutes, 0) + MAX(seconds, 0), unit = 1;

  if (**text == '.')
    for ((*text)++; g_ascii_isdigit(**text); (*text)++)
      time += (**text - '0') * (unit /= 10);
  return hours >= 0 && hours <= 24 ? time : NAN;
}

/* ±HHMM */
static double
parse_zone(const char *text)
{
  const char *digits = text + 1;

  return text[0] == '+' ? take_time(&digits) : text[0] == '-' ? -take_time(&digits) : NAN;
}

static double
get_part(const VlxDicomSet *set, guint frame, guint32 tag, double (*take)(const char **))
{
  g_autofree char *text = vlx_dicom_get_text(vlx_dicom_find_holder(set, frame, tag), tag);
  const char *cursor = text;

  return take(&cursor);
}

/* In @zone, that of the file's other times, if both are known. */
static Moment
get_date_time(const VlxDicomSet *set, guint frame, guint32 tag, double zone)
{
  g_autofree char *text = vlx_dicom_get_text(vlx_dicom_find_holder(set, frame, tag), tag);
  const char *cursor = text;
  Moment moment = {.date = take_date(&cursor)};

  moment.time = take_time(&cursor);
  if (!isnan(zone - parse_zone(cursor)))
    moment.time += zone - parse_zone(cursor);
  return moment;
}

static Moment
either(Moment first, Moment second)
{
  return !isnan(first.time) ? first : second;
}

static double
get_positive(const VlxDicomSet *set, guint frame, guint32 tag)
{
  double number = vlx_dicom_get_frame_number(set, frame, tag, NAN);

  return number > 0 ? number : NAN;
}

static gboolean
has_word(const VlxDicomSet *set, guint32 tag, const char *word)
{
  return vlx_dicom_has_word(vlx_dicom_find_holder(set, 0, tag), tag, word);
}

static void
read_times(VlxDicomPet *self, guint n_frames, const VlxDicomSet *set, const VlxDicomSet *tracer)
{
  g_autofree char *zone_text = vlx_dicom_get_text(set, TAG_TIME_ZONE);
  double zone = parse_zone(zone_text);
  guint32 siemens = vlx_dicom_find_private(set, "SIEMENS MED PT", TAG_SIEMENS_DECAY_DATE_TIME),
          ge = vlx_dicom_find_private(set, "GEMS_PETD_01", TAG_GE_SCAN_DATE_TIME);

  self->injection = get_date_time(tracer, 0, TAG_INJECTION_DATE_TIME, zone);
  if (isnan(self->injection.time))
    self->injection.time = get_part(tracer, 0, TAG_INJECTION_TIME, take_time);
  self->series = (Moment){get_part(set, 0, TAG_SERIES_DATE, take_date),
                          get_part(set, 0, TAG_SERIES_TIME, take_time)};
  self->corrected_to =
      either(get_date_time(set, 0, TAG_DECAY_DATE_TIME, zone),
             either(get_date_time(set, 0, siemens, zone), get_date_time(set, 0, ge, zone)));
  for (guint i = 0; i < n_frames; i++) {
    Moment acquired = {get_part(set, i, TAG_ACQUISITION_DATE, take_date),
                       get_part(set, i, TAG_ACQUISITION_TIME, take_time)};
    self->frames[i].start =
        either(get_date_time(set, i, TAG_FRAME_DATE_TIME, zone),
               either(acquired, get_date_time(set, i, TAG_ACQUISITION_DATE_TIME, zone)));
    self->frames[i].duration =
        fmin(get_positive(set, i, TAG_FRAME_DURATION), get_positive(set, i, TAG_ACTUAL_DURATION)) /
        1000;
    self->frames[i].reference_time =
        vlx_dicom_get_frame_number(set, i, TAG_FRAME_REFERENCE_TIME, NAN) / 1000;
  }
}

VlxDicomPet *
vlx_dicom_read_pet(const VlxDicomFile *file, const VlxDicomSet *set, GError **error)
{
  VlxDicomPet *self = vlx_try_alloc(sizeof *self + file->frames * sizeof *self->frames, 1, error);
  if (self == NULL)
    return NULL;

  const VlxDicomSet *tracer = vlx_dicom_get_group(set, 0, TAG_TRACERS);
  g_autofree char *sex = vlx_dicom_get_text(set, TAG_SEX);
  g_autofree char *maker = vlx_dicom_get_text(set, TAG_MANUFACTURER);
  const char *philips = "Philips PET Private Group";

  self->weight = get_positive(set, 0, TAG_WEIGHT);
  self->weight /= self->weight > MOST_KILOGRAMS ? 1000 : 1;
  self->height = get_positive(set, 0, TAG_HEIGHT);
  self->height *= self->height > MOST_METRES ? 1 : 100;
  self->sex = sex[0];
  self->dose = get_positive(tracer, 0, TAG_INJECTED_DOSE);
  self->dose *= self->dose < LEAST_BECQUERELS ? 1e6 : 1;
  self->half_life = get_positive(tracer, 0, TAG_HALF_LIFE);
  self->philips_suv =
      get_positive(set, 0, vlx_dicom_find_private(set, philips, TAG_PHILIPS_SUV_FACTOR));
  self->philips_activity =
      get_positive(set, 0, vlx_dicom_find_private(set, philips, TAG_PHILIPS_ACTIVITY_FACTOR));
  self->enhanced = vlx_dicom_has(set, TAG_DECAY_CORRECTED);
  self->by_ge = g_ascii_strncasecmp(maker, "GE", 2) == 0;
  self->attenuated = vlx_dicom_has(set, TAG_CORRECTIONS) && !has_word(set, TAG_CORRECTIONS, "ATTN");
  if (has_word(set, TAG_DECAY_CORRECTION, "START") || has_word(set, TAG_DECAY_CORRECTED, "YES"))
    self->decay = DECAY_TO_START;
  if (has_word(set, TAG_DECAY_CORRECTION, "NONE") || has_word(set, TAG_DECAY_CORRECTED, "NO"))
    self->decay = DECAY_NONE;
  if (has_word(set, TAG_DECAY_CORRECTION, "ADMIN"))
    self->decay = DECAY_TO_INJECTION;
  read_times(self, file->frames, set, tracer);
  return self;
}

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
  *start = either(*start, self->scan_start);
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

  if (unit == NULL)
    return need(NAN, "Units", TAG_PET_UNITS, error);
  *factor = 1;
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

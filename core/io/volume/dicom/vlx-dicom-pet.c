/* Reads the tags from which vlx-dicom-suv.c works out SUV. */
#include "io/volume/dicom/vlx-dicom-pet-private.h"

#include "base/vlx-memory-private.h"
#include "io/volume/dicom/vlx-dicom-tags-private.h"

#define LEAST_BECQUERELS 1e4 /* a smaller dose is in MBq, as enhanced PET has it */
#define MOST_KILOGRAMS 1000  /* a larger weight is in grams */
#define MOST_METRES 3        /* a larger height is in cm */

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

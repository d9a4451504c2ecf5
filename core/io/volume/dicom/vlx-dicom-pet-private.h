/* What the header of a PET says of the patient, the tracer and the times. */
#pragma once

#include "io/volume/dicom/vlx-dicom-private.h"

#define HOUR 3600.0
#define DAY (24 * HOUR)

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

/* A fixed number of voxels, spread evenly through a volume, that stand for all of it. */
#pragma once

#include "model/vlx-voxels-private.h"

#define VLX_SURVEY_BINS 1024

/* What the units of a volume say that it measures. */
typedef enum {
  VLX_QUANTITY_UNKNOWN,
  VLX_QUANTITY_HOUNSFIELD,
  VLX_QUANTITY_ACTIVITY,
  VLX_QUANTITY_SUV,
  VLX_QUANTITY_DOSE,
} VlxQuantity;

VlxQuantity vlx_voxels_quantity(const VlxVoxels *voxels);

/* All numbers are real values. Padding counts as background in them. */
typedef struct {
  double minimum, maximum; /* of the whole volume */
  VlxQuantity quantity;

  /* The samples' histogram. It spans the middle of them, so that a few wild voxels do not squeeze
   * the rest into one bin; those beyond are in its first and last bins. */
  double low, high;
  guint below[VLX_SURVEY_BINS + 1]; /* how many samples lie before each bin */

  double floor, ceiling; /* the robust range: from the background to the brightest that matters */
  double body; /* the median of a subject that stands out from the floor; NaN if there is none */
  gboolean has_hot_spots; /* small parts are many times as bright as that, as a PET's bladder is */
  gboolean is_signed;     /* the background is 0, and much lies below it */
  gboolean is_padded;

  double second;  /* the least sample above low */
  double flat;    /* of the samples outside the fullest bin, the share that equal a neighbour */
  gboolean whole; /* every sample is a whole number */
  guint n_filled_bins; /* the number of different values, where there are few */
} VlxSurvey;

/* FALSE if @voxels, which are locked, hold nothing finite. The survey is kept with the voxels. */
gboolean vlx_survey_take(VlxSurvey *self, const VlxVoxels *voxels);

/* The greatest value that is no lone voxel, or with a @sign of −1 the least. This may read all the
 * voxels, once. */
double vlx_survey_peak(const VlxSurvey *self, const VlxVoxels *voxels, int sign);

/* The share of the samples between two values. */
double vlx_survey_share(const VlxSurvey *self, double from, double to);

/* The value that best splits the samples in two (Otsu's method). */
double vlx_survey_split(const VlxSurvey *self);

/* The value that @share of the samples lie below. */
double vlx_survey_quantile(const VlxSurvey *self, double share);

/* Whether the values look like those of a CT. */
gboolean vlx_survey_is_hounsfield(const VlxSurvey *self);

/* Whether any row of a set spans the robust range. */
gboolean vlx_row_set_has_robust(const GPtrArray *rows);

/* As vlx_buffer_get_robust_range(), of locked voxels. */
gboolean vlx_voxels_robust_range(const VlxVoxels *voxels, double *low, double *high);

/* vlx-survey-samples.c */

typedef struct {
  double value, beside; /* of a voxel, and of the next one along x */
} VlxSample;

typedef struct {
  VlxSample *at; /* finite, by rising value; the caller frees them */
  gsize count;
} VlxSamples;

VlxSamples vlx_samples_gather(const VlxVoxels *voxels);
double vlx_samples_quantile(const VlxSamples *self, double share);
gsize vlx_samples_count_below(const VlxSamples *self, double value);

/* Gives padding the value of the background, and returns whether there was any. */
gboolean vlx_samples_fill_padding(VlxSamples *self, const VlxVoxels *voxels);

/* Whether what lies above @level forms regions, where noise would be scattered. */
gboolean vlx_samples_are_coherent(const VlxSamples *self, double level);

/* The greatest value that two neighbours both reach, or with a @sign of −1 the least. */
double vlx_voxels_supported_extreme(const VlxVoxels *voxels, int sign);

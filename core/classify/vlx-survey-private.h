/* A fixed number of voxels, spread evenly through a volume, that stand for all of it. */
#pragma once

#include "model/vlx-voxels-private.h"

#define VLX_SURVEY_BINS 1024

typedef struct {
  double minimum, maximum; /* real values, of the whole volume */

  /* The samples' histogram. It spans the middle of them, so that a few wild voxels do not squeeze
   * the rest into one bin; those beyond are in its first and last bins. */
  double low, high;
  guint below[VLX_SURVEY_BINS + 1]; /* how many samples lie before each bin */

  double second;  /* the least sample above low */
  double flat;    /* of the samples outside the fullest bin, the share that equal a neighbour */
  gboolean whole; /* every sample is a whole number */
  guint n_filled_bins; /* the number of different values, where there are few */
} VlxSurvey;

/* FALSE if @voxels, which are locked, hold nothing finite. */
gboolean vlx_survey_take(VlxSurvey *self, const VlxVoxels *voxels);

/* The share of the samples between two values. */
double vlx_survey_share(const VlxSurvey *self, double from, double to);

/* The value that best splits the samples in two (Otsu's method). */
double vlx_survey_split(const VlxSurvey *self);

/* The value that @share of the samples lie below. */
double vlx_survey_quantile(const VlxSurvey *self, double share);

/* Whether the values look like those of a CT. */
gboolean vlx_survey_is_hounsfield(const VlxSurvey *self);

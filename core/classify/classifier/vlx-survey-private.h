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

  double commonest;    /* the middle of the fullest bin */
  double flat;         /* of the samples outside that bin, the share that equal a neighbour */
  gboolean whole;      /* every sample is a whole number */
  guint n_filled_bins; /* the number of different values, where there are few */
} VlxSurvey;

/* FALSE if @voxels, which are locked, hold nothing finite. */
gboolean vlx_survey_take(VlxSurvey *self, const VlxVoxels *voxels);

/* The share of the samples below @value, and its inverse. */
double vlx_survey_share_below(const VlxSurvey *self, double value);
double vlx_survey_quantile(const VlxSurvey *self, double share);

/* The value that best splits the samples between @from and @to in two (Otsu's method). */
double vlx_survey_split(const VlxSurvey *self, double from, double to);

/* What the two halves of `volumex measure` share. */
#pragma once

#include "cli.h"

typedef struct {
  CliInput input;
  char *labels, *position;
  GStrv functions, markups;
  gboolean json, csv, over_time;
  gboolean of_source;               /* the volume has levels */
  gboolean of_markups;              /* the tables are those of the scene's regions */
  VlxStatisticsTable *scene_labels; /* beside those, of a scene that has labels too */

  VlxScene *scene;   /* holds the measurements */
  GPtrArray *tables; /* one of labels or of a voxel, or one for each region */
} Measure;

/* Whether it encloses voxels, and so has a table. */
gboolean cli_is_region(VlxMeasurement *measurement);
/* @measurements are those whose figures are printed beside the tables. */
void cli_measure_print(const Measure *self, GList *measurements);

/* What a VlxStudyReader holds, for the files that implement it. */
#pragma once

#include "io/study/vlx-study-private.h"
#include "io/study/vlx-study-reader.h"
#include "io/vlx-contents-private.h"
#include "io/vlx-raw-reader.h"

struct _VlxStudyReader {
  VlxReader parent_instance;
  char *labels_path, *series;
  int channel, frame;
  gboolean split_channels, with_related;
  int units; /* a VlxUnits */
  VlxBuffer *reference;
  VlxRawReader *raw_settings;
  guint memory_budget;
  const char *output; /* where a conversion writes; set only while one is being started */
  VlxScene *scene;    /* weak, since the scene's volume may be what keeps the reader alive */

  /* From the last reading: */
  VlxContents contents;
  VlxStudyFilling filling;
  GPtrArray *all_series;
  GPtrArray *shown_series; /* for each volume, that of its values and that of its labels */
};

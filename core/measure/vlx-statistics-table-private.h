#pragma once

#include "measure/vlx-statistics-table.h"
#include "model/measurements/vlx-tally-private.h"

struct _VlxStatisticsTable {
  GObject parent_instance;
  gboolean of_labels, over_time;
  int level;    /* −1 unless the volume has a source */
  GArray *rows; /* of VlxStatisticsRow */
};

VlxStatisticsTable *vlx_statistics_table_new(gboolean of_labels, gboolean over_time);
void vlx_statistics_table_add(VlxStatisticsTable *self, gint64 id, const char *name, guint frame,
                              const VlxTally *tally);

#pragma once

#include "measure/vlx-statistics-table.h"

G_BEGIN_DECLS

VLX_API char *vlx_statistics_table_to_json(VlxStatisticsTable *self);
VLX_API char *vlx_statistics_table_to_csv(VlxStatisticsTable *self);
VLX_API gboolean vlx_statistics_table_save(VlxStatisticsTable *self, const char *path,
                                           GCancellable *cancellable, GError **error);

G_END_DECLS

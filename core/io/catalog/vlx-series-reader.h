#pragma once

#include "io/catalog/vlx-series.h"
#include "io/vlx-reader.h"

G_BEGIN_DECLS

#define VLX_TYPE_SERIES_READER (vlx_series_reader_get_type())
VLX_API
G_DECLARE_FINAL_TYPE(VlxSeriesReader, vlx_series_reader, VLX, SERIES_READER, VlxReader)

VLX_API VlxSeriesReader *vlx_series_reader_new(void);
VLX_API GListModel *vlx_series_reader_get_list(VlxSeriesReader *self);

G_END_DECLS

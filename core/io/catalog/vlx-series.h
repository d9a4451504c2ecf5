#pragma once

#include "io/catalog/vlx-series-kind.h"
#include "model/vlx-buffer.h"

G_BEGIN_DECLS

#define VLX_TYPE_SERIES (vlx_series_get_type())
VLX_API
G_DECLARE_FINAL_TYPE(VlxSeries, vlx_series, VLX, SERIES, GObject)

VLX_API const char *vlx_series_get_id(VlxSeries *self);
VLX_API VlxSeriesKind vlx_series_get_kind(VlxSeries *self);
VLX_API VlxSeries *vlx_series_find_image(VlxSeries *self, GList *candidates);

VLX_API VlxBuffer *vlx_series_compute_thumbnail(VlxSeries *self, guint size,
                                                GCancellable *cancellable, GError **error);
VLX_API void vlx_series_compute_thumbnail_async(VlxSeries *self, guint size,
                                                GCancellable *cancellable,
                                                GAsyncReadyCallback callback, gpointer user_data);
VLX_API VlxBuffer *vlx_series_compute_thumbnail_finish(VlxSeries *self, GAsyncResult *result,
                                                       GError **error);

G_END_DECLS

#pragma once

#include "model/shapes/vlx-surface.h"

G_BEGIN_DECLS

VLX_API VlxSurface *vlx_surface_new_from_label(VlxBuffer *labels, gint64 label_id,
                                               GCancellable *cancellable, GError **error);
VLX_API void vlx_surface_new_from_label_async(VlxBuffer *labels, gint64 label_id,
                                              GCancellable *cancellable,
                                              GAsyncReadyCallback callback, gpointer user_data);
VLX_API VlxSurface *vlx_surface_new_from_label_finish(GAsyncResult *result, GError **error);

G_END_DECLS

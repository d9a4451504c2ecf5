#pragma once

#include "model/shapes/vlx-surface.h"

G_BEGIN_DECLS

VLX_API const char *const *vlx_get_mesh_suffixes(void);

VLX_API gboolean vlx_surface_save(VlxSurface *self, const char *path, GCancellable *cancellable,
                                  GError **error);
VLX_API void vlx_surface_save_async(VlxSurface *self, const char *path, GCancellable *cancellable,
                                    GAsyncReadyCallback callback, gpointer user_data);
VLX_API gboolean vlx_surface_save_finish(VlxSurface *self, GAsyncResult *result, GError **error);

G_END_DECLS

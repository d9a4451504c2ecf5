#pragma once

#include "model/shapes/vlx-clip.h"
#include "model/shapes/vlx-surface.h"

G_BEGIN_DECLS

VLX_API gboolean vlx_mesh_detect(const char *path);
VLX_API gboolean vlx_mesh_load(const char *path, VlxBuffer **vertices, VlxBuffer **faces,
                               VlxBuffer **colors, GCancellable *cancellable, GError **error);

VLX_API VlxClip *vlx_clip_new_from_file(const char *path, GCancellable *cancellable,
                                        GError **error);
VLX_API void vlx_clip_new_from_file_async(const char *path, GCancellable *cancellable,
                                          GAsyncReadyCallback callback, gpointer user_data);
VLX_API VlxClip *vlx_clip_new_from_file_finish(GAsyncResult *result, GError **error);
VLX_API VlxClip *vlx_clip_new_from_string(const char *text, GCancellable *cancellable,
                                          GError **error);

VLX_API VlxSurface *vlx_surface_new_from_file(const char *path, GCancellable *cancellable,
                                              GError **error);
VLX_API void vlx_surface_new_from_file_async(const char *path, GCancellable *cancellable,
                                             GAsyncReadyCallback callback, gpointer user_data);
VLX_API VlxSurface *vlx_surface_new_from_file_finish(GAsyncResult *result, GError **error);

G_END_DECLS

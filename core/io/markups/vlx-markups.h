#pragma once

#include "model/vlx-scene.h"

G_BEGIN_DECLS

VLX_API gboolean vlx_scene_load_markups(VlxScene *self, const char *path, char ***warnings,
                                        GCancellable *cancellable, GError **error);
VLX_API void vlx_scene_load_markups_async(VlxScene *self, const char *path,
                                          GCancellable *cancellable, GAsyncReadyCallback callback,
                                          gpointer user_data);
VLX_API gboolean vlx_scene_load_markups_finish(VlxScene *self, GAsyncResult *result,
                                               char ***warnings, GError **error);

VLX_API gboolean vlx_scene_save_markups(VlxScene *self, const char *path, GCancellable *cancellable,
                                        GError **error);
VLX_API void vlx_scene_save_markups_async(VlxScene *self, const char *path,
                                          GCancellable *cancellable, GAsyncReadyCallback callback,
                                          gpointer user_data);
VLX_API gboolean vlx_scene_save_markups_finish(VlxScene *self, GAsyncResult *result,
                                               GError **error);

G_END_DECLS

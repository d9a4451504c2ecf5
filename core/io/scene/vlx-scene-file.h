#pragma once

#include "io/vlx-reader.h"
#include "model/vlx-scene.h"

G_BEGIN_DECLS

#define VLX_TYPE_SCENE_FILE (vlx_scene_file_get_type())
VLX_API
G_DECLARE_FINAL_TYPE(VlxSceneFile, vlx_scene_file, VLX, SCENE_FILE, VlxReader)

VLX_API VlxSceneFile *vlx_scene_file_new(VlxScene *scene);
VLX_API gboolean vlx_scene_file_detect(const char *path);

VLX_API VlxScene *vlx_scene_file_get_scene(VlxSceneFile *self);
VLX_API void vlx_scene_file_set_scene(VlxSceneFile *self, VlxScene *scene);
VLX_API void vlx_scene_file_attach(VlxSceneFile *self, const char *name, GObject *object);
VLX_API void vlx_scene_file_locate(VlxSceneFile *self, const char *name, const char *path);

VLX_API gboolean vlx_scene_file_save(VlxSceneFile *self, const char *path,
                                     GCancellable *cancellable, GError **error);
VLX_API void vlx_scene_file_save_async(VlxSceneFile *self, const char *path,
                                       GCancellable *cancellable, GAsyncReadyCallback callback,
                                       gpointer user_data);
VLX_API gboolean vlx_scene_file_save_finish(VlxSceneFile *self, GAsyncResult *result,
                                            GError **error);

G_END_DECLS

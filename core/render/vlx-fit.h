#pragma once

#include "model/vlx-scene.h"

G_BEGIN_DECLS

/**
 * VlxFit:
 * @VLX_FIT_VIEW: All that is visible fits the picture, from the side that the camera is on.
 * @VLX_FIT_ORBIT: It fits at every azimuth, as an orbit needs.
 *
 * From where [method@Scene.fit_camera] keeps the subject within the picture.
 */
typedef enum {
  VLX_FIT_VIEW,
  VLX_FIT_ORBIT,
} VlxFit;

VLX_API gboolean vlx_scene_fit_camera(VlxScene *self, VlxCamera *camera, guint width, guint height,
                                      VlxFit fit, GCancellable *cancellable, GError **error);
VLX_API void vlx_scene_fit_camera_async(VlxScene *self, VlxCamera *camera, guint width,
                                        guint height, VlxFit fit, GCancellable *cancellable,
                                        GAsyncReadyCallback callback, gpointer user_data);
VLX_API gboolean vlx_scene_fit_camera_finish(VlxScene *self, GAsyncResult *result, GError **error);

G_END_DECLS

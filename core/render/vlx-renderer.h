#pragma once

#include "model/vlx-scene.h"

G_BEGIN_DECLS

/**
 * VlxBackend:
 * @VLX_BACKEND_AUTO: OpenGL on a hardware driver; the CPU otherwise, or once OpenGL has failed.
 * @VLX_BACKEND_CPU: Threaded SIMD ray casting.
 * @VLX_BACKEND_GL: OpenGL 3.3 or OpenGL ES 3.0, through EGL, on any driver.
 *
 * What draws the picture. Both back ends draw the same one.
 */
typedef enum {
  VLX_BACKEND_AUTO,
  VLX_BACKEND_CPU,
  VLX_BACKEND_GL,
} VlxBackend;

#define VLX_TYPE_PICK (vlx_pick_get_type())

/**
 * VlxPick:
 * @x: the point, in world mm
 * @y: the point
 * @z: the point
 * @voxel_x: the column of the nearest voxel, or −1 outside the volume
 * @voxel_y: its row, or −1
 * @voxel_z: its slice, or −1
 * @value: the real value of that voxel's first component; NaN without a primary volume there
 * @label_id: the label at the point; 0 where there is none
 * @object: (nullable): the surface or marker that is seen, or %NULL if it is the volume
 *
 * What is seen at one place in a picture. It may gain fields, so never declare one of your own:
 * keep one with [method@Pick.copy].
 */
typedef struct {
  double x, y, z;
  gint64 voxel_x, voxel_y, voxel_z;
  double value;
  gint64 label_id;
  GObject *object;
} VlxPick;

VLX_API GType vlx_pick_get_type(void);
VLX_API VlxPick *vlx_pick_copy(const VlxPick *self);
VLX_API void vlx_pick_free(VlxPick *self);
G_DEFINE_AUTOPTR_CLEANUP_FUNC(VlxPick, vlx_pick_free)

VLX_API VlxPick *vlx_scene_pick(VlxScene *self, guint width, guint height, double column,
                                double row);

#define VLX_TYPE_RENDERER (vlx_renderer_get_type())
VLX_API
G_DECLARE_FINAL_TYPE(VlxRenderer, vlx_renderer, VLX, RENDERER, GObject)

VLX_API VlxRenderer *vlx_renderer_new(VlxScene *scene);
VLX_API VlxScene *vlx_renderer_get_scene(VlxRenderer *self);
VLX_API void vlx_renderer_set_scene(VlxRenderer *self, VlxScene *scene);
VLX_API gboolean vlx_renderer_can_render(VlxRenderer *self, VlxMode mode, GError **error);

VLX_API VlxBuffer *vlx_renderer_render(VlxRenderer *self, guint width, guint height,
                                       GCancellable *cancellable, GError **error);
VLX_API void vlx_renderer_render_async(VlxRenderer *self, guint width, guint height,
                                       GCancellable *cancellable, GAsyncReadyCallback callback,
                                       gpointer user_data);
VLX_API VlxBuffer *vlx_renderer_render_finish(VlxRenderer *self, GAsyncResult *result,
                                              GError **error);

VLX_API VlxBuffer *vlx_renderer_refine(VlxRenderer *self, guint width, guint height, guint samples,
                                       GCancellable *cancellable, GError **error);
VLX_API void vlx_renderer_refine_async(VlxRenderer *self, guint width, guint height, guint samples,
                                       GCancellable *cancellable, GAsyncReadyCallback callback,
                                       gpointer user_data);
VLX_API VlxBuffer *vlx_renderer_refine_finish(VlxRenderer *self, GAsyncResult *result,
                                              GError **error);

G_END_DECLS

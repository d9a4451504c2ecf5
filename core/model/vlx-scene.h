#pragma once

#include "model/vlx-camera.h"
#include "model/vlx-cursor.h"
#include "model/vlx-scene-enums.h"
#include "model/vlx-volume.h"

G_BEGIN_DECLS

#define VLX_TYPE_SCENE (vlx_scene_get_type())
VLX_API
G_DECLARE_FINAL_TYPE(VlxScene, vlx_scene, VLX, SCENE, GObject)

VLX_API VlxScene *vlx_scene_new(void);

VLX_API void vlx_scene_add_volume(VlxScene *self, VlxVolume *volume);
VLX_API void vlx_scene_remove_volume(VlxScene *self, VlxVolume *volume);
VLX_API void vlx_scene_move_volume(VlxScene *self, VlxVolume *volume, guint index);
VLX_API GList *vlx_scene_list_volumes(VlxScene *self);
VLX_API VlxSequence *vlx_scene_get_sequence(VlxScene *self);

VLX_API VlxBuffer *vlx_scene_get_buffer(VlxScene *self);
VLX_API void vlx_scene_set_buffer(VlxScene *self, VlxBuffer *buffer);
VLX_API VlxBuffer *vlx_scene_get_labels(VlxScene *self);
VLX_API void vlx_scene_set_labels(VlxScene *self, VlxBuffer *labels);
VLX_API VlxBuffer *vlx_scene_get_primary(VlxScene *self);
VLX_API void vlx_scene_set_primary(VlxScene *self, VlxBuffer *primary);
VLX_API VlxBuffer *vlx_scene_get_secondary(VlxScene *self);
VLX_API void vlx_scene_set_secondary(VlxScene *self, VlxBuffer *secondary);
VLX_API VlxTransferFunction *vlx_scene_get_transfer_function(VlxScene *self);
VLX_API void vlx_scene_set_transfer_function(VlxScene *self,
                                             VlxTransferFunction *transfer_function);
VLX_API VlxCamera *vlx_scene_get_camera(VlxScene *self);
VLX_API void vlx_scene_set_camera(VlxScene *self, VlxCamera *camera);
VLX_API VlxCursor *vlx_scene_get_cursor(VlxScene *self);
VLX_API void vlx_scene_set_cursor(VlxScene *self, VlxCursor *cursor);

VLX_API VlxCamera *vlx_scene_add_view(VlxScene *self, const char *name, VlxCamera *camera);
VLX_API void vlx_scene_remove_view(VlxScene *self, const char *name);
VLX_API VlxCamera *vlx_scene_get_view(VlxScene *self, const char *name);
VLX_API GStrv vlx_scene_list_views(VlxScene *self);

VLX_API void vlx_scene_set_light_direction(VlxScene *self, double x, double y, double z);
VLX_API gboolean vlx_scene_edit_gradients(VlxScene *self, VlxBuffer *gradients, guint64 x,
                                          guint64 y, guint64 z, GError **error);

VLX_API guint64 vlx_scene_get_revision(VlxScene *self);
VLX_API const double *vlx_scene_get_bounds(VlxScene *self);
VLX_API const double *vlx_scene_get_volume_bounds(VlxScene *self);
VLX_API gboolean vlx_scene_project(VlxScene *self, guint width, guint height, double x, double y,
                                   double z, double *column, double *row, double *depth);
VLX_API void vlx_scene_unproject(VlxScene *self, guint width, guint height, double column,
                                 double row, double depth, double *x, double *y, double *z);

G_END_DECLS

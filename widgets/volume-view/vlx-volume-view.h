#pragma once

#include "tools/vlx-tool.h"
#include "vlx-gtk-init.h"

G_BEGIN_DECLS

#define VLX_TYPE_VOLUME_VIEW (vlx_volume_view_get_type())
VLX_API
G_DECLARE_FINAL_TYPE(VlxVolumeView, vlx_volume_view, VLX, VOLUME_VIEW, GtkDrawingArea)

VLX_API GtkWidget *vlx_volume_view_new(void);

VLX_API VlxScene *vlx_volume_view_get_scene(VlxVolumeView *self);
VLX_API void vlx_volume_view_set_scene(VlxVolumeView *self, VlxScene *scene);
VLX_API VlxCamera *vlx_volume_view_get_camera(VlxVolumeView *self);
VLX_API void vlx_volume_view_set_camera(VlxVolumeView *self, VlxCamera *camera);
VLX_API VlxBuffer *vlx_volume_view_get_buffer(VlxVolumeView *self);
VLX_API void vlx_volume_view_set_buffer(VlxVolumeView *self, VlxBuffer *buffer);
VLX_API VlxBuffer *vlx_volume_view_get_labels(VlxVolumeView *self);
VLX_API void vlx_volume_view_set_labels(VlxVolumeView *self, VlxBuffer *labels);
VLX_API VlxBuffer *vlx_volume_view_get_primary(VlxVolumeView *self);
VLX_API void vlx_volume_view_set_primary(VlxVolumeView *self, VlxBuffer *primary);
VLX_API VlxBuffer *vlx_volume_view_get_secondary(VlxVolumeView *self);
VLX_API void vlx_volume_view_set_secondary(VlxVolumeView *self, VlxBuffer *secondary);
VLX_API VlxTransferFunction *vlx_volume_view_get_transfer_function(VlxVolumeView *self);
VLX_API void vlx_volume_view_set_transfer_function(VlxVolumeView *self,
                                                   VlxTransferFunction *transfer_function);
VLX_API gboolean vlx_volume_view_load_transfer_function(VlxVolumeView *self, VlxBuffer *table,
                                                        GError **error);

VLX_API gboolean vlx_volume_view_edit_primary(VlxVolumeView *self, VlxBuffer *region, guint64 x,
                                              guint64 y, guint64 z, GError **error);
VLX_API gboolean vlx_volume_view_edit_secondary(VlxVolumeView *self, VlxBuffer *region, guint64 x,
                                                guint64 y, guint64 z, GError **error);
VLX_API gboolean vlx_volume_view_edit_gradients(VlxVolumeView *self, VlxBuffer *region, guint64 x,
                                                guint64 y, guint64 z, GError **error);
VLX_API gboolean vlx_volume_view_edit_transfer_function(VlxVolumeView *self, VlxBuffer *region,
                                                        guint64 x, gint64 y, GError **error);

VLX_API void vlx_volume_view_add_clip(VlxVolumeView *self, VlxClip *clip);
VLX_API void vlx_volume_view_remove_clip(VlxVolumeView *self, VlxClip *clip);
VLX_API void vlx_volume_view_set_light_direction(VlxVolumeView *self, double x, double y, double z);

VLX_API void vlx_volume_view_rotate(VlxVolumeView *self, double degrees, double x, double y,
                                    double z);
VLX_API void vlx_volume_view_look_from(VlxVolumeView *self, VlxSide side);
VLX_API void vlx_volume_view_reset_view(VlxVolumeView *self);

VLX_API VlxPick *vlx_volume_view_pick(VlxVolumeView *self, double x, double y);
VLX_API gboolean vlx_volume_view_project(VlxVolumeView *self, double x, double y, double z,
                                         double *widget_x, double *widget_y, double *depth);
VLX_API gboolean vlx_volume_view_can_render(VlxVolumeView *self, VlxMode mode, GError **error);
VLX_API gboolean vlx_volume_view_get_busy(VlxVolumeView *self);

VLX_API void vlx_volume_view_print_text(VlxVolumeView *self, guint number, const char *text,
                                        double x, double y, const GdkRGBA *color);
VLX_API void vlx_volume_view_report_error(VlxVolumeView *self, const GError *error);

VLX_API VlxBuffer *vlx_volume_view_capture(VlxVolumeView *self, GError **error);
VLX_API gboolean vlx_volume_view_capture_to_file(VlxVolumeView *self, const char *path, guint width,
                                                 guint height, GError **error);
VLX_API gboolean vlx_volume_view_capture_to_clipboard(VlxVolumeView *self, GError **error);
VLX_API VlxBuffer *vlx_volume_view_capture_at_size(VlxVolumeView *self, guint width, guint height,
                                                   GCancellable *cancellable, GError **error);
VLX_API void vlx_volume_view_capture_at_size_async(VlxVolumeView *self, guint width, guint height,
                                                   GCancellable *cancellable,
                                                   GAsyncReadyCallback callback,
                                                   gpointer user_data);
VLX_API VlxBuffer *vlx_volume_view_capture_at_size_finish(VlxVolumeView *self, GAsyncResult *result,
                                                          GError **error);

G_END_DECLS

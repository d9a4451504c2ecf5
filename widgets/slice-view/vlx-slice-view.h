#pragma once

#include "tools/vlx-tool.h"
#include "vlx-gtk-init.h"

G_BEGIN_DECLS

#define VLX_TYPE_SLICE_VIEW (vlx_slice_view_get_type())
VLX_API
G_DECLARE_FINAL_TYPE(VlxSliceView, vlx_slice_view, VLX, SLICE_VIEW, GtkDrawingArea)

VLX_API GtkWidget *vlx_slice_view_new(void);

VLX_API VlxScene *vlx_slice_view_get_scene(VlxSliceView *self);
VLX_API void vlx_slice_view_set_scene(VlxSliceView *self, VlxScene *scene);
VLX_API VlxCursor *vlx_slice_view_get_cursor(VlxSliceView *self);
VLX_API void vlx_slice_view_set_cursor(VlxSliceView *self, VlxCursor *cursor);
VLX_API gboolean vlx_slice_view_get_busy(VlxSliceView *self);

VLX_API void vlx_slice_view_step(VlxSliceView *self, int slices);
VLX_API void vlx_slice_view_reset_view(VlxSliceView *self);
VLX_API VlxPick *vlx_slice_view_pick(VlxSliceView *self, double x, double y);
VLX_API gboolean vlx_slice_view_project(VlxSliceView *self, double x, double y, double z,
                                        double *widget_x, double *widget_y, double *depth);

VLX_API VlxBuffer *vlx_slice_view_capture_at_size(VlxSliceView *self, guint width, guint height,
                                                  GCancellable *cancellable, GError **error);
VLX_API void vlx_slice_view_capture_at_size_async(VlxSliceView *self, guint width, guint height,
                                                  GCancellable *cancellable,
                                                  GAsyncReadyCallback callback, gpointer user_data);
VLX_API VlxBuffer *vlx_slice_view_capture_at_size_finish(VlxSliceView *self, GAsyncResult *result,
                                                         GError **error);

G_END_DECLS

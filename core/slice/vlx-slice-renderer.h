#pragma once

#include "figure/vlx-figure.h"
#include "model/measurements/vlx-measurement.h"
#include "model/source/vlx-detail.h"
#include "slice/vlx-slice-enums.h"

G_BEGIN_DECLS

#define VLX_TYPE_SLICE_RENDERER (vlx_slice_renderer_get_type())
VLX_API
G_DECLARE_FINAL_TYPE(VlxSliceRenderer, vlx_slice_renderer, VLX, SLICE_RENDERER, GObject)

VLX_API VlxSliceRenderer *vlx_slice_renderer_new(VlxScene *scene);
VLX_API VlxScene *vlx_slice_renderer_get_scene(VlxSliceRenderer *self);
VLX_API void vlx_slice_renderer_set_scene(VlxSliceRenderer *self, VlxScene *scene);
VLX_API VlxCursor *vlx_slice_renderer_get_active_cursor(VlxSliceRenderer *self);
VLX_API VlxCursor *vlx_slice_renderer_get_cursor(VlxSliceRenderer *self);
VLX_API void vlx_slice_renderer_set_cursor(VlxSliceRenderer *self, VlxCursor *cursor);
VLX_API VlxFigure *vlx_slice_renderer_get_figure(VlxSliceRenderer *self);
VLX_API VlxDetail *vlx_slice_renderer_get_detail(VlxSliceRenderer *self);
VLX_API guint64 vlx_slice_renderer_get_revision(VlxSliceRenderer *self);

VLX_API VlxBuffer *vlx_slice_renderer_render(VlxSliceRenderer *self, guint width, guint height,
                                             GCancellable *cancellable, GError **error);
VLX_API void vlx_slice_renderer_render_async(VlxSliceRenderer *self, guint width, guint height,
                                             GCancellable *cancellable,
                                             GAsyncReadyCallback callback, gpointer user_data);
VLX_API VlxBuffer *vlx_slice_renderer_render_finish(VlxSliceRenderer *self, GAsyncResult *result,
                                                    GError **error);

VLX_API gboolean vlx_slice_renderer_project(VlxSliceRenderer *self, guint width, guint height,
                                            double x, double y, double z, double *column,
                                            double *row, double *depth);
VLX_API void vlx_slice_renderer_unproject(VlxSliceRenderer *self, guint width, guint height,
                                          double column, double row, double depth, double *x,
                                          double *y, double *z);
VLX_API void vlx_slice_renderer_get_position(VlxSliceRenderer *self, double *x, double *y,
                                             double *z);
VLX_API void vlx_slice_renderer_step(VlxSliceRenderer *self, int slices);
VLX_API void vlx_slice_renderer_draw_cursor(VlxSliceRenderer *self, cairo_t *cr, guint width,
                                            guint height);

G_END_DECLS

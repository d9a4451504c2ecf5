#pragma once

#include "figure/vlx-figure.h"
#include "model/source/vlx-detail.h"
#include "render/vlx-pick.h"
#include "render/vlx-render-enums.h"

G_BEGIN_DECLS

#define VLX_TYPE_RENDERER (vlx_renderer_get_type())
VLX_API
G_DECLARE_FINAL_TYPE(VlxRenderer, vlx_renderer, VLX, RENDERER, GObject)

VLX_API VlxRenderer *vlx_renderer_new(VlxScene *scene);
VLX_API char **vlx_renderer_list_devices(void);
VLX_API VlxScene *vlx_renderer_get_scene(VlxRenderer *self);
VLX_API void vlx_renderer_set_scene(VlxRenderer *self, VlxScene *scene);
VLX_API VlxFigure *vlx_renderer_get_figure(VlxRenderer *self);
VLX_API VlxDetail *vlx_renderer_get_detail(VlxRenderer *self);
VLX_API gboolean vlx_renderer_can_render(VlxRenderer *self, VlxMode mode, GError **error);
VLX_API VlxPick *vlx_renderer_pick(VlxRenderer *self, guint width, guint height, double column,
                                   double row);
VLX_API gboolean vlx_renderer_project(VlxRenderer *self, guint width, guint height, double x,
                                      double y, double z, double *column, double *row,
                                      double *depth);
VLX_API void vlx_renderer_unproject(VlxRenderer *self, guint width, guint height, double column,
                                    double row, double depth, double *x, double *y, double *z);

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

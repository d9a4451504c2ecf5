#pragma once

#include "editor/vlx-tf-editor.h"

G_BEGIN_DECLS

#define VLX_TYPE_TF_GRADIENT (vlx_tf_gradient_get_type())
VLX_API
G_DECLARE_FINAL_TYPE(VlxTFGradient, vlx_tf_gradient, VLX, TF_GRADIENT, VlxTFEditor)

VLX_API GtkWidget *vlx_tf_gradient_new(void);
VLX_API const char *vlx_tf_gradient_get_caption(VlxTFGradient *self);
VLX_API void vlx_tf_gradient_set_caption(VlxTFGradient *self, const char *caption);
VLX_API VlxBuffer *vlx_tf_gradient_get_buffer(VlxTFGradient *self);
VLX_API void vlx_tf_gradient_set_buffer(VlxTFGradient *self, VlxBuffer *buffer);
VLX_API VlxBuffer *vlx_tf_gradient_get_volume(VlxTFGradient *self);
VLX_API void vlx_tf_gradient_set_volume(VlxTFGradient *self, VlxBuffer *volume);

G_END_DECLS

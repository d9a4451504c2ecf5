#pragma once

#include "editor/vlx-tf-editor.h"

G_BEGIN_DECLS

#define VLX_TYPE_TF_SELECT_COLOR (vlx_tf_select_color_get_type())
VLX_API
G_DECLARE_FINAL_TYPE(VlxTFSelectColor, vlx_tf_select_color, VLX, TF_SELECT_COLOR, VlxTFEditor)

VLX_API GtkWidget *vlx_tf_select_color_new(void);
VLX_API const char *vlx_tf_select_color_get_caption(VlxTFSelectColor *self);
VLX_API void vlx_tf_select_color_set_caption(VlxTFSelectColor *self, const char *caption);

G_END_DECLS

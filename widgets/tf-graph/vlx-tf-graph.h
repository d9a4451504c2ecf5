#pragma once

#include "editor/vlx-tf-editor.h"

G_BEGIN_DECLS

#define VLX_TYPE_TF_GRAPH (vlx_tf_graph_get_type())
VLX_API
G_DECLARE_FINAL_TYPE(VlxTFGraph, vlx_tf_graph, VLX, TF_GRAPH, VlxTFEditor)

VLX_API GtkWidget *vlx_tf_graph_new(void);
VLX_API VlxBuffer *vlx_tf_graph_get_buffer(VlxTFGraph *self);
VLX_API void vlx_tf_graph_set_buffer(VlxTFGraph *self, VlxBuffer *buffer);
VLX_API VlxBuffer *vlx_tf_graph_get_volume(VlxTFGraph *self);
VLX_API void vlx_tf_graph_set_volume(VlxTFGraph *self, VlxBuffer *volume);
VLX_API VlxChannel vlx_tf_graph_get_channel(VlxTFGraph *self);
VLX_API void vlx_tf_graph_set_channel(VlxTFGraph *self, VlxChannel channel);

G_END_DECLS

#pragma once

#include "editor/vlx-tf-editor.h"

G_BEGIN_DECLS

#define VLX_TYPE_TF_GRAPH (vlx_tf_graph_get_type())
VLX_API
G_DECLARE_FINAL_TYPE(VlxTFGraph, vlx_tf_graph, VLX, TF_GRAPH, VlxTFEditor)

VLX_API GtkWidget *vlx_tf_graph_new(void);
VLX_API VlxBuffer *vlx_tf_graph_get_volume(VlxTFGraph *self);
VLX_API void vlx_tf_graph_set_volume(VlxTFGraph *self, VlxBuffer *volume);
VLX_API VlxChannel vlx_tf_graph_get_channel(VlxTFGraph *self);
VLX_API void vlx_tf_graph_set_channel(VlxTFGraph *self, VlxChannel channel);

/* Other names for the calls of VlxTFEditor. */
#ifndef __GI_SCANNER__
#define vlx_tf_graph_get_table(self) vlx_tf_editor_get_table(VLX_TF_EDITOR(self))
#define vlx_tf_graph_reset(self) vlx_tf_editor_reset(VLX_TF_EDITOR(self))
#endif

G_END_DECLS

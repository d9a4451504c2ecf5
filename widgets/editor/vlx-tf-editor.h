#pragma once

#include "vlx-gtk-init.h"

G_BEGIN_DECLS

#define VLX_TYPE_TF_EDITOR (vlx_tf_editor_get_type())
VLX_API
G_DECLARE_DERIVABLE_TYPE(VlxTFEditor, vlx_tf_editor, VLX, TF_EDITOR, GtkBox)

/**
 * VlxTFEditorClass:
 * @parent_class: the parent class
 *
 * Only the editors of Volumex derive from it.
 */
struct _VlxTFEditorClass {
  GtkBoxClass parent_class;

  /*< private >*/
  gconstpointer kind;
  gpointer reserved[8];
};

VLX_API VlxTransferFunction *vlx_tf_editor_get_transfer_function(VlxTFEditor *self);
VLX_API void vlx_tf_editor_set_transfer_function(VlxTFEditor *self,
                                                 VlxTransferFunction *transfer_function);
VLX_API VlxVolume *vlx_tf_editor_get_scene_volume(VlxTFEditor *self);
VLX_API void vlx_tf_editor_set_scene_volume(VlxTFEditor *self, VlxVolume *volume);
VLX_API gint64 vlx_tf_editor_get_label_id(VlxTFEditor *self);
VLX_API void vlx_tf_editor_set_label_id(VlxTFEditor *self, gint64 label_id);
VLX_API VlxBuffer *vlx_tf_editor_get_table(VlxTFEditor *self);
VLX_API void vlx_tf_editor_reset(VlxTFEditor *self);

G_END_DECLS

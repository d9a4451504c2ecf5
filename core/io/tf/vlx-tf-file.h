#pragma once

#include "io/vlx-reader.h"
#include "model/vlx-transfer-function.h"

G_BEGIN_DECLS

#define VLX_TYPE_TF_FILE (vlx_tf_file_get_type())
VLX_API
G_DECLARE_FINAL_TYPE(VlxTFFile, vlx_tf_file, VLX, TF_FILE, VlxReader)

VLX_API VlxTFFile *vlx_tf_file_new(void);

VLX_API const char *vlx_tf_file_get_preset(VlxTFFile *self);
VLX_API void vlx_tf_file_set_preset(VlxTFFile *self, const char *preset);
VLX_API VlxTransferFunction *vlx_tf_file_get_transfer_function(VlxTFFile *self);
VLX_API void vlx_tf_file_set_transfer_function(VlxTFFile *self,
                                               VlxTransferFunction *transfer_function);

VLX_API gboolean vlx_tf_file_save(VlxTFFile *self, const char *path, GCancellable *cancellable,
                                  GError **error);

G_END_DECLS

#pragma once

#include "model/vlx-transfer-function.h"

G_BEGIN_DECLS

VLX_API gboolean vlx_buffer_save(VlxBuffer *self, const char *path, GCancellable *cancellable,
                                 GError **error);
VLX_API void vlx_buffer_save_async(VlxBuffer *self, const char *path, GCancellable *cancellable,
                                   GAsyncReadyCallback callback, gpointer user_data);
VLX_API gboolean vlx_buffer_save_finish(VlxBuffer *self, GAsyncResult *result, GError **error);
VLX_API gboolean vlx_buffer_save_labels(VlxBuffer *self, VlxTransferFunction *names,
                                        const char *path, GCancellable *cancellable,
                                        GError **error);
VLX_API const char *const *vlx_get_picture_suffixes(void);

G_END_DECLS

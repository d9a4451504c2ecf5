/* New label volumes made from others. */
#pragma once

#include "model/vlx-buffer.h"

G_BEGIN_DECLS

VLX_API VlxBuffer *vlx_buffer_extract_label(VlxBuffer *self, gint64 label_id,
                                            GCancellable *cancellable, GError **error);
VLX_API VlxBuffer *vlx_buffer_flatten_labels(VlxBuffer *self, GCancellable *cancellable,
                                             GError **error);
VLX_API VlxBuffer *vlx_buffer_resample_labels(VlxBuffer *self, VlxBuffer *reference,
                                              GCancellable *cancellable, GError **error);

G_END_DECLS

#pragma once

#include "model/vlx-transfer-function.h"

G_BEGIN_DECLS

#define VLX_TYPE_VOLUME_READER (vlx_volume_reader_get_type())
VLX_API
G_DECLARE_FINAL_TYPE(VlxVolumeReader, vlx_volume_reader, VLX, VOLUME_READER, GObject)

VLX_API VlxVolumeReader *vlx_volume_reader_new(void);
VLX_API const char *vlx_volume_reader_get_path(VlxVolumeReader *self);
VLX_API void vlx_volume_reader_set_path(VlxVolumeReader *self, const char *path);
VLX_API VlxBuffer *vlx_volume_reader_get_buffer(VlxVolumeReader *self);
VLX_API void vlx_volume_reader_set_buffer(VlxVolumeReader *self, VlxBuffer *buffer);

VLX_API gboolean vlx_volume_reader_load(VlxVolumeReader *self, GCancellable *cancellable,
                                        GError **error);
VLX_API void vlx_volume_reader_load_async(VlxVolumeReader *self, GCancellable *cancellable,
                                          GAsyncReadyCallback callback, gpointer user_data);
VLX_API gboolean vlx_volume_reader_load_finish(VlxVolumeReader *self, GAsyncResult *result,
                                               GError **error);
VLX_API void vlx_volume_reader_cancel(VlxVolumeReader *self);
VLX_API gboolean vlx_volume_reader_get_busy(VlxVolumeReader *self);
VLX_API const char *const *vlx_volume_reader_get_warnings(VlxVolumeReader *self);

VLX_API guint vlx_volume_reader_get_frames(VlxVolumeReader *self);
VLX_API const char *const *vlx_volume_reader_list_series(VlxVolumeReader *self);
VLX_API const char *vlx_volume_reader_describe_series(VlxVolumeReader *self, const char *id);
VLX_API VlxTransferFunction *vlx_volume_reader_get_transfer_function(VlxVolumeReader *self);

G_END_DECLS

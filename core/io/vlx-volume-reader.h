#pragma once

#include "io/vlx-reader.h"
#include "model/vlx-transfer-function.h"

G_BEGIN_DECLS

#define VLX_TYPE_VOLUME_READER (vlx_volume_reader_get_type())
VLX_API
G_DECLARE_FINAL_TYPE(VlxVolumeReader, vlx_volume_reader, VLX, VOLUME_READER, VlxReader)

VLX_API VlxVolumeReader *vlx_volume_reader_new(void);
VLX_API VlxBuffer *vlx_volume_reader_get_buffer(VlxVolumeReader *self);
VLX_API void vlx_volume_reader_set_buffer(VlxVolumeReader *self, VlxBuffer *buffer);

VLX_API guint vlx_volume_reader_get_frames(VlxVolumeReader *self);
VLX_API guint vlx_volume_reader_get_channels(VlxVolumeReader *self);
VLX_API const char *const *vlx_volume_reader_get_series_ids(VlxVolumeReader *self);
VLX_API const char *vlx_volume_reader_get_series_description(VlxVolumeReader *self, const char *id);

G_END_DECLS

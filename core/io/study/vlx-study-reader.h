#pragma once

#include "io/catalog/vlx-series.h"
#include "io/vlx-reader.h"
#include "model/vlx-volume.h"

G_BEGIN_DECLS

#define VLX_TYPE_STUDY_READER (vlx_study_reader_get_type())
VLX_API
G_DECLARE_FINAL_TYPE(VlxStudyReader, vlx_study_reader, VLX, STUDY_READER, VlxReader)

VLX_API VlxStudyReader *vlx_study_reader_new(void);
VLX_API VlxStudyReader *vlx_study_reader_new_for_series(VlxSeries *series);
VLX_API VlxVolume *vlx_study_reader_get_volume(VlxStudyReader *self);
VLX_API GList *vlx_study_reader_list_volumes(VlxStudyReader *self);

VLX_API guint vlx_study_reader_get_frames(VlxStudyReader *self);
VLX_API guint vlx_study_reader_get_channels(VlxStudyReader *self);
VLX_API const char *const *vlx_study_reader_get_series_ids(VlxStudyReader *self);
VLX_API GList *vlx_study_reader_list_series(VlxStudyReader *self);
VLX_API VlxSeries *vlx_study_reader_get_values_series(VlxStudyReader *self, VlxVolume *volume);
VLX_API VlxSeries *vlx_study_reader_get_labels_series(VlxStudyReader *self, VlxVolume *volume);

VLX_API gboolean vlx_study_reader_convert(VlxStudyReader *self, const char *path,
                                          GCancellable *cancellable, GError **error);
VLX_API void vlx_study_reader_convert_async(VlxStudyReader *self, const char *path,
                                            GCancellable *cancellable, GAsyncReadyCallback callback,
                                            gpointer user_data);
VLX_API gboolean vlx_study_reader_convert_finish(VlxStudyReader *self, GAsyncResult *result,
                                                 GError **error);

G_END_DECLS

#pragma once

#include "model/vlx-buffer.h"

G_BEGIN_DECLS

#define VLX_TYPE_VOLUME_SOURCE (vlx_volume_source_get_type())
VLX_API
G_DECLARE_DERIVABLE_TYPE(VlxVolumeSource, vlx_volume_source, VLX, VOLUME_SOURCE, GObject)

/**
 * VlxVolumeSourceClass:
 * @parent_class: the parent class
 * @read_region: reads voxels; see [vfunc@VolumeSource.read_region]
 *
 * What a subclass of [class@VolumeSource] supplies.
 */
struct _VlxVolumeSourceClass {
  GObjectClass parent_class;

  GBytes *(*read_region)(VlxVolumeSource *self, guint level, guint frame, const VlxRegion *region,
                         GCancellable *cancellable, GError **error);

  /*< private >*/
  gpointer padding[12];
};

VLX_API gboolean vlx_volume_source_add_level(VlxVolumeSource *self, const guint64 size[3],
                                             const guint64 chunk_size[3], const double matrix[16],
                                             GError **error);
VLX_API void vlx_volume_source_set_value_range(VlxVolumeSource *self, double minimum,
                                               double maximum);

VLX_API guint vlx_volume_source_get_levels(VlxVolumeSource *self);
VLX_API const guint64 *vlx_volume_source_get_level_size(VlxVolumeSource *self, guint level);
VLX_API const guint64 *vlx_volume_source_get_chunk_size(VlxVolumeSource *self, guint level);
VLX_API const double *vlx_volume_source_get_level_matrix(VlxVolumeSource *self, guint level);
VLX_API VlxElementType vlx_volume_source_get_element_type(VlxVolumeSource *self);
VLX_API guint vlx_volume_source_get_frames(VlxVolumeSource *self);

VLX_API VlxBuffer *vlx_volume_source_read(VlxVolumeSource *self, guint level, guint frame,
                                          const VlxRegion *region, GCancellable *cancellable,
                                          GError **error);
VLX_API void vlx_volume_source_read_async(VlxVolumeSource *self, guint level, guint frame,
                                          const VlxRegion *region, GCancellable *cancellable,
                                          GAsyncReadyCallback callback, gpointer user_data);
VLX_API VlxBuffer *vlx_volume_source_read_finish(VlxVolumeSource *self, GAsyncResult *result,
                                                 GError **error);

VLX_API gboolean vlx_volume_source_load(VlxVolumeSource *self, GCancellable *cancellable,
                                        GError **error);
VLX_API void vlx_volume_source_close(VlxVolumeSource *self);

G_END_DECLS

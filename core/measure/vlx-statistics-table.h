#pragma once

#include "model/measurements/vlx-measurement.h"
#include "model/vlx-volume.h"

G_BEGIN_DECLS

#define VLX_TYPE_STATISTICS_ROW (vlx_statistics_row_get_type())

/**
 * VlxStatisticsRow:
 * @id: the label; 0 for a region or a point
 * @name: (nullable): the label's name in the transfer function, or the region's
 * @frame: the frame of a time series, from 0
 * @voxels: how many voxels have their centre inside
 * @ml: their volume
 * @min: the least real value
 * @max: the greatest real value
 * @mean: the mean of the real values
 * @sd: their standard deviation, divided by their number and not by one less
 * @centroid_x: the mean of the voxels' centres, in world mm
 * @centroid_y: that mean
 * @centroid_z: that mean
 * @inside_x: the centre of the voxel nearest the centroid among those counted, in world mm
 * @inside_y: that centre
 * @inside_z: that centre
 *
 * The statistics of one label or region, in one frame.
 *
 * Values are those of the first component. A voxel that is NaN or infinite counts toward @voxels,
 * @ml and the centroid only. A figure with no voxel to go by is NaN.
 *
 * A row may gain fields, so never declare one of your own: keep one with
 * [method@StatisticsRow.copy].
 */
typedef struct {
  gint64 id;
  char *name;
  guint frame;
  guint64 voxels;
  double ml;
  double min, max, mean, sd;
  double centroid_x, centroid_y, centroid_z;
  double inside_x, inside_y, inside_z;
} VlxStatisticsRow;

VLX_API GType vlx_statistics_row_get_type(void);
VLX_API VlxStatisticsRow *vlx_statistics_row_copy(const VlxStatisticsRow *self);
VLX_API void vlx_statistics_row_free(VlxStatisticsRow *self);
G_DEFINE_AUTOPTR_CLEANUP_FUNC(VlxStatisticsRow, vlx_statistics_row_free)

#define VLX_TYPE_STATISTICS_TABLE (vlx_statistics_table_get_type())
VLX_API
G_DECLARE_FINAL_TYPE(VlxStatisticsTable, vlx_statistics_table, VLX, STATISTICS_TABLE, GObject)

VLX_API guint vlx_statistics_table_get_level(VlxStatisticsTable *self);
VLX_API guint vlx_statistics_table_get_n_rows(VlxStatisticsTable *self);
VLX_API const VlxStatisticsRow *vlx_statistics_table_get_row(VlxStatisticsTable *self, guint index);
VLX_API const VlxStatisticsRow *vlx_statistics_table_find_label(VlxStatisticsTable *self,
                                                                gint64 id);
VLX_API GList *vlx_statistics_table_list_rows(VlxStatisticsTable *self);

VLX_API VlxStatisticsTable *
vlx_volume_compute_label_statistics(VlxVolume *self, GCancellable *cancellable, GError **error);
VLX_API void vlx_volume_compute_label_statistics_async(VlxVolume *self, GCancellable *cancellable,
                                                       GAsyncReadyCallback callback,
                                                       gpointer user_data);
VLX_API VlxStatisticsTable *
vlx_volume_compute_label_statistics_finish(VlxVolume *self, GAsyncResult *result, GError **error);

VLX_API VlxStatisticsTable *vlx_volume_compute_region_statistics(VlxVolume *self,
                                                                 VlxMeasurement *region,
                                                                 GCancellable *cancellable,
                                                                 GError **error);
VLX_API void vlx_volume_compute_region_statistics_async(VlxVolume *self, VlxMeasurement *region,
                                                        GCancellable *cancellable,
                                                        GAsyncReadyCallback callback,
                                                        gpointer user_data);
VLX_API VlxStatisticsTable *
vlx_volume_compute_region_statistics_finish(VlxVolume *self, GAsyncResult *result, GError **error);

VLX_API VlxStatisticsTable *vlx_volume_compute_time_curve(VlxVolume *self, VlxMeasurement *region,
                                                          GCancellable *cancellable,
                                                          GError **error);
VLX_API void vlx_volume_compute_time_curve_async(VlxVolume *self, VlxMeasurement *region,
                                                 GCancellable *cancellable,
                                                 GAsyncReadyCallback callback, gpointer user_data);
VLX_API VlxStatisticsTable *
vlx_volume_compute_time_curve_finish(VlxVolume *self, GAsyncResult *result, GError **error);

VLX_API VlxStatisticsTable *vlx_volume_compute_time_curve_at(VlxVolume *self, double x, double y,
                                                             double z, GCancellable *cancellable,
                                                             GError **error);
VLX_API void vlx_volume_compute_time_curve_at_async(VlxVolume *self, double x, double y, double z,
                                                    GCancellable *cancellable,
                                                    GAsyncReadyCallback callback,
                                                    gpointer user_data);
VLX_API VlxStatisticsTable *
vlx_volume_compute_time_curve_at_finish(VlxVolume *self, GAsyncResult *result, GError **error);

G_END_DECLS

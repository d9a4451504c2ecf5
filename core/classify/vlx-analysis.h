/* What a volume holds, and the look that suits it. */
#pragma once

#include "model/vlx-volume.h"

G_BEGIN_DECLS

VLX_API guint64 *vlx_buffer_compute_histogram(VlxBuffer *self, guint n_bins, gsize *n_counts,
                                              double *minimum, double *maximum,
                                              GCancellable *cancellable, GError **error);
VLX_API void vlx_buffer_compute_histogram_async(VlxBuffer *self, guint n_bins,
                                                GCancellable *cancellable,
                                                GAsyncReadyCallback callback, gpointer user_data);
VLX_API guint64 *vlx_buffer_compute_histogram_finish(VlxBuffer *self, GAsyncResult *result,
                                                     gsize *n_counts, double *minimum,
                                                     double *maximum, GError **error);
VLX_API gint64 *vlx_buffer_list_labels(VlxBuffer *self, gsize *n_labels, GCancellable *cancellable,
                                       GError **error);
VLX_API gboolean vlx_buffer_check_labels(VlxBuffer *self, GError **error);
VLX_API gboolean vlx_buffer_get_robust_range(VlxBuffer *self, double *low, double *high);

VLX_API gboolean vlx_volume_check_look(VlxVolume *self, GError **error);
VLX_API void vlx_volume_fill_automatic(VlxVolume *self, VlxTransferFunction *transfer_function);
VLX_API void vlx_transfer_function_fill_automatic(VlxTransferFunction *self, VlxBuffer *primary,
                                                  VlxBuffer *secondary);
VLX_API void vlx_label_get_automatic_color(gint64 label_id, VlxColor *color);
VLX_API void vlx_transfer_function_color_labels(VlxTransferFunction *self, const gint64 *label_ids,
                                                gsize n_labels);
VLX_API void vlx_transfer_function_show_labels(VlxTransferFunction *self, const gint64 *label_ids,
                                               gsize n_labels, gboolean visible);

G_END_DECLS

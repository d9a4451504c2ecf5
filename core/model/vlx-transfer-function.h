#pragma once

#include "model/vlx-buffer.h"
#include "model/vlx-color.h"

G_BEGIN_DECLS

/**
 * VLX_DEFAULT_ROW:
 *
 * The label id of the row that applies where no other does. It has 64 bits, so it suits
 * `g_object_set()`.
 */
#define VLX_DEFAULT_ROW G_GINT64_CONSTANT(-1)

/**
 * VlxChannel:
 * @VLX_CHANNEL_RED: Red, over the value. 1 where it has no points.
 * @VLX_CHANNEL_GREEN: Green, over the value. 1 where it has no points.
 * @VLX_CHANNEL_BLUE: Blue, over the value. 1 where it has no points.
 * @VLX_CHANNEL_OPACITY: Opacity for each opacity unit, over the value. 0 where it has no points.
 * @VLX_CHANNEL_GRADIENT_OPACITY: A factor on the opacity, over the gradient's length in values
 *   per mm, or per voxel if the row says so. 1 where it has no points.
 *
 * The curves of a row.
 */
typedef enum {
  VLX_CHANNEL_RED,
  VLX_CHANNEL_GREEN,
  VLX_CHANNEL_BLUE,
  VLX_CHANNEL_OPACITY,
  VLX_CHANNEL_GRADIENT_OPACITY,
} VlxChannel;

#define VLX_TYPE_TRANSFER_FUNCTION (vlx_transfer_function_get_type())
VLX_API
G_DECLARE_FINAL_TYPE(VlxTransferFunction, vlx_transfer_function, VLX, TRANSFER_FUNCTION, GObject)

VLX_API VlxTransferFunction *vlx_transfer_function_new(void);
VLX_API gboolean vlx_transfer_function_is_empty(VlxTransferFunction *self);
VLX_API void vlx_transfer_function_assign(VlxTransferFunction *self, VlxTransferFunction *source);
VLX_API void vlx_transfer_function_merge(VlxTransferFunction *self, VlxTransferFunction *source);
VLX_API void vlx_transfer_function_merge_table(VlxTransferFunction *self,
                                               VlxTransferFunction *table);

VLX_API gint64 *vlx_transfer_function_list_rows(VlxTransferFunction *self, gsize *n_rows);
VLX_API gboolean vlx_transfer_function_has_row(VlxTransferFunction *self, gint64 label_id);
VLX_API void vlx_transfer_function_remove_row(VlxTransferFunction *self, gint64 label_id);
VLX_API void vlx_transfer_function_copy_row(VlxTransferFunction *self, gint64 label_id,
                                            VlxTransferFunction *source, gint64 source_id);

VLX_API const char *vlx_transfer_function_get_name(VlxTransferFunction *self, gint64 label_id);
VLX_API void vlx_transfer_function_set_name(VlxTransferFunction *self, gint64 label_id,
                                            const char *name);
VLX_API gboolean vlx_transfer_function_get_visible(VlxTransferFunction *self, gint64 label_id);
VLX_API void vlx_transfer_function_set_visible(VlxTransferFunction *self, gint64 label_id,
                                               gboolean visible);
VLX_API VlxDomain vlx_transfer_function_get_domain(VlxTransferFunction *self, gint64 label_id);
VLX_API void vlx_transfer_function_set_domain(VlxTransferFunction *self, gint64 label_id,
                                              VlxDomain domain);
VLX_API gboolean vlx_transfer_function_get_robust(VlxTransferFunction *self, gint64 label_id);
VLX_API void vlx_transfer_function_set_robust(VlxTransferFunction *self, gint64 label_id,
                                              gboolean robust);
VLX_API double vlx_transfer_function_get_opacity_unit(VlxTransferFunction *self, gint64 label_id);
VLX_API void vlx_transfer_function_set_opacity_unit(VlxTransferFunction *self, gint64 label_id,
                                                    double unit);
VLX_API gboolean vlx_transfer_function_get_gradient_per_voxel(VlxTransferFunction *self,
                                                              gint64 label_id);
VLX_API void vlx_transfer_function_set_gradient_per_voxel(VlxTransferFunction *self,
                                                          gint64 label_id, gboolean per_voxel);

VLX_API double *vlx_transfer_function_get_curve(VlxTransferFunction *self, gint64 label_id,
                                                VlxChannel channel, gsize *n_numbers);
VLX_API gboolean vlx_transfer_function_set_curve(VlxTransferFunction *self, gint64 label_id,
                                                 VlxChannel channel, const double *numbers,
                                                 gsize n_numbers, GError **error);
VLX_API void vlx_transfer_function_add_point(VlxTransferFunction *self, gint64 label_id,
                                             double value, double red, double green, double blue,
                                             double opacity);
VLX_API void vlx_transfer_function_set_color(VlxTransferFunction *self, gint64 label_id,
                                             const VlxColor *color);
VLX_API void vlx_transfer_function_evaluate(VlxTransferFunction *self, gint64 label_id,
                                            double value, VlxColor *color);

VLX_API VlxBuffer *vlx_transfer_function_get_table(VlxTransferFunction *self, gint64 label_id);
VLX_API gboolean vlx_transfer_function_load_table(VlxTransferFunction *self, VlxBuffer *table,
                                                  GError **error);
VLX_API gboolean vlx_transfer_function_edit_table(VlxTransferFunction *self, VlxBuffer *region,
                                                  guint64 x, gint64 y, GError **error);

VLX_API void vlx_transfer_function_begin_action(VlxTransferFunction *self);
VLX_API void vlx_transfer_function_end_action(VlxTransferFunction *self);
VLX_API gboolean vlx_transfer_function_undo(VlxTransferFunction *self);
VLX_API gboolean vlx_transfer_function_redo(VlxTransferFunction *self);

VLX_API void vlx_transfer_function_clear_history(VlxTransferFunction *self);

G_END_DECLS

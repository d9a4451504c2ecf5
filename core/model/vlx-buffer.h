#pragma once

#include "base/vlx-common.h"

G_BEGIN_DECLS

/**
 * VlxElementType:
 * @VLX_ELEMENT_TYPE_UINT8: Unsigned 8-bit integers.
 * @VLX_ELEMENT_TYPE_INT8: Signed 8-bit integers.
 * @VLX_ELEMENT_TYPE_UINT16: Unsigned 16-bit integers.
 * @VLX_ELEMENT_TYPE_INT16: Signed 16-bit integers.
 * @VLX_ELEMENT_TYPE_UINT32: Unsigned 32-bit integers.
 * @VLX_ELEMENT_TYPE_INT32: Signed 32-bit integers.
 * @VLX_ELEMENT_TYPE_FLOAT32: Single-precision numbers.
 *
 * How a buffer stores each component, in the host's byte order.
 */
typedef enum {
  VLX_ELEMENT_TYPE_UINT8,
  VLX_ELEMENT_TYPE_INT8,
  VLX_ELEMENT_TYPE_UINT16,
  VLX_ELEMENT_TYPE_INT16,
  VLX_ELEMENT_TYPE_UINT32,
  VLX_ELEMENT_TYPE_INT32,
  VLX_ELEMENT_TYPE_FLOAT32,
} VlxElementType;

/**
 * VlxDomain:
 * @VLX_DOMAIN_REAL: Real values, such as Hounsfield units.
 * @VLX_DOMAIN_RELATIVE: 0 is the data's least value and 1 its greatest.
 *
 * What the values of a transfer function's row, or of a table, mean.
 */
typedef enum {
  VLX_DOMAIN_REAL,
  VLX_DOMAIN_RELATIVE,
} VlxDomain;

#define VLX_TYPE_REGION (vlx_region_get_type())

/**
 * VlxRegion:
 * @x: the first column
 * @y: the first row
 * @z: the first slice
 * @size_x: the number of columns
 * @size_y: the number of rows
 * @size_z: the number of slices
 *
 * A box of voxels.
 */
typedef struct {
  guint64 x, y, z;
  guint64 size_x, size_y, size_z;
} VlxRegion;

VLX_API GType vlx_region_get_type(void);

#define VLX_TYPE_BUFFER (vlx_buffer_get_type())
VLX_API
G_DECLARE_FINAL_TYPE(VlxBuffer, vlx_buffer, VLX, BUFFER, GObject)

VLX_API VlxBuffer *vlx_buffer_new(void);
VLX_API VlxBuffer *vlx_buffer_new_sized(VlxElementType type, guint64 size_x, guint64 size_y,
                                        guint64 size_z, guint components, GError **error);
VLX_API VlxBuffer *vlx_buffer_new_from_bytes(GBytes *bytes, VlxElementType type, guint64 size_x,
                                             guint64 size_y, guint64 size_z, guint components,
                                             GError **error);
VLX_API VlxBuffer *vlx_buffer_copy(VlxBuffer *self);

VLX_API gboolean vlx_buffer_is_empty(VlxBuffer *self);
VLX_API guint64 vlx_buffer_get_size_x(VlxBuffer *self);
VLX_API guint64 vlx_buffer_get_size_y(VlxBuffer *self);
VLX_API guint64 vlx_buffer_get_size_z(VlxBuffer *self);
VLX_API guint vlx_buffer_get_components(VlxBuffer *self);
VLX_API VlxElementType vlx_buffer_get_element_type(VlxBuffer *self);
VLX_API GBytes *vlx_buffer_get_bytes(VlxBuffer *self);
VLX_API double vlx_buffer_get_value(VlxBuffer *self, guint64 x, guint64 y, guint64 z,
                                    guint component);
VLX_API gboolean vlx_buffer_get_statistics(VlxBuffer *self, double *minimum, double *maximum,
                                           double *mean);

VLX_API double vlx_buffer_get_value_scale(VlxBuffer *self);
VLX_API double vlx_buffer_get_value_offset(VlxBuffer *self);
VLX_API const char *vlx_buffer_get_units(VlxBuffer *self);
VLX_API const double *vlx_buffer_get_matrix(VlxBuffer *self);
VLX_API gboolean vlx_buffer_set_matrix(VlxBuffer *self, const double matrix[16], GError **error);
VLX_API void vlx_buffer_get_spacing(VlxBuffer *self, double *x, double *y, double *z);
VLX_API gboolean vlx_buffer_set_spacing(VlxBuffer *self, double x, double y, double z,
                                        GError **error);
VLX_API gboolean vlx_buffer_get_oriented(VlxBuffer *self);

VLX_API gboolean vlx_buffer_set_overlap(VlxBuffer *self, gint64 value, const gint64 *labels,
                                        gsize n_labels, GError **error);
VLX_API const gint64 *vlx_buffer_get_overlap(VlxBuffer *self, gint64 value, gsize *n_labels);
VLX_API gboolean vlx_buffer_has_overlaps(VlxBuffer *self);

VLX_API void vlx_buffer_clear(VlxBuffer *self);
VLX_API void vlx_buffer_take_contents(VlxBuffer *self, VlxBuffer *source);
VLX_API gboolean vlx_buffer_edit(VlxBuffer *self, VlxBuffer *source, guint64 x, guint64 y,
                                 guint64 z, GError **error);

G_END_DECLS

/* VlxBuffer: its shape and its values. */
#include "model/vlx-storage-private.h"

/**
 * vlx_buffer_is_empty:
 * @self: a buffer
 *
 * Tells whether the buffer holds no data.
 *
 * Returns: %TRUE if it is empty
 */
gboolean
vlx_buffer_is_empty(VlxBuffer *self)
{
  g_return_val_if_fail(VLX_IS_BUFFER(self), TRUE);
  return vlx_buffer_peek(self)->storage == NULL;
}

/**
 * vlx_buffer_get_size_x:
 * @self: a buffer
 *
 * Gets [property@Buffer:size-x].
 *
 * Returns: the number of columns
 */
guint64
vlx_buffer_get_size_x(VlxBuffer *self)
{
  g_return_val_if_fail(VLX_IS_BUFFER(self), 0);
  return vlx_buffer_peek(self)->size[0];
}

/**
 * vlx_buffer_get_size_y:
 * @self: a buffer
 *
 * Gets [property@Buffer:size-y].
 *
 * Returns: the number of rows
 */
guint64
vlx_buffer_get_size_y(VlxBuffer *self)
{
  g_return_val_if_fail(VLX_IS_BUFFER(self), 0);
  return vlx_buffer_peek(self)->size[1];
}

/**
 * vlx_buffer_get_size_z:
 * @self: a buffer
 *
 * Gets [property@Buffer:size-z].
 *
 * Returns: the number of slices
 */
guint64
vlx_buffer_get_size_z(VlxBuffer *self)
{
  g_return_val_if_fail(VLX_IS_BUFFER(self), 0);
  return vlx_buffer_peek(self)->size[2];
}

/**
 * vlx_buffer_get_components:
 * @self: a buffer
 *
 * Gets [property@Buffer:components].
 *
 * Returns: the number of values in each voxel
 */
guint
vlx_buffer_get_components(VlxBuffer *self)
{
  g_return_val_if_fail(VLX_IS_BUFFER(self), 1);
  return vlx_buffer_peek(self)->components;
}

/**
 * vlx_buffer_get_element_type:
 * @self: a buffer
 *
 * Gets [property@Buffer:element-type].
 *
 * Returns: how each value is stored
 */
VlxElementType
vlx_buffer_get_element_type(VlxBuffer *self)
{
  g_return_val_if_fail(VLX_IS_BUFFER(self), VLX_ELEMENT_TYPE_UINT8);
  return vlx_buffer_peek(self)->type;
}

/**
 * vlx_buffer_get_value_scale:
 * @self: a buffer
 *
 * Gets [property@Buffer:value-scale].
 *
 * Returns: the factor from stored to real values
 */
double
vlx_buffer_get_value_scale(VlxBuffer *self)
{
  g_return_val_if_fail(VLX_IS_BUFFER(self), 1);
  return vlx_buffer_peek(self)->scale;
}

/**
 * vlx_buffer_get_value_offset:
 * @self: a buffer
 *
 * Gets [property@Buffer:value-offset].
 *
 * Returns: the real value of a stored 0
 */
double
vlx_buffer_get_value_offset(VlxBuffer *self)
{
  g_return_val_if_fail(VLX_IS_BUFFER(self), 0);
  return vlx_buffer_peek(self)->offset;
}

/**
 * vlx_buffer_get_units:
 * @self: a buffer
 *
 * Gets [property@Buffer:units].
 *
 * Returns: (nullable): what the real values are measured in
 */
const char *
vlx_buffer_get_units(VlxBuffer *self)
{
  g_return_val_if_fail(VLX_IS_BUFFER(self), NULL);
  return vlx_buffer_peek(self)->notes.units;
}

/**
 * vlx_buffer_get_oriented:
 * @self: a buffer
 *
 * Gets [property@Buffer:oriented].
 *
 * Returns: whether the matrix places the data in the patient
 */
gboolean
vlx_buffer_get_oriented(VlxBuffer *self)
{
  g_return_val_if_fail(VLX_IS_BUFFER(self), FALSE);
  return vlx_buffer_peek(self)->oriented;
}

/**
 * vlx_buffer_get_bytes:
 * @self: a buffer
 *
 * Gets the stored values, with no copy. They never change: an edit made while they are held copies
 * the buffer's storage first.
 *
 * Returns: (transfer full): the values, of length 0 for an empty buffer
 */
GBytes *
vlx_buffer_get_bytes(VlxBuffer *self)
{
  g_return_val_if_fail(VLX_IS_BUFFER(self), NULL);
  return vlx_buffer_is_empty(self) ? g_bytes_new(NULL, 0)
                                   : vlx_storage_export(vlx_buffer_peek(self)->storage);
}

/**
 * vlx_buffer_get_value:
 * @self: a buffer
 * @x: the column
 * @y: the row
 * @z: the slice
 * @component: the component, from 0
 *
 * Reads one value.
 *
 * Returns: the real value, or NaN outside the buffer
 */
double
vlx_buffer_get_value(VlxBuffer *self, guint64 x, guint64 y, guint64 z, guint component)
{
  g_return_val_if_fail(VLX_IS_BUFFER(self), NAN);

  const VlxVoxels *v = vlx_buffer_peek(self);
  if (x >= v->size[0] || y >= v->size[1] || z >= v->size[2] || component >= v->components)
    return NAN;
  return vlx_storage_peek(v, x, y, z, component) * v->scale + v->offset;
}

/**
 * vlx_buffer_get_statistics:
 * @self: a buffer
 * @minimum: (out) (optional): the least real value
 * @maximum: (out) (optional): the greatest real value
 * @mean: (out) (optional): the mean real value
 *
 * Measures all components together, leaving out values that are not finite. The first call reads
 * all the data; later ones only what was edited since.
 *
 * Returns: %FALSE, with NaN for the figures, if there is no finite value
 */
gboolean
vlx_buffer_get_statistics(VlxBuffer *self, double *minimum, double *maximum, double *mean)
{
  g_return_val_if_fail(VLX_IS_BUFFER(self), FALSE);

  g_auto(VlxVoxels) voxels = {0};
  double low, high;

  vlx_buffer_snapshot(self, &voxels);
  vlx_voxels_lock(&voxels, NULL);
  gboolean any = vlx_voxels_range(&voxels, &low, &high);
  VlxStatistics stored = vlx_voxels_statistics(&voxels);
  if (minimum != NULL)
    *minimum = any ? low : NAN;
  if (maximum != NULL)
    *maximum = any ? high : NAN;
  if (mean != NULL)
    *mean = any ? stored.sum / stored.count * voxels.scale + voxels.offset : NAN;
  return any;
}

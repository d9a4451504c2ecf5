/* VlxScene: the accessors that stand for its first volume. */
#include "model/vlx-scene-private.h"

/**
 * vlx_scene_get_buffer:
 * @self: a scene
 *
 * Gets [property@Scene:buffer].
 *
 * Returns: (transfer none) (nullable): the voxels
 */
VlxBuffer *
vlx_scene_get_buffer(VlxScene *self)
{
  g_return_val_if_fail(VLX_IS_SCENE(self), NULL);
  return self->first->buffer;
}

/**
 * vlx_scene_set_buffer:
 * @self: a scene
 * @buffer: (nullable): the voxels, or %NULL for none
 *
 * Sets [property@Scene:buffer].
 */
void
vlx_scene_set_buffer(VlxScene *self, VlxBuffer *buffer)
{
  g_return_if_fail(VLX_IS_SCENE(self));
  g_return_if_fail(buffer == NULL || VLX_IS_BUFFER(buffer));
  vlx_volume_set_buffer(self->first, buffer);
}

/**
 * vlx_scene_get_labels:
 * @self: a scene
 *
 * Gets [property@Scene:labels].
 *
 * Returns: (transfer none) (nullable): the labels
 */
VlxBuffer *
vlx_scene_get_labels(VlxScene *self)
{
  g_return_val_if_fail(VLX_IS_SCENE(self), NULL);
  return self->first->labels;
}

/**
 * vlx_scene_set_labels:
 * @self: a scene
 * @labels: (nullable): the labels, or %NULL for none
 *
 * Sets [property@Scene:labels].
 */
void
vlx_scene_set_labels(VlxScene *self, VlxBuffer *labels)
{
  g_return_if_fail(VLX_IS_SCENE(self));
  g_return_if_fail(labels == NULL || VLX_IS_BUFFER(labels));
  vlx_volume_set_labels(self->first, labels);
}

/**
 * vlx_scene_get_transfer_function:
 * @self: a scene
 *
 * Gets [property@Scene:transfer-function].
 *
 * Returns: (transfer none): the function
 */
VlxTransferFunction *
vlx_scene_get_transfer_function(VlxScene *self)
{
  g_return_val_if_fail(VLX_IS_SCENE(self), NULL);
  return self->first->transfer_function;
}

/**
 * vlx_scene_set_transfer_function:
 * @self: a scene
 * @transfer_function: (nullable): the function, or %NULL for a new one
 *
 * Sets [property@Scene:transfer-function].
 */
void
vlx_scene_set_transfer_function(VlxScene *self, VlxTransferFunction *transfer_function)
{
  g_return_if_fail(VLX_IS_SCENE(self));
  g_return_if_fail(transfer_function == NULL || VLX_IS_TRANSFER_FUNCTION(transfer_function));
  vlx_volume_set_transfer_function(self->first, transfer_function);
}

/**
 * vlx_scene_get_primary:
 * @self: a scene
 *
 * Another name for [method@Scene.get_buffer].
 *
 * Returns: (transfer none) (nullable): the voxels
 */
VlxBuffer *
vlx_scene_get_primary(VlxScene *self)
{
  return vlx_scene_get_buffer(self);
}

/**
 * vlx_scene_set_primary:
 * @self: a scene
 * @primary: (nullable): the voxels, or %NULL for none
 *
 * Another name for [method@Scene.set_buffer].
 */
void
vlx_scene_set_primary(VlxScene *self, VlxBuffer *primary)
{
  vlx_scene_set_buffer(self, primary);
}

/**
 * vlx_scene_get_secondary:
 * @self: a scene
 *
 * Another name for [method@Scene.get_labels].
 *
 * Returns: (transfer none) (nullable): the labels
 */
VlxBuffer *
vlx_scene_get_secondary(VlxScene *self)
{
  return vlx_scene_get_labels(self);
}

/**
 * vlx_scene_set_secondary:
 * @self: a scene
 * @secondary: (nullable): the labels, or %NULL for none
 *
 * Another name for [method@Scene.set_labels].
 */
void
vlx_scene_set_secondary(VlxScene *self, VlxBuffer *secondary)
{
  vlx_scene_set_labels(self, secondary);
}

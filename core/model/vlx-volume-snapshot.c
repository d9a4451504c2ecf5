/* VlxVolume: where it lies, the range of its values, and its state at one moment. */
#include "model/vlx-volume-private.h"

#include "base/vlx-parallel-private.h"
#include "model/source/vlx-feed-private.h"
#include "model/source/vlx-supply-private.h"
#include "model/time/vlx-sequence-private.h"

/**
 * vlx_volume_get_matrix:
 * @self: a volume
 *
 * Gets the 4×4 matrix that moves the volume in the world.
 *
 * Returns: (transfer none) (array fixed-size=16): the matrix, row by row, valid until it changes
 */
const double *
vlx_volume_get_matrix(VlxVolume *self)
{
  g_return_val_if_fail(VLX_IS_VOLUME(self), NULL);
  return vlx_affine_to_rows(&self->placement, self->matrix);
}

/**
 * vlx_volume_set_matrix:
 * @self: a volume
 * @matrix: (array fixed-size=16): the 4×4 matrix, row by row, from RAS mm to RAS mm
 * @error: a place for the error
 *
 * Moves the volume and its labels in the world, as the result of a registration does. It applies
 * after the buffers' own matrices, which stay as they are. At first it is the identity.
 *
 * Returns: %FALSE if @matrix is singular, not finite or not affine
 */
gboolean
vlx_volume_set_matrix(VlxVolume *self, const double matrix[16], GError **error)
{
  g_return_val_if_fail(VLX_IS_VOLUME(self) && matrix != NULL, FALSE);

  if (!vlx_affine_from_rows(matrix, &self->placement, error))
    return FALSE;
  self->contents = vlx_next_serial();
  g_signal_emit_by_name(self, "changed");
  return TRUE;
}

/**
 * vlx_volume_get_typical_buffer:
 * @self: a volume
 *
 * Gets the voxels that the volume's look is chosen from, for a histogram or a thumbnail. That is
 * its buffer, or one frame of a time series, which stays the same while the series plays.
 *
 * Returns: (transfer none) (nullable): the voxels
 */
VlxBuffer *
vlx_volume_get_typical_buffer(VlxVolume *self)
{
  g_return_val_if_fail(VLX_IS_VOLUME(self), NULL);
  if (self->feed != NULL)
    return self->feed->typical;
  return self->typical != NULL ? self->typical : self->buffer;
}

/**
 * vlx_volume_get_value_range:
 * @self: a volume
 * @minimum: (out) (optional): the least real value
 * @maximum: (out) (optional): the greatest real value
 *
 * Gets the range that a relative row of the transfer function spans. Of a time series it is the
 * range of all frames together.
 *
 * Returns: %FALSE, with NaN for both, if there is no finite value
 */
gboolean
vlx_volume_get_value_range(VlxVolume *self, double *minimum, double *maximum)
{
  g_return_val_if_fail(VLX_IS_VOLUME(self), FALSE);

  g_auto(VlxVolumeSnapshot) volume = {0};
  double low, high;

  vlx_volume_snapshot(self, &volume);
  vlx_voxels_lock(&volume.values, NULL);
  gboolean any = vlx_volume_snapshot_range(&volume, &low, &high);
  if (minimum != NULL)
    *minimum = any ? low : NAN;
  if (maximum != NULL)
    *maximum = any ? high : NAN;
  return any;
}

static gboolean
is_filled(VlxBuffer *buffer)
{
  return buffer != NULL && !vlx_buffer_is_empty(buffer);
}

gboolean
vlx_volume_has_values(VlxVolume *self)
{
  return is_filled(self->buffer);
}

gboolean
vlx_volume_has_data(VlxVolume *self)
{
  return is_filled(self->buffer) || is_filled(self->labels);
}

void
vlx_volume_snapshot(VlxVolume *self, VlxVolumeSnapshot *out)
{
  *out = (VlxVolumeSnapshot){
      .name = g_strdup(self->name),
      .settings = self->settings,
      .part = self->part,
      .rows = vlx_transfer_function_snapshot(self->transfer_function),
      .gradient_edits = g_ptr_array_new(),
  };
  vlx_buffer_snapshot(self->buffer, &out->values);
  vlx_buffer_snapshot(self->labels, &out->labels);
  if (self->sequence != NULL) {
    out->series_fades = vlx_sequence_fades(self->sequence);
    out->pending = vlx_sequence_snapshot_pending(self->sequence);
    if (vlx_sequence_get_value_range(self->sequence, &out->series_low, &out->series_high))
      vlx_buffer_snapshot(self->typical, &out->typical);
  }
  vlx_supply_snapshot(self, out);
  vlx_volume_snapshot_move(out, &self->placement);
}

void
vlx_volume_snapshot_move(VlxVolumeSnapshot *self, const VlxAffine *motion)
{
  VlxVoxels *all[] = {&self->values, &self->labels, &self->typical};
  VlxAffine unused;

  for (gsize i = 0; i < G_N_ELEMENTS(all); i++) {
    VlxAffine moved = vlx_affine_multiply(motion, &all[i]->matrix);
    if (vlx_affine_invert(&moved, &unused))
      all[i]->matrix = moved;
  }
  if (self->supply != NULL)
    vlx_supply_move(self->supply, motion);
}

/* All frames of a series lie in the same place. */
static gboolean
wait_for_frame(VlxVolumeSnapshot *self, GCancellable *cancellable, GError **error)
{
  VlxVoxels frame = {0};

  if (self->pending == NULL)
    return TRUE;
  if (!vlx_pending_frame_wait(self->pending, cancellable, &frame, error))
    return FALSE;
  frame.matrix = self->values.matrix;
  vlx_voxels_clear(&self->values);
  self->values = frame;
  g_clear_pointer(&self->pending, vlx_pending_frame_free);
  return TRUE;
}

gboolean
vlx_volume_snapshots_lock(VlxVolumeSnapshot *volumes, guint count, GCancellable *cancellable,
                          GError **error)
{
  g_autoptr(GPtrArray) all = g_ptr_array_new();

  for (VlxVolumeSnapshot *self = volumes; count-- > 0; self++) {
    if (!vlx_supply_wait(self, cancellable, error) || !wait_for_frame(self, cancellable, error))
      return FALSE;
    g_ptr_array_add(all, &self->values);
    g_ptr_array_add(all, &self->labels);
    g_ptr_array_add(all, &self->typical);
  }
  vlx_voxels_lock_all((VlxVoxels **)all->pdata, all->len);
  return TRUE;
}

void
vlx_volume_snapshot_unlock(VlxVolumeSnapshot *self)
{
  vlx_voxels_unlock(&self->values);
  vlx_voxels_unlock(&self->labels);
  vlx_voxels_unlock(&self->typical);
}

void
vlx_volume_snapshot_clear(VlxVolumeSnapshot *self)
{
  vlx_voxels_clear(&self->values);
  vlx_voxels_clear(&self->labels);
  vlx_voxels_clear(&self->typical);
  g_clear_pointer(&self->pending, vlx_pending_frame_free);
  g_clear_pointer(&self->supply, vlx_supply_free);
  g_clear_pointer(&self->name, g_free);
  g_clear_pointer(&self->rows, g_ptr_array_unref);
  g_clear_pointer(&self->gradient_edits, g_ptr_array_unref);
}

gboolean
vlx_volume_snapshot_range(const VlxVolumeSnapshot *self, double *low, double *high)
{
  if (self->typical.storage == NULL)
    return vlx_voxels_range(&self->values, low, high);
  *low = self->series_low;
  *high = self->series_high;
  return TRUE;
}

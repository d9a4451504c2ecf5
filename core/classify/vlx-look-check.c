/* Warns of a transfer function whose opacity unit leaves its volume all but invisible. */
#include "base/vlx-error-private.h"
#include "classify/vlx-analysis.h"
#include "classify/vlx-automatic-private.h"
#include "model/source/vlx-supply-private.h"

#include <glib/gi18n-lib.h>

/* Both must hold. A volume of a few voxels may well be no thicker than its unit. */
#define FEW_UNITS 4    /* along the volume's longest side */
#define MANY_VOXELS 20 /* in one unit */

static gboolean
check_units(const VlxVolumeSnapshot *volume, GError **error)
{
  const VlxVoxels *grid = vlx_volume_snapshot_extent(volume);
  double longest = 256 * vlx_opacity_unit(0, grid), voxel = INFINITY;
  /* A segment that encloses another is faint on purpose. */
  gboolean labels_count = volume->labels.storage != NULL && volume->labels.notes.overlaps == NULL;

  for (int axis = 0; axis < 3; axis++)
    voxel = fmin(voxel, vlx_affine_spacing(&grid->matrix, axis));
  if (grid->storage == NULL)
    return TRUE;
  for (guint i = 0; i < volume->rows->len; i++) {
    const VlxRow *row = volume->rows->pdata[i];
    double unit = row->opacity_unit;
    if (longest < FEW_UNITS * unit && MANY_VOXELS * voxel < unit && row->visible &&
        row->curves[VLX_CHANNEL_OPACITY].count > 0 && (row->id == VLX_DEFAULT_ROW || labels_count))
      return vlx_fail(error, INVALID,
                      _("The volume is only %.4g mm across, but the opacities of its transfer "
                        "function hold for %g mm, so little of it will show. An opacity unit of 0 "
                        "fits any size"),
                      longest, unit);
  }
  return TRUE;
}

gboolean
vlx_tell_of_faint_look(const VlxVolumeSnapshot *volume)
{
  g_autoptr(GError) doubt = NULL;

  /* No warning, since that may be fatal, and the program does nothing wrong. */
  if (!check_units(volume, &doubt))
    g_message("%s", doubt->message);
  return doubt != NULL;
}

/**
 * vlx_volume_check_look:
 * @self: a volume
 * @error: a place for the error
 *
 * Tells whether the opacity units of the volume's transfer function suit its size. The opacities of
 * a new row hold for 1 mm, which leaves a specimen of micrometres all but invisible. A renderer
 * logs the same message, once, when it draws such a volume.
 *
 * Returns: %FALSE, with a message for the user, if they do not
 */
gboolean
vlx_volume_check_look(VlxVolume *self, GError **error)
{
  g_return_val_if_fail(VLX_IS_VOLUME(self), FALSE);

  g_auto(VlxVolumeSnapshot) volume = {0};
  vlx_volume_snapshot(self, &volume);
  return check_units(&volume, error);
}

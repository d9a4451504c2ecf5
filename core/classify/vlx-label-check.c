/* Telling labels from measured values that were given in their place. */
#include "base/vlx-error-private.h"
#include "classify/vlx-analysis.h"
#include "classify/vlx-labels-private.h"

#include <glib/gi18n-lib.h>

#define TOLERANCE 0.01 /* labels that were stored with a scale are seldom exactly whole */

static const char cache_key;

static gboolean
check(const VlxVoxels *voxels, GError **error)
{
  if (voxels->type != VLX_ELEMENT_TYPE_FLOAT32 && voxels->scale == round(voxels->scale) &&
      voxels->offset == round(voxels->offset))
    return TRUE;

  double previous = NAN;
  for (gsize i = 0, count = vlx_voxels_count(voxels); i < count; i++) {
    double value = vlx_voxels_stored_label(voxels, i) * voxels->scale + voxels->offset;
    if (value != previous && fabs(value - round(value)) > TOLERANCE)
      return vlx_fail(error, INVALID,
                      _("The labels are not whole numbers (one is %.4g), so they are rounded. To "
                        "show a map or a second image, add it as a volume of its own: "
                        "--volume=FILE, or add_volume() in code"),
                      value);
    previous = value;
  }
  return TRUE;
}

/* Whether this is the first time that these voxels are looked at. */
static gboolean
is_first_look(const VlxVoxels *voxels)
{
  gboolean *seen = vlx_voxels_acquire_cache(voxels, &cache_key, sizeof *seen, NULL);
  gboolean first = !*seen;

  *seen = TRUE;
  vlx_voxels_release_cache(voxels, &cache_key);
  return first;
}

/* Not g_warning(), which would end a program that runs with fatal warnings. */
void
vlx_labels_warn_once(const VlxVoxels *voxels)
{
  g_autoptr(GError) error = NULL;

  if (is_first_look(voxels) && !check(voxels, &error))
    g_message(_("Warning: %s"), error->message);
}

/**
 * vlx_buffer_check_labels:
 * @self: a buffer
 * @error: a place for a warning to show to the user
 *
 * Tells whether the buffer holds whole numbers, as labels do. It may read all the data.
 *
 * Other data is rounded when it is used as labels. If it has not been checked by then, the warning
 * is logged.
 *
 * Returns: %FALSE if some value is not a whole number
 */
gboolean
vlx_buffer_check_labels(VlxBuffer *self, GError **error)
{
  g_return_val_if_fail(VLX_IS_BUFFER(self), FALSE);

  g_auto(VlxVoxels) voxels = {0};
  if (vlx_buffer_is_empty(self))
    return TRUE;
  vlx_buffer_snapshot(self, &voxels);
  vlx_voxels_lock(&voxels, NULL);
  is_first_look(&voxels);
  return check(&voxels, error);
}

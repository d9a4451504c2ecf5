/* VlxScene: gradients that the program gives in place of the estimated ones. */
#include "model/vlx-scene-private.h"

#include "base/vlx-error-private.h"
#include "base/vlx-memory-private.h"
#include "base/vlx-parallel-private.h"

#include <glib/gi18n-lib.h>

static gboolean
covers(const VlxRegion *a, const VlxRegion *b)
{
  return a->x <= b->x && a->x + a->size_x >= b->x + b->size_x && a->y <= b->y &&
         a->y + a->size_y >= b->y + b->size_y && a->z <= b->z &&
         a->z + a->size_z >= b->z + b->size_z;
}

/**
 * vlx_scene_edit_gradients:
 * @self: a scene
 * @gradients: three components: real values per mm along the world's x, y and z
 * @x: the column of the first volume that @gradients starts at
 * @y: the row that it starts at
 * @z: the slice that it starts at
 * @error: a place for the error
 *
 * Overwrites a region of the gradients that this scene lights the first volume by. Other scenes
 * that show the volume keep theirs. The edits last until the whole volume is replaced or moved.
 *
 * Returns: %FALSE, with nothing changed, if the region does not fit or is not finite
 */
gboolean
vlx_scene_edit_gradients(VlxScene *self, VlxBuffer *gradients, guint64 x, guint64 y, guint64 z,
                         GError **error)
{
  g_return_val_if_fail(VLX_IS_SCENE(self) && VLX_IS_BUFFER(gradients), FALSE);

  g_auto(VlxVoxels) given = {0};
  g_auto(VlxVoxels) volume = {0};
  vlx_buffer_snapshot(gradients, &given);
  vlx_buffer_snapshot(self->first->buffer, &volume);

  VlxRegion region = {x, y, z, given.size[0], given.size[1], given.size[2]};
  VlxRegion all = {0, 0, 0, volume.size[0], volume.size[1], volume.size[2]};
  if (given.components != 3 || x >= all.size_x || y >= all.size_y || z >= all.size_z ||
      !covers(&all, &region))
    return vlx_fail(error, INVALID,
                    _("Gradients need 3 components and must lie within the first volume, which is "
                      "%zu×%zu×%zu"),
                    volume.size[0], volume.size[1], volume.size[2]);

  gsize count = 3 * vlx_voxels_count(&given);
  if (!vlx_check_allocation(count, sizeof(float), error))
    return FALSE;
  VlxGradientEdit *edit = g_atomic_rc_box_alloc(sizeof *edit + count * sizeof(float));
  *edit = (VlxGradientEdit){vlx_next_serial(), region};
  vlx_voxels_lock(&given, NULL);
  vlx_voxels_read(&given, 0, count, edit->values);
  vlx_voxels_unlock(&given);
  for (gsize i = 0; i < count; i++) {
    edit->values[i] = edit->values[i] * given.scale + given.offset;
    if (!isfinite(edit->values[i])) {
      g_set_error_literal(error, VLX_ERROR, VLX_ERROR_INVALID, _("A gradient is not finite"));
      g_atomic_rc_box_release(edit);
      return FALSE;
    }
  }

  g_autoptr(GPtrArray) old = self->gradient_edits;
  self->gradient_edits = g_ptr_array_new_with_free_func(g_atomic_rc_box_release);
  for (guint i = 0; i < old->len && self->edited_contents == self->first->contents; i++)
    if (!covers(&region, &((VlxGradientEdit *)old->pdata[i])->region))
      g_ptr_array_add(self->gradient_edits, g_atomic_rc_box_acquire(old->pdata[i]));
  g_ptr_array_add(self->gradient_edits, edit);
  self->edited_contents = self->first->contents;
  g_signal_emit_by_name(self, "changed");
  return TRUE;
}

/* A sequence of frames that are in memory. */
#include "model/time/vlx-sequence-private.h"

#include <glib/gi18n-lib.h>

/* A copy shares the voxels but not what is prepared from them, which so leaves with the cache. */
static VlxBuffer *
copy_frame(gpointer buffers, guint index, GCancellable *cancellable, GError **error)
{
  return vlx_buffer_copy(((GPtrArray *)buffers)->pdata[index]);
}

/**
 * vlx_sequence_new_from_buffers:
 * @frames: (array length=n_frames): the frames, in order
 * @n_frames: their number
 * @error: a place for the error
 *
 * Makes a sequence of frames that are in memory. It shares their memory, and does not see later
 * changes to them. Each frame keeps its own size and matrix.
 *
 * Returns: (transfer full): the sequence, or %NULL if there is no frame or one is empty
 */
VlxSequence *
vlx_sequence_new_from_buffers(VlxBuffer **frames, gsize n_frames, GError **error)
{
  static const VlxDecodeFuncs funcs = {copy_frame, (GDestroyNotify)g_ptr_array_unref, TRUE};
  g_autoptr(GPtrArray) copies = g_ptr_array_new_with_free_func(g_object_unref);
  g_auto(VlxOverview) overview = {0};

  g_return_val_if_fail((frames != NULL || n_frames == 0) && n_frames <= G_MAXINT32, NULL);
  for (gsize i = 0; i < n_frames && !vlx_buffer_is_empty(frames[i]); i++) {
    g_ptr_array_add(copies, vlx_buffer_copy(frames[i]));
    vlx_overview_add(&overview, copies->pdata[i]);
  }
  if (copies->len < MAX(n_frames, 1)) {
    g_set_error(error, VLX_ERROR, VLX_ERROR_INVALID,
                _("A sequence needs frames with voxels, and frame %u has none"), copies->len);
    return NULL;
  }

  g_autoptr(VlxFrames) cache = vlx_frames_new(&funcs, g_steal_pointer(&copies), n_frames);
  return vlx_sequence_new_from_frames(cache, &overview, VLX_DEFAULT_CACHE_MIB);
}

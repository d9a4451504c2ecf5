/* VlxVolumeSource: reading a region into a buffer. */
#include "model/source/vlx-chunk-cache-private.h"

#include "base/vlx-error-private.h"

#include <glib/gi18n-lib.h>

static gboolean
check_request(const VlxSourceFacts *facts, guint level, guint frame, const VlxRegion *region,
              GError **error)
{
  if (level >= facts->n_levels)
    return vlx_fail(error, INVALID, _("There is no level %u: the source has %u, from 0"), level,
                    facts->n_levels);
  if (frame >= facts->frames)
    return vlx_fail(error, INVALID, _("There is no frame %u: the source has %u, from 0"), frame,
                    facts->frames);
  if (region == NULL)
    return TRUE;

  const guint64 *size = facts->levels[level].size;
  const guint64 first[] = {region->x, region->y, region->z};
  const guint64 count[] = {region->size_x, region->size_y, region->size_z};
  for (int a = 0; a < 3; a++)
    if (count[a] == 0 || first[a] >= size[a] || count[a] > size[a] - first[a])
      return vlx_fail(
          error, INVALID,
          _("The region must hold voxels and lie within level %u, which is %zu×%zu×%zu"), level,
          (gsize)size[0], (gsize)size[1], (gsize)size[2]);
  return TRUE;
}

/**
 * vlx_volume_source_read:
 * @self: a source
 * @level: a level, from 0 for the finest
 * @frame: a frame in time, from 0
 * @region: (nullable): voxels of that level, or %NULL for all
 * @cancellable: (nullable): a way to stop it
 * @error: a place for the error
 *
 * Reads a region, and waits for it. The buffer is the caller's, and does not count for the budget.
 * Any thread may call this.
 *
 * Returns: (transfer full): the voxels, with a matrix that puts them in their place; or %NULL
 */
VlxBuffer *
vlx_volume_source_read(VlxVolumeSource *self, guint level, guint frame, const VlxRegion *region,
                       GCancellable *cancellable, GError **error)
{
  g_return_val_if_fail(VLX_IS_VOLUME_SOURCE(self), NULL);

  VlxPyramid *pyramid = vlx_volume_source_get_pyramid(self, error);
  g_auto(VlxVoxels) voxels = {0};

  if (pyramid == NULL || !check_request(pyramid->facts, level, frame, region, error))
    return NULL;

  VlxWant want = {level, frame, pyramid->levels[level].box, VLX_URGENCY_BULK};
  if (region != NULL)
    want.box = (VlxVoxelBox){
        {region->x, region->y, region->z},
        {region->x + region->size_x, region->y + region->size_y, region->z + region->size_z}};
  if (!vlx_pyramid_read(pyramid, &want, cancellable, &voxels, error))
    return NULL;

  VlxBuffer *buffer = vlx_buffer_new();
  vlx_buffer_assign(buffer, &voxels);
  return buffer;
}

typedef struct {
  guint level, frame;
  gboolean is_whole;
  VlxRegion region;
} Request;

static void
read_in_thread(GTask *task, gpointer self, gpointer data, GCancellable *cancellable)
{
  const Request *request = data;
  GError *error = NULL;
  VlxBuffer *buffer =
      vlx_volume_source_read(self, request->level, request->frame,
                             request->is_whole ? NULL : &request->region, cancellable, &error);

  if (buffer != NULL)
    g_task_return_pointer(task, buffer, g_object_unref);
  else
    g_task_return_error(task, error);
}

/**
 * vlx_volume_source_read_async:
 * @self: a source
 * @level: a level, from 0 for the finest
 * @frame: a frame in time, from 0
 * @region: (nullable): voxels of that level, or %NULL for all
 * @cancellable: (nullable): a way to stop it
 * @callback: (scope async): called when it is done
 * @user_data: for @callback
 *
 * Starts the work of [method@VolumeSource.read].
 */
void
vlx_volume_source_read_async(VlxVolumeSource *self, guint level, guint frame,
                             const VlxRegion *region, GCancellable *cancellable,
                             GAsyncReadyCallback callback, gpointer user_data)
{
  g_return_if_fail(VLX_IS_VOLUME_SOURCE(self));

  g_autoptr(GTask) task = g_task_new(self, cancellable, callback, user_data);
  Request request = {level, frame, region == NULL, region != NULL ? *region : (VlxRegion){0}};

  vlx_volume_source_get_pyramid(self, NULL);
  g_task_set_task_data(task, g_memdup2(&request, sizeof request), g_free);
  g_task_run_in_thread(task, read_in_thread);
}

/**
 * vlx_volume_source_read_finish:
 * @self: a source
 * @result: what the callback was given
 * @error: a place for the error
 *
 * Gets the voxels that [method@VolumeSource.read_async] read.
 *
 * Returns: (transfer full): the voxels, or %NULL
 */
VlxBuffer *
vlx_volume_source_read_finish(VlxVolumeSource *self, GAsyncResult *result, GError **error)
{
  g_return_val_if_fail(g_task_is_valid(result, self), NULL);
  return g_task_propagate_pointer(G_TASK(result), error);
}

/**
 * vlx_volume_source_load:
 * @self: a source
 * @cancellable: (nullable): a way to stop it
 * @error: a place for the error
 *
 * Reads the overview, and waits for it. That is the coarse whole that a volume has as its
 * [property@Volume:buffer], and that its look is chosen from. Any thread may call this.
 *
 * A volume that is given a source reads the overview by itself, and gets it from the main context.
 * After this call it has it at once.
 *
 * Returns: %FALSE if the source has no level, or cannot be read
 */
gboolean
vlx_volume_source_load(VlxVolumeSource *self, GCancellable *cancellable, GError **error)
{
  g_return_val_if_fail(VLX_IS_VOLUME_SOURCE(self), FALSE);

  VlxPyramid *pyramid = vlx_volume_source_get_pyramid(self, error);
  return pyramid != NULL && vlx_pyramid_load(pyramid, cancellable, error) != NULL;
}

/**
 * vlx_volume_source_close:
 * @self: a source
 *
 * Cancels all reads, and waits until none is in [vfunc@VolumeSource.read_region], which is never
 * called again. Whatever is not in memory by then fails with %G_IO_ERROR_CLOSED.
 *
 * Call it before you take away what the source reads from. A source that is merely dropped needs no
 * closing.
 */
void
vlx_volume_source_close(VlxVolumeSource *self)
{
  g_return_if_fail(VLX_IS_VOLUME_SOURCE(self));

  VlxPyramid *pyramid = vlx_volume_source_get_pyramid(self, NULL);
  if (pyramid == NULL)
    return;
  g_atomic_int_set(&pyramid->is_closed, TRUE);
  vlx_chunk_cache_stop(pyramid->cache);
}

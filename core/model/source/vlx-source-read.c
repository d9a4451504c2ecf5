/* VlxVolumeSource: reading a region into a buffer. */
#include "model/source/vlx-source-private.h"

#include "vlx-error-private.h"
#include "vlx-memory-private.h"

#include <glib/gi18n-lib.h>

GBytes *
vlx_volume_source_call(VlxVolumeSource *self, guint level, guint frame, const VlxRegion *region,
                       GCancellable *cancellable, GError **error)
{
  const VlxSourceFacts *facts = vlx_volume_source_peek(self);
  VlxVolumeSourceClass *klass = VLX_VOLUME_SOURCE_GET_CLASS(self);
  gsize element = vlx_element_size(facts->type);
  gsize needed = element * region->size_x * region->size_y * region->size_z;
  g_autoptr(GError) fault = NULL;
  g_autoptr(GBytes) bytes =
      klass->read_region != NULL
          ? klass->read_region(self, level, frame, region, cancellable, &fault)
          : NULL;

  if (fault != NULL)
    g_propagate_error(error, g_steal_pointer(&fault));
  else if (bytes == NULL)
    (void)vlx_fail(error, INVALID, _("The source gave no voxels for level %u"), level);
  else if (g_bytes_get_size(bytes) != needed && g_bytes_get_size(bytes) != element)
    (void)vlx_fail(error, INVALID,
                   _("The source gave %zu bytes for a region of level %u that needs %zu"),
                   g_bytes_get_size(bytes), level, needed);
  else
    return g_steal_pointer(&bytes);
  return NULL;
}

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

  const VlxSourceFacts *facts = vlx_volume_source_settle(self);
  if (!check_request(facts, level, frame, region, error))
    return NULL;

  const VlxStoredLevel *stored = &facts->levels[level];
  const guint64 *c = stored->chunk;
  VlxRegion r = region != NULL
                    ? *region
                    : (VlxRegion){0, 0, 0, stored->size[0], stored->size[1], stored->size[2]};
  gsize e = vlx_element_size(facts->type);
  g_autofree guint8 *data = vlx_try_alloc(r.size_x * r.size_y, r.size_z * e, error);
  if (data == NULL)
    return NULL;
  for (guint64 z = r.z / c[2] * c[2]; z < r.z + r.size_z; z += c[2])
    for (guint64 y = r.y / c[1] * c[1]; y < r.y + r.size_y; y += c[1])
      for (guint64 x = r.x / c[0] * c[0]; x < r.x + r.size_x; x += c[0]) {
        VlxRegion p = {x,
                       y,
                       z,
                       MIN(c[0], stored->size[0] - x),
                       MIN(c[1], stored->size[1] - y),
                       MIN(c[2], stored->size[2] - z)};
        g_autoptr(GBytes) bytes =
            vlx_volume_source_call(self, level, frame, &p, cancellable, error);
        if (bytes == NULL)
          return NULL;
        gsize stride = g_bytes_get_size(bytes) > e ? e : 0;
        const guint8 *from = g_bytes_get_data(bytes, NULL);
        for (guint64 k = MAX(z, r.z); k < MIN(z + p.size_z, r.z + r.size_z); k++)
          for (guint64 j = MAX(y, r.y); j < MIN(y + p.size_y, r.y + r.size_y); j++)
            for (guint64 i = MAX(x, r.x); i < MIN(x + p.size_x, r.x + r.size_x); i++)
              memcpy(data + (((k - r.z) * r.size_y + j - r.y) * r.size_x + i - r.x) * e,
                     from + (((k - z) * p.size_y + j - y) * p.size_x + i - x) * stride, e);
      }

  VlxBuffer *buffer = vlx_buffer_new_take(g_steal_pointer(&data), facts->type, r.size_x, r.size_y,
                                          r.size_z, 1, error);
  g_auto(VlxVoxels) voxels = {0};
  VlxVec3 origin = vlx_affine_point(&stored->matrix, vlx_vec3(r.x, r.y, r.z));
  vlx_buffer_snapshot(buffer, &voxels);
  voxels.matrix = stored->matrix;
  for (int a = 0; a < 3; a++)
    voxels.matrix.m[a][3] = origin.v[a];
  voxels.scale = facts->scale;
  voxels.offset = facts->offset;
  voxels.oriented = facts->oriented;
  vlx_notes_copy(&facts->notes, &voxels.notes);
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

  vlx_volume_source_settle(self);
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

  VlxBuffer *overview = vlx_volume_source_read(self, MAX(vlx_volume_source_get_levels(self), 1) - 1,
                                               0, NULL, cancellable, error);
  g_object_set_data_full(G_OBJECT(self), "vlx-overview", overview, g_object_unref);
  return overview != NULL;
}

/* A label as a surface. The work is done on a mask of the box around the label, so the labels are
 * locked only while that is made. */
#include "geometry/segments/vlx-label-surface.h"

#include "base/vlx-error-private.h"
#include "base/vlx-memory-private.h"
#include "classify/vlx-labels-private.h"
#include "geometry/segments/vlx-shell-private.h"
#include "model/shapes/vlx-shape-data-private.h"

#include <glib/gi18n-lib.h>

typedef struct {
  VlxVoxels labels;
  gint64 id;
  VlxMask mask;
  gsize low[3], high[3]; /* the first and last voxels of the box around the label */
} Request;

static Request *
request_new(VlxBuffer *labels, gint64 id)
{
  Request *self = g_new(Request, 1);

  *self = (Request){.id = id, .low = {G_MAXSIZE, G_MAXSIZE, G_MAXSIZE}};
  vlx_buffer_snapshot(labels, &self->labels);
  return self;
}

static void
request_free(Request *self)
{
  vlx_voxels_clear(&self->labels);
  g_free(self->mask.data);
  g_free(self);
}
G_DEFINE_AUTOPTR_CLEANUP_FUNC(Request, request_free)

static void
find_box(Request *self, const VlxLabels *slots, const guint8 *inside, GCancellable *cancellable)
{
  for (gsize z = 0; z < slots->size[2] && !g_cancellable_is_cancelled(cancellable); z++)
    for (gsize y = 0; y < slots->size[1]; y++) {
      gsize first = 0, last = slots->size[0] - 1;
      while (first <= last && !inside[vlx_labels_slot(slots, first, y, z)])
        first++;
      if (first > last)
        continue;
      while (!inside[vlx_labels_slot(slots, last, y, z)])
        last--;
      for (int axis = 0; axis < 3; axis++) {
        self->low[axis] = MIN(self->low[axis], ((gsize[]){first, y, z})[axis]);
        self->high[axis] = MAX(self->high[axis], ((gsize[]){last, y, z})[axis]);
      }
    }
}

/* The empty voxels around the box close a label that the rim of the volume cuts. */
static gboolean
make_mask(Request *self, GCancellable *cancellable, GError **error)
{
  const VlxLabels *slots = vlx_labels_get(&self->labels, error);
  if (slots == NULL)
    return FALSE;

  const gsize *low = self->low, *high = self->high;
  g_autofree guint8 *inside = g_malloc(slots->count);
  gsize *size = self->mask.size;

  for (guint32 slot = 0; slot < slots->count; slot++)
    inside[slot] = vlx_overlaps_covers(self->labels.notes.overlaps, slots->ids[slot], self->id);
  find_box(self, slots, inside, cancellable);
  if (g_cancellable_set_error_if_cancelled(cancellable, error))
    return FALSE;
  if (low[0] > high[0])
    return vlx_fail(error, INVALID, _("No voxel has the label %lld"), (long long)self->id);
  for (int axis = 0; axis < 3; axis++)
    size[axis] = high[axis] - low[axis] + 3;
  self->mask.data = vlx_try_alloc(size[0] * size[1], size[2], error);
  if (self->mask.data == NULL)
    return FALSE;
  for (gsize z = low[2]; z <= high[2]; z++)
    for (gsize y = low[1]; y <= high[1]; y++) {
      guint8 *row = self->mask.data + ((z - low[2] + 1) * size[1] + y - low[1] + 1) * size[0] + 1;
      for (gsize x = low[0]; x <= high[0]; x++)
        *row++ = inside[vlx_labels_slot(slots, x, y, z)];
    }
  return TRUE;
}

static VlxSurface *
answer(Request *self, GCancellable *cancellable, GError **error)
{
  if (self->labels.storage == NULL) {
    g_set_error_literal(error, VLX_ERROR, VLX_ERROR_INVALID, _("The buffer is empty"));
    return NULL;
  }
  vlx_voxels_lock(&self->labels, NULL);
  gboolean masked = make_mask(self, cancellable, error);
  vlx_voxels_unlock(&self->labels);

  g_autoptr(VlxMesh) mesh = masked ? vlx_shell_extract(&self->mask, cancellable, error) : NULL;
  VlxAffine to_labels = VLX_AFFINE_IDENTITY;
  for (int axis = 0; axis < 3; axis++)
    to_labels.m[axis][3] = self->low[axis] - 1.0;

  VlxAffine to_world = vlx_affine_multiply(&self->labels.matrix, &to_labels);
  if (mesh == NULL || !vlx_shell_smooth(mesh, &self->mask, cancellable, error) ||
      !vlx_mesh_transform(mesh, &to_world, error) || !vlx_mesh_weld(mesh, error))
    return NULL;
  vlx_mesh_measure(mesh);
  mesh->uncreased = TRUE;

  VlxSurface *surface = g_object_new(VLX_TYPE_SURFACE, NULL);
  vlx_surface_take_mesh(surface, g_steal_pointer(&mesh));
  return surface;
}

/**
 * vlx_surface_new_from_label:
 * @labels: a buffer of labels
 * @label_id: one of them
 * @cancellable: (nullable): a way to stop it
 * @error: a place for the error
 *
 * Makes a smooth, closed surface around all voxels of a label, also those that it shares with other
 * labels. It lies where the buffer's matrix puts them, in world mm, and encloses their volume.
 * Parts that are one voxel thin are kept.
 *
 * Returns: (transfer full): the surface, or %NULL if no voxel has the label
 */
VlxSurface *
vlx_surface_new_from_label(VlxBuffer *labels, gint64 label_id, GCancellable *cancellable,
                           GError **error)
{
  g_return_val_if_fail(VLX_IS_BUFFER(labels), NULL);

  g_autoptr(Request) request = request_new(labels, label_id);
  return answer(request, cancellable, error);
}

static void
answer_in_thread(GTask *task, gpointer source, gpointer request, GCancellable *cancellable)
{
  GError *error = NULL;
  VlxSurface *surface = answer(request, cancellable, &error);

  if (surface != NULL)
    g_task_return_pointer(task, surface, g_object_unref);
  else
    g_task_return_error(task, error);
}

/**
 * vlx_surface_new_from_label_async:
 * @labels: a buffer of labels
 * @label_id: one of them
 * @cancellable: (nullable): a way to stop it
 * @callback: (scope async): called when it is done
 * @user_data: for @callback
 *
 * Does [ctor@Surface.new_from_label] on another thread.
 */
void
vlx_surface_new_from_label_async(VlxBuffer *labels, gint64 label_id, GCancellable *cancellable,
                                 GAsyncReadyCallback callback, gpointer user_data)
{
  g_return_if_fail(VLX_IS_BUFFER(labels));

  g_autoptr(GTask) task = g_task_new(NULL, cancellable, callback, user_data);
  g_task_set_source_tag(task, vlx_surface_new_from_label_async);
  g_task_set_task_data(task, request_new(labels, label_id), (GDestroyNotify)request_free);
  g_task_run_in_thread(task, answer_in_thread);
}

/**
 * vlx_surface_new_from_label_finish:
 * @result: what the callback was given
 * @error: a place for the error
 *
 * Finishes [func@Surface.new_from_label_async].
 *
 * Returns: (transfer full): the surface, or %NULL if no voxel has the label
 */
VlxSurface *
vlx_surface_new_from_label_finish(GAsyncResult *result, GError **error)
{
  g_return_val_if_fail(g_async_result_is_tagged(result, vlx_surface_new_from_label_async), NULL);
  return g_task_propagate_pointer(G_TASK(result), error);
}

/* Each of these gives every slot of the labels an id, and then writes those ids on a grid. */
#include "geometry/segments/vlx-segments.h"

#include "base/vlx-error-private.h"
#include "base/vlx-memory-private.h"
#include "base/vlx-parallel-private.h"
#include "classify/vlx-labels-private.h"
#include "model/measurements/vlx-tally-private.h"

#include <glib/gi18n-lib.h>

typedef struct {
  VlxVoxels source; /* locked */
  const VlxLabels *slots;
  gint64 *ids; /* for each slot; at first its own */
  GCancellable *cancellable;

  const gsize *size; /* of the result */
  VlxAffine to_source;
  VlxElementType type;
  guint8 *data;
} Relabeling;

static void
relabeling_clear(Relabeling *self)
{
  vlx_voxels_clear(&self->source);
  g_free(self->ids);
}
G_DEFINE_AUTO_CLEANUP_CLEAR_FUNC(Relabeling, relabeling_clear)

static gboolean
relabeling_start(Relabeling *self, VlxBuffer *labels, GError **error)
{
  if (vlx_buffer_is_empty(labels))
    return vlx_fail(error, INVALID, _("The buffer is empty"));
  vlx_buffer_snapshot(labels, &self->source);
  vlx_voxels_lock(&self->source, NULL);
  self->slots = vlx_labels_get(&self->source, error);
  if (self->slots != NULL)
    self->ids = g_memdup2(self->slots->ids, self->slots->count * sizeof *self->ids);
  return self->slots != NULL;
}

static guint32
find_slot(const VlxLabels *slots, VlxVec3 position)
{
  gssize x = vlx_tally_voxel_at(position.x, slots->size[0]);
  gssize y = vlx_tally_voxel_at(position.y, slots->size[1]);
  gssize z = vlx_tally_voxel_at(position.z, slots->size[2]);

  return (x | y | z) < 0 ? slots->outside : vlx_labels_slot(slots, x, y, z);
}

static void
write_slice(gsize z, guint worker, gpointer data)
{
  const Relabeling *self = data;
  const VlxVec3 step = vlx_affine_column(&self->to_source, 0);
  const gboolean in_place = vlx_affine_equal(&self->to_source, &VLX_AFFINE_IDENTITY) &&
                            memcmp(self->size, self->source.size, sizeof self->source.size) == 0;
  const gsize width = vlx_element_size(self->type);

  for (gsize y = 0; y < self->size[1] && !g_cancellable_is_cancelled(self->cancellable); y++) {
    const VlxVec3 start = vlx_affine_point(&self->to_source, vlx_vec3(0, y, z));
    guint8 *row = self->data + (z * self->size[1] + y) * self->size[0] * width;

    for (gsize x = 0; x < self->size[0]; x++) {
      gint64 id = self->ids[in_place ? vlx_labels_slot(self->slots, x, y, z)
                                     : find_slot(self->slots, vlx_vec3_along(start, step, x))];
      if (width == 1)
        row[x] = id;
      else if (width == 2)
        ((guint16 *)row)[x] = id;
      else
        ((guint32 *)row)[x] = id;
    }
  }
}

/* The smallest that holds the ids. */
static VlxElementType
choose_type(const Relabeling *self)
{
  gint64 least = 0, greatest = 0;

  for (guint32 slot = 0; slot < self->slots->count; slot++) {
    least = MIN(least, self->ids[slot]);
    greatest = MAX(greatest, self->ids[slot]);
  }
  if (least < 0)
    return MAX(-least - 1, greatest) <= G_MAXINT16 ? VLX_ELEMENT_TYPE_INT16
                                                   : VLX_ELEMENT_TYPE_INT32;
  return greatest <= G_MAXUINT8    ? VLX_ELEMENT_TYPE_UINT8
         : greatest <= G_MAXUINT16 ? VLX_ELEMENT_TYPE_UINT16
                                   : VLX_ELEMENT_TYPE_UINT32;
}

static VlxBuffer *
relabeling_finish(Relabeling *self, const VlxVoxels *grid, VlxOverlaps *overlaps, GError **error)
{
  double rows[16];

  self->to_source = VLX_AFFINE_IDENTITY;
  if (!vlx_affine_equal(&grid->matrix, &self->source.matrix)) {
    vlx_affine_invert(&self->source.matrix, &self->to_source);
    self->to_source = vlx_affine_multiply(&self->to_source, &grid->matrix);
  }
  self->size = grid->size;
  self->type = choose_type(self);
  self->data = vlx_try_alloc(vlx_voxels_count(grid), vlx_element_size(self->type), error);
  if (self->data == NULL)
    return NULL;
  vlx_parallel_for(grid->size[2], write_slice, self);

  g_autoptr(VlxBuffer) result = vlx_buffer_new_take(self->data, self->type, grid->size[0],
                                                    grid->size[1], grid->size[2], 1, error);
  if (result == NULL || g_cancellable_set_error_if_cancelled(self->cancellable, error) ||
      !vlx_buffer_set_matrix(result, vlx_affine_to_rows(&grid->matrix, rows), error))
    return NULL;
  g_object_set(result, "oriented", grid->oriented, NULL);
  vlx_buffer_set_notes(result,
                       &(VlxNotes){.overlaps = overlaps, .facts = self->source.notes.facts});
  return g_steal_pointer(&result);
}

/**
 * vlx_buffer_extract_label:
 * @self: a buffer of labels
 * @label_id: one of them
 * @cancellable: (nullable): a way to stop it
 * @error: a place for the error
 *
 * Makes a mask of one label on the same grid: 1 in all its voxels, also those that it shares with
 * other labels, and 0 elsewhere.
 *
 * Returns: (transfer full): the mask, or %NULL if the buffer is empty or memory is short
 */
VlxBuffer *
vlx_buffer_extract_label(VlxBuffer *self, gint64 label_id, GCancellable *cancellable,
                         GError **error)
{
  g_return_val_if_fail(VLX_IS_BUFFER(self), NULL);

  g_auto(Relabeling) work = {.cancellable = cancellable};
  if (!relabeling_start(&work, self, error))
    return NULL;
  for (guint32 slot = 0; slot < work.slots->count; slot++)
    work.ids[slot] = vlx_overlaps_covers(work.source.notes.overlaps, work.ids[slot], label_id);
  return relabeling_finish(&work, &work.source, NULL, error);
}

/* The number of voxels by label, for those that occur. */
static GHashTable *
count_labels(const Relabeling *self)
{
  GHashTable *counts = g_hash_table_new(g_int64_hash, g_int64_equal);
  const VlxLabels *slots = self->slots;
  g_autofree gsize *voxels = g_new0(gsize, slots->count);

  for (gsize i = 0, total = vlx_voxels_count(&self->source); i < total; i++)
    voxels[vlx_labels_slot(slots, i, 0, 0)]++;
  for (guint32 slot = 0; slot < slots->count; slot++) {
    gsize count;
    const gint64 *label =
        vlx_overlaps_expand(self->source.notes.overlaps, &slots->ids[slot], &count);
    for (; count-- > 0; label++) {
      gsize before = GPOINTER_TO_SIZE(g_hash_table_lookup(counts, label));
      g_hash_table_insert(counts, (gpointer)label, GSIZE_TO_POINTER(before + voxels[slot]));
    }
  }
  return counts;
}

/**
 * vlx_buffer_flatten_labels:
 * @self: a buffer of labels
 * @cancellable: (nullable): a way to stop it
 * @error: a place for the error
 *
 * Makes a label map with no overlaps, for programs and formats that cannot hold any. A voxel that
 * lies in several labels goes to the one with the fewest voxels, so that a lesion stays visible
 * inside its organ.
 *
 * Returns: (transfer full): the labels, or %NULL if the buffer is empty or memory is short
 */
VlxBuffer *
vlx_buffer_flatten_labels(VlxBuffer *self, GCancellable *cancellable, GError **error)
{
  g_return_val_if_fail(VLX_IS_BUFFER(self), NULL);

  g_auto(Relabeling) work = {.cancellable = cancellable};
  if (!relabeling_start(&work, self, error))
    return NULL;

  g_autoptr(GHashTable) counts = count_labels(&work);
  for (guint32 slot = 0; slot < work.slots->count; slot++) {
    const VlxOverlap *set = vlx_overlaps_find(work.source.notes.overlaps, work.ids[slot]);
    gsize fewest = G_MAXSIZE;
    for (gsize i = 0; set != NULL && i < set->count; i++) {
      gsize voxels = GPOINTER_TO_SIZE(g_hash_table_lookup(counts, &set->members[i]));
      if (voxels <= fewest)
        work.ids[slot] = set->members[i];
      fewest = MIN(fewest, voxels);
    }
  }
  return relabeling_finish(&work, &work.source, NULL, error);
}

/**
 * vlx_buffer_resample_labels:
 * @self: a buffer of labels
 * @reference: an image, of which only the size and the matrix count
 * @cancellable: (nullable): a way to stop it
 * @error: a place for the error
 *
 * Puts labels on the grid of an image: each of its voxels gets the labels that hold its centre.
 * Overlaps are kept. Views and statistics need none of this, since they take labels on any grid.
 *
 * Returns: (transfer full): the labels, or %NULL if a buffer is empty or memory is short
 */
VlxBuffer *
vlx_buffer_resample_labels(VlxBuffer *self, VlxBuffer *reference, GCancellable *cancellable,
                           GError **error)
{
  g_return_val_if_fail(VLX_IS_BUFFER(self) && VLX_IS_BUFFER(reference), NULL);

  g_auto(Relabeling) work = {.cancellable = cancellable};
  g_auto(VlxVoxels) grid = {0};

  vlx_buffer_snapshot(reference, &grid);
  if (grid.storage == NULL) {
    g_set_error_literal(error, VLX_ERROR, VLX_ERROR_INVALID, _("The reference image is empty"));
    return NULL;
  }
  return relabeling_start(&work, self, error)
             ? relabeling_finish(&work, &grid, work.source.notes.overlaps, error)
             : NULL;
}

/* VlxBuffer: voxels that lie in several labels. */
#include "model/vlx-storage-private.h"

#include "base/vlx-error-private.h"

#include <glib/gi18n-lib.h>

static gboolean
check_overlap(const VlxOverlaps *table, const VlxOverlap *set, GError **error)
{
  g_autoptr(GHashTable) seen = g_hash_table_new(g_int64_hash, g_int64_equal);

  if (set->id == 0 || set->count == 1)
    return vlx_fail(error, INVALID,
                    _("An overlap needs a value other than 0, and two labels or more"));
  for (gsize i = 0; i < set->count; i++) {
    const gint64 *label = &set->members[i];
    if (*label == 0 || *label == set->id || vlx_overlaps_find(table, *label) != NULL ||
        !g_hash_table_add(seen, (gpointer)label))
      return vlx_fail(error, INVALID,
                      _("%lld cannot be among the labels of an overlap: it is 0, is given twice, "
                        "or stands for an overlap itself"),
                      (long long)*label);
  }
  for (gsize i = 0; set->count > 0 && table != NULL && i < table->count; i++)
    if (vlx_overlaps_covers(table, table->sets[i].id, set->id))
      return vlx_fail(error, INVALID, _("%lld is a label, and so cannot stand for an overlap"),
                      (long long)set->id);
  return TRUE;
}

/**
 * vlx_buffer_set_overlap:
 * @self: a buffer of labels
 * @value: what the voxels hold that lie in all of @labels
 * @labels: (array length=n_labels) (nullable): the labels that overlap there
 * @n_labels: their number: 2 or more, or 0 to make @value an ordinary label again
 * @error: a place for the error
 *
 * Makes @value stand for several labels at once. Such voxels then show, are picked, are measured
 * and are saved as part of each of those labels, and @value is no longer listed as a label itself.
 *
 * For a tumour (2) that lies partly in the liver (1), give the shared voxels the value 3 and call
 * `set_overlap(3, [1, 2])`. Readers do this for the overlapping segments of a file.
 *
 * Returns: %FALSE if @value is 0 or is a label of another overlap, or if a label is 0, is given
 *   twice or stands for an overlap
 */
gboolean
vlx_buffer_set_overlap(VlxBuffer *self, gint64 value, const gint64 *labels, gsize n_labels,
                       GError **error)
{
  g_return_val_if_fail(VLX_IS_BUFFER(self) && (labels != NULL || n_labels == 0), FALSE);

  const VlxOverlap set = {value, labels, n_labels};
  g_autoptr(GArray) sets = g_array_new(FALSE, FALSE, sizeof set);
  g_auto(VlxNotes) notes = {0};

  vlx_notes_copy(vlx_buffer_get_notes(self), &notes);
  if (!check_overlap(notes.overlaps, &set, error))
    return FALSE;

  g_autoptr(VlxOverlaps) old = notes.overlaps;
  for (gsize i = 0; old != NULL && i < old->count; i++)
    if (old->sets[i].id != value)
      g_array_append_val(sets, old->sets[i]);
  if (n_labels > 0)
    g_array_append_val(sets, set);
  notes.overlaps = vlx_overlaps_new((VlxOverlap *)sets->data, sets->len);
  vlx_buffer_set_notes(self, &notes);
  return TRUE;
}

/**
 * vlx_buffer_get_overlap:
 * @self: a buffer of labels
 * @value: what a voxel holds
 * @n_labels: (out): the number of labels; 0 if @value is an ordinary label
 *
 * Gets the labels that @value stands for: see [method@Buffer.set_overlap].
 *
 * Returns: (transfer none) (array length=n_labels): the labels, in ascending order, valid until the
 *   buffer changes
 */
const gint64 *
vlx_buffer_get_overlap(VlxBuffer *self, gint64 value, gsize *n_labels)
{
  g_return_val_if_fail(VLX_IS_BUFFER(self) && n_labels != NULL, NULL);

  const VlxOverlap *set = vlx_overlaps_find(vlx_buffer_get_notes(self)->overlaps, value);
  *n_labels = set != NULL ? set->count : 0;
  return set != NULL ? set->members : NULL;
}

/**
 * vlx_buffer_has_overlaps:
 * @self: a buffer of labels
 *
 * Tells whether any value stands for several labels: see [method@Buffer.set_overlap].
 *
 * Returns: %TRUE if one does
 */
gboolean
vlx_buffer_has_overlaps(VlxBuffer *self)
{
  g_return_val_if_fail(VLX_IS_BUFFER(self), FALSE);
  return vlx_buffer_get_notes(self)->overlaps != NULL;
}

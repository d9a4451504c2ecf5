/* Each voxel of the image takes the label of the label voxel that holds its centre. The image is
 * never resampled, so its values are counted as they are, whatever grid the labels have. */
#include "measure/vlx-label-tally-private.h"

#include "classify/vlx-labels-private.h"
#include "model/vlx-row-private.h"

typedef struct {
  const VlxLabels *labels;
  VlxAffine to_labels; /* from a voxel of the image */
  gboolean same_grid;
  gsize width;
} Splitter;

static inline guint32
slot_at(const VlxLabels *labels, guint slot_size, gsize index)
{
  return slot_size == 1   ? labels->data[index]
         : slot_size == 2 ? ((const guint16 *)labels->data)[index]
                          : ((const guint32 *)labels->data)[index];
}

static inline guint32
find_slot(const VlxLabels *labels, guint slot_size, VlxVec3 position)
{
  const gsize *size = labels->size;
  gssize x = vlx_tally_voxel_at(position.x, size[0]), y = vlx_tally_voxel_at(position.y, size[1]);
  gssize z = vlx_tally_voxel_at(position.z, size[2]);

  return (x | y | z) < 0 ? labels->outside
                         : slot_at(labels, slot_size, (z * size[1] + y) * size[0] + x);
}

/* Inlined with constants for @slot_size and @same_grid, so that each case gets its own loop. */
static inline __attribute__((always_inline)) guint
split(const Splitter *self, guint slot_size, gboolean same_grid, gsize y, gsize z,
      VlxVoxelRun *runs)
{
  const VlxLabels labels = *self->labels;
  const VlxVec3 start = vlx_affine_point(&self->to_labels, vlx_vec3(0, y, z));
  const VlxVec3 step = vlx_affine_column(&self->to_labels, 0);
  const gsize row = (z * labels.size[1] + y) * labels.size[0];
  const int width = self->width;
  guint32 current = labels.outside;
  guint count = 0;
  int first = 0;

  for (int x = 0; x < width; x++) {
    guint32 slot = same_grid ? slot_at(&labels, slot_size, row + x)
                             : find_slot(&labels, slot_size, vlx_vec3_along(start, step, x));
    if (slot == current)
      continue;
    if (labels.ids[current] != 0)
      runs[count++] = (VlxVoxelRun){current, first, x - first};
    current = slot;
    first = x;
  }
  if (labels.ids[current] != 0)
    runs[count++] = (VlxVoxelRun){current, first, width - first};
  return count;
}

static guint
split_row(gconstpointer data, gsize y, gsize z, VlxVoxelRun *runs)
{
  const Splitter *self = data;
  guint slot_size = self->labels->slot_size;

  if (!self->same_grid)
    return slot_size == 1 ? split(self, 1, FALSE, y, z, runs)
                          : split(self, slot_size, FALSE, y, z, runs);
  return slot_size == 1   ? split(self, 1, TRUE, y, z, runs)
         : slot_size == 2 ? split(self, 2, TRUE, y, z, runs)
                          : split(self, 4, TRUE, y, z, runs);
}

static int
compare_ids(gconstpointer a, gconstpointer b)
{
  return VLX_COMPARE(*(const gint64 *)a, *(const gint64 *)b);
}

/* The labels of each slot in turn: one, or several where they overlap. @starts gets where those of
 * each slot begin, and where the last end. */
static GArray *
list_members(const VlxLabels *labels, const VlxOverlaps *overlaps, guint32 *starts)
{
  GArray *members = g_array_new(FALSE, FALSE, sizeof(gint64));

  starts[0] = 0;
  for (guint slot = 0; slot < labels->count; slot++) {
    gsize count;
    const gint64 *ids = vlx_overlaps_expand(overlaps, &labels->ids[slot], &count);
    starts[slot + 1] = g_array_append_vals(members, ids, count)->len;
  }
  return members;
}

/* Several slots may also stand for one label, where stored values round to the same number. Returns
 * the labels in rising order, and gives each of @members its place among them. */
static GArray *
group_members(GArray *members, guint32 *groups)
{
  GArray *ids = g_array_copy(members);
  gint64 *sorted = &g_array_index(ids, gint64, 0);
  guint kept = 0;

  g_array_sort(ids, compare_ids);
  for (guint i = 0; i < ids->len; i++)
    if (kept == 0 || sorted[i] != sorted[kept - 1])
      sorted[kept++] = sorted[i];
  g_array_set_size(ids, kept);
  for (guint i = 0; i < members->len; i++)
    g_array_binary_search(ids, &g_array_index(members, gint64, i), compare_ids, &groups[i]);
  return ids;
}

gboolean
vlx_tally_labels(const VlxVoxels *values, const VlxVoxels *labels, const GPtrArray *rows,
                 guint frame, VlxStatisticsTable *table, GCancellable *cancellable, GError **error)
{
  const VlxVoxels *grid = values->storage != NULL ? values : labels;
  const VlxLabels *slots = vlx_labels_get(labels, error);

  if (slots == NULL)
    return FALSE;

  g_autofree guint32 *starts = g_new(guint32, slots->count + 1);
  g_autoptr(GArray) members = list_members(slots, labels->notes.overlaps, starts);
  g_autofree guint32 *groups = g_new(guint32, members->len);
  g_autoptr(GArray) ids = group_members(members, groups);
  VlxAffine from_world;
  vlx_affine_invert(&labels->matrix, &from_world);

  Splitter splitter = {
      .labels = slots,
      .to_labels = vlx_affine_multiply(&from_world, &grid->matrix),
      .same_grid = vlx_affine_equal(&grid->matrix, &labels->matrix) &&
                   memcmp(grid->size, labels->size, sizeof grid->size) == 0,
      .width = grid->size[0],
  };
  VlxGrouping grouping = {
      .grid = grid,
      .has_values = grid == values,
      .rows = {.size_y = grid->size[1], .size_z = grid->size[2]},
      .n_groups = ids->len,
      .split = split_row,
      .data = &splitter,
      .starts = starts,
      .members = groups,
  };
  g_autofree VlxTally *tallies = vlx_tally_groups(&grouping, cancellable, error);
  /* Labels that serve as their own values have their ids for those, also where they overlap. */
  gboolean own_values = values->storage == labels->storage && labels->notes.overlaps != NULL;

  for (guint group = 0; tallies != NULL && group < ids->len; group++) {
    gint64 id = g_array_index(ids, gint64, group);
    if (tallies[group].voxels == 0)
      continue;
    if (own_values) {
      tallies[group].minimum = tallies[group].maximum = tallies[group].mean = id;
      tallies[group].sd = 0;
    }

    const VlxRow *row = id != VLX_DEFAULT_ROW ? vlx_row_set_find(rows, id) : NULL;
    vlx_statistics_table_add(table, id, row != NULL ? row->name : NULL, frame, &tallies[group]);
  }
  return tallies != NULL;
}

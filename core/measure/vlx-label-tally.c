/* Each voxel of the image takes the label of the label voxel that holds its centre. The image is
 * never resampled, so its values are counted as they are, whatever grid the labels have. */
#include "measure/vlx-label-tally-private.h"

#include "classify/vlx-labels-private.h"
#include "model/vlx-row-private.h"

#define NO_GROUP G_MAXUINT32

typedef struct {
  const VlxLabels *labels;
  const guint32 *groups; /* for each slot */
  VlxAffine to_labels;   /* from a voxel of the image */
  gboolean same_grid;
  gsize width;
} Splitter;

static inline guint
extend_runs(VlxVoxelRun *runs, guint count, guint32 group, guint32 previous, gsize x)
{
  if (group == NO_GROUP)
    return count;
  if (group != previous)
    runs[count++] = (VlxVoxelRun){group, x, 0};
  runs[count - 1].count++;
  return count;
}

static inline guint32
find_group(const Splitter *self, VlxVec3 position)
{
  const gsize *size = self->labels->size;
  gssize x = vlx_tally_voxel_at(position.x, size[0]), y = vlx_tally_voxel_at(position.y, size[1]);
  gssize z = vlx_tally_voxel_at(position.z, size[2]);

  return x < 0 || y < 0 || z < 0 ? NO_GROUP : self->groups[vlx_labels_slot(self->labels, x, y, z)];
}

static guint
split_row(gconstpointer data, gsize y, gsize z, VlxVoxelRun *runs)
{
  const Splitter self = *(const Splitter *)data;
  const VlxLabels labels = *self.labels;
  VlxVec3 start = vlx_affine_point(&self.to_labels, vlx_vec3(0, y, z));
  VlxVec3 step = vlx_affine_column(&self.to_labels, 0);
  guint32 previous = NO_GROUP;
  guint count = 0;

  for (gsize x = 0; x < self.width; x++) {
    guint32 group = self.same_grid ? self.groups[vlx_labels_slot(&labels, x, y, z)]
                                   : find_group(&self, vlx_vec3_along(start, step, x));
    count = extend_runs(runs, count, group, previous, x);
    previous = group;
  }
  return count;
}

static int
compare_ids(gconstpointer a, gconstpointer b)
{
  return VLX_COMPARE(*(const gint64 *)a, *(const gint64 *)b);
}

/* Several slots may stand for one label, where stored values round to the same number. Returns the
 * labels in rising order, and gives each slot its label's place among them. */
static GArray *
group_slots(const VlxLabels *labels, guint32 *groups)
{
  GArray *ids =
      g_array_append_vals(g_array_new(FALSE, FALSE, sizeof(gint64)), labels->ids, labels->count);
  gint64 *sorted = &g_array_index(ids, gint64, 0);
  guint kept = 0;

  g_array_sort(ids, compare_ids);
  for (guint i = 0; i < ids->len; i++)
    if (kept == 0 || sorted[i] != sorted[kept - 1])
      sorted[kept++] = sorted[i];
  g_array_set_size(ids, kept);
  for (guint slot = 0; slot < labels->count; slot++)
    if (labels->ids[slot] == 0 ||
        !g_array_binary_search(ids, &labels->ids[slot], compare_ids, &groups[slot]))
      groups[slot] = NO_GROUP;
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

  g_autofree guint32 *groups = g_new(guint32, slots->count);
  g_autoptr(GArray) ids = group_slots(slots, groups);
  VlxAffine from_world;
  vlx_affine_invert(&labels->matrix, &from_world);

  Splitter splitter = {
      .labels = slots,
      .groups = groups,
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
  };
  g_autofree VlxTally *tallies = vlx_tally_groups(&grouping, cancellable, error);

  for (guint group = 0; tallies != NULL && group < ids->len; group++) {
    gint64 id = g_array_index(ids, gint64, group);
    if (tallies[group].voxels == 0)
      continue;

    const VlxRow *row = id != VLX_DEFAULT_ROW ? vlx_row_set_find(rows, id) : NULL;
    vlx_statistics_table_add(table, id, row != NULL ? row->name : NULL, frame, &tallies[group]);
  }
  return tallies != NULL;
}

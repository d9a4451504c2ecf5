/**
 * VlxStatisticsTable:
 *
 * The statistics of a volume's labels, of a region, or of either over time.
 *
 * It comes from [method@Volume.compute_label_statistics] and its like, and never changes. Its rows
 * are in the order of their frames, and within a frame in that of their labels.
 */
#include "measure/vlx-statistics-table-private.h"

G_DEFINE_BOXED_TYPE(VlxStatisticsRow, vlx_statistics_row, vlx_statistics_row_copy,
                    vlx_statistics_row_free)
G_DEFINE_FINAL_TYPE(VlxStatisticsTable, vlx_statistics_table, G_TYPE_OBJECT)

/**
 * vlx_statistics_row_copy:
 * @self: a row
 *
 * Copies a row.
 *
 * Returns: (transfer full): the copy
 */
VlxStatisticsRow *
vlx_statistics_row_copy(const VlxStatisticsRow *self)
{
  g_return_val_if_fail(self != NULL, NULL);

  VlxStatisticsRow *copy = g_memdup2(self, sizeof *self);
  copy->name = g_strdup(self->name);
  return copy;
}

static void
row_clear(gpointer row)
{
  g_free(((VlxStatisticsRow *)row)->name);
}

/**
 * vlx_statistics_row_free:
 * @self: a row from [method@StatisticsRow.copy]
 *
 * Frees a row.
 */
void
vlx_statistics_row_free(VlxStatisticsRow *self)
{
  if (self != NULL)
    row_clear(self);
  g_free(self);
}

static void
vlx_statistics_table_finalize(GObject *object)
{
  g_array_unref(VLX_STATISTICS_TABLE(object)->rows);
  G_OBJECT_CLASS(vlx_statistics_table_parent_class)->finalize(object);
}

static void
vlx_statistics_table_class_init(VlxStatisticsTableClass *klass)
{
  G_OBJECT_CLASS(klass)->finalize = vlx_statistics_table_finalize;
}

static void
vlx_statistics_table_init(VlxStatisticsTable *self)
{
  self->rows = g_array_new(FALSE, FALSE, sizeof(VlxStatisticsRow));
  g_array_set_clear_func(self->rows, row_clear);
}

VlxStatisticsTable *
vlx_statistics_table_new(gboolean of_labels, gboolean over_time)
{
  VlxStatisticsTable *self = g_object_new(VLX_TYPE_STATISTICS_TABLE, NULL);

  self->of_labels = of_labels;
  self->over_time = over_time;
  self->level = -1;
  return self;
}

void
vlx_statistics_table_add(VlxStatisticsTable *self, gint64 id, const char *name, guint frame,
                         const VlxTally *tally)
{
  VlxStatisticsRow row = {
      .id = id,
      .name = name != NULL ? g_utf8_make_valid(name, -1) : NULL,
      .frame = frame,
      .voxels = tally->voxels,
      .ml = tally->ml,
      .min = tally->minimum,
      .max = tally->maximum,
      .mean = tally->mean,
      .sd = tally->sd,
      .centroid_x = tally->centroid.x,
      .centroid_y = tally->centroid.y,
      .centroid_z = tally->centroid.z,
      .inside_x = tally->inside.x,
      .inside_y = tally->inside.y,
      .inside_z = tally->inside.z,
  };

  g_array_append_val(self->rows, row);
}

/**
 * vlx_statistics_table_get_level:
 * @self: a table
 *
 * Gets the level of the volume's [class@VolumeSource] that was measured. That is the finest whose
 * voxels, within any region, take at most half the memory budget. Where the values and the labels
 * have different levels, it is the coarser.
 *
 * Returns: the level; 0 for the finest, and for a volume that has no source
 */
guint
vlx_statistics_table_get_level(VlxStatisticsTable *self)
{
  g_return_val_if_fail(VLX_IS_STATISTICS_TABLE(self), 0);
  return MAX(self->level, 0);
}

/**
 * vlx_statistics_table_get_n_rows:
 * @self: a table
 *
 * Counts its rows.
 *
 * Returns: the number
 */
guint
vlx_statistics_table_get_n_rows(VlxStatisticsTable *self)
{
  g_return_val_if_fail(VLX_IS_STATISTICS_TABLE(self), 0);
  return self->rows->len;
}

/**
 * vlx_statistics_table_get_row:
 * @self: a table
 * @index: which row, from 0
 *
 * Gets one of its rows.
 *
 * Returns: (transfer none) (nullable): the row, or %NULL past the last
 */
const VlxStatisticsRow *
vlx_statistics_table_get_row(VlxStatisticsTable *self, guint index)
{
  g_return_val_if_fail(VLX_IS_STATISTICS_TABLE(self), NULL);
  return index < self->rows->len ? &g_array_index(self->rows, VlxStatisticsRow, index) : NULL;
}

/**
 * vlx_statistics_table_find_label:
 * @self: a table
 * @id: a label
 *
 * Finds the first row of a label.
 *
 * Returns: (transfer none) (nullable): the row, or %NULL if no voxel has that label
 */
const VlxStatisticsRow *
vlx_statistics_table_find_label(VlxStatisticsTable *self, gint64 id)
{
  g_return_val_if_fail(VLX_IS_STATISTICS_TABLE(self), NULL);

  for (guint i = 0; self->of_labels && i < self->rows->len; i++)
    if (g_array_index(self->rows, VlxStatisticsRow, i).id == id)
      return &g_array_index(self->rows, VlxStatisticsRow, i);
  return NULL;
}

/**
 * vlx_statistics_table_list_rows:
 * @self: a table
 *
 * Lists its rows.
 *
 * Returns: (transfer full) (element-type VlxStatisticsRow): copies of the rows, in order
 */
GList *
vlx_statistics_table_list_rows(VlxStatisticsTable *self)
{
  g_return_val_if_fail(VLX_IS_STATISTICS_TABLE(self), NULL);

  GList *list = NULL;
  for (guint i = self->rows->len; i-- > 0;)
    list = g_list_prepend(list, vlx_statistics_row_copy(vlx_statistics_table_get_row(self, i)));
  return list;
}

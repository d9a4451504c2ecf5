/* VlxTransferFunction: to and from tables, which are the same thing as a buffer. */
#include "base/vlx-error-private.h"
#include "model/vlx-row-private.h"
#include "model/vlx-voxels-private.h"

#include <float.h>
#include <glib/gi18n-lib.h>

#define DEFAULT_WIDTH 4096

/* The values of a table's entries. */
typedef struct {
  double first, step;
  guint width;
} Grid;

static Grid
grid_of_row(const VlxRow *row)
{
  guint width = row->table_width > 0 ? row->table_width : DEFAULT_WIDTH;
  double low, high;

  if (!vlx_row_span(row, &low, &high)) {
    low = 0;
    high = 1;
  } else if (low == high) {
    high = low + 1 + fabs(low);
  }
  double gaps = MAX(width - 1, 1);
  return (Grid){low, high / gaps - low / gaps, width};
}

/* A grid may reach past the greatest number, but a row's points may not. */
static double
grid_value(Grid grid, gsize index)
{
  return fmin(fmax(grid.first + grid.step * index, -DBL_MAX), DBL_MAX);
}

static float *
sample_row(const VlxRow *row, Grid grid)
{
  float *entries = g_new(float, 4 * (gsize)grid.width);

  for (int c = 0; c < 4; c++)
    vlx_row_sample(row, c, grid.first, grid.step, grid.width, entries + c, 4);
  return entries;
}

static void
fill_row(VlxRow *row, Grid grid, const float *entries)
{
  g_autofree VlxPoint *points = g_new(VlxPoint, grid.width);

  for (int c = 0; c < 4; c++) {
    for (gsize i = 0; i < grid.width; i++)
      points[i] = (VlxPoint){grid_value(grid, i), entries[4 * i + c]};
    vlx_row_set_curve(row, c, points, grid.width);
  }
  row->table_width = grid.width;
}

/* The row whose curves @id shows, under that id. */
static VlxRow *
effective_row(VlxTransferFunction *self, gint64 id)
{
  const VlxRow *own = vlx_transfer_function_peek_row(self, id);
  VlxRow *row = vlx_row_new(
      id, vlx_row_has_points(own) ? own : vlx_transfer_function_peek_row(self, VLX_DEFAULT_ROW));

  if (own != NULL) {
    g_free(row->name);
    row->name = g_strdup(own->name);
    row->visible = own->visible;
  } else {
    g_clear_pointer(&row->name, g_free);
  }
  return row;
}

/**
 * vlx_transfer_function_get_table:
 * @self: a transfer function
 * @label_id: a label, or −1 for the default row
 *
 * Samples one row, from its first point to its last, into a float32 RGBA table. The table's matrix
 * maps x to the value and y to @label_id, and it carries the row's domain and opacity unit. It is
 * as wide as the table that the row was loaded from, or else has 4096 entries. A hidden row has
 * opacity 0.
 *
 * Returns: (transfer full): the table
 */
VlxBuffer *
vlx_transfer_function_get_table(VlxTransferFunction *self, gint64 label_id)
{
  g_return_val_if_fail(VLX_IS_TRANSFER_FUNCTION(self), NULL);

  g_autoptr(VlxRow) row = effective_row(self, label_id);
  Grid grid = grid_of_row(row);
  float *entries = sample_row(row, grid);

  for (gsize i = 0; i < grid.width && !row->visible; i++)
    entries[4 * i + 3] = 0;

  VlxBuffer *table =
      vlx_buffer_new_take(entries, VLX_ELEMENT_TYPE_FLOAT32, grid.width, 1, 1, 4, NULL);
  const double matrix[16] = {grid.step, 0, 0, grid.first, 0, 1, 0, label_id,
                             0,         0, 1, 0,          0, 0, 0, 1};
  vlx_buffer_set_matrix(table, matrix, NULL);
  g_object_set(table, "domain", row->domain, "opacity-unit", MIN(row->opacity_unit, G_MAXFLOAT),
               NULL);
  return table;
}

/* All the entries of @table, from 0 to 1. */
static float *
read_entries(VlxBuffer *table, VlxVoxels *voxels, GError **error)
{
  vlx_buffer_snapshot(table, voxels);
  if (voxels->components != 4 || voxels->size[2] != 1 || voxels->size[0] > VLX_MAX_TABLE_WIDTH ||
      (voxels->type != VLX_ELEMENT_TYPE_UINT8 && voxels->type != VLX_ELEMENT_TYPE_FLOAT32)) {
    g_set_error(error, VLX_ERROR, VLX_ERROR_INVALID,
                _("A transfer-function table is one slice of RGBA, uint8 or float32, at most %d "
                  "entries wide"),
                VLX_MAX_TABLE_WIDTH);
    return NULL;
  }

  gsize count = 4 * vlx_voxels_count(voxels);
  g_autofree float *entries = g_new(float, count);
  vlx_voxels_lock(voxels, NULL);
  vlx_voxels_read(voxels, 0, count, entries);
  vlx_voxels_unlock(voxels);
  for (gsize i = 0; i < count; i++) {
    if (!isfinite(entries[i])) {
      g_set_error(error, VLX_ERROR, VLX_ERROR_INVALID,
                  _("Entry %zu of the transfer-function table is not finite"), i / 4);
      return NULL;
    }
    if (voxels->type == VLX_ELEMENT_TYPE_UINT8)
      entries[i] /= 255;
  }
  return g_steal_pointer(&entries);
}

static gboolean
check_id(double id, GError **error)
{
  return vlx_row_id_is_valid(id) ||
         vlx_fail(error, INVALID,
                  _("The table has a row for the label %g, which does not fit 32 bits"), id);
}

/**
 * vlx_transfer_function_load_table:
 * @self: a transfer function
 * @table: RGBA, uint8 or float32, with an entry for each x and a row for each y
 * @error: a place for the error
 *
 * Replaces the rows that @table holds and shows them, keeping their names and the other rows.
 *
 * The table's matrix maps x to the value, in its [property@Buffer:domain], and y to the label id. A
 * bare table, which was given no matrix, spans the data's range: one row is the default row, and
 * more are the labels 0, 1, 2…
 *
 * Returns: %FALSE, with nothing changed, if @table is no table
 */
gboolean
vlx_transfer_function_load_table(VlxTransferFunction *self, VlxBuffer *table, GError **error)
{
  g_return_val_if_fail(VLX_IS_TRANSFER_FUNCTION(self) && VLX_IS_BUFFER(table), FALSE);

  g_auto(VlxVoxels) v = {0};
  g_autofree float *entries = read_entries(table, &v, error);
  if (entries == NULL)
    return FALSE;

  g_autoptr(GPtrArray) rows = g_ptr_array_new_with_free_func((GDestroyNotify)vlx_row_unref);
  Grid grid = {0, 1.0 / MAX(v.size[0] - 1, 1), v.size[0]};
  if (v.oriented)
    grid = (Grid){v.matrix.m[0][3], v.matrix.m[0][0], v.size[0]};

  for (gsize y = 0; y < v.size[1]; y++) {
    double bare_id = v.size[1] == 1 ? VLX_DEFAULT_ROW : (double)y;
    double id = v.oriented ? round(v.matrix.m[1][1] * y + v.matrix.m[1][3]) : bare_id;
    if (!check_id(id, error))
      return FALSE;

    VlxRow *row = vlx_row_new(id, vlx_transfer_function_peek_row(self, id));
    fill_row(row, grid, entries + 4 * v.size[0] * y);
    row->visible = TRUE;
    row->domain = v.oriented ? v.domain : VLX_DOMAIN_RELATIVE;
    row->robust = row->robust && v.oriented;
    row->opacity_unit = v.opacity_unit;
    g_ptr_array_add(rows, row);
  }
  vlx_transfer_function_put_rows(self, (VlxRow **)rows->pdata, rows->len, FALSE);
  return TRUE;
}

/**
 * vlx_transfer_function_edit_table:
 * @self: a transfer function
 * @region: the new entries: RGBA, uint8 or float32
 * @x: the first entry to overwrite, as [method@TransferFunction.get_table] counts them
 * @y: the label of the region's first row; −1 for the default row
 * @error: a place for the error
 *
 * Overwrites part of the function's table. The rows that it touches become tables, with a control
 * point for each entry.
 *
 * Returns: %FALSE, with nothing changed, if @region is no table or does not fit
 */
gboolean
vlx_transfer_function_edit_table(VlxTransferFunction *self, VlxBuffer *region, guint64 x, gint64 y,
                                 GError **error)
{
  g_return_val_if_fail(VLX_IS_TRANSFER_FUNCTION(self) && VLX_IS_BUFFER(region), FALSE);

  g_auto(VlxVoxels) v = {0};
  g_autofree float *patch = read_entries(region, &v, error);
  if (patch == NULL || !check_id(y, error) || !check_id((double)y + v.size[1] - 1, error))
    return FALSE;

  g_autoptr(GPtrArray) rows = g_ptr_array_new_with_free_func((GDestroyNotify)vlx_row_unref);
  for (gsize j = 0; j < v.size[1]; j++) {
    VlxRow *row = effective_row(self, y + (gint64)j);
    Grid grid = grid_of_row(row);
    g_ptr_array_add(rows, row);
    if (x > grid.width || x + v.size[0] > grid.width)
      return vlx_fail(error, INVALID, _("%zu entries from %llu do not fit a table of %u"),
                      v.size[0], (unsigned long long)x, grid.width);

    g_autofree float *entries = sample_row(row, grid);
    memcpy(entries + 4 * (gsize)x, patch + 4 * v.size[0] * j, 4 * v.size[0] * sizeof(float));
    if (!vlx_row_has_points(row))
      row->domain = VLX_DOMAIN_RELATIVE;
    fill_row(row, grid, entries);
  }
  vlx_transfer_function_put_rows(self, (VlxRow **)rows->pdata, rows->len, FALSE);
  return TRUE;
}

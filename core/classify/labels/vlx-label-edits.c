/* VlxTransferFunction: one change to the rows of many labels. */
#include "classify/labels/vlx-label-rows-private.h"
#include "classify/vlx-analysis.h"
#include "classify/vlx-automatic-private.h"

static gboolean
is_label(gint64 id)
{
  return id != VLX_DEFAULT_ROW && vlx_row_id_is_valid(id);
}

/* A label that has no row is shown or hidden with the default row. */
static gboolean
is_shown(VlxTransferFunction *self, gint64 id)
{
  return vlx_transfer_function_get_visible(
      self, vlx_transfer_function_has_row(self, id) ? id : VLX_DEFAULT_ROW);
}

/**
 * vlx_transfer_function_color_labels:
 * @self: a transfer function
 * @label_ids: (array length=n_labels): some labels
 * @n_labels: how many there are
 *
 * Gives those of the labels that have no points their automatic colours, as one change. They then
 * keep them in any volume, and in a file. Label 0 is passed over, and names and visibility stay.
 */
void
vlx_transfer_function_color_labels(VlxTransferFunction *self, const gint64 *label_ids,
                                   gsize n_labels)
{
  g_return_if_fail(VLX_IS_TRANSFER_FUNCTION(self) && (label_ids != NULL || n_labels == 0));

  g_autoptr(GPtrArray) rows = g_ptr_array_new_with_free_func((GDestroyNotify)vlx_row_unref);
  for (gsize i = 0; i < n_labels; i++) {
    gint64 id = label_ids[i];
    if (id == 0 || !is_label(id) || vlx_row_has_points(vlx_transfer_function_peek_row(self, id)))
      continue;

    VlxRow *row = vlx_row_of_color(id, vlx_automatic_label_color(id), 0);
    row->name = g_strdup(vlx_transfer_function_get_name(self, id));
    row->visible = is_shown(self, id);
    g_ptr_array_add(rows, row);
  }
  vlx_transfer_function_put_rows(self, (VlxRow **)rows->pdata, rows->len, FALSE);
}

/**
 * vlx_transfer_function_show_labels:
 * @self: a transfer function
 * @label_ids: (array length=n_labels): some labels
 * @n_labels: how many there are
 * @visible: whether to show them
 *
 * Shows or hides any number of labels as one change, keeping their curves.
 */
void
vlx_transfer_function_show_labels(VlxTransferFunction *self, const gint64 *label_ids,
                                  gsize n_labels, gboolean visible)
{
  g_return_if_fail(VLX_IS_TRANSFER_FUNCTION(self) && (label_ids != NULL || n_labels == 0));

  g_autoptr(GPtrArray) rows = g_ptr_array_new_with_free_func((GDestroyNotify)vlx_row_unref);
  for (gsize i = 0; i < n_labels; i++) {
    gint64 id = label_ids[i];
    if (!is_label(id) || is_shown(self, id) == !!visible)
      continue;

    VlxRow *row = vlx_row_new(id, vlx_transfer_function_peek_row(self, id));
    row->visible = !!visible;
    g_ptr_array_add(rows, row);
  }
  vlx_transfer_function_put_rows(self, (VlxRow **)rows->pdata, rows->len, FALSE);
}

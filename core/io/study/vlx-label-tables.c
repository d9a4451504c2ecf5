/* The names and colours that labels bring, among those that the user has chosen. */
#include "io/study/vlx-label-tables-private.h"

#include "model/vlx-row-private.h"

static VlxRow *
copy_named(const VlxRow *model, gint64 id, const char *name)
{
  VlxRow *row = vlx_row_new(id, model);

  g_free(row->name);
  row->name = g_strdup(name);
  return row;
}

/* What is left of @row without what @old brought; NULL if that is nothing. */
static VlxRow *
find_own_part(const VlxRow *row, const VlxRow *old)
{
  if (old == NULL)
    return vlx_row_ref(row);

  g_autoptr(VlxRow) as_old = copy_named(row, row->id, old->name);
  as_old->visible = old->visible;

  const char *name = g_strcmp0(row->name, old->name) != 0 ? row->name : NULL;
  gboolean has_own_look = !vlx_row_equal(as_old, old);
  return has_own_look || name != NULL ? copy_named(has_own_look ? row : NULL, row->id, name) : NULL;
}

/* @old_rows is NULL if there were no labels before. */
static VlxRow *
combine(const VlxRow *own, const VlxRow *entry, const GPtrArray *old_rows)
{
  const VlxRow *old = old_rows != NULL ? vlx_row_set_find(old_rows, entry->id) : NULL;
  gboolean is_renamed = old_rows != NULL && entry->name != NULL &&
                        (old == NULL || g_strcmp0(old->name, entry->name) != 0);
  VlxRow *row = copy_named(vlx_row_has_points(own) ? own : entry, entry->id,
                           own->name == NULL || is_renamed ? entry->name : own->name);

  row->visible = own->visible && entry->visible;
  return row;
}

void
vlx_study_replace_rows(VlxTransferFunction *look, const GPtrArray *old_rows,
                       const GPtrArray *new_rows)
{
  g_autoptr(GPtrArray) present = vlx_transfer_function_snapshot(look);
  g_autoptr(GHashTable) by_id =
      g_hash_table_new_full(g_int64_hash, g_int64_equal, NULL, (GDestroyNotify)vlx_row_unref);
  g_autoptr(GPtrArray) rows = g_ptr_array_new();
  GHashTableIter iter;

  for (guint i = 0; i < present->len; i++) {
    const VlxRow *row = present->pdata[i];
    VlxRow *own = find_own_part(row, old_rows != NULL ? vlx_row_set_find(old_rows, row->id) : NULL);
    if (own != NULL)
      g_hash_table_replace(by_id, &own->id, own);
  }
  for (guint i = 0; new_rows != NULL && i < new_rows->len; i++) {
    const VlxRow *entry = new_rows->pdata[i], *own = g_hash_table_lookup(by_id, &entry->id);
    VlxRow *row = own != NULL ? combine(own, entry, old_rows) : vlx_row_ref(entry);
    g_hash_table_replace(by_id, &row->id, row);
  }
  g_hash_table_iter_init(&iter, by_id);
  for (gpointer row; g_hash_table_iter_next(&iter, NULL, &row);)
    g_ptr_array_add(rows, row);
  vlx_transfer_function_put_rows(look, (VlxRow **)rows->pdata, rows->len, TRUE);
}

/**
 * vlx_transfer_function_replace_table:
 * @self: the transfer function of a volume that gets other labels
 * @old_table: (nullable): the names and colours that came with its former labels, or %NULL if it
 * had none
 * @new_table: (nullable): those that come with the new ones
 *
 * Takes out what the former labels brought and puts in what the new ones bring, as one step to
 * undo. A colour that the user has chosen or loaded stays. So does a name, unless it may have been
 * meant for the former labels and the new ones have their own.
 *
 * [class@StudyReader] does this by itself when it reads again.
 */
void
vlx_transfer_function_replace_table(VlxTransferFunction *self, VlxTransferFunction *old_table,
                                    VlxTransferFunction *new_table)
{
  g_return_if_fail(VLX_IS_TRANSFER_FUNCTION(self));
  g_return_if_fail(old_table == NULL || VLX_IS_TRANSFER_FUNCTION(old_table));
  g_return_if_fail(new_table == NULL || VLX_IS_TRANSFER_FUNCTION(new_table));

  g_autoptr(GPtrArray) old_rows = vlx_transfer_function_snapshot(old_table);
  g_autoptr(GPtrArray) new_rows = vlx_transfer_function_snapshot(new_table);
  vlx_study_replace_rows(self, old_table != NULL ? old_rows : NULL, new_rows);
}

/* The labels of a study, and their names. */
#include "classify/labels/vlx-label-veils-private.h"
#include "classify/vlx-analysis.h"
#include "io/study/vlx-study-private.h"
#include "io/tf/vlx-tf-formats-private.h"

static GPtrArray *
new_rows(void)
{
  return g_ptr_array_new_with_free_func((GDestroyNotify)vlx_row_unref);
}

/* MRIcron keeps the names of x.nii.gz in x.nii.txt. Such a file may be anything, so it is no fault
 * if it cannot be read. */
VlxTransferFunction *
vlx_study_read_table_beside(GFile *file, GCancellable *cancellable)
{
  g_autoptr(GFile) folder = g_file_get_parent(file);
  g_autofree char *own = g_file_get_basename(file);
  VlxTransferFunction *table = vlx_transfer_function_new();

  if (folder == NULL)
    return table;

  int length = (int)strlen(own) - (g_str_has_suffix(own, ".gz") ? 3 : 0);
  g_autofree char *name = g_strdup_printf("%.*s.txt", length, own);
  g_autoptr(GFile) beside = g_file_get_child(folder, name);
  g_autoptr(GBytes) bytes = g_file_query_file_type(beside, 0, cancellable) == G_FILE_TYPE_REGULAR
                                ? vlx_file_read(beside, VLX_MAX_TEXT_BYTES, cancellable, NULL)
                                : NULL;
  g_autoptr(GPtrArray) rows = new_rows();
  g_autoptr(GPtrArray) presets = g_ptr_array_new_null_terminated(1, g_free, TRUE);
  g_autoptr(GError) fault = NULL;
  VlxTFReading reading = {.path = g_file_peek_path(beside), .rows = rows, .presets = presets};

  if (bytes != NULL && vlx_tf_read(&reading, bytes, &fault))
    vlx_transfer_function_put_rows(table, (VlxRow **)rows->pdata, rows->len, TRUE);
  return table;
}

/* These rows have no points, so the labels keep their automatic colours. */
static GPtrArray *
read_names_beside(VlxBuffer *labels, GFile *file, GCancellable *cancellable)
{
  g_autoptr(VlxTransferFunction) table = vlx_study_read_table_beside(file, cancellable);
  GPtrArray *rows = new_rows();
  gsize count = 0;
  g_autofree gint64 *ids = vlx_buffer_list_labels(labels, &count, cancellable, NULL);

  for (gsize i = 0; ids != NULL && i < count; i++) {
    const VlxRow *named = vlx_transfer_function_peek_row(table, ids[i]);
    if (ids[i] == 0 || ids[i] == VLX_DEFAULT_ROW || named == NULL || named->name == NULL)
      continue;

    VlxRow *row = vlx_row_new(ids[i], NULL);
    row->name = g_strdup(named->name);
    g_ptr_array_add(rows, row);
  }
  return rows;
}

GPtrArray *
vlx_study_copy_rows(VlxTransferFunction *named)
{
  g_autoptr(GPtrArray) shared = vlx_transfer_function_snapshot(named);
  GPtrArray *rows = new_rows();

  for (guint i = 0; i < shared->len; i++)
    g_ptr_array_add(rows, vlx_row_ref(shared->pdata[i]));
  return rows;
}

void
vlx_study_image_set_labels(VlxStudyImage *image, VlxBuffer *labels, VlxTransferFunction *named,
                           VlxOrigin *origin, VlxRun *run)
{
  g_autoptr(GError) doubt = NULL;
  GFile *file = vlx_origin_get_file(origin);

  image->labels = g_object_ref(labels);
  if (!vlx_buffer_check_labels(labels, &doubt))
    vlx_run_warn(run, "%s", doubt->message);
  if ((named != NULL && !vlx_transfer_function_is_empty(named)) || file == NULL)
    image->rows = vlx_study_copy_rows(named);
  else
    image->rows = read_names_beside(labels, file, vlx_run_get_cancellable(run));
  vlx_label_rows_veil(image->rows, labels);
}

#include "support.h"

#include <math.h>

static double
opacity_at(VlxTransferFunction *function, gint64 id, double value)
{
  VlxColor color;

  vlx_transfer_function_evaluate(function, id, value, &color);
  return color.alpha;
}

static VlxBuffer *
byte_table(const guint8 *entries, gsize width, gsize rows)
{
  g_autoptr(GBytes) bytes = g_bytes_new(entries, 4 * width * rows);
  return vlx_buffer_new_from_bytes(bytes, VLX_ELEMENT_TYPE_UINT8, width, rows, 1, 4, NULL);
}

static void
test_curves_and_steps(void)
{
  g_autoptr(VlxTransferFunction) f = vlx_transfer_function_new();
  g_autoptr(GError) error = NULL;

  g_assert_true(vlx_transfer_function_set_curve(f, -1, VLX_CHANNEL_OPACITY,
                                                (double[]){20, 0.5, 20, 2, 10, 0.25}, 6, NULL));
  g_assert_cmpfloat(opacity_at(f, -1, -1e9), ==, 0.25);
  g_assert_cmpfloat(opacity_at(f, -1, 15), ==, 0.375);
  g_assert_cmpfloat_with_epsilon(opacity_at(f, -1, 19.9999), 0.5, 1e-4);
  g_assert_cmpfloat(opacity_at(f, -1, 20), ==, 1);
  g_assert_false(
      vlx_transfer_function_set_curve(f, -1, VLX_CHANNEL_OPACITY, (double[]){NAN, 0}, 2, &error));
  g_assert_error(error, VLX_ERROR, VLX_ERROR_INVALID);
  g_assert_cmpfloat(opacity_at(f, -1, 15), ==, 0.375);
}

static void
test_sparse_rows(void)
{
  g_autoptr(VlxTransferFunction) f = vlx_transfer_function_new();
  gsize count;

  vlx_transfer_function_set_color(f, G_MAXUINT32, &(VlxColor){1, 0, 0, 0.5});
  vlx_transfer_function_set_color(f, VLX_DEFAULT_ROW, &(VlxColor){1, 1, 1, 0.25});
  vlx_transfer_function_set_name(f, 7, "Liver");
  g_autofree gint64 *ids = vlx_transfer_function_list_rows(f, &count);
  g_assert_cmpmem(ids, count * sizeof *ids, ((gint64[]){-1, 7, G_MAXUINT32}), 3 * sizeof *ids);
  g_assert_cmpfloat(opacity_at(f, G_MAXUINT32, 0), ==, 0.5);
  g_assert_cmpfloat(opacity_at(f, 7, 0), ==, 0.25);
  g_assert_cmpfloat(opacity_at(f, 8, 0), ==, 0.25);
}

static void
test_undo_and_redo(void)
{
  g_autoptr(VlxTransferFunction) f = vlx_transfer_function_new();
  guint changes = 0;

  count_signal(f, "changed", &changes);
  vlx_transfer_function_set_color(f, 1, &(VlxColor){0, 0, 0, 0.125});
  vlx_transfer_function_set_color(f, 1, &(VlxColor){0, 0, 0, 0.125});
  g_assert_cmpuint(changes, ==, 1);

  vlx_transfer_function_begin_action(f);
  vlx_transfer_function_set_color(f, 1, &(VlxColor){0, 0, 0, 0.25});
  vlx_transfer_function_set_color(f, 1, &(VlxColor){0, 0, 0, 0.5});
  vlx_transfer_function_set_name(f, 2, "Two");
  vlx_transfer_function_end_action(f);
  g_assert_cmpuint(changes, ==, 4);

  g_assert_true(vlx_transfer_function_undo(f));
  g_assert_cmpfloat(opacity_at(f, 1, 0), ==, 0.125);
  g_assert_false(vlx_transfer_function_has_row(f, 2));
  g_assert_true(vlx_transfer_function_redo(f));
  g_assert_cmpfloat(opacity_at(f, 1, 0), ==, 0.5);

  vlx_transfer_function_assign(f, NULL);
  g_assert_true(vlx_transfer_function_is_empty(f));
  g_assert_true(vlx_transfer_function_undo(f));
  g_assert_cmpstr(vlx_transfer_function_get_name(f, 2), ==, "Two");
  vlx_transfer_function_remove_row(f, 2);
  g_assert_false(vlx_transfer_function_redo(f));
  vlx_transfer_function_clear_history(f);
  g_assert_false(vlx_transfer_function_undo(f));
}

static void
test_table_carries_its_row(void)
{
  g_autoptr(VlxTransferFunction) f = vlx_transfer_function_new();
  g_autoptr(VlxTransferFunction) other = vlx_transfer_function_new();

  vlx_transfer_function_add_point(f, 5, -1000, 0, 0, 0, 0);
  vlx_transfer_function_add_point(f, 5, 3000, 1, 1, 1, 1);
  vlx_transfer_function_set_opacity_unit(f, 5, 2.5);
  vlx_transfer_function_set_color(other, 6, &(VlxColor){0, 0, 0, 0.5});
  vlx_transfer_function_set_name(other, 5, "Kept");

  g_autoptr(VlxBuffer) table = vlx_transfer_function_get_table(f, 5);
  g_assert_true(vlx_transfer_function_load_table(other, table, NULL));
  g_assert_cmpfloat_with_epsilon(opacity_at(other, 5, 0), 0.25, 1e-6);
  g_assert_cmpfloat(vlx_transfer_function_get_opacity_unit(other, 5), ==, 2.5);
  g_assert_cmpint(vlx_transfer_function_get_domain(other, 5), ==, VLX_DOMAIN_REAL);
  g_assert_cmpstr(vlx_transfer_function_get_name(other, 5), ==, "Kept");
  g_assert_cmpfloat(opacity_at(other, 6, 0), ==, 0.5);
}

static void
test_bare_tables(void)
{
  const guint8 entries[] = {0, 0, 0, 0, 0, 0, 0, 255, 0, 0, 0, 51, 0, 0, 0, 102};
  g_autoptr(VlxBuffer) one_row = byte_table(entries, 4, 1);
  g_autoptr(VlxBuffer) two_rows = byte_table(entries, 2, 2);
  g_autoptr(VlxTransferFunction) f = vlx_transfer_function_new();

  vlx_transfer_function_load_table(f, one_row, NULL);
  g_assert_cmpint(vlx_transfer_function_get_domain(f, -1), ==, VLX_DOMAIN_RELATIVE);
  g_assert_cmpfloat_with_epsilon(opacity_at(f, -1, 0.5), 0.6, 1e-6);
  g_autoptr(VlxBuffer) back = vlx_transfer_function_get_table(f, -1);
  g_assert_cmpuint(vlx_buffer_get_size_x(back), ==, 4);
  g_assert_cmpfloat_with_epsilon(vlx_buffer_get_value(back, 2, 0, 0, 3), 0.2, 1e-6);

  vlx_transfer_function_load_table(f, two_rows, NULL);
  g_assert_cmpfloat_with_epsilon(opacity_at(f, 0, 0.5), 0.5, 1e-6);
  g_assert_cmpfloat_with_epsilon(opacity_at(f, 1, 0.5), 0.3, 1e-6);
}

static void
test_table_edit(void)
{
  g_autoptr(VlxBuffer) table = byte_table((guint8[20]){0}, 5, 1);
  g_autoptr(VlxBuffer) patch = byte_table((guint8[]){0, 0, 0, 255}, 1, 1);
  g_autoptr(VlxBuffer) scalars = filled_buffer(4, 1, 1, 0);
  g_autoptr(VlxTransferFunction) f = vlx_transfer_function_new();

  vlx_transfer_function_load_table(f, table, NULL);
  g_assert_true(vlx_transfer_function_edit_table(f, patch, 3, VLX_DEFAULT_ROW, NULL));
  g_assert_false(vlx_transfer_function_edit_table(f, patch, 5, VLX_DEFAULT_ROW, NULL));
  g_assert_false(vlx_transfer_function_edit_table(f, patch, G_MAXUINT64, VLX_DEFAULT_ROW, NULL));
  g_assert_false(vlx_transfer_function_load_table(f, scalars, NULL));
  for (int i = 0; i < 5; i++)
    g_assert_cmpfloat(opacity_at(f, -1, i / 4.0), ==, i == 3);

  vlx_transfer_function_assign(f, NULL);
  vlx_transfer_function_edit_table(f, patch, 0, 0, NULL);
  g_assert_cmpfloat(opacity_at(f, 0, 0), ==, 1);
  g_assert_false(vlx_transfer_function_has_row(f, VLX_DEFAULT_ROW));
}

int
main(int argc, char **argv)
{
  g_test_init(&argc, &argv, NULL);
  g_test_add_func("/transfer-function/curves-and-steps", test_curves_and_steps);
  g_test_add_func("/transfer-function/sparse-rows", test_sparse_rows);
  g_test_add_func("/transfer-function/undo-and-redo", test_undo_and_redo);
  g_test_add_func("/transfer-function/table-carries-its-row", test_table_carries_its_row);
  g_test_add_func("/transfer-function/bare-tables", test_bare_tables);
  g_test_add_func("/transfer-function/table-edit", test_table_edit);
  return g_test_run();
}

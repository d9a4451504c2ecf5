#include <math.h>
#include <volumex.h>

static double
at(VlxBuffer *buffer, double x, double y, double z)
{
  const double *m = vlx_buffer_get_matrix(buffer);
  return vlx_buffer_get_value(buffer, lround((x - m[3]) / m[0]), lround((y - m[7]) / m[5]),
                              lround((z - m[11]) / m[10]), 0);
}

static void
test_anatomy(void)
{
  g_autoptr(VlxBuffer) labels = NULL;
  g_autoptr(VlxBuffer) head = vlx_phantom_make_head(2, &labels, NULL, NULL);
  g_autoptr(VlxTransferFunction) look = vlx_phantom_make_transfer_function();

  g_assert_true(vlx_buffer_get_oriented(head) && vlx_buffer_get_oriented(labels));
  g_assert_cmpuint(vlx_buffer_get_size_z(head), ==, 120);
  g_assert_cmpfloat(at(head, 88, 108, 100), ==, -1000);
  g_assert_cmpfloat(at(labels, 88, 108, 100), ==, 0);
  g_assert_cmpfloat(at(head, 0, -8, 93), >, 1000);
  g_assert_cmpstr(vlx_transfer_function_get_name(look, at(labels, 0, -8, 93)), ==, "Skull cap");
  g_assert_cmpstr(vlx_transfer_function_get_name(look, at(labels, -30, 62, -1)), ==, "Eyes");
  g_assert_cmpstr(vlx_transfer_function_get_name(look, at(labels, 34, 22, 44)), ==, "Lesion");
  g_assert_cmpstr(vlx_transfer_function_get_name(look, at(labels, -34, 22, 44)), ==,
                  "White matter");
}

static void
test_every_label_is_named(void)
{
  g_autoptr(VlxBuffer) labels = NULL;
  g_autoptr(VlxTransferFunction) look = vlx_phantom_make_transfer_function();
  gsize n_labels, n_rows, named = 0;

  g_object_unref(vlx_phantom_make_head(3, &labels, NULL, NULL));
  g_free(vlx_transfer_function_list_rows(look, &n_rows));

  g_autofree gint64 *ids = vlx_buffer_list_labels(labels, &n_labels, NULL, NULL);
  for (gsize i = 0; i < n_labels; i++) {
    g_assert_true(ids[i] == 0 || vlx_transfer_function_get_name(look, ids[i]) != NULL);
    named += ids[i] != 0;
  }
  g_assert_cmpuint(named, ==, n_rows - 1);
}

static void
test_bad_spacing(void)
{
  const double spacings[] = {0, -1, 0.01, 21, NAN, INFINITY};

  for (gsize i = 0; i < G_N_ELEMENTS(spacings); i++) {
    g_autoptr(GError) error = NULL;
    g_assert_null(vlx_phantom_make_head(spacings[i], NULL, NULL, &error));
    g_assert_error(error, VLX_ERROR, VLX_ERROR_INVALID);
  }
}

int
main(int argc, char **argv)
{
  g_test_init(&argc, &argv, NULL);
  g_test_add_func("/phantom/anatomy", test_anatomy);
  g_test_add_func("/phantom/every-label-is-named", test_every_label_is_named);
  g_test_add_func("/phantom/bad-spacing", test_bad_spacing);
  return g_test_run();
}

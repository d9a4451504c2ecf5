/* The histogram, the list of labels and the automatic look. */
#include "common.h"
#include "volumes.h"

/* 0 to 7 along x, in a cube of 8. */
static double
ramp(double x, double y, double z)
{
  return 4 * x + 3.5;
}

static double
signed_ramp(double x, double y, double z)
{
  return x < -0.5 ? -100 : ramp(x, y, z);
}

static double
holed_ramp(double x, double y, double z)
{
  return z < 0 ? ramp(x, y, z) : y < 0 ? NAN : INFINITY;
}

static void
assert_histogram(VlxBuffer *volume, guint64 a, guint64 b, guint64 c)
{
  gsize count;
  double minimum, maximum, least = 0, greatest = 0;
  g_autofree guint64 *bins =
      vlx_buffer_compute_histogram(volume, 3, &count, &minimum, &maximum, NULL, NULL);

  if (!vlx_buffer_get_statistics(volume, &least, &greatest, NULL))
    least = greatest = 0;
  g_assert_true(minimum == least && maximum == greatest);
  g_assert_cmpmem(bins, count * sizeof *bins, ((guint64[]){a, b, c}), 3 * sizeof *bins);
}

static void
test_histogram(void)
{
  g_autoptr(VlxBuffer) holed = make_volume(VLX_ELEMENT_TYPE_FLOAT32, 8, holed_ramp);
  g_autoptr(VlxBuffer) empty = vlx_buffer_new();

  for (VlxElementType type = 0; type <= VLX_ELEMENT_TYPE_FLOAT32; type++) {
    g_autoptr(VlxBuffer) volume = make_volume(type, 8, ramp);
    assert_histogram(volume, 192, 128, 192);
  }
  for (VlxElementType type = VLX_ELEMENT_TYPE_INT8; type <= VLX_ELEMENT_TYPE_INT32; type += 2) {
    g_autoptr(VlxBuffer) volume = make_volume(type, 8, signed_ramp);
    assert_histogram(volume, 128, 0, 384);
    g_object_set(volume, "value-scale", -2.0, NULL);
    assert_histogram(volume, 384, 0, 128);
  }
  assert_histogram(holed, 96, 64, 96);
  assert_histogram(empty, 0, 0, 0);
}

static void
test_histogram_async(void)
{
  g_autoptr(VlxBuffer) volume = make_volume(VLX_ELEMENT_TYPE_INT16, 64, ramp);
  g_autoptr(GCancellable) cancellable = g_cancellable_new();

  for (int cancelled = FALSE; cancelled <= TRUE; cancelled++) {
    g_autoptr(GAsyncResult) result = NULL;
    g_autoptr(GError) error = NULL;
    vlx_buffer_compute_histogram_async(volume, 2, cancellable, keep_result, &result);
    while (result == NULL)
      g_main_context_iteration(NULL, TRUE);

    g_autofree guint64 *bins =
        vlx_buffer_compute_histogram_finish(volume, result, NULL, NULL, NULL, &error);
    if (cancelled)
      g_assert_error(error, G_IO_ERROR, G_IO_ERROR_CANCELLED);
    else
      g_assert_cmpuint(bins[0], ==, (guint64)64 * 64 * 32);
    g_cancellable_cancel(cancellable);
  }
}

static double
large_ids(double x, double y, double z)
{
  return x < 0 ? 4294967295.0 : y < 0 ? 16777217 : 0;
}

static void
test_labels(void)
{
  g_autoptr(VlxBuffer) wide = make_volume(VLX_ELEMENT_TYPE_UINT32, 4, large_ids);
  g_autoptr(VlxBuffer) narrow = make_volume(VLX_ELEMENT_TYPE_INT8, 4, signed_ramp);
  g_autoptr(VlxTransferFunction) function = vlx_transfer_function_new();
  gsize count;
  VlxColor color, expected;

  g_autofree gint64 *ids = vlx_buffer_list_labels(wide, &count, NULL, NULL);
  g_assert_cmpmem(ids, count * 8, ((gint64[]){0, 16777217, 4294967295}), 24);
  g_autofree gint64 *small = vlx_buffer_list_labels(narrow, &count, NULL, NULL);
  g_assert_cmpmem(small, count * 8, ((gint64[]){-100, 3, 5, 7}), 32);

  vlx_transfer_function_set_name(function, 16777217, "kept");
  vlx_transfer_function_fill_automatic(function, NULL, wide);
  vlx_transfer_function_evaluate(function, 16777217, 0, &color);
  vlx_label_get_automatic_color(16777217, &expected);
  g_assert_true(color.red == expected.red && color.blue == expected.blue && color.alpha > 0);
  g_assert_cmpstr(vlx_transfer_function_get_name(function, 16777217), ==, "kept");
  g_assert_false(vlx_transfer_function_has_row(function, 0));
}

static void
test_labels_in_layers(void)
{
  static const guint8 layers[][2] = {{1, 0}, {0, 7}, {2, 9}, {0, 0}};
  g_autoptr(GBytes) bytes = g_bytes_new_static(layers, sizeof layers);
  g_autoptr(VlxBuffer) labels =
      vlx_buffer_new_from_bytes(bytes, VLX_ELEMENT_TYPE_UINT8, 4, 1, 1, 2, NULL);
  gsize count;

  g_autofree gint64 *ids = vlx_buffer_list_labels(labels, &count, NULL, NULL);
  g_assert_cmpmem(ids, count * 8, ((gint64[]){0, 1, 2, 7}), 32);
}

static void
assert_cancelled(gconstpointer result, GError **error)
{
  g_assert_null(result);
  g_assert_error(*error, G_IO_ERROR, G_IO_ERROR_CANCELLED);
  g_clear_error(error);
}

static void
test_slow_calls_can_be_cancelled(void)
{
  g_autoptr(GCancellable) stop = g_cancellable_new();
  g_autoptr(VlxBuffer) map = vlx_buffer_new_sized(VLX_ELEMENT_TYPE_INT32, 4, 4, 1, 1, NULL);
  VlxBuffer *labels;
  GError *error = NULL;
  gsize count;

  g_cancellable_cancel(stop);
  assert_cancelled(vlx_buffer_compute_histogram(map, 4, NULL, NULL, NULL, stop, &error), &error);
  assert_cancelled(vlx_buffer_list_labels(map, &count, stop, &error), &error);
  assert_cancelled(vlx_buffer_compute_intensity_level_map(map, 0, 0, NULL, 0, stop, &error),
                   &error);
  assert_cancelled(vlx_surface_new_terrain_from_picture(map, 0, stop, &error), &error);
  assert_cancelled(vlx_phantom_make_head(10, &labels, stop, &error), &error);
  g_assert_null(labels);
}

static void
test_near_labels_differ(void)
{
  for (gint64 id = 1; id < 300; id++)
    for (gint64 other = id + 1; other <= id + 4; other++) {
      VlxColor a, b;
      vlx_label_get_automatic_color(id, &a);
      vlx_label_get_automatic_color(other, &b);
      g_assert_cmpfloat(fabs(a.red - b.red) + fabs(a.green - b.green) + fabs(a.blue - b.blue), >,
                        0.25);
    }
}

static double
noise(double x, double y, double z)
{
  return fmod(fabs(sin(x * 129.9 + y * 782.3 + z * 377.1) * 43758.5), 1);
}

static double
noisy_ball(double x, double y, double z)
{
  return ball(x, y, z) + 30 * noise(x, y, z);
}

static double
ball_with_wild_voxel(double x, double y, double z)
{
  return x + y + z < -2.9 ? 1e9 : noisy_ball(x, y, z);
}

static double
tiny_ball(double x, double y, double z)
{
  return noisy_ball(x, y, z) * 1e-9 - 5e-7;
}

static double
ct(double x, double y, double z)
{
  double r = sqrt(x * x + y * y + z * z);
  return r > 1.3 ? -3024 : (r < 0.3 ? 900 : r < 0.8 ? 30 : -1000) + 20 * noise(x, y, z);
}

static double
one_voxel(double x, double y, double z)
{
  return x + y + z > 2.9;
}

static double
atlas(double x, double y, double z)
{
  return ball(x, y, z) < 125 ? 0 : x < 0 ? 1 : y < 0 ? 2 : 2035;
}

static double
seven(double x, double y, double z)
{
  return 7;
}

static double
nothing(double x, double y, double z)
{
  return NAN;
}

static void
test_automatic(void)
{
  static const struct {
    Field field;
    double clear, seen;
  } cases[] = {
      {noisy_ball, 30, 250},
      {ball_with_wild_voxel, 30, 250},
      {tiny_ball, -4.7e-7, -2.5e-7},
      {ct, -990, 900},
      {ct, 40, 900},
      {one_voxel, 0, 1},
      {atlas, 0, 1},
      {atlas, 0, 2035},
      {seven, 0, 7},
      {nothing, 0, 1},
  };

  for (gsize i = 0; i < G_N_ELEMENTS(cases); i++) {
    g_autoptr(VlxBuffer) volume = make_volume(VLX_ELEMENT_TYPE_FLOAT32, 48, cases[i].field);
    g_autoptr(VlxTransferFunction) function = vlx_transfer_function_new();
    VlxColor color;

    g_test_message("case %zu", i);
    vlx_transfer_function_fill_automatic(function, volume, NULL);
    vlx_transfer_function_evaluate(function, -1, cases[i].clear, &color);
    g_assert_cmpfloat(color.alpha, ==, 0);
    vlx_transfer_function_evaluate(function, -1, cases[i].seen, &color);
    g_assert_cmpfloat(color.alpha, >, cases[i].field == seven ? 0.005 : 0.3);
  }
}

/* Neither nothing nor a filled box, and not of one flat tone. */
static void
assert_good_picture(VlxBuffer *volume)
{
  g_autoptr(VlxScene) scene =
      g_object_new(VLX_TYPE_SCENE, "primary", volume, "show-boundary-box", FALSE, NULL);
  g_autoptr(VlxRenderer) renderer =
      g_object_new(VLX_TYPE_RENDERER, "scene", scene, "backend", VLX_BACKEND_CPU, NULL);
  g_autoptr(VlxBuffer) picture = vlx_renderer_render(renderer, 64, 64, NULL, NULL);
  g_autofree guint64 *reds = vlx_buffer_compute_histogram(picture, 8, NULL, NULL, NULL, NULL, NULL);

  g_assert_cmpuint(reds[0], >, 64 * 64 / 2);
  for (int i = 1; i < 7; i++)
    reds[7] += reds[i];
  g_assert_cmpuint(reds[7], >, 30);
  g_assert_cmpuint(reds[3] + reds[4], >, 0);
}

static void
test_corpus(void)
{
  if (g_getenv("VOLUMEX_CORPUS") == NULL) {
    g_test_skip("VOLUMEX_CORPUS is not set");
    return;
  }

  g_autofree char *folder = g_build_filename(g_getenv("VOLUMEX_CORPUS"), "volumes", NULL);
  g_autoptr(GDir) dir = g_dir_open(folder, 0, NULL);
  int count = 0;
  for (const char *name; (name = g_dir_read_name(dir)) != NULL;) {
    g_autofree char *path = g_build_filename(folder, name, NULL);
    g_autoptr(VlxBuffer) volume = vlx_buffer_new();
    g_autoptr(VlxVolumeReader) reader =
        g_object_new(VLX_TYPE_VOLUME_READER, "path", path, "buffer", volume, NULL);
    g_test_message("%s", name);
    if (vlx_reader_load(VLX_READER(reader), NULL, NULL)) {
      assert_good_picture(volume);
      count++;
    }
  }
  g_assert_cmpint(count, >=, 16);
}

int
main(int argc, char **argv)
{
  g_test_init(&argc, &argv, NULL);
  g_test_add_func("/analysis/histogram", test_histogram);
  g_test_add_func("/analysis/histogram-async", test_histogram_async);
  g_test_add_func("/analysis/labels", test_labels);
  g_test_add_func("/analysis/labels-in-layers", test_labels_in_layers);
  g_test_add_func("/analysis/slow-calls-can-be-cancelled", test_slow_calls_can_be_cancelled);
  g_test_add_func("/analysis/near-labels-differ", test_near_labels_differ);
  g_test_add_func("/analysis/automatic", test_automatic);
  g_test_add_func("/analysis/corpus", test_corpus);
  return g_test_run();
}

/* Statistics in captions and on threads. test_statistics.py checks their figures against numpy. */
#include "common.h"
#include "model/measurements/vlx-measurement-private.h"
#include "volumex.h"

#define SIDE 16

/* Each voxel is @base plus its column. */
static VlxBuffer *
make_ramp(guint8 base)
{
  guint8 voxels[SIDE * SIDE * SIDE];

  for (gsize i = 0; i < sizeof voxels; i++)
    voxels[i] = base + i % SIDE;

  g_autoptr(GBytes) bytes = g_bytes_new(voxels, sizeof voxels);
  return vlx_buffer_new_from_bytes(bytes, VLX_ELEMENT_TYPE_UINT8, SIDE, SIDE, SIDE, 1, NULL);
}

static const char *
statistics_of(VlxMeasurement *region)
{
  const char *lines = strchr(vlx_measurement_get_caption(region), '\n');

  return lines != NULL ? lines + 1 : "";
}

static void
wait_for_statistics(VlxMeasurement *region, const char *expected)
{
  gint64 deadline = g_get_monotonic_time() + 30 * G_TIME_SPAN_SECOND;

  while (!g_str_equal(statistics_of(region), expected) && g_get_monotonic_time() < deadline)
    if (!g_main_context_iteration(NULL, FALSE))
      g_usleep(1000);
  g_assert_cmpstr(statistics_of(region), ==, expected);
}

static void
test_caption_follows(void)
{
  g_autoptr(VlxScene) scene = vlx_scene_new();
  g_autoptr(VlxBuffer) ramp = make_ramp(10);
  g_autoptr(VlxBuffer) other = make_ramp(100);
  g_autoptr(VlxVolume) ct =
      g_object_new(VLX_TYPE_VOLUME, "buffer", ramp, "name", "CT", "scene", scene, NULL);
  g_autoptr(VlxMeasurement) box = vlx_measurement_new_box(4.5, 4, 4, 2, 3, 3);

  vlx_scene_add_measurement(scene, box);
  g_assert_cmpstr(statistics_of(box), ==, "");
  wait_for_statistics(box, "14.5 ± 0.500 (14 to 15)");
  g_object_set(scene, "scale-x", 2.0, NULL);
  vlx_measurement_set_point(box, 0, 8.5, 4, 4);
  wait_for_statistics(box, "18.5 ± 0.500 (18 to 19)");

  g_autoptr(VlxBuffer) zeros = vlx_buffer_new_sized(VLX_ELEMENT_TYPE_UINT8, 1, SIDE, SIDE, 1, NULL);
  vlx_buffer_edit(ramp, zeros, 9, 0, 0, NULL);
  wait_for_statistics(box, "9 ± 9 (0 to 18)");

  g_autoptr(VlxVolume) pet =
      g_object_new(VLX_TYPE_VOLUME, "buffer", other, "name", "PET", "scene", scene, NULL);
  wait_for_statistics(box, "CT: 9 ± 9 (0 to 18)\nPET: 108.5 ± 0.500 (108 to 109)");
  g_object_set(ct, "visible", FALSE, NULL);
  wait_for_statistics(box, "108.5 ± 0.500 (108 to 109)");
  vlx_volume_set_matrix(pet, (double[]){1, 0, 0, 500, 0, 1, 0, 0, 0, 0, 1, 0, 0, 0, 0, 1}, NULL);
  wait_for_statistics(box, "");

  /* The figures that arrived are no steps. */
  g_assert_true(vlx_history_undo(vlx_scene_get_history(scene)));
  g_assert_true(vlx_history_undo(vlx_scene_get_history(scene)));
  g_assert_false(vlx_history_undo(vlx_scene_get_history(scene)));
}

static VlxVolume *
make_series(void)
{
  g_autoptr(VlxBuffer) first = make_ramp(10);
  g_autoptr(VlxBuffer) second = make_ramp(50);
  g_autoptr(VlxSequence) sequence =
      vlx_sequence_new_from_buffers((VlxBuffer *[]){first, second}, 2, NULL);

  return g_object_new(VLX_TYPE_VOLUME, "sequence", sequence, "labels", first, NULL);
}

static void
test_caption_follows_frames(void)
{
  g_autoptr(VlxScene) scene = vlx_scene_new();
  g_autoptr(VlxVolume) volume = make_series();
  g_autoptr(VlxMeasurement) ball = vlx_measurement_new_sphere(4, 4, 4, 0.5);

  vlx_scene_add_volume(scene, volume);
  vlx_scene_add_measurement(scene, ball);
  wait_for_statistics(ball, "14 ± 0 (14 to 14)");
  g_object_set(scene, "frame", 1, NULL);
  wait_for_statistics(ball, "54 ± 0 (54 to 54)");

  /* With no main loop, and with a job that is still under way. */
  g_object_set(scene, "frame", 0, NULL);
  g_main_context_iteration(NULL, FALSE);
  vlx_measurement_set_point(ball, 0, 7, 4, 4);
  vlx_scene_settle_measurements(scene);
  g_assert_cmpstr(statistics_of(ball), ==, "17 ± 0 (17 to 17)");
}

static void
test_scene_may_go_during_a_job(void)
{
  g_autoptr(VlxVolume) volume = make_series();
  g_autoptr(VlxMeasurement) ball = vlx_measurement_new_sphere(4, 4, 4, 0.5);

  for (int turns = 0; turns < 20; turns++) {
    VlxScene *scene = vlx_scene_new();
    vlx_scene_add_volume(scene, volume);
    vlx_scene_add_measurement(scene, ball);
    for (int i = 0; i < turns % 4; i++)
      g_main_context_iteration(NULL, FALSE);
    g_assert_finalize_object(scene);
  }

  g_autoptr(VlxScene) last = vlx_scene_new();
  vlx_scene_add_volume(last, volume);
  vlx_measurement_set_point(ball, 0, 2, 2, 2);
  vlx_scene_add_measurement(last, ball);
  wait_for_statistics(ball, "12 ± 0 (12 to 12)");
}

static GAsyncResult *
await(GAsyncResult **result)
{
  while (*result == NULL)
    g_main_context_iteration(NULL, TRUE);
  return *result;
}

static void
test_async(void)
{
  g_autoptr(VlxVolume) volume = make_series();
  g_autoptr(VlxMeasurement) box = vlx_measurement_new_box(4.5, 4, 4, 2, 3, 3);
  GAsyncResult *results[4] = {NULL};

  vlx_volume_compute_label_statistics_async(volume, NULL, keep_result, &results[0]);
  vlx_volume_compute_region_statistics_async(volume, box, NULL, keep_result, &results[1]);
  vlx_volume_compute_time_curve_async(volume, box, NULL, keep_result, &results[2]);
  vlx_volume_compute_time_curve_at_async(volume, 3.2, 0, 0, NULL, keep_result, &results[3]);
  vlx_measurement_set_point(box, 0, 99, 99, 99); /* too late to count */

  VlxStatisticsTable *tables[] = {
      vlx_volume_compute_label_statistics_finish(volume, await(&results[0]), NULL),
      vlx_volume_compute_region_statistics_finish(volume, await(&results[1]), NULL),
      vlx_volume_compute_time_curve_finish(volume, await(&results[2]), NULL),
      vlx_volume_compute_time_curve_at_finish(volume, await(&results[3]), NULL),
  };
  const guint rows[] = {SIDE, 1, 2, 2};
  g_assert_cmpuint(vlx_statistics_table_get_level(tables[0]), ==, 0);
  const double last_means[] = {25, 14.5, 54.5, 53};
  for (int i = 0; i < 4; i++) {
    g_assert_cmpuint(vlx_statistics_table_get_n_rows(tables[i]), ==, rows[i]);
    g_assert_cmpfloat(vlx_statistics_table_get_row(tables[i], rows[i] - 1)->mean, ==,
                      last_means[i]);
    g_assert_null(vlx_statistics_table_get_row(tables[i], rows[i]));
    g_object_unref(tables[i]);
    g_object_unref(results[i]);
  }
}

static void
assert_fails(VlxStatisticsTable *table, GError **error, GQuark domain, int code)
{
  g_assert_null(table);
  g_assert_error(*error, domain, code);
  g_clear_error(error);
}

static void
test_errors(void)
{
  g_autoptr(VlxVolume) volume = make_series();
  g_autoptr(VlxVolume) empty = vlx_volume_new(NULL);
  g_autoptr(VlxMeasurement) line = vlx_measurement_new_distance(0, 0, 0, 1, 1, 1);
  g_autoptr(VlxMeasurement) ball = vlx_measurement_new_sphere(4, 4, 4, 3);
  g_autoptr(GCancellable) cancelled = g_cancellable_new();
  g_autoptr(GAsyncResult) result = NULL;
  GError *error = NULL;

  g_cancellable_cancel(cancelled);
  assert_fails(vlx_volume_compute_label_statistics(empty, NULL, &error), &error, VLX_ERROR,
               VLX_ERROR_INVALID);
  assert_fails(vlx_volume_compute_region_statistics(empty, ball, NULL, &error), &error, VLX_ERROR,
               VLX_ERROR_INVALID);
  assert_fails(vlx_volume_compute_time_curve(volume, line, NULL, &error), &error, VLX_ERROR,
               VLX_ERROR_INVALID);
  assert_fails(vlx_volume_compute_time_curve(volume, ball, cancelled, &error), &error, G_IO_ERROR,
               G_IO_ERROR_CANCELLED);
  vlx_volume_compute_label_statistics_async(volume, cancelled, keep_result, &result);
  assert_fails(vlx_volume_compute_label_statistics_finish(volume, await(&result), &error), &error,
               G_IO_ERROR, G_IO_ERROR_CANCELLED);
}

/* UBSan sees any cast of a position that is out of range. */
static void
test_extremes(void)
{
  const double sizes[] = {0, 1e-300, 1e-9, 1, 1e9};
  g_autoptr(VlxVolume) volume = make_series();

  for (gsize i = 0; i < G_N_ELEMENTS(sizes); i++) {
    for (gsize k = 0; k < G_N_ELEMENTS(sizes); k++) {
      g_autoptr(VlxMeasurement) ball = vlx_measurement_new_sphere(-sizes[k], 0, 0, sizes[i]);
      g_autoptr(VlxStatisticsTable) table =
          vlx_volume_compute_region_statistics(volume, ball, NULL, NULL);
      guint64 voxels = vlx_statistics_table_get_row(table, 0)->voxels;
      if (sizes[i] == 1e9 && sizes[k] <= 1)
        g_assert_cmpuint(voxels, ==, (gsize)SIDE * SIDE * SIDE);
      if (sizes[k] >= 1 && sizes[i] < sizes[k])
        g_assert_cmpuint(voxels, ==, 0);
    }
  }
  for (const double *x = (double[]){NAN, INFINITY, -1e300, -0.6, SIDE - 0.5, 0}; *x != 0; x++) {
    g_autoptr(VlxStatisticsTable) table =
        vlx_volume_compute_time_curve_at(volume, *x, 0, 0, NULL, NULL);
    g_assert_cmpuint(vlx_statistics_table_get_row(table, 1)->voxels, ==, 0);
    g_assert_true(isnan(vlx_statistics_table_get_row(table, 1)->mean));
  }
}

int
main(int argc, char **argv)
{
  g_test_init(&argc, &argv, NULL);
  g_test_add_func("/regions/caption-follows", test_caption_follows);
  g_test_add_func("/regions/caption-follows-frames", test_caption_follows_frames);
  g_test_add_func("/regions/scene-may-go-during-a-job", test_scene_may_go_during_a_job);
  g_test_add_func("/regions/async", test_async);
  g_test_add_func("/regions/errors", test_errors);
  g_test_add_func("/regions/extremes", test_extremes);
  return g_test_run();
}

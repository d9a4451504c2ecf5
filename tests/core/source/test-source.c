/* VlxVolumeSource by itself and in a volume: reading, the cache, the overview, time, undo and
 * statistics. */
#include "common.h"
#include "computed-source.h"

#include <math.h>

static double
ramp(double x, double y, double z, guint level, guint frame)
{
  return 2 * x + 20 * y + 200 * z + 1000 * frame;
}

static double
level_number(double x, double y, double z, guint level, guint frame)
{
  return 100 * level + 10 * frame + (x > 64);
}

/* Labels 1 and 3 are each a cube of 32 mm. */
static double
cubes(double x, double y, double z, guint level, guint frame)
{
  return y < 32 && z < 32 ? (x < 32 ? 1 : x > 95.5 ? 3 : 0) : 0;
}

static void
test_read(void)
{
  g_autoptr(VlxVolumeSource) source = computed_source_new(ramp, 100, 33, 2, 16);
  g_autoptr(GRand) random = g_rand_new_with_seed(21);

  g_object_set(source, "value-scale", 0.5, "units", "K", "frames", 2, NULL);
  for (int i = 0; i < 20; i++) {
    int level = i % 2, side = 100 >> level;
    VlxRegion r = {g_rand_int_range(random, 0, side), g_rand_int_range(random, 0, side),
                   g_rand_int_range(random, 0, side)};
    r.size_x = g_rand_int_range(random, 0, side - (int)r.x) + 1;
    r.size_y = g_rand_int_range(random, 0, side - (int)r.y) + 1;
    r.size_z = g_rand_int_range(random, 0, side - (int)r.z) + 1;

    g_autoptr(VlxBuffer) buffer = vlx_volume_source_read(source, level, i % 3 == 0, &r, NULL, NULL);
    const double *m = vlx_buffer_get_matrix(buffer);
    g_assert_cmpstr(vlx_buffer_get_units(buffer), ==, "K");
    for (int n = 0; n < 200; n++) {
      int x = g_rand_int_range(random, 0, r.size_x), y = g_rand_int_range(random, 0, r.size_y),
          z = g_rand_int_range(random, 0, r.size_z);
      g_assert_cmpfloat(
          vlx_buffer_get_value(buffer, x, y, z, 0), ==,
          0.5 * ramp(m[0] * x + m[3], m[5] * y + m[7], m[10] * z + m[11], level, i % 3 == 0));
    }
  }
}

static void
check_refused(VlxVolumeSource *source, guint level, guint frame, VlxRegion region,
              const char *words)
{
  g_autoptr(GError) error = NULL;

  g_assert_null(vlx_volume_source_read(source, level, frame, &region, NULL, &error));
  g_assert_nonnull(strstr(error->message, words));
}

static void
test_refusals(void)
{
  g_autoptr(VlxVolumeSource) source = computed_source_new(ramp, 64, 32, 1, 16);
  g_autoptr(VlxVolumeSource) empty = computed_source_new(ramp, 64, 32, 0, 16);
  const guint64 one[] = {1, 1, 1};
  const double turned[] = {0, 1, 0, 0, 1, 0, 0, 0, 0, 0, 1, 0, 0, 0, 0, 1};

  g_assert_false(vlx_volume_source_add_level(source, one, one, turned, NULL));
  g_assert_false(vlx_volume_source_add_level(empty, one, (guint64[]){1, 0, 1}, turned, NULL));
  g_assert_false(vlx_volume_source_add_level(empty, (guint64[]){1, 1 << 25, 1}, one, turned, NULL));
  g_assert_false(vlx_volume_source_load(empty, NULL, NULL));
  check_refused(source, 1, 0, (VlxRegion){0, 0, 0, 1, 1, 1}, "no level 1");
  check_refused(source, 0, 1, (VlxRegion){0, 0, 0, 1, 1, 1}, "no frame 1");
  check_refused(source, 0, 0, (VlxRegion){1, 0, 0, G_MAXUINT64, 1, 1}, "within level 0");
  computed_source_fail_below(source, 1);
  check_refused(source, 0, 0, (VlxRegion){0, 0, 0, 1, 1, 1}, "computed: the disk is on fire");

  /* A failure is not remembered. */
  computed_source_fail_below(source, 0);
  g_assert_true(vlx_volume_source_load(source, NULL, NULL));
}

static guint
count_reads_of_slab(VlxVolumeSource *source, guint z)
{
  guint before = computed_source_count(source).reads;
  g_autoptr(VlxBuffer) slab =
      vlx_volume_source_read(source, 0, 0, &(VlxRegion){0, 0, z, 128, 128, 1}, NULL, NULL);

  g_assert_nonnull(slab);
  return computed_source_count(source).reads - before;
}

/* A layer of chunks takes 1 MiB. */
static void
test_cache(void)
{
  g_autoptr(VlxVolumeSource) source = computed_source_new(ramp, 128, 32, 1, 3);

  g_object_set(source, "parallel-reads", 1, NULL);
  g_assert_cmpuint(count_reads_of_slab(source, 0), ==, 16);
  g_assert_cmpuint(count_reads_of_slab(source, 31), ==, 0);
  g_assert_cmpuint(count_reads_of_slab(source, 32), ==, 16);
  g_assert_cmpuint(count_reads_of_slab(source, 0), ==, 0);
  g_assert_cmpuint(count_reads_of_slab(source, 64), ==, 16);
  g_assert_cmpuint(count_reads_of_slab(source, 96), ==, 16);
  g_assert_cmpuint(count_reads_of_slab(source, 32), ==, 16);
  g_object_set(source, "memory-budget", 1, NULL);
  g_assert_cmpuint(count_reads_of_slab(source, 96), ==, 16);
  g_assert_cmpuint(computed_source_count(source).most_at_once, ==, 1);
}

static void
test_cancel_and_close(void)
{
  g_autoptr(VlxVolumeSource) source = computed_source_new(ramp, 128, 32, 1, 16);
  g_autoptr(GCancellable) cancellable = g_cancellable_new();
  g_autoptr(GAsyncResult) first = NULL;
  g_autoptr(GAsyncResult) second = NULL;
  g_autoptr(GError) error = NULL;

  g_object_set(source, "parallel-reads", 3, NULL);
  computed_source_hold_below(source, 1);
  vlx_volume_source_read_async(source, 0, 0, NULL, cancellable, keep_result, &first);
  run_until(computed_source_count(source).waiting == 3);
  g_cancellable_cancel(cancellable);
  run_until(first != NULL && computed_source_count(source).cancelled == 3);
  g_assert_null(vlx_volume_source_read_finish(source, first, &error));
  g_assert_error(error, G_IO_ERROR, G_IO_ERROR_CANCELLED);
  g_assert_cmpuint(computed_source_count(source).reads, ==, 3);
  g_clear_error(&error);

  vlx_volume_source_read_async(source, 0, 0, NULL, NULL, keep_result, &second);
  run_until(computed_source_count(source).waiting == 3);
  vlx_volume_source_close(source);
  g_assert_cmpuint(computed_source_count(source).waiting, ==, 0);
  run_until(second != NULL);
  g_assert_null(vlx_volume_source_read_finish(source, second, &error));
  g_assert_error(error, G_IO_ERROR, G_IO_ERROR_CLOSED);
  g_assert_cmpuint(computed_source_count(source).reads, ==, 6);
}

/* The volume is in its place at once, and the overview's coming is no edit. */
static void
test_overview_and_undo(void)
{
  g_autoptr(VlxVolumeSource) source = computed_source_new(level_number, 128, 32, 4, 2);
  g_autoptr(VlxBuffer) plain = vlx_buffer_new_sized(VLX_ELEMENT_TYPE_UINT8, 2, 2, 2, 1, NULL);
  g_autoptr(VlxScene) scene = g_object_new(VLX_TYPE_SCENE, "primary", plain, NULL);
  VlxHistory *history = vlx_scene_get_history(scene);
  VlxVolume *volume = first_volume(scene);

  g_object_set(history, "record-all", TRUE, NULL);
  computed_source_hold_below(source, 4);
  vlx_history_begin_action(history);
  vlx_volume_set_source(volume, source);
  vlx_history_end_action(history);
  vlx_history_mark_saved(history, NULL);
  g_assert_cmpfloat(vlx_scene_get_bounds(scene)[3], ==, 127.5);
  computed_source_hold_below(source, 0);
  run_until(vlx_buffer_get_size_x(vlx_volume_get_buffer(volume)) == 32);
  g_assert_cmpfloat(vlx_buffer_get_value(vlx_volume_get_buffer(volume), 31, 0, 0, 0), ==, 201);
  g_assert_false(vlx_history_is_modified(history, NULL));

  g_assert_true(vlx_history_undo(history));
  g_assert_true(vlx_volume_get_buffer(volume) == plain && vlx_volume_get_source(volume) == NULL);
  g_assert_false(vlx_history_undo(history));
  g_assert_true(vlx_history_redo(history));
  g_assert_true(vlx_volume_get_source(volume) == source);
  g_assert_cmpuint(vlx_buffer_get_size_x(vlx_volume_get_buffer(volume)), ==, 32);
  g_assert_false(vlx_history_is_modified(history, NULL));
}

/* The mean of a ramp over a cell is the ramp at the cell's middle, give or take the half voxel by
 * which whole voxels miss the cell. */
static void
test_made_levels(void)
{
  g_autoptr(VlxVolumeSource) source = computed_source_new(ramp, 101, 40, 1, 1);

  g_assert_true(vlx_volume_source_load(source, NULL, NULL));

  g_autoptr(VlxScene) scene = scene_of_source(source);
  VlxBuffer *overview = vlx_volume_get_buffer(first_volume(scene));
  const double *m = vlx_buffer_get_matrix(overview);
  g_assert_cmpuint(vlx_buffer_get_size_z(overview), ==, 26);
  g_assert_cmpfloat_with_epsilon(m[11] + 25.5 * m[10], 100.5, 1e-9);
  for (int i = 0; i < 26; i++)
    g_assert_cmpfloat_with_epsilon(
        vlx_buffer_get_value(overview, i, 25 - i, i, 0),
        ramp(m[0] * i + m[3], m[5] * (25 - i) + m[7], m[10] * i + m[11], 0, 0), 222);
}

static void
test_huge_single_level(void)
{
  g_autoptr(VlxVolumeSource) source = computed_source_new(level_number, 16384, 32, 1, 8);
  g_autoptr(VlxScene) scene = NULL;

  computed_source_make_sparse(source, 8192, 8192, 8192, 2500);
  g_assert_true(vlx_volume_source_load(source, NULL, NULL));
  g_assert_cmpuint(computed_source_count(source).reads, <=, 1000);
  scene = scene_of_source(source);

  g_autoptr(VlxPick) inside = vlx_scene_probe(scene, 8192, 8192, 8192);
  g_autoptr(VlxPick) outside = vlx_scene_probe(scene, 2000, 8192, 8192);
  g_assert_cmpfloat(inside->value, ==, 1);
  g_assert_cmpfloat(outside->value, ==, 0);

  g_autoptr(VlxRenderer) renderer = vlx_renderer_new(scene);
  g_autoptr(VlxBuffer) picture = vlx_renderer_render(renderer, 32, 32, NULL, NULL);
  g_assert_nonnull(picture);
  g_assert_cmpint(vlx_detail_get_state(vlx_renderer_get_detail(renderer)), ==,
                  VLX_DETAIL_STATE_LIMITED);
}

static void
test_probe(void)
{
  g_autoptr(VlxVolumeSource) source = computed_source_new(level_number, 128, 32, 4, 2);

  g_assert_true(vlx_volume_source_load(source, NULL, NULL));

  g_autoptr(VlxScene) scene = scene_of_source(source);
  g_autoptr(VlxPick) coarse = vlx_scene_probe(scene, 100, 3, 4);
  g_autoptr(VlxBuffer) voxel =
      vlx_volume_source_read(source, 0, 0, &(VlxRegion){100, 3, 4, 1, 1, 1}, NULL, NULL);
  g_autoptr(VlxPick) fine = vlx_scene_probe(scene, 100, 3, 4);
  g_assert_nonnull(voxel);
  g_assert_cmpfloat(coarse->value, ==, 201);
  g_assert_cmpuint(vlx_pick_get_level(coarse, first_volume(scene)), ==, 2);
  g_assert_cmpint(coarse->voxel_x, ==, 100);
  g_assert_cmpfloat(fine->value, ==, 1);
  g_assert_cmpuint(vlx_pick_get_level(fine, first_volume(scene)), ==, 0);
}

static void
check_labels(VlxVolume *volume, int level)
{
  g_autoptr(VlxStatisticsTable) table = vlx_volume_compute_label_statistics(volume, NULL, NULL);
  g_autofree char *json = vlx_statistics_table_to_json(table);
  g_autofree char *member = g_strdup_printf("\"level\": %d", level);

  g_assert_cmpuint(vlx_statistics_table_get_level(table), ==, level);
  g_assert_cmpuint(vlx_statistics_table_get_n_rows(table), ==, 2);
  g_assert_cmpuint(vlx_statistics_table_find_label(table, 3)->voxels, ==, 32768 >> 3 * level);
  g_assert_cmpfloat_with_epsilon(vlx_statistics_table_find_label(table, 3)->ml, 32.768, 1e-9);
  g_assert_cmpfloat(vlx_statistics_table_find_label(table, 3)->mean, ==, 100 * level + 1);
  g_assert_nonnull(strstr(json, member));
}

static void
test_statistics(void)
{
  g_autoptr(VlxVolumeSource) source = computed_source_new(level_number, 128, 32, 4, 2);
  g_autoptr(VlxVolumeSource) labels = computed_source_new(cubes, 128, 32, 4, 2);
  g_autoptr(VlxMeasurement) box = vlx_measurement_new_box(100, 50, 50, 9, 9, 9);

  g_object_set(source, "frames", 3, NULL);
  g_object_set(labels, "holds-labels", TRUE, NULL);

  g_autoptr(VlxScene) scene = scene_of_source(source);
  VlxVolume *volume = first_volume(scene);
  vlx_volume_set_label_source(volume, labels);
  check_labels(volume, 1);
  g_object_set(source, "memory-budget", 8, NULL);
  g_object_set(labels, "memory-budget", 8, NULL);
  check_labels(volume, 0);

  /* A small region is measured at the finest level, whatever the budget. */
  g_object_set(source, "memory-budget", 1, NULL);
  g_autoptr(VlxStatisticsTable) curve = vlx_volume_compute_time_curve(volume, box, NULL, NULL);
  g_assert_cmpuint(vlx_statistics_table_get_level(curve), ==, 0);
  for (guint frame = 0; frame < 3; frame++) {
    g_assert_cmpuint(vlx_statistics_table_get_row(curve, frame)->voxels, ==, 729);
    g_assert_cmpfloat(vlx_statistics_table_get_row(curve, frame)->mean, ==, 10 * frame + 1);
  }

  g_object_set(scene, "frame", 2, NULL);
  vlx_scene_add_measurement(scene, box);
  run_until(strstr(vlx_measurement_get_caption(box), "(21 to 21), level 0") != NULL);
}

int
main(int argc, char **argv)
{
  g_test_init(&argc, &argv, NULL);
  g_test_add_func("/source/read", test_read);
  g_test_add_func("/source/refusals", test_refusals);
  g_test_add_func("/source/cache", test_cache);
  g_test_add_func("/source/cancel-and-close", test_cancel_and_close);
  g_test_add_func("/source/overview-and-undo", test_overview_and_undo);
  g_test_add_func("/source/made-levels", test_made_levels);
  g_test_add_func("/source/huge-single-level", test_huge_single_level);
  g_test_add_func("/source/probe", test_probe);
  g_test_add_func("/source/statistics", test_statistics);
  return g_test_run();
}

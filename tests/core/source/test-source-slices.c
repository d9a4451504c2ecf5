/* Slices of a source, against the same voxels in memory. */
#include "backends.h"
#include "common.h"
#include "computed-source.h"

#define SIDE 120

/* Any other level looks nothing like level 0. */
static double
speckle(double x, double y, double z, guint level, guint frame)
{
  guint hash = ((guint)x * 73856093U ^ (guint)y * 19349663U ^ (guint)z * 83492791U) >> 8;

  return level > 0 ? 0 : 55 + hash % 200;
}

static double
level_number(double x, double y, double z, guint level, guint frame)
{
  return 10 + 20 * level + frame;
}

static double
blocks(double x, double y, double z, guint level, guint frame)
{
  return level > 0 ? 0 : ((guint)x / 13 + (guint)y / 17 * 2 + (guint)z / 11 * 3) % 5 * 1000;
}

/* A value shows as that grey. */
static VlxSliceRenderer *
renderer_for(VlxScene *scene, double view_height)
{
  g_object_set(first_volume(scene), "window", 255.0, "level", 127.5, NULL);
  return g_object_new(VLX_TYPE_SLICE_RENDERER, "scene", scene, "view-height", view_height, NULL);
}

static VlxBuffer *
draw(VlxSliceRenderer *renderer, guint side)
{
  g_autoptr(GError) error = NULL;
  VlxBuffer *picture = vlx_slice_renderer_render(renderer, side + 7, side, NULL, &error);

  g_assert_no_error(error);
  return picture;
}

static double
gray_in_middle(VlxSliceRenderer *renderer)
{
  g_autoptr(VlxBuffer) picture = draw(renderer, 64);

  return pixel_at(picture, 35, 32, 0);
}

typedef struct {
  double turn, thickness;
  VlxSlabMode slab_mode;
  VlxFilter filter;
  VlxSlicePlane plane;
} Case;

static VlxBuffer *
draw_case(VlxScene *scene, const Case *c)
{
  g_autoptr(VlxSliceRenderer) renderer = renderer_for(scene, 140);
  VlxCursor *cursor = vlx_scene_get_cursor(scene);
  const double curve[] = {10, 20, 5, 50, 80, 60, 100, 60, 110};

  vlx_cursor_reset(cursor);
  vlx_cursor_set_position(cursor, 63.3, 59.1, 63.7);
  vlx_cursor_rotate(cursor, c->turn, 1, 2, 0.5);
  g_autoptr(VlxMeasurement) centreline = vlx_measurement_new_curve(curve, G_N_ELEMENTS(curve));
  g_object_set(renderer, "curve", centreline, "plane", VLX_SLICE_PLANE_STRAIGHTENED, NULL);
  g_object_set(scene, "filter", c->filter, NULL);
  g_object_set(renderer, "thickness", c->thickness, "slab-mode", c->slab_mode, "plane", c->plane,
               NULL);
  return draw(renderer, 160);
}

/* The budget is less than a third of the volume, and less than an oblique slice's chunks. */
static void
test_as_in_memory(gconstpointer with_labels)
{
  static const Case cases[] = {
      {0, 0, 0, VLX_FILTER_LINEAR, VLX_SLICE_PLANE_AXIAL},
      {0, 0, 0, VLX_FILTER_CUBIC, VLX_SLICE_PLANE_SAGITTAL},
      {37, 0, 0, VLX_FILTER_LINEAR, VLX_SLICE_PLANE_CORONAL},
      {0, 0, 0, VLX_FILTER_LINEAR, VLX_SLICE_PLANE_STRAIGHTENED},
      {61, 0, 0, VLX_FILTER_CUBIC, VLX_SLICE_PLANE_AXIAL},
      {20, 0, 0, VLX_FILTER_NEAREST, VLX_SLICE_PLANE_AXIAL},
      {0, 1e6, VLX_SLAB_MODE_AVERAGE, VLX_FILTER_LINEAR, VLX_SLICE_PLANE_CORONAL},
      {0, 3, VLX_SLAB_MODE_MINIMUM, VLX_FILTER_LINEAR, VLX_SLICE_PLANE_AXIAL},
      {37, 40, VLX_SLAB_MODE_MAXIMUM, VLX_FILTER_LINEAR, VLX_SLICE_PLANE_AXIAL},
      {37, 40, VLX_SLAB_MODE_AVERAGE, VLX_FILTER_LINEAR, VLX_SLICE_PLANE_SAGITTAL},
  };
  g_autoptr(VlxVolumeSource) source = computed_source_new(speckle, SIDE, 32, 3, 1);
  g_autoptr(VlxVolumeSource) labels = computed_source_new(blocks, SIDE, 32, 3, 1);
  g_autoptr(VlxScene) streamed = scene_of_source(source);
  g_autoptr(VlxScene) in_memory = scene_of_level(source, 0);

  if (with_labels != NULL) {
    g_autoptr(VlxBuffer) buffer = vlx_volume_source_read(labels, 0, 0, NULL, NULL, NULL);
    vlx_volume_set_labels(first_volume(in_memory), buffer);
    vlx_volume_set_label_source(first_volume(streamed), labels);
  }
  for (gsize i = 0; i < (with_labels != NULL ? 4 : G_N_ELEMENTS(cases)); i++) {
    g_autoptr(VlxBuffer) picture = draw_case(streamed, &cases[i]);
    g_autoptr(VlxBuffer) expected = draw_case(in_memory, &cases[i]);
    g_test_message("case %zu", i);
    check_above(pixel_at(expected, 83, 80, 1), 30);
    check_below(compare(picture, expected, 1).outliers, 0.001);
  }
}

/* A slice reads about as many voxels whatever it shows of however large a store. */
static void
test_level_follows_pixels(void)
{
  for (guint level = 0; level < 9; level += 2) {
    g_autoptr(VlxVolumeSource) source = computed_source_new(level_number, 16384, 32, 10, 2);
    g_autoptr(VlxScene) scene = scene_of_source(source);
    g_autoptr(VlxSliceRenderer) renderer = renderer_for(scene, (64 << level) * 1.0);
    VlxDetail *detail = vlx_slice_renderer_get_detail(renderer);

    g_assert_cmpfloat(gray_in_middle(renderer), ==, 10 + 20 * level);
    g_assert_cmpuint(vlx_detail_get_level(detail), ==, level);
    g_assert_cmpint(vlx_detail_get_state(detail), ==, VLX_DETAIL_STATE_COMPLETE);
    g_assert_cmpuint(computed_source_count(source).reads, <=, 1 + 4 * 4 * 2);

    guint reads = computed_source_count(source).reads;
    g_object_set(first_volume(scene), "level", 126.5, NULL);
    g_assert_cmpfloat(gray_in_middle(renderer), ==, 11 + 20 * level);
    g_assert_cmpuint(computed_source_count(source).reads, ==, reads);
  }
}

static void
test_time(void)
{
  g_autoptr(VlxVolumeSource) source = computed_source_new(level_number, 128, 32, 3, 2);

  g_object_set(source, "frames", 5, NULL);

  g_autoptr(VlxScene) scene = scene_of_source(source);
  g_autoptr(VlxSliceRenderer) fine = renderer_for(scene, 64);
  g_autoptr(VlxSliceRenderer) coarse = renderer_for(scene, 256);
  g_assert_cmpuint(vlx_sequence_get_frames(vlx_scene_get_sequence(scene)), ==, 5);
  for (guint i = 0; i < 6; i++) {
    g_object_set(scene, "frame", 3 * i % 5, NULL);
    g_assert_cmpfloat(gray_in_middle(fine), ==, 10 + 3 * i % 5);
    g_assert_cmpfloat(gray_in_middle(coarse), ==, 50 + 3 * i % 5);
  }
}

/* Draws again after each arrival, as a view does. */
static double
settle(VlxSliceRenderer *renderer, guint *arrivals)
{
  for (;;) {
    *arrivals = 0;

    double gray = gray_in_middle(renderer);
    if (vlx_detail_get_state(vlx_slice_renderer_get_detail(renderer)) != VLX_DETAIL_STATE_LOADING)
      return gray;
    run_until(*arrivals > 0);
  }
}

static void
test_progressive(void)
{
  g_autoptr(VlxVolumeSource) source = computed_source_new(level_number, 1024, 32, 6, 2);

  g_object_set(source, "parallel-reads", 2, NULL);
  computed_source_hold_below(source, 6);

  g_autoptr(VlxScene) scene = scene_of_source(source);
  g_autoptr(VlxSliceRenderer) renderer = renderer_for(scene, 64);
  VlxDetail *detail = vlx_slice_renderer_get_detail(renderer);
  guint arrivals = 0;

  /* Nothing waits, not even for the overview. */
  g_object_set(detail, "progressive", TRUE, NULL);
  count_signal(detail, "arrived", &arrivals);
  g_assert_cmpfloat(gray_in_middle(renderer), ==, 0);
  g_assert_cmpint(vlx_detail_get_state(detail), ==, VLX_DETAIL_STATE_LOADING);
  computed_source_hold_below(source, 5);
  run_until(arrivals > 0);
  g_assert_cmpfloat(gray_in_middle(renderer), ==, 110);
  g_assert_cmpuint(vlx_detail_get_level(detail), ==, 5);

  /* What the slice has moved away from is cancelled. */
  run_until(computed_source_count(source).waiting == 2);
  vlx_cursor_set_position(vlx_scene_get_cursor(scene), 900, 900, 900);
  g_assert_cmpfloat(gray_in_middle(renderer), ==, 110);
  run_until(computed_source_count(source).cancelled >= 2);

  computed_source_hold_below(source, 0);
  g_assert_cmpfloat(settle(renderer, &arrivals), ==, 10);
  g_assert_null(vlx_detail_get_message(detail));

  /* A failure leaves the coarser voxels, and says so. */
  computed_source_fail_below(source, 1);
  vlx_cursor_set_position(vlx_scene_get_cursor(scene), 100, 100, 100);
  g_assert_cmpfloat(settle(renderer, &arrivals), ==, 50);
  g_assert_cmpint(vlx_detail_get_state(detail), ==, VLX_DETAIL_STATE_FAILED);
  g_assert_nonnull(strstr(vlx_detail_get_message(detail), "computed: the disk is on fire"));

  /* A picture that waits has no such way out. */
  g_autoptr(GError) error = NULL;
  g_object_set(detail, "progressive", FALSE, NULL);
  g_assert_null(vlx_slice_renderer_render(renderer, 71, 64, NULL, &error));
  g_assert_error(error, G_IO_ERROR, G_IO_ERROR_FAILED);
  computed_source_fail_below(source, 0);
  g_assert_cmpfloat(gray_in_middle(renderer), ==, 10);
  g_signal_handlers_disconnect_by_data(detail, &arrivals);
}

int
main(int argc, char **argv)
{
  g_test_init(&argc, &argv, NULL);
  g_test_add_data_func("/source/slices/as-in-memory", NULL, test_as_in_memory);
  g_test_add_data_func("/source/slices/labels", "", test_as_in_memory);
  g_test_add_func("/source/slices/level-follows-pixels", test_level_follows_pixels);
  g_test_add_func("/source/slices/time", test_time);
  g_test_add_func("/source/slices/progressive", test_progressive);
  return g_test_run();
}

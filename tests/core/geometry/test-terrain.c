#include "support.h"

#define SIDE 21
#define CENTRE 10

/* Heights rise by @slope for each mm from the centre. */
static VlxBuffer *
cone(double slope, double spacing_x, double spacing_y)
{
  float heights[SIDE][SIDE];

  for (int y = 0; y < SIDE; y++)
    for (int x = 0; x < SIDE; x++)
      heights[y][x] = slope * hypot((x - CENTRE) * spacing_x, (y - CENTRE) * spacing_y);

  VlxBuffer *buffer = buffer_new(heights, VLX_ELEMENT_TYPE_FLOAT32, SIDE, SIDE, 1, 1);
  vlx_buffer_set_spacing(buffer, spacing_x, spacing_y, 1, NULL);
  return buffer;
}

/* Takes over @heights. */
static double
level_at(VlxBuffer *heights, guint x, guint y, guint directions, guint points,
         const double *weights)
{
  g_autoptr(GError) error = NULL;
  g_autoptr(VlxBuffer) map = vlx_buffer_compute_intensity_level_map(
      heights, directions, points, weights, weights != NULL ? points : 0, NULL, &error);

  g_assert_no_error(error);
  g_object_unref(heights);
  return vlx_buffer_get_value(map, x, y, 0, 0);
}

static void
test_worked_numbers(void)
{
  g_assert_cmpfloat(level_at(cone(0, 1, 1), CENTRE, CENTRE, 0, 0, NULL), ==, 1);
  g_assert_cmpfloat(level_at(cone(0, 1, 1), 0, 0, 0, 0, NULL), ==, 1);
  g_assert_cmpfloat(level_at(cone(-1, 1, 1), CENTRE, CENTRE, 0, 0, NULL), ==, 1);
  g_assert_cmpfloat_with_epsilon(level_at(cone(1, 1, 1), CENTRE, CENTRE, 0, 0, NULL), 0.2929, 1e-4);
  g_assert_cmpfloat_with_epsilon(level_at(cone(1, 0.5, 3), CENTRE, CENTRE, 13, 9, NULL), 0.2929,
                                 1e-4);
}

/* Of 2, 1, 2, −1 and 4 ahead of 0, the first, third and last count. */
static void
test_hidden_points(void)
{
  const float row[] = {0, 2, 1, 2, -1, 4};
  const double weights[] = {4, 3, 2, 0.5, 0.5},
               sines[] = {2 / hypot(2, 1), 2 / hypot(2, 3), 4 / hypot(4, 5)};

  g_assert_cmpfloat_with_epsilon(
      level_at(buffer_new(row, VLX_ELEMENT_TYPE_FLOAT32, 6, 1, 1, 1), 0, 0, 0, 0, NULL),
      1 - (sines[0] + sines[1] + sines[2]) / 5 / 8, 1e-6);
  g_assert_cmpfloat_with_epsilon(
      level_at(buffer_new(row, VLX_ELEMENT_TYPE_FLOAT32, 1, 6, 1, 1), 0, 0, 4, 5, weights),
      1 - (0.4 * sines[0] + 0.2 * sines[1] + 0.05 * sines[2]) / 4, 1e-6);
}

static void
test_against_plain_loop(void)
{
  enum {
    WIDTH = 531,
    HEIGHT = 13
  };
  static guint8 heights[HEIGHT][WIDTH];

  for (int i = 0; i < WIDTH * HEIGHT; i++)
    heights[i / WIDTH][i % WIDTH] = between(0, 6);

  g_autoptr(VlxBuffer) buffer = buffer_new(heights, VLX_ELEMENT_TYPE_UINT8, WIDTH, HEIGHT, 1, 1);
  g_autoptr(VlxBuffer) map =
      vlx_buffer_compute_intensity_level_map(buffer, 0, 0, NULL, 0, NULL, NULL);
  for (int i = 0; i < WIDTH * HEIGHT; i++) {
    int x = i % WIDTH, y = i / WIDTH;
    double sum = 0;
    for (int d = 0; d < 9; d++)
      for (int k = 1, highest = 0; k <= 5; k++) {
        int u = x + k * (d % 3 - 1), v = y + k * (d / 3 - 1);
        int rise = u >= 0 && u < WIDTH && v >= 0 && v < HEIGHT ? heights[v][u] - heights[y][x] : 0;
        if (rise > 0 && rise >= highest)
          sum += sin(atan2(rise, hypot(u - x, v - y)));
        highest = MAX(highest, rise);
      }
    g_assert_cmpfloat_with_epsilon(vlx_buffer_get_value(map, x, y, 0, 0), 1 - sum / 40, 1e-5);
  }
}

static VlxScene *
view_from_above(VlxBuffer *heights, VlxBuffer *levels)
{
  g_autoptr(GError) error = NULL;
  g_autoptr(VlxSurface) terrain = vlx_surface_new_terrain(heights, levels, NULL, &error);
  VlxScene *scene = front_scene(SIDE);

  g_assert_no_error(error);
  g_object_set(terrain, "color", &(VlxColor){1, 0, 0, 1}, NULL);
  vlx_scene_add_surface(scene, terrain);
  set_camera(scene, "elevation", 90.0, "target-set", FALSE, NULL);
  return scene;
}

static void
test_shading(void)
{
  g_autoptr(VlxBuffer) heights = cone(1, 1, 1);
  g_autoptr(VlxBuffer) map =
      vlx_buffer_compute_intensity_level_map(heights, 4, 2, NULL, 0, NULL, NULL);
  g_autoptr(VlxScene) usual = view_from_above(heights, NULL);
  g_autoptr(VlxScene) own = view_from_above(heights, map);

  g_object_set(usual, "ambient-color", &(VlxColor){0.2, 0.2, 0.2, 1}, NULL);
  g_autoptr(VlxBuffer) pit = render(usual, SIDE);
  assert_pixel(pit, CENTRE, CENTRE, 0.2 + 0.2929, 0, 0, 1);

  g_autoptr(VlxBuffer) slope = render(own, SIDE);
  assert_pixel(slope, CENTRE + 7, CENTRE,
               M_SQRT1_2 * vlx_buffer_get_value(map, CENTRE - 7, CENTRE, 0, 0), 0, 0, 1);
}

static void
test_placement_and_holes(void)
{
  g_autoptr(VlxBuffer) heights =
      buffer_new((float[]){NAN, 2, 3, 4, 5, 6, 7, 8, 9}, VLX_ELEMENT_TYPE_FLOAT32, 3, 3, 1, 1);

  vlx_buffer_set_spacing(heights, 2, 5, 7, NULL);
  g_object_set(heights, "value-scale", 0.5, NULL);

  g_autoptr(VlxScene) scene = view_from_above(heights, NULL);
  g_autoptr(GList) surfaces = vlx_scene_list_surfaces(scene);
  const double expected[] = {0, 0, 1, 4, 10, 4.5};
  g_assert_cmpuint(vlx_surface_count_triangles(surfaces->data), ==, 7);
  for (int i = 0; i < 6; i++)
    g_assert_cmpfloat(vlx_scene_get_bounds(scene)[i], ==, expected[i]);
}

static void
assert_refused(gpointer result, GError **error, const char *cause)
{
  g_assert_null(result);
  g_assert_error(*error, VLX_ERROR, VLX_ERROR_INVALID);
  g_assert_nonnull(strstr((*error)->message, cause));
  g_clear_error(error);
}

static void
test_from_picture(void)
{
  g_autoptr(VlxBuffer) picture =
      buffer_new((guint8[]){200, 0, 0, 0}, VLX_ELEMENT_TYPE_UINT8, 2, 2, 1, 1);
  g_autoptr(VlxSurface) terrain = vlx_surface_new_terrain_from_picture(picture, 7, NULL, NULL);
  g_autoptr(VlxScene) scene = vlx_scene_new();

  vlx_scene_add_surface(scene, terrain);
  g_assert_cmpfloat_with_epsilon(vlx_scene_get_bounds(scene)[5], 7, 1e-6);
  g_assert_cmpfloat(vlx_buffer_get_value(picture, 0, 0, 0, 0), ==, 200);
  g_assert_false(vlx_buffer_get_oriented(picture));
}

static void
test_errors(void)
{
  GError *error = NULL;
  g_autoptr(VlxBuffer) heights = cone(1, 1, 1);
  g_autoptr(VlxBuffer) volume = vlx_buffer_new_sized(VLX_ELEMENT_TYPE_UINT8, 4, 4, 4, 1, NULL);
  g_autoptr(VlxBuffer) row = vlx_buffer_new_sized(VLX_ELEMENT_TYPE_UINT8, 4, 1, 1, 1, NULL);

  assert_refused(vlx_surface_new_terrain(volume, NULL, NULL, &error), &error, "one slice");
  assert_refused(vlx_surface_new_terrain(row, NULL, NULL, &error), &error, "2×2");
  assert_refused(vlx_surface_new_terrain(heights, row, NULL, &error), &error, "4×1");
  assert_refused(vlx_buffer_compute_intensity_level_map(heights, 5000, 0, NULL, 0, NULL, &error),
                 &error, "1024");
  assert_refused(
      vlx_buffer_compute_intensity_level_map(heights, 0, 3, (double[]){1, 2}, 2, NULL, &error),
      &error, "weights");
  assert_refused(
      vlx_buffer_compute_intensity_level_map(heights, 0, 0, (double[]){3, -2}, 2, NULL, &error),
      &error, "negative");
}

int
main(int argc, char **argv)
{
  g_test_init(&argc, &argv, NULL);
  g_test_add_func("/terrain/worked-numbers", test_worked_numbers);
  g_test_add_func("/terrain/hidden-points", test_hidden_points);
  g_test_add_func("/terrain/against-plain-loop", test_against_plain_loop);
  add_backend_tests("/terrain/shading", test_shading);
  g_test_add_func("/terrain/placement-and-holes", test_placement_and_holes);
  g_test_add_func("/terrain/from-picture", test_from_picture);
  g_test_add_func("/terrain/errors", test_errors);
  return run_tests();
}

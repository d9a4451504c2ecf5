/* Scale bars, colour bars, orientation and text, against lengths and colours known in advance. */
#include "pictures.h"

#include "figure/vlx-fittings-private.h"

#define SIDE 400

static void
assert_text(char *text, const char *wanted)
{
  g_assert_cmpstr(text, ==, wanted);
  g_free(text);
}

static void
test_round_numbers(void)
{
  assert_text(vlx_format_round_length(vlx_round_number_below(49.9)), "20 mm");
  assert_text(vlx_format_round_length(vlx_round_number_below(1000)), "1 m");
  assert_text(vlx_format_round_length(vlx_round_number_below(0.1 + 0.2)), "200 µm");
  assert_text(vlx_format_round_length(vlx_round_number_below(0.001)), "1 µm");
  assert_text(vlx_format_round_length(vlx_round_number_below(6e-5)), "50 nm");

  VlxTicks ticks = vlx_choose_ticks(-0.25, 0.3, 6);
  g_assert_cmpuint(ticks.count, ==, 6);
  assert_text(vlx_format_tick(&ticks, 0), "−0.2");
  assert_text(vlx_format_tick(&ticks, 2), "0");
  assert_text(vlx_format_tick(&ticks, 5), "0.3");
  ticks = vlx_choose_ticks(1.1e9, 2.05e9, 5);
  assert_text(vlx_format_tick(&ticks, 0), "1.2e+09");
}

/* Every tick lies in the range, and its text is its value. */
static void
test_any_ticks(void)
{
  for (int i = 0; i < 2000; i++) {
    double span = pow(10, between(-12, 12)), low = span * between(-30, 30);
    guint most = between(2, 9);
    VlxTicks ticks = vlx_choose_ticks(low, low + span, most);

    g_assert_cmpuint(ticks.count, >=, 2);
    g_assert_cmpuint(ticks.count, <=, MAX(most, 5));
    for (guint t = 0; t < ticks.count; t++) {
      g_autofree char *text = vlx_format_tick(&ticks, t);
      double value =
          g_str_has_prefix(text, "−") ? -g_strtod(text + strlen("−"), NULL) : g_strtod(text, NULL);
      g_assert_cmpfloat_with_epsilon(value, (ticks.first + t) * ticks.step, 1e-6 * span);
      g_assert_cmpfloat_with_epsilon(value, low + span / 2, 0.50001 * span);
    }
  }
}

/* In pixels, on black, along the row that lies @above the bottom edge. */
static double
bar_length(VlxBuffer *picture, int above)
{
  double sum = 0;

  for (guint x = 0; x < vlx_buffer_get_size_x(picture); x++)
    sum += vlx_buffer_get_value(picture, x, vlx_buffer_get_size_y(picture) - above, 0, 0);
  return sum / 255;
}

/* The bar is the longest round length within 30% of the width, which is 120 pixels. */
static void
test_scale_bar(void)
{
  static const double heights_and_lengths[][2] = {{100, 20}, {180, 50}, {0.004, 0.001}, {7e3, 2e3}};

  for (gsize i = 0; i < 2 * G_N_ELEMENTS(heights_and_lengths); i++) {
    const double *given = heights_and_lengths[i / 2];
    g_autoptr(VlxScene) scene = front_scene(given[0]);

    add_ramp(scene);
    set_camera(scene, "projection", (VlxProjection)(i % 2), "azimuth", 25.0, NULL);
    g_autoptr(VlxBuffer) picture = render_figure(scene, SIDE, SIDE, "show-scale-bar", TRUE, NULL);
    g_assert_cmpfloat_with_epsilon(bar_length(picture, 14), given[1] / given[0] * SIDE, 0.1);
  }
}

/* Stretched 2.5 times along x, a true mm is 10 pixels across and 4 upward. The bars are 10 and 20
 * mm. */
static void
test_stretched_scale_bar(void)
{
  g_autoptr(VlxScene) scene = front_scene(100);

  add_ramp(scene);
  g_object_set(scene, "scale-x", 2.5, NULL);
  g_autoptr(VlxBuffer) picture = render_figure(scene, SIDE, SIDE, "show-scale-bar", TRUE, NULL);
  g_assert_cmpfloat_with_epsilon(bar_length(picture, 14), 10 * 10, 0.1);
  g_assert_cmpuint(count_color(picture, WHITE, SIDE - 14, 0, 1, SIDE), ==, 80);
}

/* At 2560 pixels annotations are four times their size, and are drawn in two bands. The bar is
 * then 50 mm, or 500 pixels, long and 12 thick. */
static void
test_large_picture(void)
{
  g_autoptr(VlxScene) scene = front_scene(256);

  add_ramp(scene);
  g_autoptr(VlxBuffer) picture = render_figure(scene, 2560, 2560, "show-scale-bar", TRUE, NULL);
  g_assert_cmpuint(count_color(picture, WHITE, 0, 2560 - 4 * 15, 2560, 4 * 15), ==, 6000);
}

/* From blue at 0 to red at 200, and unseen below 0. */
static VlxVolume *
add_colored_ramp(VlxScene *scene)
{
  VlxVolume *volume = add_ramp(scene);
  g_autoptr(VlxTransferFunction) look = vlx_transfer_function_new();

  vlx_transfer_function_add_point(look, VLX_DEFAULT_ROW, -50, 0, 0, 1, 0);
  vlx_transfer_function_add_point(look, VLX_DEFAULT_ROW, 0, 0, 0, 1, 0);
  vlx_transfer_function_add_point(look, VLX_DEFAULT_ROW, 200, 1, 0, 0, 0.1);
  vlx_volume_set_transfer_function(volume, look);
  return volume;
}

/* The bar covers the columns from 376 to 388, and its ticks stand out to its left. */
static void
test_color_bar(void)
{
  g_autoptr(VlxScene) scene = front_scene(400);
  int ticks[16], count = 0;

  add_colored_ramp(scene);
  g_autoptr(VlxBuffer) picture = render_figure(scene, SIDE, SIDE, "show-color-bar", TRUE, NULL);
  for (int y = SIDE - 1; y >= 0 && count < 16; y--)
    if (pixel_at(picture, 373, y) == WHITE)
      ticks[count++] = y;

  /* 0, 50, 100, 150 and 200, over 220 pixels. */
  g_assert_cmpint(count, ==, 5);
  for (int i = 0; i < count; i++) {
    int inward = i == 0 ? -3 : i == 4 ? 2 : 0;
    g_assert_cmpint(ticks[0] - ticks[i], ==, 55L * i);
    assert_pixel(picture, 382, ticks[i] + inward, i / 4.0, 0, 1 - i / 4.0, 4);
  }
}

static guint
count_bars(VlxBuffer *picture)
{
  guint count = 0;

  /* Each has one bottom right corner. */
  for (int y = 1; y < SIDE - 1; y++)
    for (int x = SIDE / 2; x < SIDE - 1; x++)
      count += pixel_at(picture, x + 1, y) == WHITE && pixel_at(picture, x, y + 1) == WHITE &&
               vlx_buffer_get_value(picture, x, y - 1, 0, 2) >
                   vlx_buffer_get_value(picture, x, y - 1, 0, 1) + 100;
  return count;
}

static void
test_bar_for_each_volume(void)
{
  g_autoptr(VlxScene) scene = front_scene(400);

  for (guint n = 1; n <= 8; n++) {
    g_object_set(add_colored_ramp(scene), "visible", n != 2, NULL);
    g_autoptr(VlxBuffer) picture =
        render_figure(scene, SIDE, SIDE, "show-color-bar", TRUE, "font", "Sans 10px", NULL);
    g_assert_cmpuint(count_bars(picture), ==, n - (n >= 2));
  }
}

static void
test_letters(void)
{
  assert_text(vlx_direction_letters(vlx_vec3(-1, 0, 0)), "L");
  assert_text(vlx_direction_letters(vlx_vec3(0.1, 0, 0.995)), "S");
  assert_text(vlx_direction_letters(vlx_vec3(0.6, -0.8, 0)), "PR");
  assert_text(vlx_direction_letters(vlx_vec3(-0.48, 0.6, -0.64)), "IAL");
}

/* From the front, the ball for S is 31.5 pixels above the marker's centre at (54, 346). */
static void
test_marker(void)
{
  g_autoptr(VlxScene) scene = front_scene(400);
  VlxBuffer *buffer = vlx_volume_get_buffer(add_ramp(scene));

  g_object_set(buffer, "oriented", TRUE, NULL);
  g_autoptr(VlxBuffer) marked = render_figure(scene, SIDE, SIDE, "show-orientation", TRUE, NULL);
  assert_pixel(marked, 47, 314, 0.9 * 0.42, 0.9 * 0.66, 0.9, 1);
  g_object_set(buffer, "oriented", FALSE, NULL);
  g_autoptr(VlxBuffer) plain = render_figure(scene, SIDE, SIDE, "show-orientation", TRUE, NULL);
  g_assert_cmpuint(count_color(plain, BLACK, 0, 0, SIDE, SIDE), ==, (gsize)SIDE * SIDE);
}

static void
test_ink(void)
{
  static const struct {
    VlxColor background;
    guint32 plain, ink;
  } cases[] = {
      {{0, 0, 0, 1}, BLACK, WHITE}, {{1, 1, 1, 1}, WHITE, BLACK}, {{0, 0, 0, 0}, 0, BLACK}};

  for (gsize i = 0; i < G_N_ELEMENTS(cases); i++) {
    g_autoptr(VlxScene) scene =
        g_object_new(VLX_TYPE_SCENE, "background-color", &cases[i].background, NULL);
    g_autoptr(VlxBuffer) picture = render_figure(scene, SIDE, SIDE, "title", "██", NULL);

    g_assert_cmphex(pixel_at(picture, SIDE / 2 - 4, 18), ==, cases[i].ink);
    g_assert_cmpuint(count_color(picture, cases[i].plain, 0, 40, SIDE, SIDE - 40), ==,
                     (gsize)SIDE * (SIDE - 40));
  }
}

/* Drawing later over a bare picture gives what the renderer would have drawn. */
static void
test_apply(void)
{
  g_autoptr(VlxScene) scene = front_scene(100);
  g_autoptr(VlxRenderer) renderer = vlx_renderer_new(scene);
  VlxFigure *figure = vlx_renderer_get_figure(renderer);
  g_autoptr(GError) error = NULL;

  add_colored_ramp(scene);
  g_autoptr(VlxBuffer) plain = vlx_renderer_render(renderer, 200, 200, NULL, NULL);
  g_object_set(figure, "show-color-bar", TRUE, "show-scale-bar", TRUE, NULL);
  vlx_figure_print_text(figure, 7, "██", -100, 4, &(VlxColor){1, 0, 0, 1});
  vlx_figure_print_text(figure, 9, "██", -100, 4, &(VlxColor){0, 1, 0, 1});
  vlx_figure_print_text(figure, 8, "\xff██", -100, 4, NULL);
  g_autoptr(VlxBuffer) burnt = vlx_renderer_render(renderer, 200, 200, NULL, NULL);
  g_assert_cmphex(pixel_at(burnt, 95, 12), ==, GREEN);

  g_object_set(renderer, "annotate", FALSE, NULL);
  g_autoptr(VlxBuffer) bare = vlx_renderer_render(renderer, 200, 200, NULL, NULL);
  set_camera(scene, "zoom", 3.0, NULL);
  g_autoptr(VlxBuffer) applied = vlx_figure_apply(figure, scene, bare, 1, NULL);
  g_assert_cmpuint(count_differences(bare, plain, 0), ==, 0);
  g_assert_cmpuint(count_differences(applied, burnt, 0), ==, 0);

  g_assert_null(vlx_figure_apply(figure, scene, vlx_scene_get_primary(scene), 1, &error));
  g_assert_error(error, VLX_ERROR, VLX_ERROR_INVALID);
}

static void
test_extremes(void)
{
  static const char *const fonts[] = {NULL, "Sans 100000", "no such font 0.001", "\xff"};
  g_autofree char *title = g_strnfill(40000, 'W');
  g_autoptr(VlxScene) scene = front_scene(0);
  g_autoptr(VlxMeasurement) huge = vlx_measurement_new_distance(-1e9, 0, 0, 1e9, 1e9, 0);

  g_object_set(add_colored_ramp(scene), "name", title + 39000, NULL);
  g_object_set(scene, "show-cursor", TRUE, "show-axial-plane", TRUE, NULL);
  vlx_scene_add_measurement(scene, huge);
  for (int i = 0; i < 24; i++) {
    guint width = exp(between(0, 6)), height = exp(between(0, 6));

    set_camera(scene, "zoom", pow(10, between(-3, 4)), "projection", (VlxProjection)(i % 2),
               "elevation", between(-90, 90), NULL);
    g_object_set(scene, "stereo", (VlxStereo)(i % 3), "scale-y", pow(10, between(-3, 3)),
                 "cursor-on-top", i % 5 < 2, NULL);
    g_object_set(huge, "on-top", i % 7 < 3, NULL);
    g_autoptr(VlxBuffer) picture = render_figure(
        scene, width, height, "show-color-bar", TRUE, "show-scale-bar", TRUE, "show-orientation",
        TRUE, "title", title + (i == 0 ? 0 : 39000), "font", fonts[i % 4], "text-scale",
        exp2(between(-2, 4)), "right-to-left", i % 5 == 0, NULL);
    g_assert_cmpuint(vlx_buffer_get_size_x(picture), ==, width);
  }
}

int
main(int argc, char **argv)
{
  g_test_init(&argc, &argv, NULL);
  g_test_add_func("/figure/round-numbers", test_round_numbers);
  g_test_add_func("/figure/any-ticks", test_any_ticks);
  g_test_add_func("/figure/scale-bar", test_scale_bar);
  g_test_add_func("/figure/stretched-scale-bar", test_stretched_scale_bar);
  g_test_add_func("/figure/large-picture", test_large_picture);
  g_test_add_func("/figure/color-bar", test_color_bar);
  g_test_add_func("/figure/bar-for-each-volume", test_bar_for_each_volume);
  g_test_add_func("/figure/letters", test_letters);
  g_test_add_func("/figure/marker", test_marker);
  g_test_add_func("/figure/ink", test_ink);
  g_test_add_func("/figure/apply", test_apply);
  g_test_add_func("/figure/extremes", test_extremes);
  return run_tests();
}

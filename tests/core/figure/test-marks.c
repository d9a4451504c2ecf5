/* Measurements and the crosshair, in 3D and on slices. The pictures have 2 pixels a mm, with the
 * origin in the middle, −x to the right and +z up. */
#include "pictures.h"

#include "figure/vlx-sheet-private.h"

#define SIDE 240
#define MIDDLE 120

static VlxMeasurement *
add_green(VlxScene *scene, VlxMeasurement *measurement, gboolean on_top)
{
  g_object_set(measurement, "color", &(VlxColor){0, 1, 0, 1}, "on-top", on_top, NULL);
  vlx_scene_add_measurement(scene, measurement);
  g_object_unref(measurement);
  return measurement;
}

static guint
count_drawn(VlxBuffer *picture, int x, int y, int width, int height)
{
  return width * height - count_color(picture, BLACK, x, y, width, height);
}

/* The line passes through a 40 mm cube that keeps 0.9 of the light for each mm. */
static void
test_tissue_in_front(void)
{
  g_autoptr(VlxScene) scene = front_scene(MIDDLE);
  VlxMeasurement *ruler =
      add_green(scene, vlx_measurement_new_distance(-50, 10, 5, 50, 10, 5), FALSE);

  add_slab(scene, 40, 0.1);
  g_autoptr(VlxBuffer) among = render(scene, SIDE);
  g_assert_cmphex(pixel_at(among, 50, 110), ==, GREEN);
  /* It is drawn 4 pixels, or 2 mm, nearer than it is. */
  double hidden = 1 - pow(0.9, 10 - 2);
  assert_pixel(among, MIDDLE, 110, hidden, 1, hidden, 3);

  g_object_set(ruler, "on-top", TRUE, NULL);
  g_autoptr(VlxBuffer) on_top = render(scene, SIDE);
  g_assert_cmpuint(count_color(on_top, GREEN, MIDDLE - 20, 100, 1, 20), ==, 2);
  g_assert_cmphex(pixel_at(on_top, MIDDLE - 20, 110), ==, GREEN);
}

static void
test_hidden_has_no_caption(void)
{
  g_autoptr(VlxScene) scene = front_scene(MIDDLE);

  add_slab(scene, 60, 0.9);
  g_autoptr(VlxBuffer) without = render(scene, SIDE);
  VlxMeasurement *ruler =
      add_green(scene, vlx_measurement_new_distance(-20, 0, 0, 20, 0, 0), FALSE);
  g_autoptr(VlxBuffer) buried = render(scene, SIDE);
  g_assert_cmpuint(count_differences(without, buried, 1), ==, 0);

  /* With one end out in the open, the caption is there. The line alone has under 200 pixels. */
  vlx_measurement_set_point(ruler, 0, -20, 0, 45);
  g_autoptr(VlxBuffer) sticking_out = render(scene, SIDE);
  g_assert_cmpuint(count_differences(without, sticking_out, 100), >, 500);

  g_autoptr(VlxClip) clip = vlx_clip_new_from_string("plane:0,-1,0,-5", NULL, NULL);
  vlx_measurement_set_point(ruler, 0, -20, 0, 0);
  vlx_scene_add_clip(scene, clip);
  g_autoptr(VlxBuffer) opened = render(scene, SIDE);
  g_assert_cmpuint(count_differences(without, opened, 100), >, 1000);
}

/* From a distance d, a sphere's outline has the radius r·d / √(d² − r²) in the target's plane. */
static void
test_silhouette(void)
{
  g_autoptr(VlxScene) scene = front_scene(MIDDLE);
  VlxMeasurement *ball = add_green(scene, vlx_measurement_new_sphere(0, 0, 0, 36), FALSE);

  set_camera(scene, "projection", VLX_PROJECTION_PERSPECTIVE, "field-of-view", 90.0, NULL);
  for (int on_top = 0; on_top < 2; on_top++) {
    g_object_set(ball, "on-top", on_top, NULL);
    g_autoptr(VlxBuffer) picture = render(scene, SIDE);
    assert_pixel(picture, MIDDLE - 90, MIDDLE, 0, 1, 0, 16);
    assert_pixel(picture, MIDDLE, MIDDLE + 89, 0, 1, 0, 16);
    g_assert_cmpuint(count_drawn(picture, MIDDLE - 88, MIDDLE, 80, 1), ==, 0);
  }
}

/* The lines along z and x cross at the cursor, and end with the 40 mm cube. */
static void
test_crosshair(void)
{
  g_autoptr(VlxScene) scene = front_scene(MIDDLE);

  add_slab(scene, 40, 0.9);
  g_autoptr(VlxBuffer) without = render(scene, SIDE);
  vlx_cursor_set_position(vlx_scene_get_cursor(scene), 10.25, 0, -5.25);
  g_autoptr(VlxBuffer) not_asked = render(scene, SIDE);
  g_assert_cmpuint(count_differences(without, not_asked, 0), ==, 0);

  g_object_set(scene, "show-cursor", TRUE, NULL);
  g_autoptr(VlxBuffer) on_top = render(scene, SIDE);
  assert_pixel(on_top, 99, 90, 0.42, 0.66, 1, 1);
  assert_pixel(on_top, 150, 130, 0.96, 0.42, 0.42, 1);
  assert_pixel(on_top, 99, 130, 1, 1, 1, 2);
  assert_pixel(on_top, 99, 75, 0, 0, 0, 0);

  g_object_set(scene, "cursor-on-top", FALSE, NULL);
  g_autoptr(VlxBuffer) buried = render(scene, SIDE);
  assert_pixel(buried, 99, 90, 1, 1, 1, 2);
  vlx_cursor_set_position(vlx_scene_get_cursor(scene), 10.25, 20, -5.25);
  g_autoptr(VlxBuffer) on_the_skin = render(scene, SIDE);
  assert_pixel(on_the_skin, 99, 90, 0.42, 0.66, 1, 1);
  assert_pixel(on_the_skin, 150, 130, 0.96, 0.42, 0.42, 1);
}

/* The stretch is about the first voxel, at z = −30, so a true −20 goes to 0. */
static void
test_stretch(void)
{
  g_autoptr(VlxScene) scene = front_scene(MIDDLE);
  VlxMeasurement *ruler =
      add_green(scene, vlx_measurement_new_distance(-30, 0, -20, 30, 0, -20), FALSE);
  double x = 1, y = 2, z = -20;

  add_ramp(scene);
  g_object_set(scene, "scale-z", 3.0, NULL);
  for (int on_top = 0; on_top < 2; on_top++) {
    g_object_set(ruler, "on-top", on_top, NULL);
    g_autoptr(VlxBuffer) picture = render(scene, SIDE);
    g_assert_cmpuint(count_color(picture, GREEN, 70, MIDDLE - 1, 100, 2), ==, 200);
  }
  vlx_scene_stretch_point(scene, &x, &y, &z);
  g_assert_cmpfloat_with_epsilon(fabs(x - 1) + fabs(y - 2) + fabs(z), 0, 1e-9);
  vlx_scene_unstretch_point(scene, &x, &y, &z);
  g_assert_cmpfloat_with_epsilon(z, -20, 1e-9);
}

static void
test_side_by_side(void)
{
  g_autoptr(VlxScene) scene = front_scene(MIDDLE);

  add_green(scene, vlx_measurement_new_distance(10, 0, -50, 10, 0, 50), TRUE);
  g_object_set(scene, "stereo", VLX_STEREO_SIDE_BY_SIDE, NULL);
  g_autoptr(VlxBuffer) picture = render(scene, SIDE);
  g_assert_cmphex(pixel_at(picture, 40, 170), ==, GREEN);
  g_assert_cmphex(pixel_at(picture, 160, 170), ==, GREEN);
}

/* The annotations alone of a coronal slice, 1 mm thick, at @y. */
static VlxBuffer *
annotate_slice(VlxScene *scene, double y, guint32 background)
{
  g_autoptr(VlxFigure) figure = vlx_figure_new();
  g_autoptr(VlxAnnotations) annotations = vlx_annotations_snapshot(figure, scene);
  g_autoptr(VlxSheet) sheet =
      vlx_sheet_new_slice(SIDE, SIDE, vlx_vec3(60, y, 60), vlx_vec3(-0.5, 0, 0),
                          vlx_vec3(0, 0, -0.5), 1, TRUE, (VlxColor){0, 0, 0, 1});
  g_autofree guint32 *pixels = g_new(guint32, (gsize)SIDE * SIDE);

  for (int i = 0; i < SIDE * SIDE; i++)
    pixels[i] = GUINT32_TO_BE(background);
  g_assert_true(vlx_annotations_burn(annotations, sheet, (guint8(*)[4])pixels, 1, NULL));
  return buffer_new(pixels, VLX_ELEMENT_TYPE_UINT8, SIDE, SIDE, 1, 4);
}

static void
test_line_and_slice(void)
{
  g_autoptr(VlxScene) scene = vlx_scene_new();
  VlxMeasurement *ruler =
      add_green(scene, vlx_measurement_new_distance(-30, 0.4, 10, 30, 0.4, 10), FALSE);
  g_autoptr(VlxBuffer) within = annotate_slice(scene, 0, BLACK);
  g_autoptr(VlxBuffer) beside = annotate_slice(scene, 1, BLACK);

  g_assert_cmpuint(count_color(within, GREEN, 70, 99, 100, 2), ==, 200);
  g_assert_cmpuint(count_drawn(beside, 0, 0, SIDE, SIDE), ==, 0);

  /* A quarter of the way along, it pierces the slice at x = 15. */
  vlx_measurement_set_point(ruler, 0, 30, -10, 10);
  vlx_measurement_set_point(ruler, 1, -30, 30, 10);
  g_autoptr(VlxBuffer) pierced = annotate_slice(scene, 0, BLACK);
  assert_pixel(pierced, 90, 104, 0, 1, 0, 40);
  assert_pixel(pierced, 85, 100, 0, 1, 0, 40);
  g_assert_cmpuint(count_drawn(pierced, 0, 0, 83, SIDE) + count_drawn(pierced, 98, 99, 140, 2), ==,
                   0);
}

static void
test_sections(void)
{
  g_autoptr(VlxScene) scene = vlx_scene_new();
  VlxMeasurement *ball = add_green(scene, vlx_measurement_new_sphere(0, 0, 0, 25), FALSE);
  g_autoptr(VlxBuffer) circle = annotate_slice(scene, 15, BLACK);
  g_autoptr(VlxBuffer) past = annotate_slice(scene, 25.1, BLACK);

  assert_pixel(circle, MIDDLE - 40, MIDDLE, 0, 1, 0, 16);
  assert_pixel(circle, MIDDLE, MIDDLE + 40, 0, 1, 0, 16);
  g_assert_cmpuint(count_drawn(circle, MIDDLE - 38, MIDDLE, 76, 1), ==, 0);
  g_assert_cmpuint(count_drawn(past, 0, 0, SIDE, SIDE), ==, 0);

  /* Turned 45° about z, a box with diagonals of 60 mm is 40 mm wide at 10 mm from its centre. */
  const double s = G_SQRT2 / 2;
  vlx_scene_remove_measurement(scene, ball);
  vlx_measurement_set_axes(
      add_green(scene, vlx_measurement_new_box(0, 0, 0, 60 * s, 60 * s, 30), FALSE),
      (double[]){s, s, 0, -s, s, 0, 0, 0, 1}, NULL);
  g_autoptr(VlxBuffer) rectangle = annotate_slice(scene, 10, BLACK);
  g_assert_cmpuint(count_color(rectangle, GREEN, MIDDLE - 41, MIDDLE - 30, 2, 60), ==, 120);
  g_assert_cmpuint(count_color(rectangle, GREEN, MIDDLE - 40, MIDDLE + 29, 80, 2), ==, 160);
  g_assert_cmpuint(count_drawn(rectangle, MIDDLE - 38, MIDDLE - 28, 76, 56), ==, 0);
}

/* Over red, a caption's text has full blue and nothing else has. Any caption that covered another
 * would dim the text of that one. */
static void
test_captions_keep_apart(void)
{
  g_autoptr(VlxScene) scene = vlx_scene_new();
  double one = 0;

  for (int n = 1; n <= 8; n++) {
    add_green(scene, vlx_measurement_new_distance(-5, 0, 0, 5, 0, 0), TRUE);
    g_autoptr(VlxBuffer) picture = annotate_slice(scene, 0, RED);
    one = n == 1 ? picture_sum(picture, 2) : one;
    g_assert_cmpfloat(one, >, 50);
    g_assert_cmpfloat_with_epsilon(picture_sum(picture, 2), n * one, 0.02 * one);
  }
}

int
main(int argc, char **argv)
{
  g_test_init(&argc, &argv, NULL);
  add_backend_tests("/marks/tissue-in-front", test_tissue_in_front);
  add_backend_tests("/marks/hidden-has-no-caption", test_hidden_has_no_caption);
  add_backend_tests("/marks/silhouette", test_silhouette);
  add_backend_tests("/marks/crosshair", test_crosshair);
  add_backend_tests("/marks/stretch", test_stretch);
  g_test_add_func("/marks/side-by-side", test_side_by_side);
  g_test_add_func("/marks/line-and-slice", test_line_and_slice);
  g_test_add_func("/marks/sections", test_sections);
  g_test_add_func("/marks/captions-keep-apart", test_captions_keep_apart);
  return run_tests();
}

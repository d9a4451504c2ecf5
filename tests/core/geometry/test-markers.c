#include "support.h"

#define SIZE 64

/* Red and green above blue and half-clear white, 4 pixels each way. */
static VlxMarker *
add_flag(VlxScene *scene, double x, double y, double z)
{
  const guint8 quarters[4][4] = {
      {255, 0, 0, 255}, {0, 255, 0, 255}, {0, 0, 255, 255}, {255, 255, 255, 102}};
  guint8 pixels[8][8][4];

  for (int i = 0; i < 64; i++)
    memcpy(pixels[i / 8][i % 8], quarters[i / 32 * 2 + i % 8 / 4], 4);

  g_autoptr(VlxBuffer) picture = buffer_new(pixels, VLX_ELEMENT_TYPE_UINT8, 8, 8, 1, 4);
  g_autoptr(VlxMarker) marker = vlx_marker_new_with_picture(picture, x, y, z, NULL);
  vlx_scene_add_marker(scene, marker);
  return marker;
}

static void
test_faces_the_eye(void)
{
  g_autoptr(VlxScene) scene = front_scene(SIZE);

  add_flag(scene, 10, -6, 8);
  for (int i = 0; i < 6; i++) {
    double column, row;
    g_assert_true(vlx_scene_project(scene, SIZE, SIZE, 10, -6, 8, &column, &row, NULL));

    g_autoptr(VlxBuffer) picture = render(scene, SIZE);
    assert_pixel(picture, column - 2, row - 2, 1, 0, 0, 0);
    assert_pixel(picture, column + 2, row - 2, 0, 1, 0, 0);
    assert_pixel(picture, column - 2, row + 2, 0, 0, 1, 0);
    g_assert_cmpfloat_with_epsilon(picture_sum(picture, 0), 16 * 1.4, 1e-6);
    set_camera(scene, "projection", VLX_PROJECTION_PERSPECTIVE, "azimuth", between(0, 360),
               "elevation", between(-90, 90), "roll", between(0, 360), NULL);
  }
}

static void
test_depth(void)
{
  g_autoptr(VlxScene) scene = front_scene(SIZE);
  VlxMarker *marker = add_flag(scene, 0, 5, 0);

  add_slab(scene, 40, 0.05);
  g_autoptr(VlxBuffer) veiled = render(scene, SIZE);
  assert_pixel(veiled, 30, 30, 1, 1 - pow(0.95, 15), 1 - pow(0.95, 15), 1);

  g_object_set(marker, "on-top", TRUE, NULL);
  g_autoptr(VlxBuffer) clear = render(scene, SIZE);
  assert_pixel(clear, 30, 30, 1, 0, 0, 0);
}

static void
test_size_and_anchor(void)
{
  g_autoptr(VlxScene) scene = front_scene(SIZE);
  g_autoptr(VlxRenderer) renderer = vlx_renderer_new(scene);

  g_object_set(add_flag(scene, 0, 0, 0), "size", 12.0, "anchor-x", 0.0, "anchor-y", 1.0, NULL);
  g_object_set(renderer, "pixel-scale", 2.0, NULL);

  g_autoptr(VlxBuffer) picture = vlx_renderer_render(renderer, SIZE, SIZE, NULL, NULL);
  assert_pixel(picture, 32, 8, 1, 0, 0, 0);
  assert_pixel(picture, 32, 31, 0, 0, 1, 0);
  assert_pixel(picture, 55, 8, 0, 1, 0, 0);
  assert_pixel(picture, 56, 8, 0, 0, 0, 0);
  assert_pixel(picture, 32, 32, 0, 0, 0, 0);
}

static double
ink(VlxScene *scene, VlxMarker *marker, const char *text)
{
  g_object_set(marker, "text", text, NULL);

  g_autoptr(VlxBuffer) picture = render(scene, 200);
  g_assert_cmpfloat(picture_sum(picture, 0), ==, 0);
  return picture_sum(picture, 1);
}

static void
test_text(void)
{
  g_autoptr(VlxScene) scene = front_scene(SIZE);
  g_autoptr(VlxMarker) marker = vlx_marker_new_with_text(NULL, 0, 0, 0);

  g_object_set(marker, "color", &(VlxColor){0, 1, 0, 1}, "size", 20.0, NULL);
  vlx_scene_add_marker(scene, marker);
  g_assert_cmpfloat_with_epsilon(ink(scene, marker, NULL), G_PI * 100, 3);

  double one = ink(scene, marker, "H");
  g_assert_cmpfloat(one, >, 20);
  g_assert_cmpfloat_with_epsilon(ink(scene, marker, "H H\nH"), 3 * one, 0.1 * one);
  g_assert_cmpfloat(ink(scene, marker, "<i>H</i>"), >, 2 * one);
  g_assert_cmpfloat(ink(scene, marker, "\xff Ω"), >, 0);
  g_object_set(marker, "visible", FALSE, NULL);
  g_assert_cmpfloat(ink(scene, marker, "H"), ==, 0);
}

static void
test_pick(void)
{
  g_autoptr(VlxScene) scene = front_scene(SIZE);
  VlxMarker *marker = add_flag(scene, 10, 3, 0);
  g_autoptr(VlxPick) pick = vlx_scene_pick(scene, SIZE, SIZE, 20, 30);

  g_assert_nonnull(pick);
  g_assert_true(pick->object == G_OBJECT(marker));
  g_assert_cmpfloat_with_epsilon(pick->y, 3, 1e-4);
  g_assert_null(vlx_scene_pick(scene, SIZE, SIZE, 30, 30));
}

static void
test_not_a_picture(void)
{
  g_autoptr(GError) error = NULL;
  g_autoptr(VlxBuffer) volume = vlx_buffer_new_sized(VLX_ELEMENT_TYPE_UINT8, 2, 3, 4, 1, NULL);

  g_assert_null(vlx_marker_new_with_picture(volume, 0, 0, 0, &error));
  g_assert_nonnull(strstr(error->message, "2×3×4"));
}

int
main(int argc, char **argv)
{
  g_test_init(&argc, &argv, NULL);
  add_backend_tests("/markers/faces-the-eye", test_faces_the_eye);
  add_backend_tests("/markers/depth", test_depth);
  add_backend_tests("/markers/text", test_text);
  g_test_add_func("/markers/size-and-anchor", test_size_and_anchor);
  g_test_add_func("/markers/pick", test_pick);
  g_test_add_func("/markers/not-a-picture", test_not_a_picture);
  return run_tests();
}

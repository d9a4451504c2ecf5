/* The cursor's planes among the volumes. The ramp's window is from −155 to 355, so a plane shows
 * the value v as the grey (v + 155) / 510. */
#include "pictures.h"

#define SIDE 200

static VlxScene *
ramp_scene(void)
{
  VlxScene *scene = front_scene(SIDE / 2.0);

  g_object_set(add_ramp(scene), "window", 510.0, "level", 100.0, NULL);
  g_object_set(scene, "background-color", &(VlxColor){1, 0, 1, 1}, NULL);
  return scene;
}

static double
grey_at(VlxVec3 p)
{
  return (100 + p.x + 2 * p.y + 4 * p.z + 155) / 510;
}

/* Where the ray through a pixel's centre meets the plane through @origin. */
static VlxVec3
meet(VlxScene *scene, int column, int row, VlxVec3 origin, VlxVec3 normal)
{
  VlxVec3 a, b;

  vlx_scene_unproject(scene, SIDE, SIDE, column + 0.5, row + 0.5, 0, &a.x, &a.y, &a.z);
  vlx_scene_unproject(scene, SIDE, SIDE, column + 0.5, row + 0.5, 1, &b.x, &b.y, &b.z);
  return vlx_vec3_mix(a, b,
                      vlx_vec3_dot(vlx_vec3_sub(origin, a), normal) /
                          vlx_vec3_dot(vlx_vec3_sub(b, a), normal));
}

static void
test_any_plane(void)
{
  static const char *const names[] = {"show-sagittal-plane", "show-coronal-plane",
                                      "show-axial-plane"};
  guint inside = 0;

  for (int i = 0; i < 12; i++) {
    g_autoptr(VlxScene) scene = ramp_scene();
    VlxCursor *cursor = vlx_scene_get_cursor(scene);
    VlxVec3 at = vlx_vec3(between(-15, 15), between(-15, 15), between(-15, 15));

    vlx_cursor_set_position(cursor, at.x, at.y, at.z);
    if (i >= 3)
      vlx_cursor_rotate(cursor, between(0, 90), between(-1, 1), between(-1, 1), between(-1, 1));
    set_camera(scene, "azimuth", between(20, 70), "elevation", between(20, 60), "projection",
               (VlxProjection)(i % 2), NULL);
    g_object_set(scene, names[i % 3], TRUE, NULL);

    const double *n = vlx_cursor_get_axes(cursor) + (gsize)3 * (i % 3);
    VlxVec3 normal = vlx_vec3(n[0], n[1], n[2]);
    g_autoptr(VlxBuffer) picture = render(scene, SIDE);
    for (int y = 3; y < SIDE - 3; y += 7)
      for (int x = 3; x < SIDE - 3; x += 7) {
        double reach = 0; /* of the pixels around, which tells whether the border is near */
        VlxVec3 p = meet(scene, x, y, at, normal);
        for (int corner = 0; corner < 4; corner++) {
          VlxVec3 q = meet(scene, x + corner % 2 * 6 - 3, y + (corner < 2 ? -3 : 3), at, normal);
          reach = fmax(reach, fmax(fmax(fabs(q.x), fabs(q.y)), fabs(q.z)));
        }
        if (fmax(fmax(fabs(p.x), fabs(p.y)), fabs(p.z)) > 32.01)
          g_assert_cmphex(pixel_at(picture, x, y), ==, 0xff00ffff);
        if (reach < 30) {
          assert_pixel(picture, x, y, grey_at(p), grey_at(p), grey_at(p), 1.5);
          inside++;
        }
      }
  }
  g_assert_cmpuint(inside, >, 500);
}

static void
test_moving_and_fading(void)
{
  g_autoptr(VlxScene) scene = ramp_scene();

  g_object_set(scene, "show-coronal-plane", TRUE, NULL);
  for (int y = -20; y <= 20; y += 20) {
    double grey = grey_at(vlx_vec3(-0.25, y, -0.25));
    vlx_cursor_set_position(vlx_scene_get_cursor(scene), 0, y, 0);
    g_autoptr(VlxBuffer) picture = render(scene, SIDE);
    assert_pixel(picture, 100, 100, grey, grey, grey, 1);
    assert_pixel(picture, 36, 100, 0.45, 0.82, 0.45, 1);
    assert_pixel(picture, 35, 100, 1, 0, 1, 0);
  }

  double quarter = grey_at(vlx_vec3(-0.25, 20, -0.25)) / 4;
  g_object_set(scene, "plane-opacity", 0.25, NULL);
  g_autoptr(VlxBuffer) faint = render(scene, SIDE);
  assert_pixel(faint, 100, 100, 0.75 + quarter, quarter, 0.75 + quarter, 1);

  vlx_cursor_set_position(vlx_scene_get_cursor(scene), 0, 33, 0);
  g_autoptr(VlxBuffer) outside = render(scene, SIDE);
  g_assert_cmpuint(count_color(outside, 0xff00ffff, 0, 0, SIDE, SIDE), ==, (gsize)SIDE * SIDE);
}

/* 22 mm of red matter, which keeps 0.97 of the light for each mm, lie before the plane. */
static void
test_among_the_volume(void)
{
  g_autoptr(VlxScene) scene = ramp_scene();
  g_autoptr(VlxTransferFunction) red = vlx_transfer_function_new();
  double kept = pow(0.97, 22), grey = kept * grey_at(vlx_vec3(-0.25, 10, -0.25));

  vlx_transfer_function_add_point(red, VLX_DEFAULT_ROW, 0, 1, 0, 0, 0.03);
  vlx_transfer_function_set_opacity_unit(red, VLX_DEFAULT_ROW, 1);
  g_object_set(scene, "transfer-function", red, "mode", VLX_MODE_CLASSIFIED, "show-coronal-plane",
               TRUE, NULL);
  vlx_cursor_set_position(vlx_scene_get_cursor(scene), 0, 10, 0);
  g_autoptr(VlxBuffer) picture = render(scene, SIDE);
  assert_pixel(picture, 100, 100, 1 - kept + grey, grey, grey, 2);
}

static void
test_picking(void)
{
  g_autoptr(VlxScene) scene = ramp_scene();

  g_assert_null(vlx_scene_pick(scene, SIDE, SIDE, 80, 100));
  g_object_set(scene, "show-coronal-plane", TRUE, NULL);
  vlx_cursor_set_position(vlx_scene_get_cursor(scene), 0, -7, 0);
  g_autoptr(VlxPick) pick = vlx_scene_pick(scene, SIDE, SIDE, 80, 100);
  g_assert_cmpfloat_with_epsilon(hypot(pick->x - 10, pick->y + 7), 0, 1e-4);
  g_assert_null(pick->object);
}

int
main(int argc, char **argv)
{
  g_test_init(&argc, &argv, NULL);
  add_backend_tests("/planes/any-plane", test_any_plane);
  add_backend_tests("/planes/moving-and-fading", test_moving_and_fading);
  add_backend_tests("/planes/among-the-volume", test_among_the_volume);
  g_test_add_func("/planes/picking", test_picking);
  return run_tests();
}

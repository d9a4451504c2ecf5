#include "base/vlx-math-private.h"
#include "support.h"

/* A point as the camera sees it: right, up and toward the eye. */
static VlxVec3
seen(VlxCamera *camera, VlxVec3 p)
{
  const double *axes = vlx_camera_get_axes(camera);
  VlxVec3 out;

  for (gsize i = 0; i < 3; i++)
    out.v[i] = axes[3 * i] * p.x + axes[3 * i + 1] * p.y + axes[3 * i + 2] * p.z;
  return out;
}

static void
assert_near(VlxVec3 a, VlxVec3 b, double tolerance)
{
  g_assert_cmpfloat(vlx_vec3_length(vlx_vec3_sub(a, b)), <, tolerance);
}

static void
test_faces_the_patient(void)
{
  g_autoptr(VlxCamera) camera = vlx_camera_new();

  /* The patient's right is on the left, the face is nearest, and the head is up. */
  assert_near(seen(camera, vlx_vec3(1, 2, 3)), vlx_vec3(-1, 3, 2), 1e-12);
  g_object_set(camera, "azimuth", 30.0, "elevation", 60.0, NULL);
  assert_near(seen(camera, vlx_vec3(0.25, sqrt(3) / 4, sqrt(3) / 2)), vlx_vec3(0, 0, 1), 1e-12);
  g_object_set(camera, "azimuth", 0.0, "elevation", 0.0, "roll", 90.0, NULL);
  assert_near(seen(camera, vlx_vec3(0, 0, 1)), vlx_vec3(-1, 0, 0), 1e-12);
}

static void
test_anatomical_views(void)
{
  const VlxVec3 sides[] = {{{0, 1, 0}}, {{0, -1, 0}}, {{-1, 0, 0}},
                           {{1, 0, 0}}, {{0, 0, 1}},  {{0, 0, -1}}};
  g_autoptr(VlxCamera) camera = vlx_camera_new();

  for (VlxSide side = 0; side < G_N_ELEMENTS(sides); side++) {
    vlx_camera_look_from(camera, side);
    assert_near(seen(camera, sides[side]), vlx_vec3(0, 0, 1), 1e-12);
    assert_near(seen(camera, side < VLX_SIDE_SUPERIOR ? sides[4] : sides[0]), vlx_vec3(0, 1, 0),
                1e-12);
  }
}

static void
test_rotation_about_any_axis(void)
{
  g_autoptr(VlxCamera) camera = vlx_camera_new();

  g_object_set(camera, "azimuth", 50.0, "elevation", -20.0, "roll", 15.0, NULL);
  VlxVec3 expected = seen(camera, vlx_vec3(1.7278, 1.7478, 2.8214));
  vlx_camera_rotate(camera, 30, 4, 8, 5);
  assert_near(seen(camera, vlx_vec3(1, 2, 3)), expected, 1e-4);
}

static void
test_no_lock_at_the_poles(void)
{
  g_autoptr(VlxCamera) camera = vlx_camera_new();

  for (int degrees = 10; degrees <= 360; degrees += 10) {
    double s = sin(VLX_RADIANS(degrees)), c = cos(VLX_RADIANS(degrees));
    vlx_camera_rotate(camera, 10, 1, 0, 0);
    assert_near(seen(camera, vlx_vec3(1, 1, 0)), vlx_vec3(-1, s, c), 1e-7);
  }
}

static void
test_projection(void)
{
  g_autoptr(VlxScene) scene = vlx_scene_new();
  VlxCamera *camera = vlx_scene_get_camera(scene);
  double column, row, depth;
  VlxVec3 p;

  /* The eye is 50 mm from the target, so what is 25 mm nearer looks twice as large. */
  vlx_camera_set_target(camera, 100, 200, 300);
  g_object_set(camera, "view-height", 200.0, "zoom", 2.0, "field-of-view", 90.0, NULL);
  g_assert_true(vlx_scene_project(scene, 400, 200, 110, 225, 305, &column, &row, &depth));
  assert_near(vlx_vec3(column, row, depth), vlx_vec3(160, 80, -25), 1e-9);
  vlx_scene_unproject(scene, 400, 200, 160, 80, -25, &p.x, &p.y, &p.z);
  assert_near(p, vlx_vec3(110, 225, 305), 1e-9);
  g_assert_false(vlx_scene_project(scene, 400, 200, 100, 251, 300, &column, &row, NULL));

  g_object_set(camera, "projection", VLX_PROJECTION_PARALLEL, "pan-x", 5.0, NULL);
  vlx_scene_project(scene, 400, 200, 110, 225, 305, &column, &row, &depth);
  assert_near(vlx_vec3(column, row, depth), vlx_vec3(170, 90, -25), 1e-9);
}

static void
test_target_at_the_origin(void)
{
  g_autoptr(VlxScene) scene = vlx_scene_new();
  g_autoptr(VlxBuffer) volume = filled_buffer(10, 40, 20, 0);
  double column, row;

  vlx_scene_set_primary(scene, volume);
  g_object_set(vlx_scene_get_camera(scene), "target-x", 0.0, NULL);
  vlx_scene_project(scene, 400, 200, 0, 0, 0, &column, &row, NULL);
  assert_near(vlx_vec3(column, row, 0), vlx_vec3(200, 100, 0), 1e-9);
}

static void
test_fits_the_scene_from_every_side(void)
{
  g_autoptr(GRand) random = g_rand_new_with_seed(3);
  g_autoptr(VlxScene) scene = vlx_scene_new();
  g_autoptr(VlxBuffer) volume = filled_buffer(10, 40, 20, 0);

  vlx_scene_set_primary(scene, volume);
  for (int i = 0; i < 200; i++) {
    guint width = g_rand_int_range(random, 50, 400), height = g_rand_int_range(random, 50, 400);
    double column, row;
    g_object_set(vlx_scene_get_camera(scene), "azimuth", g_rand_double(random) * 360, "elevation",
                 g_rand_double(random) * 360, "projection", i % 2, NULL);
    vlx_scene_project(scene, width, height, 9.5, -0.5, 19.5, &column, &row, NULL);
    g_assert_true(column >= 0 && column <= width && row >= 0 && row <= height);
  }
}

int
main(int argc, char **argv)
{
  g_test_init(&argc, &argv, NULL);
  g_test_add_func("/camera/faces-the-patient", test_faces_the_patient);
  g_test_add_func("/camera/anatomical-views", test_anatomical_views);
  g_test_add_func("/camera/rotation-about-any-axis", test_rotation_about_any_axis);
  g_test_add_func("/camera/no-lock-at-the-poles", test_no_lock_at_the_poles);
  g_test_add_func("/camera/projection", test_projection);
  g_test_add_func("/camera/target-at-the-origin", test_target_at_the_origin);
  g_test_add_func("/camera/fits-the-scene-from-every-side", test_fits_the_scene_from_every_side);
  return g_test_run();
}

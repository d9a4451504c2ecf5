/* Fitting the camera to a ball that lies off the middle of a mostly empty volume. */
#include <math.h>
#include <volumex.h>

#define SIDE 48
#define RADIUS 8
#define FILL 0.9

static const double centre[3] = {12, 30, 34};

typedef struct {
  int left, right, top, bottom; /* the first and the last that are covered */
} Extent;

static VlxScene *
make_scene(void)
{
  guint8 *values = g_malloc0((gsize)SIDE * SIDE * SIDE), *value = values;

  for (int z = 0; z < SIDE; z++)
    for (int y = 0; y < SIDE; y++)
      for (int x = 0; x < SIDE; x++) {
        double out = hypot(hypot(x - centre[0], y - centre[1]), z - centre[2]) - RADIUS;
        *value++ = (guint8)CLAMP(100 - 50 * out, 0, 200);
      }

  g_autoptr(GBytes) bytes = g_bytes_new_take(values, (gsize)SIDE * SIDE * SIDE);
  g_autoptr(VlxBuffer) ball =
      vlx_buffer_new_from_bytes(bytes, VLX_ELEMENT_TYPE_UINT8, SIDE, SIDE, SIDE, 1, NULL);
  VlxScene *scene = g_object_new(VLX_TYPE_SCENE, "primary", ball, "mode", VLX_MODE_CLASSIFIED,
                                 "show-boundary-box", FALSE, "step", 0.25, "background-color",
                                 &(VlxColor){0, 0, 0, 0}, NULL);
  VlxTransferFunction *look = vlx_scene_get_transfer_function(scene);
  vlx_transfer_function_add_point(look, VLX_DEFAULT_ROW, 99, 1, 1, 1, 0);
  vlx_transfer_function_add_point(look, VLX_DEFAULT_ROW, 101, 1, 1, 1, 1);
  return scene;
}

static Extent
find_extent(VlxScene *scene, int width, int height)
{
  g_autoptr(VlxRenderer) renderer =
      g_object_new(VLX_TYPE_RENDERER, "scene", scene, "backend", VLX_BACKEND_CPU, NULL);
  g_autoptr(VlxBuffer) picture = vlx_renderer_render(renderer, width, height, NULL, NULL);
  Extent extent = {width, -1, height, -1};

  for (int y = 0; y < height; y++)
    for (int x = 0; x < width; x++)
      if (vlx_buffer_get_value(picture, x, y, 0, 3) > 127)
        extent = (Extent){MIN(extent.left, x), MAX(extent.right, x), MIN(extent.top, y),
                          MAX(extent.bottom, y)};
  return extent;
}

static void
assert_fills(VlxScene *scene, int width, int height)
{
  Extent e = find_extent(scene, width, height);

  g_assert_cmpfloat_with_epsilon(
      fmax((e.right - e.left + 1.0) / width, (e.bottom - e.top + 1.0) / height), FILL, 0.04);
  g_assert_cmpfloat_with_epsilon((e.left + e.right + 1.0) / width, 1, 0.06);
  g_assert_cmpfloat_with_epsilon((e.top + e.bottom + 1.0) / height, 1, 0.06);
}

static double
get(VlxScene *scene, const char *name)
{
  double value;

  g_object_get(vlx_scene_get_camera(scene), name, &value, NULL);
  return value;
}

static void
test_ball(void)
{
  static const int sizes[][2] = {{100, 100}, {160, 90}, {90, 160}};

  for (int i = 0; i < 6; i++) {
    g_autoptr(VlxScene) scene = make_scene();
    const int *size = sizes[i % 3];
    g_object_set(vlx_scene_get_camera(scene), "projection", i / 3, "azimuth", 50.0 * i, "elevation",
                 20.0, "zoom", 3.0, "pan-x", 40.0, "field-of-view", 30.0 + 25 * (i % 3), NULL);
    g_assert_true(vlx_scene_fit_camera(scene, NULL, size[0], size[1], VLX_FIT_VIEW, NULL, NULL));
    assert_fills(scene, size[0], size[1]);
    g_assert_cmpfloat(get(scene, "azimuth"), ==, 50.0 * i);
    g_assert_cmpfloat_with_epsilon(get(scene, "target-x"), centre[0], 0.3);
    g_assert_cmpfloat_with_epsilon(get(scene, "target-y"), centre[1], 0.3);
    g_assert_cmpfloat_with_epsilon(get(scene, "target-z"), centre[2], 0.3);
  }
}

static void
test_clip_and_projection(void)
{
  g_autoptr(VlxScene) scene = make_scene();
  g_autoptr(VlxClip) upper_half = vlx_clip_new_from_string("plane:0,0,1,-34", NULL, NULL);

  vlx_scene_add_clip(scene, upper_half);
  vlx_scene_fit_camera(scene, NULL, 200, 60, VLX_FIT_VIEW, NULL, NULL);
  assert_fills(scene, 200, 60);
  g_assert_cmpfloat_with_epsilon(get(scene, "target-z"), centre[2] + RADIUS / 2.0, 0.3);

  vlx_camera_reset(vlx_scene_get_camera(scene));
  g_object_set(scene, "blend-mode", VLX_BLEND_MODE_MAXIMUM, NULL);
  vlx_scene_fit_camera(scene, NULL, 200, 60, VLX_FIT_VIEW, NULL, NULL);
  assert_fills(scene, 200, 60);
}

/* A triangle 100 mm in front of the ball is hidden by nothing, and is far to the side in a turn. */
static void
test_orbit_with_a_surface(void)
{
  static const float corners[] = {8, 130, 30, 16, 130, 30, 12, 126, 38};
  static const guint32 face[] = {0, 1, 2};
  g_autoptr(GBytes) corner_bytes = g_bytes_new_static(corners, sizeof corners);
  g_autoptr(GBytes) face_bytes = g_bytes_new_static(face, sizeof face);
  g_autoptr(VlxBuffer) vertices =
      vlx_buffer_new_from_bytes(corner_bytes, VLX_ELEMENT_TYPE_FLOAT32, 3, 1, 1, 3, NULL);
  g_autoptr(VlxBuffer) faces =
      vlx_buffer_new_from_bytes(face_bytes, VLX_ELEMENT_TYPE_UINT32, 1, 1, 1, 3, NULL);
  g_autoptr(VlxSurface) surface = vlx_surface_new(vertices, faces, NULL, NULL);
  g_autoptr(VlxScene) scene = make_scene();
  int widest = 0;

  vlx_scene_add_surface(scene, surface);
  vlx_scene_fit_camera(scene, NULL, 200, 100, VLX_FIT_ORBIT, NULL, NULL);
  for (int azimuth = 0; azimuth < 360; azimuth += 30) {
    g_object_set(vlx_scene_get_camera(scene), "azimuth", (double)azimuth, NULL);
    Extent e = find_extent(scene, 200, 100);
    g_assert_true(e.left >= 6 && e.right < 194 && e.top >= 3 && e.bottom < 97);
    widest = MAX(widest, e.right - e.left);
  }
  g_assert_cmpint(widest, >, 140);
}

static void
test_nothing_visible(void)
{
  g_autoptr(VlxScene) scene = make_scene(), empty = vlx_scene_new();
  g_autoptr(GList) volumes = vlx_scene_list_volumes(scene);

  g_object_set(volumes->data, "visible", FALSE, NULL);
  g_object_set(vlx_scene_get_camera(scene), "zoom", 2.0, NULL);
  g_assert_true(vlx_scene_fit_camera(scene, NULL, 50, 50, VLX_FIT_VIEW, NULL, NULL));
  g_assert_cmpfloat(get(scene, "zoom"), ==, 2);
  g_assert_true(vlx_scene_fit_camera(empty, NULL, 0, 0, VLX_FIT_ORBIT, NULL, NULL));
  g_assert_cmpfloat(get(empty, "zoom"), ==, 1);
}

static void
keep_result(GObject *source, GAsyncResult *result, gpointer place)
{
  *(GAsyncResult **)place = g_object_ref(result);
}

static void
test_async(void)
{
  for (int cancels = 0; cancels < 2; cancels++) {
    g_autoptr(VlxScene) scene = make_scene();
    g_autoptr(GCancellable) cancellable = g_cancellable_new();
    g_autoptr(GAsyncResult) result = NULL;

    vlx_scene_fit_camera_async(scene, NULL, 100, 100, VLX_FIT_VIEW, cancellable, keep_result,
                               &result);
    g_assert_cmpfloat(get(scene, "zoom"), ==, 1);
    if (cancels)
      g_cancellable_cancel(cancellable);
    while (result == NULL)
      g_main_context_iteration(NULL, TRUE);
    g_assert_cmpint(vlx_scene_fit_camera_finish(scene, result, NULL), ==, !cancels);
    if (cancels)
      g_assert_cmpfloat(get(scene, "zoom"), ==, 1);
    else
      assert_fills(scene, 100, 100);
  }
}

int
main(int argc, char **argv)
{
  g_test_init(&argc, &argv, NULL);
  g_test_add_func("/fit/ball", test_ball);
  g_test_add_func("/fit/clip-and-projection", test_clip_and_projection);
  g_test_add_func("/fit/orbit-with-a-surface", test_orbit_with_a_surface);
  g_test_add_func("/fit/nothing-visible", test_nothing_visible);
  g_test_add_func("/fit/async", test_async);
  return g_test_run();
}

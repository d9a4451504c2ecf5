/* The slice renderer as an object: its cursor, its steps, what it draws over the volumes, and its
 * calls. */
#include "support.h"

#include "model/vlx-voxels-private.h"

static double
height(VlxVec3 p)
{
  return 100 + p.z;
}

/* 20×30×10 voxels, with slices 2.5 mm apart, turned and with a tilted gantry. */
static VlxAffine
add_oblique_scan(VlxSliceRenderer *renderer)
{
  VlxVec3 axis = vlx_vec3(1, 0.5, 0.2);
  VlxAffine grid = vlx_affine_from_columns(vlx_vec3_rotate(vlx_vec3(0, 0.7, 0), axis, 20),
                                           vlx_vec3_rotate(vlx_vec3(0.9, 0, 0), axis, 20),
                                           vlx_vec3_rotate(vlx_vec3(0, 0.8, -2.5), axis, 20),
                                           vlx_vec3(-30, 400, 12));
  g_autoptr(VlxBuffer) buffer =
      make_field(VLX_ELEMENT_TYPE_FLOAT32, (gsize[]){20, 30, 10}, &grid, height);

  vlx_scene_set_primary(vlx_slice_renderer_get_scene(renderer), buffer);
  return grid;
}

static void
test_steps(void)
{
  g_autoptr(VlxSliceRenderer) renderer = vlx_slice_renderer_new(NULL);
  VlxAffine grid = add_oblique_scan(renderer), inverse;
  g_autoptr(GList) volumes = vlx_scene_list_volumes(vlx_slice_renderer_get_scene(renderer));
  VlxCursor *cursor = vlx_slice_renderer_get_active_cursor(renderer);
  g_autoptr(VlxVolume) aligned_to = NULL;
  static const int steps[][2] = {{1, 4}, {1, 3}, {-3, 6}, {100, 0}, {1, 0}, {-1, 1}, {G_MININT, 9}};

  /* Superior is toward the first slice, and the cursor starts between slices 4 and 5. */
  vlx_affine_invert(&grid, &inverse);
  vlx_cursor_align(cursor, volumes->data);
  for (gsize i = 0; i < G_N_ELEMENTS(steps); i++) {
    vlx_slice_renderer_step(renderer, steps[i][0]);
    g_assert_cmpfloat_with_epsilon(vlx_affine_point(&inverse, cursor_position(renderer)).z,
                                   steps[i][1], 1e-9);
  }

  const double *axes = vlx_cursor_get_axes(cursor);
  assert_near(vlx_vec3(axes[0], axes[1], axes[2]), vlx_vec3_unit(vlx_affine_column(&grid, 1)),
              1e-9);
  assert_near(vlx_vec3(axes[3], axes[4], axes[5]), vlx_vec3_unit(vlx_affine_column(&grid, 0)),
              1e-9);

  /* The axes follow the scan until the cursor is turned. */
  g_assert_true(vlx_buffer_set_matrix(vlx_volume_get_buffer(volumes->data),
                                      (double[16]){2, [5] = 2, [10] = 2, [15] = 1}, NULL));
  g_assert_true(axes[0] == 1 && axes[8] == 1);
  vlx_cursor_reset(cursor);
  vlx_cursor_rotate(cursor, 30, 1, 1, 0);
  g_object_get(cursor, "aligned-to", &aligned_to, NULL);
  g_assert_null(aligned_to);

  VlxVec3 start = cursor_position(renderer);
  vlx_slice_renderer_step(renderer, 3);
  assert_near(cursor_position(renderer),
              vlx_vec3_along(start, vlx_vec3(axes[6], axes[7], axes[8]), 6), 1e-9);
}

static void
test_projection(void)
{
  g_autoptr(VlxSliceRenderer) renderer = make_renderer(50);
  VlxVec3 place, p;

  add_field(renderer, 20, height, NULL, NULL);
  g_assert_true(
      vlx_slice_renderer_project(renderer, 200, 100, 5, 10, 0.4, &place.x, &place.y, &place.z));
  assert_near(place, vlx_vec3(90, 30, 0.4), 1e-9);
  g_object_set(renderer, "roll", 90.0, NULL);
  g_assert_false(
      vlx_slice_renderer_project(renderer, 200, 100, 5, 10, 3, &place.x, &place.y, &place.z));
  assert_near(place, vlx_vec3(80, 60, 3), 1e-9);
  vlx_slice_renderer_unproject(renderer, 200, 100, 80, 60, 3, &p.x, &p.y, &p.z);
  assert_near(p, vlx_vec3(5, 10, 3), 1e-9);

  /* A fitted picture holds the volume, wherever the cursor is. */
  g_object_set(renderer, "roll", 0.0, "view-height", 0.0, NULL);
  vlx_cursor_set_position(vlx_slice_renderer_get_active_cursor(renderer), 0, 5, 0);
  vlx_slice_renderer_project(renderer, 200, 100, 0, -10, 0, &place.x, &place.y, NULL);
  g_assert_cmpfloat_with_epsilon(place.y, 100, 1e-9);
  g_object_set(renderer, "follow-cursor", FALSE, NULL);
  vlx_slice_renderer_project(renderer, 100, 200, 10, 10, 0, &place.x, &place.y, &place.z);
  assert_near(place, vlx_vec3(0, 50, 0), 1e-9);
}

static void
test_revision(void)
{
  g_autoptr(VlxSliceRenderer) renderer = vlx_slice_renderer_new(NULL);
  VlxScene *scene = vlx_slice_renderer_get_scene(renderer);
  VlxVolume *volume = add_field(renderer, 20, height, NULL, NULL);
  g_autoptr(VlxCursor) own = vlx_cursor_new();
  guint changes = 0;

  g_object_set(renderer, "follow-cursor", FALSE, NULL);
  count_signal(renderer, "changed", &changes);

  guint64 revision = vlx_slice_renderer_get_revision(renderer);
#define ASSERT_REDRAWS(wanted)                                                        \
  g_assert_cmpint(vlx_slice_renderer_get_revision(renderer) != revision, ==, wanted); \
  revision = vlx_slice_renderer_get_revision(renderer)

  vlx_camera_rotate(vlx_scene_get_camera(scene), 20, 0, 1, 1);
  g_assert_cmpuint(changes, ==, 0);
  vlx_cursor_set_position(vlx_scene_get_cursor(scene), 3, 4, 0);
  ASSERT_REDRAWS(FALSE);
  g_assert_cmpuint(changes, >, 0);
  g_object_set(volume, "window", 5.0, NULL);
  ASSERT_REDRAWS(TRUE);
  vlx_slice_renderer_step(renderer, 1);
  ASSERT_REDRAWS(TRUE);

  g_assert_null(vlx_slice_renderer_get_cursor(renderer));
  g_assert_true(vlx_slice_renderer_get_active_cursor(renderer) == vlx_scene_get_cursor(scene));
  vlx_slice_renderer_set_cursor(renderer, own);
  g_assert_true(vlx_slice_renderer_get_cursor(renderer) == own);
  g_assert_true(vlx_slice_renderer_get_active_cursor(renderer) == own);
  ASSERT_REDRAWS(TRUE);
  vlx_cursor_set_position(vlx_scene_get_cursor(scene), 0, 0, 7);
  ASSERT_REDRAWS(FALSE);
  vlx_cursor_rotate(own, 1, 0, 0, 1);
  g_assert_cmpuint(vlx_slice_renderer_get_revision(renderer), !=, revision);
}

/* An octahedron that reaches 20 mm along each axis is cut at z = 5 in |x| + |y| = 15. */
static void
test_surface(void)
{
  static const float corners[] = {20, 0, 0, 0, 20, 0, -20, 0, 0, 0, -20, 0, 0, 0, 20, 0, 0, -20};
  static const guint32 indices[] = {0, 1, 4, 1, 2, 4, 2, 3, 4, 3, 0, 4,
                                    1, 0, 5, 2, 1, 5, 3, 2, 5, 0, 3, 5};
  g_autoptr(VlxSliceRenderer) renderer = make_renderer(61);
  g_autoptr(VlxBuffer) vertices = vlx_buffer_new_take(g_memdup2(corners, sizeof corners),
                                                      VLX_ELEMENT_TYPE_FLOAT32, 6, 1, 1, 3, NULL);
  g_autoptr(VlxBuffer) faces = vlx_buffer_new_take(g_memdup2(indices, sizeof indices),
                                                   VLX_ELEMENT_TYPE_UINT32, 8, 1, 1, 3, NULL);
  g_autoptr(VlxSurface) surface =
      g_object_new(VLX_TYPE_SURFACE, "color", &(VlxColor){0, 1, 0, 0.2}, "position-x", 4.0, NULL);

  g_assert_true(vlx_surface_set_mesh(surface, vertices, faces, NULL, NULL));
  vlx_scene_add_surface(vlx_slice_renderer_get_scene(renderer), surface);
  for (int z = 0; z <= 5; z += 5) {
    vlx_cursor_set_position(vlx_slice_renderer_get_active_cursor(renderer), 0, 0, z);

    g_autoptr(VlxBuffer) picture = draw(renderer, 61, 61);
    for (int y = 0; y < 61; y++)
      for (int x = 0; x < 61; x++) {
        int off = abs(abs(30 - x - 4) + abs(30 - y) - (20 - z));
        if (off == 0)
          g_assert_cmpint(level_at(picture, x, y, 1), >, 240);
        if (off > 2)
          g_assert_cmphex(pixel_at(picture, x, y), ==, 0);
      }
  }

  g_object_set(renderer, "show-shapes", FALSE, NULL);
  g_autoptr(VlxBuffer) plain = draw(renderer, 61, 61);
  g_assert_cmphex(pixel_at(plain, 26, 15), ==, 0);
}

static guint32
draw_pixel(VlxSliceRenderer *renderer, guint x, guint y)
{
  g_autoptr(VlxBuffer) picture = draw(renderer, 61, 61);
  return pixel_at(picture, x, y);
}

static void
test_marks(void)
{
  g_autoptr(VlxSliceRenderer) renderer = make_renderer(61);
  VlxScene *scene = vlx_slice_renderer_get_scene(renderer);
  g_autoptr(VlxMarker) marker =
      g_object_new(VLX_TYPE_MARKER, "color", &(VlxColor){1, 0, 1, 1}, NULL);
  g_autoptr(VlxMeasurement) ruler = vlx_measurement_new_distance(20, -15, 0, -20, -15, 0);

  add_field(renderer, 4, height, NULL, NULL);
  vlx_marker_set_position(marker, 10, 20, 3);
  vlx_scene_add_marker(scene, marker);
  g_assert_cmphex(draw_pixel(renderer, 20, 10), ==, 0);
  g_object_set(renderer, "thickness", 7.0, NULL);
  g_assert_cmphex(draw_pixel(renderer, 20, 10), ==, 0xff00ff);

  g_assert_cmphex(draw_pixel(renderer, 55, 30), ==, 0);
  g_object_set(renderer, "show-cursor", TRUE, NULL);
  g_assert_cmphex(draw_pixel(renderer, 55, 30), !=, 0);
  g_assert_cmphex(draw_pixel(renderer, 55, 31), ==, 0);
  g_assert_cmphex(draw_pixel(renderer, 35, 30), ==, 0);

  vlx_scene_add_measurement(scene, ruler);
  g_assert_cmphex(draw_pixel(renderer, 20, 45), !=, 0);
  g_object_set(renderer, "annotate", FALSE, NULL);
  g_assert_cmphex(draw_pixel(renderer, 20, 45) | draw_pixel(renderer, 55, 30), ==, 0);
}

static VlxBuffer *
finish(VlxSliceRenderer *renderer, GAsyncResult **result, GError **error)
{
  while (*result == NULL)
    g_main_context_iteration(NULL, TRUE);

  g_autoptr(GAsyncResult) done = g_steal_pointer(result);
  return vlx_slice_renderer_render_finish(renderer, done, error);
}

static void
test_calls(void)
{
  g_autoptr(VlxSliceRenderer) renderer = make_renderer(10);
  VlxVolume *volume = add_field(renderer, 11, height, "window", 255.0, "level", 127.5, NULL);
  g_autoptr(GCancellable) cancellable = g_cancellable_new();
  g_autoptr(GError) error = NULL;
  GAsyncResult *result = NULL;

  /* It draws the scene as it was at the call. */
  vlx_slice_renderer_render_async(renderer, 300, 200, NULL, keep_result, &result);
  vlx_slice_renderer_step(renderer, 3);
  vlx_scene_remove_volume(vlx_slice_renderer_get_scene(renderer), volume);
  g_autoptr(VlxBuffer) picture = finish(renderer, &result, NULL);
  g_assert_cmphex(pixel_at(picture, 150, 100), ==, 0x646464);
  g_assert_cmphex(draw_pixel(renderer, 30, 30), ==, 0);

  g_cancellable_cancel(cancellable);
  vlx_slice_renderer_render_async(renderer, 30, 20, cancellable, keep_result, &result);
  g_assert_null(finish(renderer, &result, &error));
  g_assert_error(error, G_IO_ERROR, G_IO_ERROR_CANCELLED);
  g_clear_error(&error);
  g_assert_null(vlx_slice_renderer_render(renderer, 0, 20, NULL, &error));
  g_assert_error(error, VLX_ERROR, VLX_ERROR_INVALID);
  g_clear_error(&error);
  vlx_slice_renderer_render_async(renderer, 30, G_MAXUINT, NULL, keep_result, &result);
  g_assert_null(finish(renderer, &result, &error));
  g_assert_error(error, VLX_ERROR, VLX_ERROR_TOO_LARGE);
}

static void
set_to_extremes(GRand *random, gpointer object)
{
  guint count;
  g_autofree GParamSpec **pspecs =
      g_object_class_list_properties(G_OBJECT_GET_CLASS(object), &count);

  for (guint i = 0; i < count; i++) {
    int choice = g_rand_int_range(random, 0, 8);
    if (G_IS_PARAM_SPEC_DOUBLE(pspecs[i])) {
      const GParamSpecDouble *range = G_PARAM_SPEC_DOUBLE(pspecs[i]);
      const double values[] = {range->minimum, range->maximum, fmax(range->minimum, 1e-300)};
      g_object_set(object, pspecs[i]->name, choice < 3 ? values[choice] : range->default_value,
                   NULL);
    } else if (G_IS_PARAM_SPEC_ENUM(pspecs[i])) {
      g_object_set(object, pspecs[i]->name,
                   choice % (int)G_PARAM_SPEC_ENUM(pspecs[i])->enum_class->n_values, NULL);
    } else if (G_IS_PARAM_SPEC_BOOLEAN(pspecs[i])) {
      g_object_set(object, pspecs[i]->name, choice > 1, NULL);
    }
  }
}

/* The sanitizers are the judges. */
static void
test_extremes(void)
{
  g_autoptr(GRand) random = g_rand_new_with_seed(16);
  g_autoptr(VlxSliceRenderer) renderer = make_renderer(10);
  VlxVolume *volume = add_field(renderer, 5, height, NULL, NULL);

  vlx_volume_set_labels(volume, vlx_volume_get_buffer(volume));
  g_autoptr(VlxMeasurement) centreline =
      vlx_measurement_new_curve((double[]){0, 0, 2, 1, 1, 0, 0, 1, -2}, 9);
  g_object_set(renderer, "curve", centreline, "plane", VLX_SLICE_PLANE_STRAIGHTENED, NULL);
  for (int round = 0; round < 300; round++) {
    set_to_extremes(random, renderer);
    set_to_extremes(random, volume);
    set_to_extremes(random, vlx_slice_renderer_get_active_cursor(renderer));
    vlx_cursor_rotate(vlx_slice_renderer_get_active_cursor(renderer), 90.0 * (round % 5) / 4, 1, 0,
                      round % 2);

    g_autoptr(VlxBuffer) picture = draw(renderer, 1 + round % 19, 1 + round % 5);
    g_assert_cmpint(level_at(picture, 0, 0, 3), ==, 255);
    vlx_slice_renderer_step(renderer, round - 150);
    g_assert_true(isfinite(vlx_vec3_length(cursor_position(renderer))));
  }
}

int
main(int argc, char **argv)
{
  g_test_init(&argc, &argv, NULL);
  g_test_add_func("/slice-renderer/steps", test_steps);
  g_test_add_func("/slice-renderer/projection", test_projection);
  g_test_add_func("/slice-renderer/revision", test_revision);
  g_test_add_func("/slice-renderer/surface", test_surface);
  g_test_add_func("/slice-renderer/marks", test_marks);
  g_test_add_func("/slice-renderer/calls", test_calls);
  g_test_add_func("/slice-renderer/extremes", test_extremes);
  return g_test_run();
}

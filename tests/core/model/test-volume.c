/* VlxVolume, the scene's list of them, and the looks that they get by themselves. */
#include "support.h"

#include <math.h>

static void
assert_volumes(VlxScene *scene, VlxVolume *const *expected, guint count)
{
  g_autoptr(GList) list = vlx_scene_list_volumes(scene);

  g_assert_cmpuint(g_list_length(list), ==, count);
  for (guint i = 0; i < count; i++)
    g_assert_true(g_list_nth_data(list, i) == expected[i]);
}

static void
test_released_properties_forward(void)
{
  g_autoptr(VlxScene) scene = vlx_scene_new();
  g_autoptr(VlxBuffer) ct = filled_buffer(2, 2, 2, 1), pet = filled_buffer(1, 1, 1, 2);
  g_autoptr(VlxTransferFunction) look = g_object_ref(vlx_scene_get_transfer_function(scene));
  g_autoptr(VlxVolume) second = vlx_volume_new(pet);
  guint primaries = 0, lists = 0;

  count_signal(scene, "notify::primary", &primaries);
  count_signal(scene, "volumes-changed", &lists);
  assert_volumes(scene, NULL, 0);
  vlx_scene_set_primary(scene, ct);
  g_autoptr(GList) list = vlx_scene_list_volumes(scene);
  g_autoptr(VlxVolume) first = g_object_ref(list->data);
  g_assert_true(vlx_volume_get_buffer(first) == ct);
  g_assert_true(vlx_volume_get_transfer_function(first) == look);

  vlx_scene_add_volume(scene, second);
  vlx_scene_add_volume(scene, second);
  assert_volumes(scene, (VlxVolume *[]){first, second}, 2);
  g_assert_cmpuint(primaries, ==, 1);
  vlx_scene_move_volume(scene, first, 99);
  assert_volumes(scene, (VlxVolume *[]){second, first}, 2);
  g_assert_true(vlx_scene_get_primary(scene) == pet);
  vlx_volume_set_labels(second, ct);
  g_assert_true(vlx_scene_get_secondary(scene) == ct);

  vlx_scene_remove_volume(scene, second);
  g_assert_true(vlx_scene_get_transfer_function(scene) == look);
  vlx_scene_remove_volume(scene, first);
  g_assert_null(vlx_scene_get_primary(scene));
  g_assert_nonnull(vlx_scene_get_transfer_function(scene));
  g_assert_cmpuint(primaries, ==, 4);
  g_assert_cmpuint(lists, ==, 5);
}

static void
test_scene_property(void)
{
  g_autoptr(VlxScene) one = vlx_scene_new(), other = vlx_scene_new();
  g_autoptr(VlxVolume) volume = g_object_new(VLX_TYPE_VOLUME, "scene", one, NULL);
  VlxScene *home;

  assert_volumes(one, &volume, 1);
  g_object_set(volume, "scene", other, NULL);
  assert_volumes(one, NULL, 0);
  assert_volumes(other, &volume, 1);
  g_clear_object(&other);
  g_object_get(volume, "scene", &home, NULL);
  g_assert_null(home);
}

static void
test_matrix_and_bounds(void)
{
  g_autoptr(VlxScene) scene = vlx_scene_new();
  g_autoptr(VlxBuffer) cube = filled_buffer(2, 2, 2, 1);
  g_autoptr(VlxVolume) moved = vlx_volume_new(cube);
  g_autoptr(GError) error = NULL;

  vlx_scene_set_primary(scene, cube);
  vlx_scene_add_volume(scene, moved);
  g_assert_true(vlx_volume_set_matrix(
      moved, (double[]){0, -1, 0, 10, 1, 0, 0, 0, 0, 0, 2, 0, 0, 0, 0, 1}, NULL));
  g_assert_false(vlx_volume_set_matrix(moved, (double[16]){[15] = 1}, &error));
  g_assert_error(error, VLX_ERROR, VLX_ERROR_INVALID);
  g_assert_cmpfloat(vlx_volume_get_matrix(moved)[3], ==, 10);

  const double expected[] = {-0.5, -0.5, -1, 10.5, 1.5, 3};
  for (int i = 0; i < 6; i++)
    g_assert_cmpfloat_with_epsilon(vlx_scene_get_bounds(scene)[i], expected[i], 1e-9);
}

/* Frame i holds @brightness × (i + 1) in one voxel. */
static VlxVolume *
series_new(guint count, guint8 brightness)
{
  g_autoptr(GPtrArray) frames = g_ptr_array_new_with_free_func(g_object_unref);

  for (guint i = 0; i < count; i++) {
    g_autoptr(VlxBuffer) spot = filled_buffer(1, 1, 1, brightness * (i + 1));
    g_ptr_array_add(frames, filled_buffer(3, 3, 3, 0));
    vlx_buffer_edit(frames->pdata[i], spot, 1, 1, 1, NULL);
  }
  g_autoptr(VlxSequence) sequence =
      vlx_sequence_new_from_buffers((VlxBuffer **)frames->pdata, count, NULL);
  return g_object_new(VLX_TYPE_VOLUME, "sequence", sequence, NULL);
}

static double
spot_of(VlxVolume *volume)
{
  return vlx_buffer_get_value(vlx_volume_get_buffer(volume), 1, 1, 1, 0);
}

static void
test_frames_keep_step(void)
{
  g_autoptr(VlxScene) scene = g_object_new(VLX_TYPE_SCENE, "frame", 1, NULL);
  g_autoptr(VlxVolume) shorter = series_new(3, 1), longer = series_new(5, 10);
  guint frame, lists = 0;

  vlx_scene_add_volume(scene, shorter);
  vlx_scene_add_volume(scene, longer);
  g_assert_cmpfloat(spot_of(shorter) + spot_of(longer), ==, 22);
  g_assert_true(vlx_scene_get_sequence(scene) == vlx_volume_get_sequence(longer));
  vlx_sequence_set_frame(vlx_scene_get_sequence(scene), 4);
  g_object_set(shorter, "opacity", 0.5, NULL);
  g_object_get(scene, "frame", &frame, NULL);
  g_assert_cmpuint(frame, ==, 4);
  g_assert_cmpfloat(spot_of(shorter) + spot_of(longer), ==, 53);
  g_object_set(scene, "frame", 0, NULL);
  g_assert_cmpfloat(spot_of(shorter) + spot_of(longer), ==, 11);

  count_signal(scene, "volumes-changed", &lists);
  vlx_volume_set_buffer(longer, NULL);
  g_assert_null(vlx_volume_get_sequence(longer));
  g_assert_true(vlx_scene_get_sequence(scene) == vlx_volume_get_sequence(shorter));
  g_assert_cmpuint(lists, ==, 1);
}

static VlxColor
automatic_color(VlxVolume *volume, double value)
{
  g_autoptr(VlxTransferFunction) look = vlx_transfer_function_new();
  VlxColor color;

  vlx_volume_fill_automatic(volume, look);
  vlx_transfer_function_evaluate(look, VLX_DEFAULT_ROW, value, &color);
  return color;
}

static void
test_one_look_for_all_frames(void)
{
  g_autoptr(VlxVolume) volume = series_new(5, 10);
  double first = automatic_color(volume, 25).alpha, greatest;

  vlx_sequence_set_frame(vlx_volume_get_sequence(volume), 4);
  g_assert_cmpfloat(automatic_color(volume, 25).alpha, ==, first);
  g_assert_cmpfloat(automatic_color(volume, 10).alpha, <, automatic_color(volume, 50).alpha);
  g_assert_true(vlx_volume_get_value_range(volume, NULL, &greatest));
  g_assert_cmpfloat(greatest, ==, 50);
}

/* Two bells, that peak at @one and @other. */
static VlxBuffer *
bells_new(double one, double other)
{
  const int side = 24;
  float *values = g_new(float, side *side *side), *next = values;

  for (int z = 0; z < side; z++)
    for (int y = 0; y < side; y++)
      for (int x = 0; x < side; x++)
        *next++ = (one * exp(-pow(x - 6, 2) / 12) + other * exp(-pow(x - 17, 2) / 12)) *
                  exp(-(pow(y - 12, 2) + pow(z - 12, 2)) / 12);
  g_autoptr(GBytes) bytes = g_bytes_new_take(values, (next - values) * sizeof *values);
  return vlx_buffer_new_from_bytes(bytes, VLX_ELEMENT_TYPE_FLOAT32, side, side, side, 1, NULL);
}

static void
test_looks_of_overlays(void)
{
  g_autoptr(VlxScene) scene = vlx_scene_new();
  g_autoptr(VlxBuffer) body = bells_new(100, 100), pet = bells_new(6, 3), map = bells_new(8, -7);
  g_autoptr(VlxVolume) first = vlx_volume_new(body), second = vlx_volume_new(pet);
  guint changes = 0;

  vlx_scene_add_volume(scene, first);
  double alone = automatic_color(first, 80).alpha;
  count_signal(first, "changed", &changes);
  vlx_scene_add_volume(scene, second);
  g_assert_cmpuint(changes, ==, 1);
  g_assert_cmpfloat(automatic_color(first, 80).alpha, <, alone / 4);

  VlxColor warm = automatic_color(second, 3), hot = automatic_color(second, 6);
  g_assert_cmpfloat(automatic_color(second, 0.2).alpha, ==, 0);
  g_assert_true(warm.red > 0.9 && warm.blue < 0.2 && warm.alpha > 0);
  g_assert_true(hot.green > warm.green && hot.alpha > warm.alpha);
  g_object_set(second, "threshold", 4.0, NULL);
  g_assert_cmpfloat(automatic_color(second, 3).alpha, ==, 0);

  g_object_set(second, "buffer", map, "threshold-set", FALSE, NULL);
  VlxColor above = automatic_color(second, 5), below = automatic_color(second, -5);
  g_assert_cmpfloat(automatic_color(second, 0).alpha, ==, 0);
  g_assert_true(above.alpha > 0 && above.red > 3 * above.blue);
  g_assert_true(below.alpha > 0 && below.blue > 3 * below.red);

  g_object_set(second, "color", &(VlxColor){0, 1, 0, 1}, "window", 4.0, "level", 3.0, NULL);
  VlxColor channel = automatic_color(second, 2);
  g_assert_true(channel.red == 0 && channel.green == 1);
  g_assert_cmpfloat_with_epsilon(channel.alpha, 0.25, 1e-6);

  g_object_set(second, "visible", FALSE, NULL);
  g_assert_cmpfloat(automatic_color(first, 80).alpha, ==, alone);
}

static void
test_the_finer_is_the_anatomy(void)
{
  g_autoptr(VlxScene) scene = vlx_scene_new();
  g_autoptr(VlxBuffer) body = bells_new(100, 100), coarse = filled_buffer(8, 8, 8, 0);
  g_autoptr(VlxBuffer) spot = filled_buffer(2, 2, 2, 6);
  g_autoptr(VlxVolume) anatomy = vlx_volume_new(body), pet = vlx_volume_new(coarse);
  g_autoptr(VlxSliceRenderer) slicer = vlx_slice_renderer_new(scene);
  GBytes *slices[2];

  vlx_buffer_edit(coarse, spot, 3, 3, 3, NULL);
  vlx_buffer_set_spacing(coarse, 3, 3, 3, NULL);
  vlx_scene_add_volume(scene, pet);
  vlx_scene_add_volume(scene, anatomy);
  for (guint place = 0; place < 2; place++) {
    vlx_scene_move_volume(scene, pet, place);
    VlxColor warm = automatic_color(pet, 3);
    g_assert_true(warm.red > 0.9 && warm.blue < 0.2 && warm.alpha > 0);
    g_autoptr(VlxBuffer) picture = vlx_slice_renderer_render(slicer, 24, 24, NULL, NULL);
    slices[place] = vlx_buffer_get_bytes(picture);
  }
  g_assert_true(g_bytes_equal(slices[0], slices[1]));
  g_bytes_unref(slices[0]);
  g_bytes_unref(slices[1]);
}

static void
test_values_given_as_labels(void)
{
  g_autoptr(VlxBuffer) whole = filled_buffer(2, 2, 2, 3), checked = bells_new(8, -7);
  g_autoptr(VlxBuffer) unchecked = bells_new(0.9, 0.4);
  g_autoptr(VlxScene) scene = g_object_new(VLX_TYPE_SCENE, "secondary", unchecked, NULL);
  g_autoptr(GError) error = NULL;

  g_assert_true(vlx_buffer_check_labels(whole, NULL));
  g_assert_false(vlx_buffer_check_labels(checked, &error));
  g_assert_nonnull(strstr(error->message, "add_volume"));
  g_object_set(whole, "value-scale", 0.5, NULL);
  g_assert_false(vlx_buffer_check_labels(whole, NULL));

  g_test_expect_message("Volumex", G_LOG_LEVEL_MESSAGE, "*not whole numbers*add_volume*");
  vlx_pick_free(vlx_scene_pick(scene, 9, 9, 4, 4));
  g_test_assert_expected_messages();
}

int
main(int argc, char **argv)
{
  g_test_init(&argc, &argv, NULL);
  g_test_add_func("/volume/released-properties-forward", test_released_properties_forward);
  g_test_add_func("/volume/scene-property", test_scene_property);
  g_test_add_func("/volume/matrix-and-bounds", test_matrix_and_bounds);
  g_test_add_func("/volume/frames-keep-step", test_frames_keep_step);
  g_test_add_func("/volume/one-look-for-all-frames", test_one_look_for_all_frames);
  g_test_add_func("/volume/looks-of-overlays", test_looks_of_overlays);
  g_test_add_func("/volume/the-finer-is-the-anatomy", test_the_finer_is_the_anatomy);
  g_test_add_func("/volume/values-given-as-labels", test_values_given_as_labels);
  return g_test_run();
}

/* The renderer as an object: its calls, threads and errors. Its pictures are tested elsewhere. */
#include "support.h"

#include <math.h>

/* A cube of 16 mm, of value 200 and opaque red, that fills the middle half of the picture. */
static VlxRenderer *
new_renderer(void)
{
  VlxRenderer *renderer = g_object_new(VLX_TYPE_RENDERER, "backend", VLX_BACKEND_CPU, NULL);
  VlxScene *scene = vlx_renderer_get_scene(renderer);
  g_autoptr(VlxBuffer) cube = filled_buffer(16, 16, 16, 200);

  g_object_set(scene, "primary", cube, "mode", VLX_MODE_CLASSIFIED, "show-boundary-box", FALSE,
               NULL);
  g_object_set(vlx_scene_get_camera(scene), "projection", VLX_PROJECTION_PARALLEL, "view-height",
               32.0, NULL);
  vlx_transfer_function_add_point(vlx_scene_get_transfer_function(scene), -1, 99, 1, 0, 0, 0);
  vlx_transfer_function_add_point(vlx_scene_get_transfer_function(scene), -1, 100, 1, 0, 0, 1);
  return renderer;
}

static VlxBuffer *
await(GAsyncResult **result, GError **error)
{
  while (*result == NULL)
    g_main_context_iteration(NULL, TRUE);

  g_autoptr(GAsyncResult) taken = g_steal_pointer(result);
  g_autoptr(GObject) source = g_async_result_get_source_object(taken);
  return vlx_renderer_render_finish(VLX_RENDERER(source), taken, error);
}

static void
assert_same(VlxBuffer *a, VlxBuffer *b)
{
  g_autoptr(GBytes) one = vlx_buffer_get_bytes(a);
  g_autoptr(GBytes) other = vlx_buffer_get_bytes(b);
  g_assert_true(g_bytes_equal(one, other));
}

static void
test_draws_the_scene_as_it_was(void)
{
  VlxRenderer *renderer = new_renderer();
  GAsyncResult *result = NULL;

  vlx_renderer_render_async(renderer, 32, 32, NULL, keep_result, &result);
  vlx_buffer_clear(vlx_scene_get_primary(vlx_renderer_get_scene(renderer)));
  g_object_add_weak_pointer(G_OBJECT(renderer), (gpointer *)&renderer);
  g_object_unref(renderer);

  g_autoptr(VlxBuffer) picture = await(&result, NULL);
  g_assert_cmpfloat(vlx_buffer_get_value(picture, 8, 8, 0, 0), ==, 255);
  g_assert_cmpfloat(vlx_buffer_get_value(picture, 7, 8, 0, 0), ==, 0);
  g_assert_null(renderer);
}

/* The cube is made whole or empty in one edit, so every frame must show one or the other. */
static void
test_frames_never_see_half_an_edit(void)
{
  g_autoptr(VlxRenderer) one = new_renderer();
  g_autoptr(VlxRenderer) other = vlx_renderer_new(vlx_renderer_get_scene(one));
  VlxBuffer *cube = vlx_scene_get_primary(vlx_renderer_get_scene(one));

  g_object_set(other, "backend", VLX_BACKEND_CPU, NULL);
  for (int round = 0, edits = 0; round < 30; round++) {
    GAsyncResult *results[2] = {NULL, NULL};
    vlx_renderer_render_async(one, 128, 128, NULL, keep_result, &results[0]);
    vlx_renderer_render_async(other, 128, 128, NULL, keep_result, &results[1]);
    for (int i = 0; i < 200 && results[1] == NULL; i++, g_main_context_iteration(NULL, FALSE)) {
      g_autoptr(VlxBuffer) contents = filled_buffer(16, 16, 16, edits++ % 2 * 200);
      vlx_buffer_edit(cube, contents, 0, 0, 0, NULL);
    }
    for (int r = 0; r < 2; r++) {
      g_autoptr(VlxBuffer) picture = await(&results[r], NULL);
      for (int y = 33; y < 96; y++)
        g_assert_cmpfloat(vlx_buffer_get_value(picture, y, y, 0, 0), ==,
                          vlx_buffer_get_value(picture, 32, 32, 0, 0));
    }
  }
}

static void
test_refining_ends_at_the_same_picture(void)
{
  g_autoptr(VlxRenderer) renderer = new_renderer();
  VlxScene *scene = vlx_renderer_get_scene(renderer);
  g_autoptr(VlxBuffer) refined = NULL;
  GAsyncResult *result = NULL;

  g_object_set(vlx_scene_get_camera(scene), "roll", 20.0, NULL);
  for (guint samples = 1; samples <= 16; samples *= 2) {
    g_clear_object(&refined);
    vlx_renderer_refine_async(renderer, 40, 30, samples, NULL, keep_result, &result);
    refined = await(&result, NULL);
  }
  g_autoptr(VlxBuffer) further = vlx_renderer_refine(renderer, 40, 30, 32, NULL, NULL);

  g_object_set(scene, "pixel-samples", 16, NULL);
  g_autoptr(VlxBuffer) of_16 = vlx_renderer_render(renderer, 40, 30, NULL, NULL);
  assert_same(refined, of_16);
  g_object_set(scene, "pixel-samples", 32, NULL);
  g_autoptr(VlxBuffer) of_32 = vlx_renderer_render(renderer, 40, 30, NULL, NULL);
  assert_same(further, of_32);
}

/* A reader that waited would find the picture finished, and not cancelled. */
static void
test_readers_do_not_wait_for_a_render(void)
{
  g_autoptr(VlxRenderer) renderer = new_renderer();
  VlxScene *scene = vlx_renderer_get_scene(renderer);
  g_autoptr(VlxBuffer) brighter = filled_buffer(16, 16, 16, 250);
  g_autoptr(GCancellable) cancellable = g_cancellable_new();
  g_autoptr(GError) error = NULL;
  GAsyncResult *result = NULL;
  guint passes = 0;
  double greatest;

  count_signal(renderer, "progress", &passes);
  g_object_set(scene, "pixel-samples", 1024, NULL);
  vlx_renderer_render_async(renderer, 1024, 1024, cancellable, keep_result, &result);
  while (passes == 0)
    g_main_context_iteration(NULL, TRUE);

  g_assert_true(vlx_buffer_edit(vlx_scene_get_primary(scene), brighter, 0, 0, 0, NULL));
  g_autoptr(VlxPick) pick = vlx_scene_pick(scene, 32, 32, 16, 16);
  g_assert_cmpfloat(pick->value, ==, 250);
  vlx_buffer_get_statistics(vlx_scene_get_primary(scene), NULL, &greatest, NULL);
  g_assert_cmpfloat(greatest, ==, 250);

  /* It was still under way. */
  g_cancellable_cancel(cancellable);
  g_assert_null(await(&result, &error));
  g_assert_error(error, G_IO_ERROR, G_IO_ERROR_CANCELLED);
}

static void
test_cancelling_spoils_nothing(void)
{
  g_autoptr(VlxRenderer) renderer = new_renderer();
  g_autoptr(VlxBuffer) before = vlx_renderer_render(renderer, 32, 32, NULL, NULL);
  g_autoptr(GCancellable) cancellable = g_cancellable_new();
  g_autoptr(GError) error = NULL;
  GAsyncResult *result = NULL;

  g_signal_connect_swapped(renderer, "progress", G_CALLBACK(g_cancellable_cancel), cancellable);
  vlx_renderer_refine_async(renderer, 512, 512, 1024, cancellable, keep_result, &result);
  g_assert_null(await(&result, &error));
  g_assert_error(error, G_IO_ERROR, G_IO_ERROR_CANCELLED);
  g_autoptr(VlxBuffer) after = vlx_renderer_render(renderer, 32, 32, NULL, NULL);
  assert_same(before, after);
}

static void
test_refusals(void)
{
  g_autoptr(VlxRenderer) renderer = new_renderer();
  g_autoptr(GError) too_large = NULL;
  g_autoptr(GError) wrong_mode = NULL;

  g_assert_null(vlx_renderer_render(renderer, 16385, 1, NULL, &too_large));
  g_assert_error(too_large, VLX_ERROR, VLX_ERROR_TOO_LARGE);
  g_assert_null(vlx_renderer_render(renderer, 0, 1, NULL, NULL));
  g_assert_true(vlx_renderer_can_render(renderer, VLX_MODE_SPECULAR, NULL));
  g_assert_false(vlx_renderer_can_render(renderer, VLX_MODE_DIRECT, NULL));
  g_object_set(vlx_renderer_get_scene(renderer), "mode", VLX_MODE_DIRECT, NULL);
  g_assert_null(vlx_renderer_render(renderer, 8, 8, NULL, &wrong_mode));
  g_assert_nonnull(strstr(wrong_mode->message, "RGBA"));
}

static void
test_pick(void)
{
  g_autoptr(VlxRenderer) renderer = new_renderer();
  VlxScene *scene = vlx_renderer_get_scene(renderer);
  g_autoptr(VlxBuffer) labels = filled_buffer(16, 16, 16, 3);
  g_autoptr(VlxBuffer) front = filled_buffer(16, 6, 16, 9);

  /* The front six voxels are a hidden label, so the face that is seen lies at y = 9.5. */
  vlx_buffer_edit(labels, front, 0, 10, 0, NULL);
  vlx_transfer_function_set_visible(vlx_scene_get_transfer_function(scene), 9, FALSE);
  g_object_set(scene, "secondary", labels, "step", 0.07, NULL);

  g_autoptr(VlxPick) pick = vlx_scene_pick(scene, 32, 32, 10.5, 20.5);
  g_assert_cmpfloat(hypot(pick->x - 13, pick->z - 3), <, 1e-6);
  g_assert_cmpfloat_with_epsilon(pick->y, 9.5, 0.071);
  g_assert_true(pick->voxel_x == 13 && pick->voxel_y == 9 && pick->voxel_z == 3);
  g_assert_true(pick->value == 200 && pick->label_id == 3 && pick->object == NULL);
  g_assert_null(vlx_scene_pick(scene, 32, 32, 2, 2));
  g_assert_null(vlx_scene_pick(scene, 32, 32, NAN, 16));
}

/* Sets one property to the end of its range, or to one of its choices. */
static void
set_extreme(GObject *object, GRand *random)
{
  guint count;
  g_autofree GParamSpec **pspecs =
      g_object_class_list_properties(G_OBJECT_GET_CLASS(object), &count);
  GParamSpec *pspec = pspecs[g_rand_int_range(random, 0, count)];

  if (G_IS_PARAM_SPEC_DOUBLE(pspec)) {
    const GParamSpecDouble *range = G_PARAM_SPEC_DOUBLE(pspec);
    const double choices[] = {range->minimum, range->maximum, MAX(range->minimum, 1e-300),
                              range->default_value};
    g_object_set(object, pspec->name, choices[g_rand_int_range(random, 0, 4)], NULL);
  } else if (G_IS_PARAM_SPEC_ENUM(pspec) && !g_str_equal(pspec->name, "mode")) {
    g_object_set(object, pspec->name,
                 g_rand_int_range(random, 0, G_PARAM_SPEC_ENUM(pspec)->enum_class->maximum + 1),
                 NULL);
  } else if (G_IS_PARAM_SPEC_BOOLEAN(pspec)) {
    g_object_set(object, pspec->name, g_rand_boolean(random), NULL);
  }
}

static void
test_extreme_settings_still_give_a_picture(void)
{
  g_autoptr(GRand) random = g_rand_new_with_seed(11);

  for (int round = 0; round < (g_test_thorough() ? 20000 : 150); round++) {
    g_autoptr(VlxRenderer) renderer = new_renderer();
    VlxScene *scene = vlx_renderer_get_scene(renderer);
    g_autoptr(VlxBuffer) hole = filled_buffer(9, 9, 9, 0);
    g_autoptr(GError) error = NULL;

    vlx_buffer_edit(vlx_scene_get_primary(scene), hole, 0, 7, 0, NULL);
    g_object_set(scene, "mode", VLX_MODE_SPECULAR, "secondary", round % 3 == 0 ? hole : NULL, NULL);
    for (int i = 0; i < 12; i++)
      set_extreme(i % 2 == 0 ? G_OBJECT(scene) : G_OBJECT(vlx_scene_get_camera(scene)), random);
    g_autoptr(VlxBuffer) picture = vlx_renderer_render(renderer, 7, 5, NULL, &error);
    g_assert_no_error(error);
    g_assert_cmpfloat(vlx_buffer_get_value(picture, 3, 2, 0, 3), ==, 255);
    vlx_pick_free(vlx_scene_pick(scene, 7, 5, 3, 2));
  }
}

int
main(int argc, char **argv)
{
  g_test_init(&argc, &argv, NULL);
  g_test_add_func("/renderer/draws-the-scene-as-it-was", test_draws_the_scene_as_it_was);
  g_test_add_func("/renderer/frames-never-see-half-an-edit", test_frames_never_see_half_an_edit);
  g_test_add_func("/renderer/refining-ends-at-the-same-picture",
                  test_refining_ends_at_the_same_picture);
  g_test_add_func("/renderer/cancelling-spoils-nothing", test_cancelling_spoils_nothing);
  g_test_add_func("/renderer/readers-do-not-wait", test_readers_do_not_wait_for_a_render);
  g_test_add_func("/renderer/refusals", test_refusals);
  g_test_add_func("/renderer/pick", test_pick);
  g_test_add_func("/renderer/extreme-settings-still-give-a-picture",
                  test_extreme_settings_still_give_a_picture);
  return g_test_run();
}

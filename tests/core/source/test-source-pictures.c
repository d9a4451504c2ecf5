/* 3D pictures of a source, against closed forms and against the same voxels in memory. */
#include "backends.h"
#include "common.h"
#include "computed-source.h"

#define HUGE_SIDE 16384
#define HUGE_LEVELS 10

static double
constant(double x, double y, double z, guint level, guint frame)
{
  return 100;
}

static double
level_number(double x, double y, double z, guint level, guint frame)
{
  return 10 + 20 * level;
}

/* Every level holds it exactly, and interpolates it exactly. */
static double
ramp(double x, double y, double z, guint level, guint frame)
{
  return 8 * x + 16 * y + 4 * z;
}

static double
falling_ramp(double x, double y, double z, guint level, guint frame)
{
  return 30000 - ramp(z, x, y, level, frame);
}

static double
waves(double x, double y, double z, guint level, guint frame)
{
  return level > 0 ? 50 * (x > 40) : 100 + 100 * sin(x / 3) * sin(y / 4) * sin(z / 5);
}

static double
stripes(double x, double y, double z, guint level, guint frame)
{
  return level > 0 ? 0 : (guint)x / 16 % 3;
}

/* A solid from y = 0 up to 5000.5, whose value tells the level. */
static double
wall(double x, double y, double z, guint level, guint frame)
{
  return y < 5000.5 ? 1000 + 20 * level : 0;
}

static void
set_look(VlxVolume *volume, double top, double opacity, VlxColor color)
{
  VlxTransferFunction *look = vlx_volume_get_transfer_function(volume);

  vlx_transfer_function_remove_row(look, VLX_DEFAULT_ROW);
  vlx_transfer_function_add_point(look, VLX_DEFAULT_ROW, 0, 0, 0, 0, 0);
  vlx_transfer_function_add_point(look, VLX_DEFAULT_ROW, top, color.red, color.green, color.blue,
                                  opacity);
  vlx_transfer_function_set_domain(look, VLX_DEFAULT_ROW, VLX_DOMAIN_REAL);
}

static void
look_from(VlxScene *scene, double azimuth, double elevation, double view_height)
{
  g_object_set(vlx_scene_get_camera(scene), "projection", VLX_PROJECTION_PARALLEL, "azimuth",
               azimuth, "elevation", elevation, "view-height", view_height, NULL);
}

static void
check_detail(VlxRenderer *renderer, VlxDetailState state, guint level)
{
  g_assert_cmpint(vlx_detail_get_state(vlx_renderer_get_detail(renderer)), ==, state);
  g_assert_cmpuint(vlx_detail_get_level(vlx_renderer_get_detail(renderer)), ==, level);
}

/* The overview has a narrower range than level 0, which the look must reach all the same. */
static void
test_as_in_memory(Backend backend, gconstpointer unused)
{
  g_autoptr(VlxVolumeSource) source = computed_source_new(waves, 81, 32, 3, 16);
  g_autoptr(VlxVolumeSource) labels = computed_source_new(stripes, 81, 32, 3, 16);
  g_autoptr(VlxBuffer) label_buffer = vlx_volume_source_read(labels, 0, 0, NULL, NULL, NULL);
  g_autoptr(VlxScene) streamed = scene_of_source(source);
  g_autoptr(VlxScene) in_memory = scene_of_level(source, 0);
  g_autoptr(VlxRenderer) renderer = renderer_new(backend);
  g_autoptr(VlxClip) clip = vlx_clip_new_box(50, 40, 30, 30, 20, 25);
  VlxScene *scenes[] = {streamed, in_memory};

  for (int round = 0; round < 3; round++) {
    for (int i = 0; i < 2; i++) {
      if (round == 0)
        set_look(first_volume(scenes[i]), 200, 0.05, (VlxColor){1, 0.8, 0.5});
      if (round == 1)
        vlx_scene_add_clip(scenes[i], clip);
      g_object_set(scenes[i], "show-boundary-box", TRUE, NULL);
      g_object_set(vlx_scene_get_camera(scenes[i]), "azimuth", 30.0, "zoom", 1.5 + round, NULL);
    }
    if (round == 2) {
      vlx_volume_set_label_source(first_volume(streamed), labels);
      vlx_volume_set_labels(first_volume(in_memory), label_buffer);
      g_object_set(first_volume(streamed), "color-all-labels", TRUE, NULL);
      g_object_set(first_volume(in_memory), "color-all-labels", TRUE, NULL);
    }

    g_autoptr(VlxBuffer) expected = render_with(renderer, in_memory, 80, 80);
    g_autoptr(VlxBuffer) picture = render_with(renderer, streamed, 80, 80);
    check_detail(renderer, VLX_DETAIL_STATE_COMPLETE, 0);
    check_above(compare(picture, expected, 3).covered, 0.05);
    check_above(compare(picture, expected, 3).psnr, 45);
  }
}

/* Rays through a uniform medium pass three levels. The opacity holds for 1/256 of the side. */
static void
test_opacity_across_levels(Backend backend, gconstpointer unused)
{
  g_autoptr(VlxVolumeSource) source = computed_source_new(constant, HUGE_SIDE, 32, HUGE_LEVELS, 4);
  g_autoptr(VlxScene) scene = scene_of_source(source);
  g_autoptr(VlxRenderer) renderer = renderer_new(backend);

  set_look(first_volume(scene), 100, 0.003, (VlxColor){1, 1, 1});
  vlx_transfer_function_set_opacity_unit(vlx_scene_get_transfer_function(scene), VLX_DEFAULT_ROW,
                                         0);
  g_object_set(scene, "mode", VLX_MODE_CLASSIFIED, "background-color", &(VlxColor){0}, NULL);
  for (int i = 0; i < 3; i++) {
    double azimuth = 15 * i, elevation = 10 * i,
           units = 256 / cos(azimuth * G_PI / 180) / cos(elevation * G_PI / 180);
    look_from(scene, azimuth, elevation, 24 << 2 * i);
    g_object_set(scene, "pixel-samples", i + 1, NULL);

    g_autoptr(VlxBuffer) picture = render_with(renderer, scene, 24, 24);
    g_assert_cmpuint(vlx_detail_get_level(vlx_renderer_get_detail(renderer)), <=, 2 * i + 1);
    for (guint pixel = 0; pixel < 24 * 24; pixel++)
      check_near(pixel_at(picture, pixel % 24, pixel / 24, 3), 255 * (1 - pow(0.997, units)), 0.6);
  }
}

static VlxScene *
make_ramps(VlxVolumeSource *const sources[2], gboolean streamed)
{
  VlxScene *scene = streamed ? scene_of_source(sources[0]) : scene_of_level(sources[0], 4);
  g_autoptr(VlxBuffer) buffer = vlx_volume_source_read(sources[1], 4, 0, NULL, NULL, NULL);
  g_autoptr(VlxVolume) second = vlx_volume_new(buffer);
  g_autoptr(VlxClip) clip = vlx_clip_new_box(512, 512, 512, 800, 800, 800);
  g_autoptr(VlxMeasurement) line = vlx_measurement_new_distance(490, 200, 505, 530, 800, 520);

  if (streamed)
    vlx_volume_set_source(second, sources[1]);
  vlx_scene_add_volume(scene, second);
  vlx_scene_add_clip(scene, clip);
  vlx_scene_add_measurement(scene, line);
  g_object_set(scene, "mode", VLX_MODE_CLASSIFIED, "step", 4.0, NULL);
  look_from(scene, 10, 5, 32);
  return scene;
}

/* Each blend mode joins its layers in its own way. */
static void
test_blend_modes(Backend backend, gconstpointer unused)
{
  static const VlxBlendMode modes[] = {VLX_BLEND_MODE_COMPOSITE, VLX_BLEND_MODE_ADDITIVE,
                                       VLX_BLEND_MODE_MAXIMUM,   VLX_BLEND_MODE_MINIMUM,
                                       VLX_BLEND_MODE_FIRST_HIT, VLX_BLEND_MODE_MAX_OPACITY,
                                       VLX_BLEND_MODE_AVERAGE};
  g_autoptr(VlxVolumeSource) rising = computed_source_new(ramp, 1024, 32, 6, 4);
  g_autoptr(VlxVolumeSource) falling = computed_source_new(falling_ramp, 1024, 32, 6, 4);
  g_autoptr(VlxScene) streamed = make_ramps((VlxVolumeSource *[]){rising, falling}, TRUE);
  g_autoptr(VlxScene) in_memory = make_ramps((VlxVolumeSource *[]){rising, falling}, FALSE);
  g_autoptr(VlxRenderer) renderer = renderer_new(backend);

  g_object_set(renderer, "annotate", FALSE, NULL);
  for (gsize m = 0; m < (backend == BACKEND_GL ? 3 : G_N_ELEMENTS(modes)); m++) {
    for (int i = 0; i < 2; i++) {
      g_autoptr(GList) volumes = vlx_scene_list_volumes(i == 0 ? streamed : in_memory);
      set_look(volumes->data, 30000, m < 2 ? 0.003 : 0.5, (VlxColor){1, 0.2, 0});
      set_look(volumes->next->data, 30000, m < 2 ? 0.003 : 0.5, (VlxColor){0, 0.5, 1});
      g_object_set(i == 0 ? streamed : in_memory, "blend-mode", modes[m], NULL);
    }

    g_autoptr(VlxBuffer) expected = render_with(renderer, in_memory, 32, 32);
    g_autoptr(VlxBuffer) picture = render_with(renderer, streamed, 32, 32);
    g_test_message("blend mode %d", modes[m]);
    g_assert_cmpuint(vlx_detail_get_level(vlx_renderer_get_detail(renderer)), <=,
                     modes[m] == VLX_BLEND_MODE_AVERAGE ? 3 : 0);
    check_above(pixel_at(expected, 2, 2, 0) + pixel_at(expected, 2, 2, 2), 20);
    check_below(compare(picture, expected, 2).outliers, 0.01);
  }
}

static VlxScene *
make_wall(VlxVolumeSource *source)
{
  VlxScene *scene = scene_of_source(source);
  VlxTransferFunction *look = vlx_volume_get_transfer_function(first_volume(scene));

  vlx_transfer_function_add_point(look, VLX_DEFAULT_ROW, 998, 0, 0, 0, 0);
  vlx_transfer_function_add_point(look, VLX_DEFAULT_ROW, 999, 0, 1, 0, 1);
  vlx_transfer_function_add_point(look, VLX_DEFAULT_ROW, 1000, 0, 1, 0, 1);
  vlx_transfer_function_add_point(look, VLX_DEFAULT_ROW, 1255, 1, 1, 0, 1);
  vlx_transfer_function_set_domain(look, VLX_DEFAULT_ROW, VLX_DOMAIN_REAL);
  g_object_set(scene, "mode", VLX_MODE_CLASSIFIED, NULL);
  look_from(scene, 0, 0, 32);
  return scene;
}

/* The wall's face is thousands of voxels behind the camera's target. */
static void
test_focus_finds_surface(void)
{
  g_autoptr(VlxVolumeSource) source = computed_source_new(wall, HUGE_SIDE, 32, HUGE_LEVELS, 16);
  g_autoptr(VlxScene) scene = make_wall(source);
  g_autoptr(VlxRenderer) renderer = renderer_new(BACKEND_BASELINE);
  g_autoptr(VlxBuffer) picture = render_with(renderer, scene, 32, 32);
  g_autoptr(VlxPick) pick = vlx_renderer_pick(renderer, 32, 32, 16, 16);

  check_detail(renderer, VLX_DETAIL_STATE_LIMITED, 0);
  check_near(pixel_at(picture, 16, 16, 0), 0, 1);
  check_near(pixel_at(picture, 16, 16, 1), 255, 1);
  check_near(pick->y, 5000, 1.5);
  g_assert_cmpuint(vlx_pick_get_level(pick, first_volume(scene)), ==, 0);
}

static void
test_level_follows_pixels_and_budget(void)
{
  g_autoptr(VlxVolumeSource) source =
      computed_source_new(level_number, HUGE_SIDE, 32, HUGE_LEVELS, 4);
  g_autoptr(VlxScene) scene = scene_of_source(source);
  g_autoptr(VlxRenderer) renderer = renderer_new(BACKEND_BASELINE);
  const struct {
    guint side, budget, level;
    VlxDetailState state;
  } cases[] = {{32, 4, 9, VLX_DETAIL_STATE_COMPLETE},
               {64, 4, 8, VLX_DETAIL_STATE_COMPLETE},
               {128, 4, 8, VLX_DETAIL_STATE_LIMITED},
               {128, 32, 7, VLX_DETAIL_STATE_COMPLETE}};

  set_look(first_volume(scene), 255, 1, (VlxColor){1, 1, 1});
  g_object_set(scene, "blend-mode", VLX_BLEND_MODE_FIRST_HIT, "mode", VLX_MODE_CLASSIFIED, NULL);
  look_from(scene, 0, 0, HUGE_SIDE);
  for (gsize i = 0; i < G_N_ELEMENTS(cases); i++) {
    g_object_set(source, "memory-budget", cases[i].budget, NULL);

    g_autoptr(VlxBuffer) picture = render_with(renderer, scene, cases[i].side, cases[i].side);
    check_detail(renderer, cases[i].state, cases[i].level);
    check_near(pixel_at(picture, 16, 16, 0), 10 + 20 * cases[i].level, 1);
  }
  g_assert_cmpuint(computed_source_count(source).voxels, ==, (guint64)32 * 32 * 32 * (1 + 8 + 64));
}

/* Draws again after each arrival, as a view does. */
static VlxBuffer *
settle(VlxRenderer *renderer, VlxScene *scene, guint *arrivals)
{
  for (;;) {
    *arrivals = 0;

    g_autoptr(VlxBuffer) picture = render_with(renderer, scene, 32, 32);
    if (vlx_detail_get_state(vlx_renderer_get_detail(renderer)) != VLX_DETAIL_STATE_LOADING)
      return g_steal_pointer(&picture);
    run_until(*arrivals > 0);
  }
}

static void
test_progressive(void)
{
  g_autoptr(VlxVolumeSource) source = computed_source_new(wall, HUGE_SIDE, 32, HUGE_LEVELS, 16);

  g_object_set(source, "parallel-reads", 2, NULL);
  g_assert_true(vlx_volume_source_load(source, NULL, NULL));
  computed_source_hold_below(source, 8);

  g_autoptr(VlxScene) scene = make_wall(source);
  g_autoptr(VlxRenderer) renderer = renderer_new(BACKEND_BASELINE);
  VlxDetail *detail = vlx_renderer_get_detail(renderer);
  guint64 revision = vlx_scene_get_revision(scene);
  guint arrivals = 0;

  g_object_set(detail, "progressive", TRUE, NULL);
  count_signal(detail, "arrived", &arrivals);
  g_autoptr(VlxBuffer) coarse = render_with(renderer, scene, 32, 32);
  check_detail(renderer, VLX_DETAIL_STATE_LOADING, 8);
  check_near(pixel_at(coarse, 16, 16, 1), 255, 1);

  /* What the camera has moved away from is cancelled. */
  run_until(computed_source_count(source).waiting == 2);
  g_object_set(vlx_scene_get_camera(scene), "pan-x", 3000.0, NULL);
  g_object_unref(render_with(renderer, scene, 32, 32));
  run_until(computed_source_count(source).cancelled >= 2);

  computed_source_hold_below(source, 0);
  g_autoptr(VlxBuffer) fine = settle(renderer, scene, &arrivals);
  check_detail(renderer, VLX_DETAIL_STATE_LIMITED, 0);
  check_near(pixel_at(fine, 16, 16, 0), 0, 1);
  g_assert_cmpuint(vlx_scene_get_revision(scene), ==, revision);

  /* A failure leaves the coarser voxels, and says so. A picture that waits fails. */
  computed_source_fail_below(source, 8);
  g_object_set(vlx_scene_get_camera(scene), "pan-x", -3000.0, NULL);
  g_autoptr(VlxBuffer) failed = settle(renderer, scene, &arrivals);
  check_detail(renderer, VLX_DETAIL_STATE_FAILED, 8);
  check_near(pixel_at(failed, 16, 16, 1), 255, 1);

  g_autoptr(GError) error = NULL;
  g_object_set(detail, "progressive", FALSE, NULL);
  g_assert_null(vlx_renderer_render(renderer, 32, 32, NULL, &error));
  g_assert_cmpstr(error->message, ==, "computed: the disk is on fire");
  g_signal_handlers_disconnect_by_data(detail, &arrivals);
}

/* Shadows, depth shading, stereo and a film all go through the layers. */
static void
test_effects(void)
{
  g_autoptr(VlxVolumeSource) source = computed_source_new(wall, HUGE_SIDE, 32, HUGE_LEVELS, 16);
  g_autoptr(VlxScene) scene = make_wall(source);
  g_autoptr(VlxRenderer) renderer = renderer_new(BACKEND_BASELINE);

  g_object_set(scene, "mode", VLX_MODE_DIFFUSE, "illumination", VLX_ILLUMINATION_SHADOWS,
               "depth-shading", 0.5, "pixel-samples", 2, "stereo", VLX_STEREO_SIDE_BY_SIDE,
               "eye-separation", 0.01, "render-style", VLX_RENDER_STYLE_CEL, NULL);

  g_autoptr(VlxBuffer) picture = render_with(renderer, scene, 64, 32);
  check_detail(renderer, VLX_DETAIL_STATE_LIMITED, 0);
  check_near(pixel_at(picture, 16, 16, 0), 0, 1);
  check_above(pixel_at(picture, 16, 16, 1), 30);
  check_near(pixel_at(picture, 48, 16, 1), pixel_at(picture, 16, 16, 1), 1);
}

static void
add_on_both(const char *path, BackendTest test)
{
  add_tests_between(path, BACKEND_BASELINE, BACKEND_BASELINE, test, NULL);
  add_tests_between(path, BACKEND_GL, BACKEND_GL, test, NULL);
}

int
main(int argc, char **argv)
{
  g_test_init(&argc, &argv, NULL);
  add_on_both("/source/pictures/as-in-memory", test_as_in_memory);
  add_on_both("/source/pictures/opacity-across-levels", test_opacity_across_levels);
  add_on_both("/source/pictures/blend-modes", test_blend_modes);
  g_test_add_func("/source/pictures/focus-finds-surface", test_focus_finds_surface);
  g_test_add_func("/source/pictures/level-follows-pixels-and-budget",
                  test_level_follows_pixels_and_budget);
  g_test_add_func("/source/pictures/progressive", test_progressive);
  g_test_add_func("/source/pictures/effects", test_effects);
  return run_backend_tests();
}

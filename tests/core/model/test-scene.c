#include "support.h"

#include <math.h>

static void
test_follows_its_models(void)
{
  g_autoptr(VlxScene) scene = vlx_scene_new();
  g_autoptr(VlxBuffer) volume = filled_buffer(2, 2, 2, 0);
  guint changes = 0;

  g_object_set(scene, "primary", volume, "secondary", volume, NULL);
  count_signal(scene, "changed", &changes);
  g_object_set(vlx_scene_get_camera(scene), "zoom", 2.0, NULL);
  vlx_transfer_function_set_name(vlx_scene_get_transfer_function(scene), 1, "One");
  g_assert_cmpuint(changes, ==, 2);

  vlx_scene_set_primary(scene, NULL);
  vlx_buffer_clear(volume);
  g_assert_cmpuint(changes, ==, 4);
  vlx_scene_set_secondary(scene, NULL);
  vlx_buffer_clear(volume);
  g_assert_cmpuint(changes, ==, 5);
}

static void
test_setting_the_same_is_silent(void)
{
  g_autoptr(VlxScene) scene = vlx_scene_new();
  GObject *objects[] = {G_OBJECT(scene), G_OBJECT(vlx_scene_get_camera(scene))};
  guint signals = 0, count;

  g_object_set(objects[1], "target-set", TRUE, NULL); /* which setting a target implies */
  g_object_set(scene, "blend-mode-set", TRUE, NULL);  /* and likewise a blend mode */
  g_object_set(scene, "pixel-samples-set", TRUE, NULL);
  count_signal(scene, "changed", &signals);
  for (int i = 0; i < 2; i++) {
    g_autofree GParamSpec **pspecs =
        g_object_class_list_properties(G_OBJECT_GET_CLASS(objects[i]), &count);
    count_signal(objects[i], "notify", &signals);
    for (guint p = 0; p < count; p++) {
      g_auto(GValue) value = G_VALUE_INIT;
      g_object_get_property(objects[i], pspecs[p]->name, &value);
      g_object_set_property(objects[i], pspecs[p]->name, &value);
    }
  }
  g_assert_cmpuint(signals, ==, 0);
}

static guint
pixel_samples_of(VlxScene *scene)
{
  guint samples;

  g_object_get(scene, "pixel-samples", &samples, NULL);
  return samples;
}

static void
test_pixel_samples_follow_the_illumination(void)
{
  g_autoptr(VlxScene) scene = vlx_scene_new();
  guint changes = 0;

  count_signal(scene, "changed", &changes);
  g_object_set(scene, "illumination", VLX_ILLUMINATION_PATH_TRACED, NULL);
  g_assert_true(pixel_samples_of(scene) == 64 && changes == 1);
  g_object_set(scene, "illumination", VLX_ILLUMINATION_SHADOWS, NULL);
  g_assert_cmpuint(pixel_samples_of(scene), ==, 1);
  g_object_set(scene, "pixel-samples", 1, "illumination", VLX_ILLUMINATION_PATH_TRACED, NULL);
  g_assert_cmpuint(pixel_samples_of(scene), ==, 1);
  g_object_set(scene, "pixel-samples-set", FALSE, NULL);
  g_assert_cmpuint(pixel_samples_of(scene), ==, 64);
}

static void
test_scale_stretches_the_voxel_axes(void)
{
  g_autoptr(VlxScene) scene = vlx_scene_new();
  g_autoptr(VlxBuffer) volume = filled_buffer(2, 2, 10, 0);
  const double expected[] = {62, -0.5, -0.5, 102, 1.5, 1.5};

  /* The slices run toward the patient's left. */
  vlx_buffer_set_matrix(volume, (double[]){0, 0, -2, 100, 1, 0, 0, 0, 0, 1, 0, 0, 0, 0, 0, 1},
                        NULL);
  g_object_set(scene, "primary", volume, "scale-z", 2.0, NULL);
  for (int i = 0; i < 6; i++)
    g_assert_cmpfloat_with_epsilon(vlx_scene_get_bounds(scene)[i], expected[i], 1e-9);
}

static void
test_light_direction(void)
{
  g_autoptr(VlxScene) scene = vlx_scene_new();
  double azimuth, elevation;

  vlx_scene_set_light_direction(scene, -1, G_SQRT2, 1);
  g_object_get(scene, "light-azimuth", &azimuth, "light-elevation", &elevation, NULL);
  g_assert_cmpfloat_with_epsilon(azimuth, -45, 1e-9);
  g_assert_cmpfloat_with_epsilon(elevation, 45, 1e-9);
}

static void
test_colors(void)
{
  static const char *const oranges[] = {
      "#ff6600", "#F60", " rgb(255, 102, 0) ", "rgba(100%,40%,0%,1)", "rgb(255 102 0 / 100%)",
      "1,0.4,0"};
  static const char *const faults[] = {"",      "reddish",   "#12", "rgb(1,2)",
                                       "2,0,0", "1,1,1,1,1", "nan"};
  VlxColor c;

  for (gsize i = 0; i < G_N_ELEMENTS(oranges); i++) {
    g_assert_true(vlx_color_parse(oranges[i], &c, NULL));
    g_assert_cmpfloat(fabs(c.red - 1) + fabs(c.green - 0.4) + c.blue + fabs(c.alpha - 1), <, 1e-9);
  }
  for (gsize i = 0; i < G_N_ELEMENTS(faults); i++)
    g_assert_false(vlx_color_parse(faults[i], &c, NULL));
  g_assert_true(vlx_color_parse("transparent", &c, NULL) && c.alpha == 0);
  g_assert_true(vlx_color_parse("Lime", &c, NULL) && c.green == 1 && c.red == 0);
  g_assert_true(vlx_color_parse("0.25", &c, NULL) && c.blue == 0.25);
}

int
main(int argc, char **argv)
{
  g_test_init(&argc, &argv, NULL);
  g_test_add_func("/scene/follows-its-models", test_follows_its_models);
  g_test_add_func("/scene/setting-the-same-is-silent", test_setting_the_same_is_silent);
  g_test_add_func("/scene/scale-stretches-the-voxel-axes", test_scale_stretches_the_voxel_axes);
  g_test_add_func("/scene/pixel-samples-follow-the-illumination",
                  test_pixel_samples_follow_the_illumination);
  g_test_add_func("/scene/light-direction", test_light_direction);
  g_test_add_func("/scene/colors", test_colors);
  return g_test_run();
}

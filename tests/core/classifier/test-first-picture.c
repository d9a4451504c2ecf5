/* The automatic look and the presets, on data with the faults of real scans. */
#include "common.h"
#include "volumes.h"

#define SIDE 32
#define PIXELS 48

static const char *const looks[] = {NULL, "gray", "mr-skin", "mr-mip", "hot", "layers"};

/* The same for one place every time, from −1 to 1. */
static double
noise(double x, double y, double z)
{
  return 2 * fmod(fabs(sin(91.7 * x + 263.3 * y + 47.9 * z) * 43758.5), 1) - 1;
}

static double
radius(double x, double y, double z)
{
  return sqrt(x * x + y * y + z * z);
}

static double
blob(double x, double y, double z, double width)
{
  return exp(-pow(radius(x, y, z) / width, 2));
}

static gboolean
is_corner(double x, double y)
{
  return x * x + y * y > 1;
}

static gboolean
is_speck(double x, double y, double z)
{
  return radius(x - 0.78, y - 0.78, z - 0.78) < 0.03;
}

static double
mr(double x, double y, double z)
{
  return 1.6 * ball(x, y, z) + 12 + 10 * noise(x, y, z);
}

static double
mr_with_hot_voxel(double x, double y, double z)
{
  return is_speck(x, y, z) ? 30000 : mr(x, y, z);
}

static double
mr_with_wild_voxels(double x, double y, double z)
{
  return is_speck(x, y, z) ? 1e9 : is_speck(-x, y, z) ? -1e9 : mr(x, y, z);
}

static double
padded_mr(double x, double y, double z)
{
  return is_corner(x, y) ? -32768 : mr(x, y, z);
}

static double
ct(double x, double y, double z)
{
  double r = radius(x, y, z);
  return (r < 0.3 ? 750 : r < 0.8 ? 40 : -1000) + 15 * noise(x, y, z);
}

static double
padded_ct(double x, double y, double z)
{
  return !is_corner(x, y) ? ct(x, y, z) : z > 0 ? -3024 : -2000;
}

static double
signed_map(double x, double y, double z)
{
  double effect = 10 * blob(x - 0.4, y, z, 0.22) - 8 * blob(x + 0.4, y, z, 0.22);
  return radius(x, y, z) < 0.85 ? effect + noise(x, y, z) : 0;
}

static double
flat_signed_map(double x, double y, double z)
{
  return 8 * (radius(x - 0.4, y, z) < 0.3) - 8 * (radius(x + 0.4, y, z) < 0.3);
}

static double
padded_map(double x, double y, double z)
{
  return is_corner(x, y) ? -9999 : signed_map(x, y, z);
}

static double
pet(double x, double y, double z)
{
  double body = radius(x, y, z) < 0.9 ? 0.7 + 0.1 * noise(x, y, z) : 0;
  return body + 60 * blob(x - 0.4, y, z, 0.2) + 6 * blob(x + 0.4, y, z, 0.2);
}

static double
spot_in_noise(double x, double y, double z)
{
  return 100 + 10 * noise(x, y, z) + 3000 * (radius(x, y, z) < 0.06) + 60000 * is_speck(x, y, z);
}

static VlxBuffer *
make(Field field, double spacing)
{
  VlxBuffer *volume = make_volume(VLX_ELEMENT_TYPE_FLOAT32, SIDE, field);
  const double matrix[16] = {spacing, 0, 0, 0, 0, spacing, 0, 0, 0, 0, spacing, 0, 0, 0, 0, 1};

  g_assert_true(vlx_buffer_set_matrix(volume, matrix, NULL));
  return volume;
}

/* Takes over @volume, and looks at it along y, so that it just fills the picture. */
static VlxScene *
make_scene(VlxBuffer *volume, const char *preset)
{
  VlxScene *scene = g_object_new(VLX_TYPE_SCENE, "primary", volume, "show-boundary-box", FALSE,
                                 "background-color", &(VlxColor){0, 0, 0, 1}, NULL);
  g_autoptr(VlxTFFile) file = g_object_new(VLX_TYPE_TF_FILE, "preset", preset, "transfer-function",
                                           vlx_scene_get_transfer_function(scene), NULL);

  g_assert_true(preset == NULL || vlx_reader_load(VLX_READER(file), NULL, NULL));
  g_object_set(vlx_scene_get_camera(scene), "projection", VLX_PROJECTION_PARALLEL, "azimuth", 180.0,
               "elevation", 0.0, "view-height", SIDE * vlx_buffer_get_matrix(volume)[0], NULL);
  g_object_unref(volume);
  return scene;
}

/* Takes over @scene. */
static VlxBuffer *
render(VlxScene *scene)
{
  g_autoptr(VlxRenderer) renderer =
      g_object_new(VLX_TYPE_RENDERER, "scene", scene, "backend", VLX_BACKEND_CPU, NULL);

  g_object_unref(scene);
  return vlx_renderer_render(renderer, PIXELS, PIXELS, NULL, NULL);
}

static VlxBuffer *
draw(Field field, double spacing, const char *preset)
{
  return render(make_scene(make(field, spacing), preset));
}

/* @x and @z run from −1 to 1, as those of a field do. */
static double
level(VlxBuffer *picture, double x, double z, guint component)
{
  return vlx_buffer_get_value(picture, (x + 1) / 2 * PIXELS, (1 - z) / 2 * PIXELS, 0, component);
}

/* The mean over red, green and blue. @b may be NULL, for black. */
static double
difference(VlxBuffer *a, VlxBuffer *b)
{
  double sum = 0;

  for (guint i = 0; i < PIXELS * PIXELS * 3; i++) {
    guint x = i / 3 % PIXELS, y = i / 3 / PIXELS;
    sum += fabs(vlx_buffer_get_value(a, x, y, 0, i % 3) -
                (b != NULL ? vlx_buffer_get_value(b, x, y, 0, i % 3) : 0));
  }
  return sum / (PIXELS * PIXELS * 3);
}

static void
assert_alike(Field clean, Field faulty, double spacing, const char *preset)
{
  g_autoptr(VlxBuffer) expected = draw(clean, 1, preset);
  g_autoptr(VlxBuffer) picture = draw(faulty, spacing, preset);

  g_test_message("%s at %g mm", preset != NULL ? preset : "automatic", spacing);
  g_assert_cmpfloat(difference(expected, NULL), >, 1);
  g_assert_cmpfloat(difference(picture, expected), <, 0.08 * difference(expected, NULL));
}

static void
test_outliers(void)
{
  for (gsize i = 0; i < G_N_ELEMENTS(looks); i++) {
    assert_alike(mr, mr_with_hot_voxel, 1, looks[i]);
    assert_alike(mr, mr_with_wild_voxels, 1, looks[i]);
  }
}

static void
test_padding(void)
{
  for (gsize i = 0; i < G_N_ELEMENTS(looks); i++) {
    assert_alike(ct, padded_ct, 1, looks[i]);
    assert_alike(mr, padded_mr, 1, looks[i]);
  }
  assert_alike(signed_map, padded_map, 1, NULL);
}

/* A row that is not robust spans the whole range, as it always has. */
static void
test_relative_rows_stay(void)
{
  VlxScene *scene = make_scene(make(mr_with_hot_voxel, 1), "mr-skin");

  vlx_transfer_function_set_robust(vlx_scene_get_transfer_function(scene), VLX_DEFAULT_ROW, FALSE);
  g_autoptr(VlxBuffer) picture = render(scene);
  g_assert_cmpfloat(level(picture, 0, 0, 0), ==, 0);
}

static void
test_small_subject(void)
{
  g_autoptr(VlxBuffer) volume = make(spot_in_noise, 1);
  double low, high;

  g_assert_true(vlx_buffer_get_robust_range(volume, &low, &high));
  g_assert_cmpfloat_with_epsilon(low, 100, 11);
  g_assert_cmpfloat_with_epsilon(high, 3100, 11);
}

static void
test_any_size(void)
{
  g_auto(GStrv) presets = vlx_tf_file_list_presets();

  for (gsize i = 0; i <= g_strv_length(presets); i++) {
    assert_alike(ct, ct, 0.0002, presets[i]);
    assert_alike(ct, ct, 10, presets[i]);
  }
}

static void
test_signed_map(void)
{
  g_autoptr(VlxBuffer) picture = draw(signed_map, 1, NULL);
  g_autoptr(VlxBuffer) gray = draw(signed_map, 1, "gray");
  g_autoptr(VlxBuffer) flat = draw(flat_signed_map, 1, NULL);

  g_assert_cmpfloat(level(picture, 0.4, 0, 0), >, level(picture, 0.4, 0, 2) + 80);
  g_assert_cmpfloat(level(picture, -0.4, 0, 2), >, level(picture, -0.4, 0, 0) + 80);
  g_assert_cmpfloat(level(flat, -0.4, 0, 2), >, level(flat, -0.4, 0, 0) + 80);
  g_assert_cmpfloat(level(picture, 0, 0.6, 0), ==, 0);
  g_assert_cmpfloat(level(gray, 0.9, 0.9, 0), ==, 0);
}

static void
test_bladder(void)
{
  static const char *const presets[] = {NULL, "pet-uptake", "pet-mip", "hot"};

  for (gsize i = 0; i < G_N_ELEMENTS(presets); i++) {
    g_autoptr(VlxBuffer) picture = draw(pet, 4, presets[i]);
    g_assert_cmpfloat(level(picture, -0.4, 0, 0), >, level(picture, 0, 0.5, 0) + 60);
  }
}

static double
dose(double x, double y, double z)
{
  return 60 * blob(x, y, z, 0.5);
}

static void
test_dose_over_ct(void)
{
  g_autoptr(VlxScene) scene = make_scene(make(ct, 1), NULL);
  g_autoptr(VlxBuffer) values = make(dose, 1);
  g_autoptr(VlxVolume) volume =
      g_object_new(VLX_TYPE_VOLUME, "buffer", values, "scene", scene, NULL);
  g_autoptr(VlxTransferFunction) look = vlx_transfer_function_new();
  double window, middle, threshold;
  VlxColor low, high;

  g_object_set(values, "units", "Gy", NULL);
  vlx_volume_get_display_window(volume, &window, &middle, &threshold);
  g_assert_cmpfloat_with_epsilon(threshold, 6, 0.2);
  g_assert_cmpfloat_with_epsilon(middle + window / 2, 60, 1);
  vlx_volume_fill_automatic(volume, look);
  vlx_transfer_function_evaluate(look, VLX_DEFAULT_ROW, 15, &low);
  vlx_transfer_function_evaluate(look, VLX_DEFAULT_ROW, 58, &high);
  g_assert_true(low.blue > low.red && low.alpha > 0 && high.red > high.blue && high.alpha > 0.5);
}

static void
test_faint_function_is_told(void)
{
  VlxScene *scene = make_scene(make(mr, 0.001), NULL);
  VlxTransferFunction *look = vlx_scene_get_transfer_function(scene);
  g_autoptr(GList) volumes = vlx_scene_list_volumes(scene);
  g_autoptr(GError) error = NULL;

  vlx_transfer_function_add_point(look, VLX_DEFAULT_ROW, 100, 1, 1, 1, 0);
  vlx_transfer_function_add_point(look, VLX_DEFAULT_ROW, 400, 1, 1, 1, 0.5);
  vlx_transfer_function_set_opacity_unit(look, VLX_DEFAULT_ROW, 0.001);
  g_assert_true(vlx_volume_check_look(volumes->data, NULL));
  vlx_transfer_function_undo(look);
  g_assert_false(vlx_volume_check_look(volumes->data, &error));
  g_assert_nonnull(strstr(error->message, "0.032 mm"));
  g_test_expect_message("Volumex", G_LOG_LEVEL_MESSAGE, "*opacity unit*");
  g_object_unref(render(scene));
  g_test_assert_expected_messages();
}

static double
ramp(double x, double y, double z)
{
  return 2 * SIDE * (x + 1); /* 4 for each voxel */
}

static void
test_slicer_gradients_are_per_voxel(void)
{
  static const char edges[] =
      "1\n0\n1\n0.2\n0\n1\n4 0 0.5 255 0.5\n8 0 0 6 0 7 1 255 1\n8 0 1 1 1 255 1 1 1\n";
  g_autofree char *path = write_file("edges.vp", edges, -1);

  for (int steep = 0; steep < 2; steep++) {
    VlxBuffer *volume = make(ramp, steep ? 4 : 0.5);
    g_object_set(volume, "value-scale", steep ? 2.0 : 1.0, NULL);

    VlxScene *scene = make_scene(volume, NULL);
    g_autoptr(VlxTFFile) file = g_object_new(VLX_TYPE_TF_FILE, "path", path, "transfer-function",
                                             vlx_scene_get_transfer_function(scene), NULL);
    g_assert_true(vlx_reader_load(VLX_READER(file), NULL, NULL));
    g_autoptr(VlxBuffer) picture = render(scene);
    g_assert_cmpint(level(picture, 0, 0, 0) > 0, ==, steep);
  }
}

static void
assert_offered_first(Field field, double spacing, const char *expected)
{
  g_autoptr(VlxBuffer) values = make(field, spacing);
  g_autoptr(VlxVolume) volume = vlx_volume_new(values);
  g_auto(GStrv) all = vlx_tf_file_list_presets();
  g_auto(GStrv) offered = vlx_tf_file_list_presets_for(volume);

  g_assert_cmpstr(offered[0], ==, expected);
  g_assert_cmpuint(g_strv_length(offered), ==, g_strv_length(all));
}

static void
test_presets_offered(void)
{
  assert_offered_first(padded_ct, 0.02, "ct-bone");
  assert_offered_first(padded_mr, 1, "mr-skin");
  assert_offered_first(pet, 4, "pet-uptake");
  assert_offered_first(mr, 0.0002, "gray");
  assert_offered_first(signed_map, 3, "gray");
}

int
main(int argc, char **argv)
{
  g_test_init(&argc, &argv, NULL);
  g_test_add_func("/first-picture/outliers", test_outliers);
  g_test_add_func("/first-picture/padding", test_padding);
  g_test_add_func("/first-picture/relative-rows-stay", test_relative_rows_stay);
  g_test_add_func("/first-picture/small-subject", test_small_subject);
  g_test_add_func("/first-picture/any-size", test_any_size);
  g_test_add_func("/first-picture/signed-map", test_signed_map);
  g_test_add_func("/first-picture/bladder", test_bladder);
  g_test_add_func("/first-picture/dose-over-ct", test_dose_over_ct);
  g_test_add_func("/first-picture/faint-function-is-told", test_faint_function_is_told);
  g_test_add_func("/first-picture/slicer-gradients", test_slicer_gradients_are_per_voxel);
  g_test_add_func("/first-picture/presets-offered", test_presets_offered);
  return g_test_run();
}

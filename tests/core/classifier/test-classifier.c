#include "common.h"
#include "volumes.h"

#define NEW(...) g_object_new(VLX_TYPE_SOFTWARE_CLASSIFIER, __VA_ARGS__, NULL)

static VlxBuffer *
classify(VlxSoftwareClassifier *classifier)
{
  g_autoptr(GError) error = NULL;

  vlx_software_classifier_classify(classifier, NULL, &error);
  g_assert_no_error(error);
  return vlx_software_classifier_get_buffer(classifier);
}

static void
assert_voxel(VlxBuffer *rgba, int x, int y, int z, VlxColor expected)
{
  const double levels[] = {expected.red, expected.green, expected.blue, expected.alpha};
  double full = vlx_buffer_get_element_type(rgba) == VLX_ELEMENT_TYPE_UINT8 ? 255 : 65535;

  for (int c = 0; c < 4; c++)
    g_assert_cmpfloat_with_epsilon(vlx_buffer_get_value(rgba, x, y, z, c), levels[c] * full, 0.6);
}

static VlxTransferFunction *
flat_function(VlxColor color)
{
  VlxTransferFunction *function = vlx_transfer_function_new();

  vlx_transfer_function_set_color(function, -1, &color);
  return function;
}

/* Rises by 1 for each voxel along x and along y, in a cube of 8. */
static double
slope(double x, double y, double z)
{
  return z > 0.8 ? NAN : 4 * (x + y) + 7;
}

/* With voxels of 3 × 4 mm the gradient is (1/3, 1/4, 0), so the normal is (0.8, 0.6, 0). */
static void
test_light(void)
{
  g_autoptr(VlxBuffer) volume = make_volume(VLX_ELEMENT_TYPE_FLOAT32, 8, slope);
  g_autoptr(VlxTransferFunction) function = flat_function((VlxColor){1, 0.5, 1, 0.4});
  g_autoptr(VlxSoftwareClassifier) classifier =
      NEW("primary", volume, "transfer-function", function, "ambient-color-string", "0.1,0.2,0.6");

  vlx_buffer_set_spacing(volume, 3, 4, 1, NULL);
  for (VlxGradientMethod method = 0; method <= VLX_GRADIENT_METHOD_SOBEL; method++) {
    g_object_set(classifier, "gradient-method", method, NULL);
    assert_voxel(classify(classifier), 3, 3, 3, (VlxColor){0.7, 0.4, 1, 0.4});
  }
  vlx_software_classifier_set_light_direction(classifier, -5, 0, 0);
  assert_voxel(classify(classifier), 3, 3, 3, (VlxColor){0.9, 0.5, 1, 0.4});
  assert_voxel(classify(classifier), 3, 3, 7, (VlxColor){0, 0, 0, 0});
  g_object_set(classifier, "shading", FALSE, NULL);
  assert_voxel(classify(classifier), 3, 3, 3, (VlxColor){1, 0.5, 1, 0.4});
  g_assert_cmpmem(vlx_buffer_get_matrix(classify(classifier)), 128, vlx_buffer_get_matrix(volume),
                  128);
  g_assert_cmpint(vlx_buffer_get_oriented(classify(classifier)), ==,
                  vlx_buffer_get_oriented(volume));

  /* The gradient's length is 5/12 per mm. */
  vlx_transfer_function_set_curve(function, -1, VLX_CHANNEL_GRADIENT_OPACITY,
                                  (double[]){0, 0, 5 / 6.0, 1}, 4, NULL);
  assert_voxel(classify(classifier), 3, 3, 3, (VlxColor){1, 0.5, 1, 0.2});
}

static void
test_faint(void)
{
  g_autoptr(VlxBuffer) volume = vlx_buffer_new_sized(VLX_ELEMENT_TYPE_INT16, 300, 1, 1, 1, NULL);
  g_autoptr(VlxTransferFunction) function = flat_function((VlxColor){1, 0.5, 0, 0.001});
  g_autoptr(VlxSoftwareClassifier) classifier = NEW(
      "primary", volume, "transfer-function", function, "element-type", VLX_ELEMENT_TYPE_UINT16);

  /* With no gradient a voxel keeps its colour. */
  assert_voxel(classify(classifier), 299, 0, 0, (VlxColor){1, 0.5, 0, 0.001});
}

static double
halves(double x, double y, double z)
{
  return x < 0 ? 1 : 9;
}

static void
test_labels(void)
{
  g_autoptr(VlxBuffer) volume = vlx_buffer_new_sized(VLX_ELEMENT_TYPE_UINT8, 8, 1, 1, 1, NULL);
  g_autoptr(VlxBuffer) labels = make_volume(VLX_ELEMENT_TYPE_UINT32, 4, halves);
  g_autoptr(VlxTransferFunction) function = flat_function((VlxColor){0, 0, 1, 0.2});
  g_autoptr(VlxSoftwareClassifier) classifier =
      NEW("primary", volume, "secondary", labels, "transfer-function", function);
  const double mirrored[16] = {-1.5, 0, 0, 5, 0, 1, 0, 0, 0, 0, 1, 0, 0, 0, 0, 1};
  double unit;

  vlx_buffer_set_matrix(labels, mirrored, NULL);
  vlx_transfer_function_set_opacity_unit(function, -1, 2);
  vlx_transfer_function_set_color(function, 1, &(VlxColor){1, 0, 0, 0.5});
  vlx_transfer_function_set_color(function, 9, &(VlxColor){0, 1, 0, 1});
  g_object_get(classify(classifier), "opacity-unit", &unit, NULL);
  g_assert_cmpfloat(unit, ==, 2);
  assert_voxel(classify(classifier), 2, 0, 0, (VlxColor){0, 1, 0, 1});
  assert_voxel(classify(classifier), 3, 0, 0, (VlxColor){1, 0, 0, 0.75});
  assert_voxel(classify(classifier), 6, 0, 0, (VlxColor){0, 0, 1, 0.2});

  /* Alone, they are lit by their own border, which is edge on to the light. */
  g_object_set(classifier, "primary", NULL, NULL);
  assert_voxel(classify(classifier), 2, 1, 1, (VlxColor){0, 0.2, 0, 1});
  assert_voxel(classify(classifier), 3, 1, 1, (VlxColor){0, 1, 0, 1});
  vlx_transfer_function_set_visible(function, 9, FALSE);
  g_assert_cmpfloat(vlx_buffer_get_value(classify(classifier), 3, 1, 1, 3), ==, 0);
}

static GBytes *
render(VlxBuffer *volume, VlxTransferFunction *function, VlxMode mode)
{
  g_autoptr(VlxScene) scene =
      g_object_new(VLX_TYPE_SCENE, "primary", volume, "transfer-function", function, "mode", mode,
                   "show-boundary-box", FALSE, NULL);
  g_autoptr(VlxRenderer) renderer =
      g_object_new(VLX_TYPE_RENDERER, "scene", scene, "backend", VLX_BACKEND_CPU, NULL);

  g_object_set(vlx_scene_get_camera(scene), "azimuth", 30.0, "elevation", 0.0, "zoom", 2.0, NULL);
  g_autoptr(VlxBuffer) picture = vlx_renderer_render(renderer, 96, 96, NULL, NULL);
  return vlx_buffer_get_bytes(picture);
}

static double
psnr(GBytes *first, GBytes *second)
{
  gsize size;
  const guint8 *a = g_bytes_get_data(first, &size), *b = g_bytes_get_data(second, NULL);
  double sum = 0;

  for (gsize i = 0; i < size; i++)
    sum += pow(a[i] - b[i], 2);
  return 10 * log10(255.0 * 255 * size * 0.75 / sum); /* the alpha is the same throughout */
}

static double
bumpy_ball(double x, double y, double z)
{
  return ball(x + 0.06 * sin(9 * z), y + 0.06 * sin(8 * x), z);
}

static void
test_looks_like_diffuse(void)
{
  g_autoptr(VlxBuffer) volume = make_volume(VLX_ELEMENT_TYPE_FLOAT32, 64, bumpy_ball);
  g_autoptr(VlxTransferFunction) function = vlx_transfer_function_new();
  g_autoptr(VlxSoftwareClassifier) classifier =
      NEW("primary", volume, "transfer-function", function);
  const double sheared[16] = {-1, 0.2, 0, 5, 0, 1.3, 0, 0, 0.1, 0, 0.8, 0, 0, 0, 0, 1};

  vlx_buffer_set_matrix(volume, sheared, NULL);
  vlx_transfer_function_add_point(function, -1, 40, 0.8, 0.3, 0.2, 0);
  vlx_transfer_function_add_point(function, -1, 220, 0.8, 0.8, 0.7, 0.5);
  vlx_software_classifier_set_light_direction(classifier, 0.5, sqrt(0.75), 0);
  g_autoptr(GBytes) direct = render(classify(classifier), NULL, VLX_MODE_DIRECT);
  g_autoptr(GBytes) diffuse = render(volume, function, VLX_MODE_DIFFUSE);
  g_autoptr(GBytes) unlit = render(volume, function, VLX_MODE_CLASSIFIED);

  g_test_message("%.1f dB against diffuse, %.1f against unlit", psnr(direct, diffuse),
                 psnr(direct, unlit));
  g_assert_cmpfloat(psnr(direct, diffuse), >, 40);
  g_assert_cmpfloat(psnr(direct, unlit), <, 30);
}

static void
keep_region(VlxBuffer *buffer, const VlxRegion *region, VlxRegion *kept)
{
  *kept = *region;
}

static void
assert_as_afresh(VlxSoftwareClassifier *classifier, VlxBuffer *primary, VlxBuffer *secondary,
                 VlxTransferFunction *function)
{
  g_autoptr(VlxSoftwareClassifier) afresh =
      NEW("primary", primary, "secondary", secondary, "transfer-function", function);

  wait_for(classifier);
  g_autoptr(GBytes) got = vlx_buffer_get_bytes(vlx_software_classifier_get_buffer(classifier));
  g_autoptr(GBytes) expected = vlx_buffer_get_bytes(classify(afresh));
  g_assert_true(g_bytes_equal(got, expected));
}

static void
test_follows_its_inputs(void)
{
  g_autoptr(VlxBuffer) volume = make_volume(VLX_ELEMENT_TYPE_UINT8, 24, ball);
  g_autoptr(VlxBuffer) labels = make_volume(VLX_ELEMENT_TYPE_UINT8, 24, halves);
  g_autoptr(VlxBuffer) patch = make_volume(VLX_ELEMENT_TYPE_UINT8, 4, halves);
  g_autoptr(VlxBuffer) rgba = vlx_buffer_new();
  g_autoptr(VlxTransferFunction) function = flat_function((VlxColor){1, 1, 1, 0.5});
  g_autoptr(VlxSoftwareClassifier) classifier =
      NEW("buffer", rgba, "transfer-function", function, "secondary", labels, "primary", volume);
  VlxRegion region;

  g_signal_connect(rgba, "changed", G_CALLBACK(keep_region), &region);
  assert_as_afresh(classifier, volume, labels, function);
  vlx_transfer_function_set_color(function, 9, &(VlxColor){1, 0, 0, 1});
  assert_as_afresh(classifier, volume, labels, function);

  vlx_buffer_edit(volume, patch, 4, 10, 10, NULL);
  vlx_buffer_edit(labels, patch, 5, 10, 10, NULL);
  assert_as_afresh(classifier, volume, labels, function);
  g_assert_cmpmem(&region, sizeof region, &((VlxRegion){3, 9, 9, 7, 6, 6}), sizeof region);

  vlx_buffer_edit(volume, patch, 20, 20, 20, NULL);
  vlx_buffer_clear(rgba);
  assert_as_afresh(classifier, volume, labels, function);
  vlx_buffer_clear(volume);
  assert_as_afresh(classifier, NULL, labels, function);
  vlx_buffer_edit(labels, patch, 0, 0, 20, NULL);
  assert_as_afresh(classifier, NULL, labels, function);
  g_assert_cmpuint(region.size_x, ==, 5);
  g_object_set(classifier, "secondary", NULL, NULL);
  g_assert_true(vlx_buffer_is_empty(rgba));
}

static void
assert_fails(VlxSoftwareClassifier *classifier, const char *words)
{
  g_autoptr(GError) error = NULL;

  g_assert_false(vlx_software_classifier_classify(classifier, NULL, &error));
  g_assert_error(error, VLX_ERROR, VLX_ERROR_INVALID);
  g_assert_nonnull(strstr(error->message, words));
  g_object_unref(classifier);
}

static void
test_refusals(void)
{
  g_autoptr(VlxBuffer) volume = make_volume(VLX_ELEMENT_TYPE_UINT8, 4, ball);
  g_autoptr(VlxBuffer) rgb = vlx_buffer_new_sized(VLX_ELEMENT_TYPE_UINT8, 2, 2, 2, 3, NULL);

  assert_fails(vlx_software_classifier_new(), "no volume");
  assert_fails(NEW("primary", rgb), "one component");
  assert_fails(NEW("primary", volume, "buffer", volume), "that it reads");
  assert_fails(NEW("primary", volume, "element-type", VLX_ELEMENT_TYPE_INT8), "uint16");
}

static void
test_cancel(void)
{
  g_autoptr(VlxBuffer) volume = make_volume(VLX_ELEMENT_TYPE_UINT8, 64, ball);
  g_autoptr(VlxBuffer) rgba = vlx_buffer_new();

  for (int dispose = FALSE; dispose <= TRUE; dispose++) {
    gpointer classifier = NEW("primary", volume, "buffer", rgba), alive = classifier;
    vlx_software_classifier_classify_async(classifier, NULL, NULL, NULL);
    if (dispose)
      g_object_run_dispose(classifier);
    else
      vlx_producer_cancel(VLX_PRODUCER(classifier));
    g_object_add_weak_pointer(classifier, &alive);
    g_object_unref(classifier);
    while (alive != NULL)
      g_main_context_iteration(NULL, TRUE);
    g_assert_true(vlx_buffer_is_empty(rgba));
  }
}

int
main(int argc, char **argv)
{
  g_test_init(&argc, &argv, NULL);
  g_test_add_func("/classifier/light", test_light);
  g_test_add_func("/classifier/faint", test_faint);
  g_test_add_func("/classifier/labels", test_labels);
  g_test_add_func("/classifier/looks-like-diffuse", test_looks_like_diffuse);
  g_test_add_func("/classifier/follows-its-inputs", test_follows_its_inputs);
  g_test_add_func("/classifier/refusals", test_refusals);
  g_test_add_func("/classifier/cancel", test_cancel);
  return g_test_run();
}

/* Environments from Radiance pictures. */
#include "backends.h"
#include "panorama.h"
#include "scenes.h"

#include <glib/gstdio.h>

#define HEADER "#?RADIANCE\nFORMAT=32-bit_rle_rgbe\n\n"
#define BYTES(text) text, sizeof(text) - 1

typedef struct {
  const char *bytes;
  gsize size;
  const char *message;
} Sample;

/* The front of a white cube, which faces the environment's z. */
static VlxBuffer *
render_cube(VlxRenderer *renderer, const char *environment, GError **error)
{
  g_autoptr(VlxScene) scene = slab_new(20, (VlxColor){1, 1, 1, 1});

  scene_set(scene, "mode=diffuse illumination=path-traced diffuse-color=black tone-mapping=none "
                   "denoise=0 pixel-samples=1024 view-height=10");
  g_object_set(scene, "environment", environment, NULL);
  vlx_renderer_set_scene(renderer, scene);
  return vlx_renderer_render(renderer, 1, 1, NULL, error);
}

static VlxBuffer *
render_file(VlxRenderer *renderer, const Sample *sample, GError **error)
{
  g_autoptr(GByteArray) bytes =
      g_byte_array_append(g_byte_array_new(), (const guint8 *)sample->bytes, sample->size);
  g_autofree char *path = panorama_save(bytes);
  VlxBuffer *picture = render_cube(renderer, path, error);

  g_remove(path);
  return picture;
}

static double
light_of(VlxBuffer *picture, guint channel)
{
  return srgb_to_linear(pixel_at(picture, 0, 0, channel) / 255);
}

/* A sun of 4° in radius, 60° above z, and a blue one behind. */
static void
small_sun(double x, double y, double z, double radiance[3])
{
  double rim = cos(4 * G_PI / 180);

  radiance[0] = radiance[1] = y * sin(G_PI / 3) + z * cos(G_PI / 3) > rim ? 200 : 0;
  radiance[2] = -z > rim ? 200 : 0;
}

/* Scattered rays alone would find it 2 or 3 times. */
static void
test_sun(void)
{
  g_autoptr(VlxRenderer) renderer = renderer_new(BACKEND_AVX512);
  g_autoptr(GByteArray) bytes = panorama_new(small_sun, 300);
  g_autoptr(VlxBuffer) picture =
      render_file(renderer, &(Sample){(char *)bytes->data, bytes->len}, NULL);
  double irradiance = 200 * G_PI * pow(sin(4 * G_PI / 180), 2) * cos(G_PI / 3);

  check_near(light_of(picture, 0) / (irradiance / G_PI), 1, 0.04);
  check_near(light_of(picture, 2), 0, 0);
}

/* In each, the first and last quarters of the panorama, which lie toward z, are ½, ¼ and ⅛. */
static void
test_encodings(void)
{
#define LIT "\x80\x40\x20\x80"
#define DARK "\0\0\0\0"
  static const Sample samples[] = {
      {BYTES(HEADER "-Y 1 +X 4\n" LIT DARK DARK LIT)},
      {BYTES(HEADER "-Y 1 +X 8\n" LIT "\1\1\1\1" DARK "\1\1\1\3" LIT LIT)},
      {BYTES(HEADER "+Y 1 -X 8\n\2\2\0\x08"
                    "\x82\x80\x84\0\2\x80\x80"
                    "\x08\x40\x40\0\0\0\0\x40\x40"
                    "\x82\x20\x84\0\x82\x20"
                    "\x88\x80")},
      {BYTES(
          "#?RGBE\r\n# note\r\nEXPOSURE=4\r\nEXPOSURE= 0.5\r\n\r\n-Y 1  +X 1\r\n\x80\x40\x20\x81")},
  };
  g_autoptr(VlxRenderer) renderer = renderer_new(BACKEND_AVX512);

  for (gsize i = 0; i < G_N_ELEMENTS(samples); i++) {
    g_autoptr(GError) error = NULL;
    g_autoptr(VlxBuffer) picture = render_file(renderer, &samples[i], &error);
    g_assert_no_error(error);
    for (guint c = 0; c < 3 && picture != NULL; c++)
      check_near(light_of(picture, c) * (2 << c), 1, 0.025);
  }
}

static void
test_errors(void)
{
  static const Sample samples[] = {
      {BYTES(""), "no Radiance picture"},
      {BYTES("\x89PNG\r\n"), "no Radiance picture"},
      {BYTES("#?RADIANCE\nFORMAT=32-bit_rle_rgbe\n"), "within its header"},
      {BYTES("#?RADIANCE\nFORMAT=32-bit_rle_xyze\n\n-Y 1 +X 1\n" LIT), "32-bit_rle_xyze"},
      {BYTES("#?RADIANCE\nEXPOSURE=0\n\n-Y 1 +X 1\n" LIT), "EXPOSURE"},
      {BYTES(HEADER "+X 1 -Y 1\n" LIT), "by columns"},
      {BYTES(HEADER "-Y 0 +X 1\n"), "No size"},
      {BYTES(HEADER "-Y 1 +X -1\n"), "limit"},
      {BYTES(HEADER "-Y 30000 +X 30000\n"), "limit"},
      {BYTES(HEADER "-Y 2 +X 1\n" LIT), "ends in row 2 of 2"},
      {BYTES(HEADER "-Y 1 +X 8\n\2\2\0\x08\x88\1\x08\1"), "ends in row 1"},
      {BYTES(HEADER "-Y 1 +X 8\n\2\2\0\x08\x89\1"), "runs of row 1"},
      {BYTES(HEADER "-Y 1 +X 8\n\2\2\0\x09"), "runs of row 1"},
      {BYTES(HEADER "-Y 1 +X 2\n\1\1\1\2"), "runs of row 1"},
      {BYTES(HEADER "-Y 1 +X 2\n" LIT "\1\1\1\2"), "runs of row 1"},
  };
  g_autoptr(VlxRenderer) renderer = renderer_new(BACKEND_AVX512);

  for (gsize i = 0; i < G_N_ELEMENTS(samples); i++) {
    g_autoptr(GError) error = NULL;
    g_autoptr(VlxBuffer) picture = render_file(renderer, &samples[i], &error);
    if (picture != NULL || error == NULL || strstr(error->message, samples[i].message) == NULL ||
        strstr(error->message, ".hdr: ") == NULL)
      g_test_fail_printf("Sample %zu gave: %s", i, error != NULL ? error->message : "a picture");
  }

  g_autoptr(GError) missing = NULL;
  g_autoptr(GError) folder = NULL;
  g_assert_null(render_cube(renderer, "stduio", &missing));
  g_assert_error(missing, G_IO_ERROR, G_IO_ERROR_NOT_FOUND);
  g_assert_null(render_cube(renderer, g_get_tmp_dir(), &folder));
  g_assert_error(folder, VLX_ERROR, VLX_ERROR_INVALID);

  g_autoptr(VlxBuffer) picture = render_cube(renderer, "studio", NULL);
  check_above(light_of(picture, 0), 0.3);
}

static void
test_changed_file(void)
{
  g_autoptr(VlxRenderer) renderer = renderer_new(BACKEND_AVX512);
  g_autoptr(GByteArray) empty = g_byte_array_new();
  g_autofree char *path = panorama_save(empty);

  g_assert_true(g_file_set_contents(path, BYTES(HEADER "-Y 1 +X 1\n" LIT), NULL));
  g_autoptr(VlxBuffer) lit = render_cube(renderer, path, NULL);
  g_assert_true(g_file_set_contents(path, BYTES(HEADER "-Y 2 +X 1\n" DARK DARK), NULL));
  g_autoptr(VlxBuffer) dark = render_cube(renderer, path, NULL);
  check_near(light_of(lit, 0), 0.5, 0.02);
  check_near(light_of(dark, 0), 0, 0);
  g_remove(path);
}

int
main(int argc, char **argv)
{
  g_test_init(&argc, &argv, NULL);
  g_test_add_func("/sun", test_sun);
  g_test_add_func("/encodings", test_encodings);
  g_test_add_func("/errors", test_errors);
  g_test_add_func("/changed-file", test_changed_file);
  return run_backend_tests();
}

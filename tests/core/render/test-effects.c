/* What the reference renderer does not draw: known answers, and agreement among the back ends. */
#include "backends.h"
#include "scenes.h"

static const VlxColor white = {1, 1, 1, 1};

static double
from_list(int x, int y, int z, int component, gconstpointer data)
{
  return ((const double *)data)[3 * x + component];
}

static void
test_surface_in_slab(Backend backend, gconstpointer data)
{
  g_autoptr(VlxScene) scene = slab_new(20, (VlxColor){1, 0, 0, 0.06});
  g_autoptr(VlxBuffer) vertices =
      volume_new(VLX_ELEMENT_TYPE_FLOAT32, (int[]){3, 1, 1}, 3, from_list,
                 (double[]){-8, 2.7, -8, 8, 2.7, -8, 0, 2.7, 8});
  g_autoptr(VlxBuffer) faces =
      volume_new(VLX_ELEMENT_TYPE_UINT32, (int[]){1, 1, 1}, 3, from_list, (double[]){0, 1, 2});
  g_autoptr(VlxSurface) surface = vlx_surface_new(vertices, faces, NULL, NULL);
  double front = pow(0.94, 7.3), back = pow(0.94, 12.7);

  vlx_scene_add_surface(scene, surface);
  scene_set(scene, "step=2 specular-color=#000000");
  for (int halves = 1; halves <= 2; halves++) {
    double opacity = halves / 2.0;
    g_object_set(surface, "color", &(VlxColor){0, 1, 0, 1}, "opacity", opacity, NULL);
    g_autoptr(VlxBuffer) picture = render(backend, scene, 9, 9);
    check_near(pixel_at(picture, 4, 4, 1), 255 * front * opacity, 1.1);
    check_near(pixel_at(picture, 4, 4, 0), 255 * (1 - front + front * (1 - opacity) * (1 - back)),
               1.1);
  }
}

/* Of the red channel between two columns. */
static double
centroid(VlxBuffer *picture, guint first, guint beyond)
{
  double sum = 0, weight = 0;

  for (guint row = 0; row < vlx_buffer_get_size_y(picture); row++)
    for (guint column = first; column < beyond; column++) {
      sum += (column - first + 0.5) * pixel_at(picture, column, row, 0);
      weight += pixel_at(picture, column, row, 0);
    }
  return sum / weight;
}

/* The eyes are 20 mm from the target and 6 mm apart, and a pixel there is 1 mm. */
static void
test_parallax(Backend backend, gconstpointer data)
{
  g_autoptr(VlxScene) scene = slab_new(40, white);
  g_autoptr(VlxClip) card = vlx_clip_new_box(0, 0, 0, 6, 0.01, 6);

  vlx_scene_add_clip(scene, card);
  scene_set(scene, "projection=perspective field-of-view=90 stereo=side-by-side eye-separation=6");
  for (int nearer = 0; nearer <= 10; nearer += 10) {
    vlx_clip_set_position(card, 0, nearer, 0);
    g_autoptr(VlxBuffer) picture = render(backend, scene, 80, 40);
    double shift = 3.0 * nearer / (20 - nearer);
    check_near(centroid(picture, 0, 40), 20 + shift, 0.01);
    check_near(centroid(picture, 40, 80), 20 - shift, 0.01);
  }
}

/* Ground at half height, with a shaft sunk at x = 16 and a wall raised at x = 48. */
static double
pit_and_ridge(int x, int y, int z, int component, gconstpointer data)
{
  int top = abs(x - 16) < 5 && abs(y - 16) < 5 ? 6 : abs(x - 48) < 5 ? 28 : 20;
  return z < top ? 100 : 0;
}

static void
test_pit_and_ridge(Backend backend, gconstpointer data)
{
  g_autoptr(VlxScene) scene = slab_new(32, white);

  scene_take_volume(
      scene, volume_new(VLX_ELEMENT_TYPE_UINT8, (int[]){64, 32, 32}, 1, pit_and_ridge, NULL), 1);
  scene_set_curve(scene, VLX_CHANNEL_OPACITY, (double[]){40, 0, 60, 1}, 4);
  scene_set(scene, "azimuth=180 elevation=90");
  g_autoptr(VlxBuffer) flat = render(backend, scene, 64, 32);
  scene_set(scene, "depth-shading=1");
  g_autoptr(VlxBuffer) deep = render(backend, scene, 64, 32);

  check_near(pixel_at(flat, 16, 16, 0), pixel_at(flat, 48, 16, 0), 3);
  check_above(pixel_at(deep, 48, 16, 0), 220);
  check_below(pixel_at(deep, 16, 16, 0), 0.7 * pixel_at(deep, 48, 16, 0));
}

/* An edge a quarter of the way through a pixel. */
static void
test_pixel_samples(Backend backend, gconstpointer data)
{
  g_autoptr(VlxScene) scene = slab_new(16, white);
  g_autoptr(VlxClip) clip = vlx_clip_new_plane(1, 0, 0, 0.25);

  vlx_scene_add_clip(scene, clip);
  scene_set(scene, "pixel-samples=32");
  g_autoptr(VlxBuffer) box = render(backend, scene, 16, 16);
  g_autoptr(VlxBuffer) again = render(backend, scene, 16, 16);
  check_near(compare(box, again, 0).worst, 0, 0);
  check_near(pixel_at(box, 7, 8, 3), 255, 0);
  check_near(pixel_at(box, 8, 8, 3), 255 * 0.25, 12);
  check_near(pixel_at(box, 9, 8, 3), 0, 0);

  scene_set(scene, "pixel-filter=tent");
  g_autoptr(VlxBuffer) tent = render(backend, scene, 16, 16);
  check_near(pixel_at(tent, 7, 8, 3), 255 * (1 - 0.25 * 0.25 / 2), 8);
  check_near(pixel_at(tent, 8, 8, 3), 255 * 0.75 * 0.75 / 2, 12);
}

static void
test_outline(Backend backend, gconstpointer data)
{
  g_autoptr(VlxScene) scene = slab_new(20, white);

  scene_set(scene, "render-style=cel outline-color=#ff0000 view-height=40");
  g_autoptr(VlxBuffer) picture = render(backend, scene, 40, 40);
  double reddest = 0;
  for (guint column = 8; column < 12; column++)
    reddest = fmax(reddest, pixel_at(picture, column, 20, 0) - pixel_at(picture, column, 20, 1));
  check_above(reddest, 128);
  check_near(pixel_at(picture, 20, 20, 1), 255, 0);
  check_near(pixel_at(picture, 3, 20, 3), 0, 0);
}

static void
test_agreement(Backend backend, gconstpointer words)
{
  g_autoptr(VlxScene) scene = scene_new(words);
  g_autoptr(VlxRenderer) other =
      renderer_new(backend == BACKEND_BASELINE ? BACKEND_AVX512 : BACKEND_BASELINE);
  g_autoptr(VlxBuffer) expected = render_with(other, scene, 70, 45);
  g_autoptr(VlxBuffer) picture = render(backend, scene, 70, 45);

  check_alike(picture, expected, 0.01, words);
}

int
main(int argc, char **argv)
{
  static const char *const agreements[][2] = {
      {"/agree/boundary-box", "show-boundary-box=1 view-height=0"},
      {"/agree/surfaces", "surface=1 surface=0.4 clip=!cylinder"},
      {"/agree/surfaces-alone", "data=none surface=1 surface=0.4 view-height=30"},
      {"/agree/surfaces-maximum", "surface=1 surface=0.4 blend-mode=maximum"},
      {"/agree/surfaces-additive", "surface=0.4 blend-mode=additive"},
      {"/agree/surfaces-average", "surface=0.4 blend-mode=average"},
      {"/agree/surfaces-first-hit", "surface=0.4 blend-mode=first-hit"},
      {"/agree/depth-shading", "depth-shading=0.9 look=solid grid=oblique"},
      {"/agree/outlines", "render-style=cel outline-color=#ff00ff look=solid surface=1"},
      {"/agree/outlines-first-hit", "render-style=cel outline-color=#ff00ff blend-mode=first-hit"},
      {"/agree/outlines-additive", "render-style=cel outline-color=#ff00ff blend-mode=additive"},
      {"/agree/anaglyph", "stereo=anaglyph"},
      {"/agree/side-by-side", "stereo=side-by-side projection=parallel"},
      {"/agree/gaussian", "pixel-samples=3 pixel-filter=gaussian"},
      {"/agree/mitchell", "pixel-samples=4 pixel-filter=mitchell"},
      {"/agree/lanczos", "pixel-samples=5 pixel-filter=lanczos"},
  };

  g_test_init(&argc, &argv, NULL);
  add_backend_tests("/surface-in-slab", BACKEND_GL_ES, test_surface_in_slab, NULL);
  add_backend_tests("/parallax", BACKEND_GL_ES, test_parallax, NULL);
  add_backend_tests("/pit-and-ridge", BACKEND_GL_ES, test_pit_and_ridge, NULL);
  add_backend_tests("/pixel-samples", BACKEND_GL_ES, test_pixel_samples, NULL);
  add_backend_tests("/outline", BACKEND_GL_ES, test_outline, NULL);
  for (gsize i = 0; i < G_N_ELEMENTS(agreements); i++)
    add_backend_tests(agreements[i][0], BACKEND_GL_ES, test_agreement, agreements[i][1]);
  return run_backend_tests();
}

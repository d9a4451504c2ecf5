/* Pictures whose answer is known in advance, from every back end and from the reference renderer,
 * which is how that earns its trust. */
#include "backends.h"
#include "scenes.h"

#define SIDE 21 /* pixels; odd, so that one ray goes through the middle */
#define MIDDLE (SIDE / 2)
#define RAMP 8 /* voxels along a side */

static const VlxColor white = {1, 1, 1, 1};

static double
middle_of(Backend backend, VlxScene *scene, const char *words, guint channel)
{
  scene_set(scene, words);
  g_autoptr(VlxBuffer) picture = render(backend, scene, SIDE, SIDE);
  return pixel_at(picture, MIDDLE, MIDDLE, channel) / 255;
}

#define check_level(value, expected) check_near(value, expected, 1.1 / 255)

static double
ramp(int x, int y, int z, int component, gconstpointer data)
{
  const double *slope = data;
  return slope[0] * x + slope[1] * y + slope[2] * z;
}

static void
test_slab(Backend backend, gconstpointer data)
{
  g_autoptr(VlxScene) scene = slab_new(20, (VlxColor){1, 0.5, 0.25, 0.05});
  double alpha = 1 - pow(0.95, 20);

  check_level(middle_of(backend, scene, "step=0.3", 3), alpha);
  check_level(middle_of(backend, scene, "step=7", 1), 0.5 * alpha);
  check_level(middle_of(backend, scene, "step=100", 3), alpha);
  check_level(middle_of(backend, scene, "step=0 slices=9 azimuth=30", 3),
              1 - pow(0.95, 20 / cos(G_PI / 6)));
  check_level(middle_of(backend, scene, "azimuth=0 scale-y=0.5", 3), 1 - pow(0.95, 10));

  /* The eye is in the middle, 10 mm from the target, and the edge ray leaves by the far face. */
  scene_set(scene, "scale-y=1 projection=perspective field-of-view=90 target-y=-10 target-set=1");
  g_autoptr(VlxBuffer) picture = render(backend, scene, SIDE, SIDE);
  check_level(pixel_at(picture, MIDDLE, MIDDLE, 3) / 255, 1 - pow(0.95, 10));
  check_level(pixel_at(picture, 0, MIDDLE, 3) / 255, 1 - pow(0.95, 10 * hypot(1, 1 - 1.0 / SIDE)));

  vlx_transfer_function_set_opacity_unit(vlx_scene_get_transfer_function(scene), VLX_DEFAULT_ROW,
                                         4);
  check_level(middle_of(backend, scene, "", 3), 1 - pow(0.95, 2.5));
}

/* More planes than a GL driver may allow one shader. */
static void
test_finest_step(Backend backend, gconstpointer data)
{
  g_autoptr(VlxScene) scene = slab_new(20, (VlxColor){1, 1, 1, 0.03});

  scene_set(scene, "step=1e-9 azimuth=45 filter=cubic");
  g_autoptr(VlxBuffer) picture = render(backend, scene, 1, 1);
  check_level(pixel_at(picture, 0, 0, 3) / 255, 1 - pow(0.97, 20 * G_SQRT2));
}

static void
test_clips(Backend backend, gconstpointer data)
{
  g_autoptr(VlxScene) scene = slab_new(20, (VlxColor){1, 1, 1, 0.1});
  g_autoptr(VlxClip) clip = vlx_clip_new_sphere(3, 1, 0, 5);

  vlx_scene_add_clip(scene, clip);
  check_level(middle_of(backend, scene, "step=3", 3), 1 - pow(0.9, 8));
  vlx_clip_set_invert(clip, TRUE);
  check_level(middle_of(backend, scene, "", 3), 1 - pow(0.9, 12));

  /* Whichever way it is seen, a slab far thinner than the step counts by its thickness. */
  g_object_set(clip, "shape", VLX_CLIP_SHAPE_BOX, "size-y", 0.5, "invert", FALSE, NULL);
  check_level(middle_of(backend, scene, "step=5", 3), 1 - pow(0.9, 0.5));
  check_level(middle_of(backend, scene, "azimuth=240", 3), 0.1);

  /* The data has no gradient, so only the cut can shade it. */
  vlx_transfer_function_set_color(vlx_scene_get_transfer_function(scene), VLX_DEFAULT_ROW, &white);
  check_level(middle_of(backend, scene, "mode=diffuse", 0), 0.2 + 0.5);
}

static double
noisy_tissue(int x, int y, int z, int component, gconstpointer data)
{
  return 100 + (x * 7 + y * 3 + z * z * 5) % 11;
}

static double
half_of_tissue(int x, int y, int z, int component, gconstpointer data)
{
  return x < RAMP / 2 ? 100 : 0;
}

static void
test_rim(Backend backend, gconstpointer data)
{
  g_autoptr(VlxScene) scene = slab_new(RAMP, white);
  const int size[] = {RAMP, RAMP, RAMP};

  scene_take_volume(scene, volume_new(VLX_ELEMENT_TYPE_UINT8, size, 1, noisy_tissue, NULL), 1);
  scene_set_curve(scene, VLX_CHANNEL_OPACITY, (double[]){49, 0, 50, 1}, 4);
  scene_set(scene, "mode=diffuse light-azimuth=30 light-elevation=0 ambient-color=#333333 "
                   "diffuse-color=#cccccc view-height=4");

  /* The whole face is lit by its own normal, whatever the noise behind it. */
  for (int azimuth = 0; azimuth >= -30; azimuth -= 30) {
    g_object_set(vlx_scene_get_camera(scene), "azimuth", (double)azimuth, NULL);
    g_autoptr(VlxBuffer) picture = render(backend, scene, SIDE, SIDE);
    double lambert = pixel_at(picture, MIDDLE, MIDDLE, 0) / 255;
    check_level(lambert, 0.2 + 0.8 * cos(G_PI / 180 * (30 - azimuth)));
    for (guint i = 0; i < SIDE; i++)
      check_level(pixel_at(picture, MIDDLE, i, 0) / 255, lambert);
  }

  /* A ray that enters through air finds a wall 1 mm on, which keeps its own normal. */
  scene_take_volume(scene, volume_new(VLX_ELEMENT_TYPE_UINT8, size, 1, half_of_tissue, NULL), 1);
  scene_set(scene, "azimuth=60 light-azimuth=0 target-y=3.5 target-set=1");
  check_level(middle_of(backend, scene, "step=0.1", 0), 0.2 + 0.8 * sin(G_PI / 3));
}

/* Values rise from 0 at the back to 70 at the front; the sample planes lie on the voxels. */
static void
test_blend_modes(Backend backend, gconstpointer data)
{
  g_autoptr(VlxScene) scene = slab_new(RAMP, white);

  scene_take_volume(
      scene,
      volume_new(VLX_ELEMENT_TYPE_UINT8, (int[]){RAMP, RAMP, RAMP}, 1, ramp, (double[]){0, 10, 0}),
      1);
  scene_set_curve(scene, VLX_CHANNEL_RED, (double[]){-10, 0, 90, 1}, 4);
  scene_set_curve(scene, VLX_CHANNEL_OPACITY, (double[]){0, 0.02, 40, 0.18, 70, 0}, 6);
  scene_set(scene, "step=1 target-y=0.5 target-set=1");

  check_level(middle_of(backend, scene, "blend-mode=first-hit", 0), 0.7);
  check_level(middle_of(backend, scene, "blend-mode=max-opacity", 0), 0.5);
  check_level(middle_of(backend, scene, "blend-mode=min-opacity", 0), 0.1);
  check_level(middle_of(backend, scene, "blend-mode=additive", 3),
              0.02 + 0.06 + 0.1 + 0.14 + 0.18 + 0.12 + 0.06);
  check_level(middle_of(backend, scene, "alpha-test=greater alpha-threshold=0.13", 3), 0.14 + 0.18);
  check_level(middle_of(backend, scene, "alpha-test=less alpha-threshold=0.07", 3),
              0.02 + 0.06 + 0.06);
  check_level(middle_of(backend, scene, "alpha-test=equal alpha-threshold=0.101", 3), 0.1);

  scene_set_curve(scene, VLX_CHANNEL_OPACITY, (double[]){0, 0.8}, 2);
  check_level(middle_of(backend, scene, "alpha-test=always blend-mode=maximum", 0), 0.8 * 0.8);
  check_level(middle_of(backend, scene, "blend-mode=minimum", 0), 0.8 * 0.1);
  check_level(middle_of(backend, scene, "blend-mode=average", 0), 0.8 * 0.45);
}

/* On a sheared grid, a ramp along the second axis has the normal (−3, 4, 0) / 5. */
static void
test_light(Backend backend, gconstpointer data)
{
  g_autoptr(VlxScene) scene = slab_new(RAMP, (VlxColor){0.5, 0.5, 0.5, 1});
  const double shear[16] = {2, 0, 0, 0, 1.5, 1, 0, 0, 0, 0, 3, 0, 0, 0, 0, 1};
  double turn = asin(0.6), light = 20 * G_PI / 180;

  scene_take_volume(
      scene,
      volume_new(VLX_ELEMENT_TYPE_INT16, (int[]){RAMP, RAMP, RAMP}, 1, ramp, (double[]){0, 10, 0}),
      1);
  vlx_buffer_set_matrix(vlx_scene_get_primary(scene), shear, NULL);
  check_level(middle_of(backend, scene, "mode=diffuse", 0), 0.5 * (0.2 + 0.8));
  check_level(middle_of(backend, scene, "gradient-method=sobel azimuth=180", 0), 0.5 * (0.2 + 0.8));

  /* The picture's right is the world's −x, which is where the normal leans. */
  scene_set(scene, "gradient-method=central azimuth=0 shininess=12");
  check_level(middle_of(backend, scene, "light-azimuth=-20", 0), 0.5 * (0.2 + cos(turn + light)));
  check_level(middle_of(backend, scene, "light-azimuth=20 mode=specular", 0),
              0.5 * (0.2 + cos(turn - light)) + pow(cos(turn - light / 2), 12));
}

static double
red_then_clear_green(int x, int y, int z, int component, gconstpointer data)
{
  return 255 * (x == 0 ? component == 0 || component == 3 : component == 1);
}

static void
test_direct(Backend backend, gconstpointer data)
{
  g_autoptr(VlxScene) scene = slab_new(2, white);

  scene_take_volume(
      scene, volume_new(VLX_ELEMENT_TYPE_UINT8, (int[]){2, 1, 1}, 4, red_then_clear_green, NULL),
      1);
  g_object_set(vlx_scene_get_primary(scene), "opacity-unit", 0.5, NULL);
  check_level(middle_of(backend, scene, "mode=direct", 0), 0.75);
  check_level(middle_of(backend, scene, "", 1), 0);
}

static double
one_unit_apart(int x, int y, int z, int component, gconstpointer data)
{
  const double *values = data;
  return z == 1 ? values[0] + x : values[z / 2 + 1];
}

/* Neighbours that differ by 1, in data that spans its type, still have every value between them. */
static void
test_precision(Backend backend, gconstpointer data)
{
  static const double values[][3] = {
      {0, 0, 255}, {-128, -128, 127}, {65000, 0, 65535}, {-32768, -32768, 32767}};

  for (VlxElementType type = 0; type <= VLX_ELEMENT_TYPE_INT16; type++) {
    g_autoptr(VlxScene) scene = slab_new(1, white);
    scene_take_volume(scene, volume_new(type, (int[]){2, 1, 3}, 1, one_unit_apart, values[type]),
                      1);
    for (VlxChannel channel = 0; channel <= VLX_CHANNEL_OPACITY; channel++)
      scene_set_curve(
          scene, channel,
          (double[]){values[type][0], channel != VLX_CHANNEL_RED, values[type][0] + 1, 1}, 4);
    g_autoptr(VlxBuffer) picture = render(backend, scene, SIDE, SIDE);
    for (guint column = 0; column < SIDE; column++)
      check_near(pixel_at(picture, column, MIDDLE, 0) / 255, 1 - (column + 0.5) / SIDE, 1.0 / 32);
  }
}

static double
marked(int x, int y, int z, int component, gconstpointer data)
{
  const double *m = data;
  return m[0] * x + m[1] * y + m[2] * z + m[3] > 1.5 &&
         m[8] * x + m[9] * y + m[10] * z + m[11] > 1.5;
}

/* A rod at the patient's upper right, in all 48 ways of storing the axes. */
static void
test_patients_right(Backend backend, gconstpointer data)
{
  for (int way = 0; way < 48; way++) {
    g_autoptr(VlxScene) scene = slab_new(5, white);
    double m[16] = {[15] = 1};
    for (int row = 0; row < 3; row++) {
      double sign = way >> row & 1 ? -1 : 1;
      m[4 * row + (way / 8 + (way < 24 ? row : 3 - row)) % 3] = sign;
      m[4 * row + 3] = -2 * sign;
    }
    scene_take_volume(scene, volume_new(VLX_ELEMENT_TYPE_UINT8, (int[]){5, 5, 5}, 1, marked, m), 1);
    g_assert_true(vlx_buffer_set_matrix(vlx_scene_get_primary(scene), m, NULL));
    scene_set_curve(scene, VLX_CHANNEL_OPACITY, (double[]){0.5, 0, 0.6, 1}, 4);

    g_autoptr(VlxBuffer) picture = render(backend, scene, 5, 5);
    for (guint i = 0; i < 25; i++)
      check_near(pixel_at(picture, i % 5, i / 5, 3), i == 0 ? 255 : 0, 0);
  }
}

static double
one_then_nine(int x, int y, int z, int component, gconstpointer data)
{
  return x + 2 * y + z < 6 ? 1 : 9;
}

static void
test_labels_apart(Backend backend, gconstpointer data)
{
  g_autoptr(VlxScene) scene = slab_new(4, (VlxColor){0, 1, 0, 1});
  g_autoptr(VlxBuffer) labels =
      volume_new(VLX_ELEMENT_TYPE_UINT8, (int[]){4, 4, 4}, 1, one_then_nine, NULL);

  vlx_scene_set_primary(scene, NULL);
  vlx_scene_set_secondary(scene, labels);
  vlx_transfer_function_set_color(vlx_scene_get_transfer_function(scene), 1,
                                  &(VlxColor){1, 0, 0, 0.6});
  vlx_transfer_function_set_color(vlx_scene_get_transfer_function(scene), 9,
                                  &(VlxColor){0, 0, 1, 0.2});
  for (int smooth = 0; smooth < 2; smooth++) {
    g_object_set(scene, "smooth-labels", smooth, "step", 0.1, NULL);
    g_autoptr(VlxBuffer) picture = render(backend, scene, SIDE, SIDE);
    for (guint i = 0; i < SIDE * SIDE; i++)
      check_near(pixel_at(picture, i % SIDE, i / SIDE, 1), 0, 0);
    check_above(pixel_at(picture, MIDDLE, MIDDLE, 0), 30);
    check_above(pixel_at(picture, MIDDLE, MIDDLE, 2), 30);
  }
}

/* A thin opaque sheet, 15 mm behind the front of a scene that is 20 mm deep. */
static void
test_fog(Backend backend, gconstpointer data)
{
  g_autoptr(VlxScene) scene = slab_new(20, white);
  g_autoptr(VlxClip) clip = vlx_clip_new_box(0, -5, 0, 30, 0.2, 30);

  vlx_scene_add_clip(scene, clip);
  check_level(middle_of(backend, scene, "step=1 fog=linear", 0), 0.25);
  check_level(middle_of(backend, scene, "fog-start=5 fog-end=30", 0), 0.6);
  check_level(middle_of(backend, scene, "fog=exp", 0), exp(-1.5));
  check_level(middle_of(backend, scene, "fog=exp2 fog-density=0.05", 0), exp(-0.75 * 0.75));
  check_level(middle_of(backend, scene, "fog-color=#ff0000", 0), 1);
}

/* Samples have the values 0, 100, 200…, and the peak, 0.04 mm thick, lies between two of them. */
static void
test_thin_shell(Backend backend, gconstpointer data)
{
  g_autoptr(VlxScene) scene = slab_new(RAMP, white);

  scene_take_volume(scene,
                    volume_new(VLX_ELEMENT_TYPE_UINT16, (int[]){RAMP, RAMP, RAMP}, 1, ramp,
                               (double[]){0, 100, 0}),
                    1);
  scene_set_curve(scene, VLX_CHANNEL_OPACITY, (double[]){320, 0, 320, 0.5, 324, 0.5, 324, 0}, 8);
  vlx_transfer_function_set_opacity_unit(vlx_scene_get_transfer_function(scene), VLX_DEFAULT_ROW,
                                         0.02);
  check_level(middle_of(backend, scene, "step=1 target-y=0.5 target-set=1", 3), 0);
  check_near(middle_of(backend, scene, "pre-integration=1", 3), 0.75, 0.012);
}

static double
ball(int x, int y, int z, int component, gconstpointer data)
{
  return 100 - hypot(hypot(x - 11.5, y - 11.5), z - 11.5);
}

static void
test_cel_tones(Backend backend, gconstpointer data)
{
  g_autoptr(VlxScene) scene = slab_new(24, white);

  scene_take_volume(scene, volume_new(VLX_ELEMENT_TYPE_FLOAT32, (int[]){24, 24, 24}, 1, ball, NULL),
                    1);
  scene_set_curve(scene, VLX_CHANNEL_OPACITY, (double[]){90, 0, 90, 1}, 4);
  scene_set(scene, "mode=diffuse render-style=cel ambient-color=#000000 light-azimuth=40");
  for (guint levels = 1; levels <= 5; levels += 2) {
    guint tones = 0;
    g_object_set(scene, "cel-levels", levels, NULL);
    g_autoptr(VlxBuffer) picture = render(backend, scene, 40, 40);
    for (guint i = 0; i < 40 * 40; i++) {
      double tone = pixel_at(picture, i % 40, i / 40, 0) / 255 * levels;
      check_near(tone, round(tone), 0.02);
      tones |= 1U << lround(tone);
    }
    g_assert_cmphex(tones, ==, (2U << levels) - 1);
  }
}

/* Marschner and Lobb's test signal, on their grid of 41 voxels from −1 to 1. */
static double
marschner_lobb(double x, double y, double z)
{
  return (1 - sin(G_PI * z / 2) + 0.25 * (1 + cos(12 * G_PI * cos(G_PI * hypot(x, y) / 2)))) / 2.5;
}

static double
marschner_lobb_voxel(int x, int y, int z, int component, gconstpointer data)
{
  return marschner_lobb(x / 20.0 - 1, y / 20.0 - 1, z / 20.0 - 1);
}

static void
test_marschner_lobb(Backend backend, gconstpointer data)
{
  g_autoptr(VlxScene) scene = slab_new(1.8, white);
  g_autoptr(VlxClip) clip = vlx_clip_new_box(0, 0, 0.01, 3, 3, 0.001);
  double errors[2] = {0};

  scene_take_volume(
      scene,
      volume_new(VLX_ELEMENT_TYPE_FLOAT32, (int[]){41, 41, 41}, 1, marschner_lobb_voxel, NULL),
      0.05);
  scene_set_curve(scene, VLX_CHANNEL_RED, (double[]){0.3, 0, 0.7, 1}, 4);
  vlx_scene_add_clip(scene, clip);
  for (int cubic = 0; cubic < 2; cubic++) {
    scene_set(scene, cubic ? "filter=cubic" : "elevation=90");
    g_autoptr(VlxBuffer) picture = render(backend, scene, 64, 64);
    for (guint row = 0; row < 64; row++)
      for (guint column = 0; column < 64; column++) {
        double truth = marschner_lobb((column - 31.5) * 1.8 / 64, (row - 31.5) * 1.8 / 64, 0.01);
        errors[cubic] +=
            pow(0.3 + 0.4 * pixel_at(picture, column, row, 0) / 255 - truth, 2) / (64 * 64);
      }
  }
  g_test_message("Root mean square error: linear %.5f, cubic %.5f", sqrt(errors[0]),
                 sqrt(errors[1]));
  check_below(errors[1], 0.95 * errors[0]);
}

int
main(int argc, char **argv)
{
  static const struct {
    const char *path;
    BackendTest test;
  } tests[] = {
      {"/slab", test_slab},
      {"/finest-step", test_finest_step},
      {"/clips", test_clips},
      {"/rim", test_rim},
      {"/blend-modes", test_blend_modes},
      {"/light", test_light},
      {"/direct", test_direct},
      {"/precision", test_precision},
      {"/patients-right", test_patients_right},
      {"/labels-apart", test_labels_apart},
      {"/fog", test_fog},
      {"/thin-shell", test_thin_shell},
      {"/cel-tones", test_cel_tones},
      {"/marschner-lobb", test_marschner_lobb},
  };

  g_test_init(&argc, &argv, NULL);
  for (gsize i = 0; i < G_N_ELEMENTS(tests); i++)
    add_backend_tests(tests[i].path, BACKEND_REFERENCE, tests[i].test, NULL);
  return run_backend_tests();
}

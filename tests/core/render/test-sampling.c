/* Empty-space skipping and adaptive sampling must not lose what is there. These volumes are deep
 * enough for rays to cross many blocks, and to take long stretches through them. */
#include "backends.h"
#include "scenes.h"

#define DEPTH 100 /* voxels of 1 mm, along the view */
#define ACROSS 24
#define HAZE 0.004 /* its opacity for each mm */

static const int size[3] = {ACROSS, DEPTH, ACROSS};

/* Value 0 is empty, 100 is a red haze, and 200 is green with the opacity @dense. */
static VlxScene *
haze_new(VoxelFunc func, gconstpointer data, double dense)
{
  VlxScene *scene = slab_new(ACROSS, (VlxColor){0, 0, 0, 1});

  scene_take_volume(scene, volume_new(VLX_ELEMENT_TYPE_UINT8, size, 1, func, data), 1);
  scene_set_curve(scene, VLX_CHANNEL_RED, (double[]){100, 1, 200, 0}, 4);
  scene_set_curve(scene, VLX_CHANNEL_GREEN, (double[]){100, 0, 200, 1}, 4);
  scene_set_curve(scene, VLX_CHANNEL_OPACITY, (double[]){0, 0, 100, HAZE, 200, dense}, 6);
  /* The sample planes lie on the voxels, where a long stretch would miss a thin one altogether. */
  scene_set(scene, "step=1 target-y=0.5 target-set=1");
  return scene;
}

/* One voxel in each column, at a depth of its own, in a ground of the given value. */
static int
speck_depth(int x, int z)
{
  return (37 * x + 11 * z) % DEPTH;
}

static gboolean
has_speck(int x, int z)
{
  return x % 3 == 1 && z % 3 == 1;
}

static double
specks(int x, int y, int z, int component, gconstpointer ground)
{
  return has_speck(x, z) && y == speck_depth(x, z) ? 200 : *(const double *)ground;
}

/* Each speck shows in full, both in the haze and, however faint, in empty space. */
static void
test_specks(Backend backend, gconstpointer data)
{
  for (int hazy = 0; hazy < 2; hazy++) {
    const double ground = 100 * hazy, dense = hazy ? 0.02 : 0.006;
    g_autoptr(VlxScene) scene = haze_new(specks, &ground, dense);
    scene_set(scene, "background-color=#000000");
    g_autoptr(VlxBuffer) picture = render(backend, scene, ACROSS, ACROSS);

    for (int z = 0; z < ACROSS; z++)
      for (int x = 0; x < ACROSS; x++) {
        double in_front = pow(1 - hazy * HAZE, DEPTH - 1 - speck_depth(x, z));
        check_near(pixel_at(picture, ACROSS - 1 - x, ACROSS - 1 - z, 1),
                   has_speck(x, z) ? 255 * dense * in_front : 0, 0.6);
      }
  }
}

static void
test_brightest_specks(Backend backend, gconstpointer data)
{
  g_autoptr(VlxScene) scene = haze_new(specks, &(double){190}, 1);

  scene_set(scene, "blend-mode=maximum");
  g_autoptr(VlxBuffer) picture = render(backend, scene, ACROSS, ACROSS);
  for (int z = 0; z < ACROSS; z++)
    for (int x = 0; x < ACROSS; x++)
      check_near(pixel_at(picture, ACROSS - 1 - x, ACROSS - 1 - z, 3),
                 has_speck(x, z) ? 255 : 255 * (0.9 + 0.1 * HAZE), 0.6);
}

/* A ball of haze that is smooth on one side and noisy on the other. */
static double
cloud(int x, int y, int z, int component, gconstpointer data)
{
  guint32 hash = (x * 73856093U ^ y * 19349663U ^ z * 83492791U) * 2654435761U;

  if (hypot(hypot(x - 11.5, z - 11.5) / 13, (y - 49.5) / 46) > 1)
    return 0;
  return 110 + 30 * sin(0.11 * y + 0.2 * x) + (z > 12 ? (hash >> 27) - 16.0 : 0);
}

static void
test_cloud(Backend backend, gconstpointer words)
{
  g_autoptr(VlxScene) scene = haze_new(cloud, NULL, 0.03);

  scene_set(scene, words);
  g_autoptr(VlxBuffer) picture = render(backend, scene, 40, 24);
  g_autoptr(VlxBuffer) expected = render(BACKEND_REFERENCE, scene, 40, 24);
  check_alike(picture, expected, 0, words);
  check_above(compare(picture, expected, 4).psnr, 50);
}

int
main(int argc, char **argv)
{
  /* The zoom decides how wide a beam is, and how its voxels are read. */
  static const char *const clouds[][2] = {
      {"/cloud/close", "azimuth=8 elevation=5 zoom=9"},
      {"/cloud/near", "azimuth=-12 elevation=4 zoom=2.6 mode=diffuse"},
      {"/cloud/whole", "azimuth=172 elevation=9 roll=30 projection=perspective"},
      {"/cloud/far", "azimuth=20 elevation=-9 zoom=0.4"},
      {"/cloud/tiny", "azimuth=30 elevation=25 zoom=0.2"},
      {"/cloud/maximum", "azimuth=14 zoom=2 blend-mode=maximum"},
  };

  g_test_init(&argc, &argv, NULL);
  add_backend_tests("/specks", BACKEND_GL_ES, test_specks, NULL);
  add_backend_tests("/brightest-specks", BACKEND_GL_ES, test_brightest_specks, NULL);
  for (gsize i = 0; i < G_N_ELEMENTS(clouds); i++)
    add_backend_tests(clouds[i][0], BACKEND_GL_ES, test_cloud, clouds[i][1]);
  return run_backend_tests();
}

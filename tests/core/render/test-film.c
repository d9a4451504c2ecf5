/* Pixel filters and anaglyph against known answers. The filters are written out here from their
 * definitions, so that these tests share nothing with the film. */
#include "backends.h"
#include "scenes.h"

#define SIDE 16 /* pixels, of 1 mm each */
#define DARK 0.25
#define BRIGHT 0.75

typedef struct {
  const char *name;
  double (*weight)(double distance);
  double radius;
} Filter;

static double
gaussian(double x)
{
  const double deviation = 0.5;
  return exp(-x * x / (2 * deviation * deviation));
}

/* With B = C = 1/3. */
static double
mitchell(double x)
{
  return x < 1 ? (21 * x * x * x - 36 * x * x + 16) / 18
               : (-7 * x * x * x + 36 * x * x - 60 * x + 32) / 18;
}

static double
lanczos(double x)
{
  return x > 0 ? 3 * sin(G_PI * x) * sin(G_PI * x / 3) / (G_PI * G_PI * x * x) : 1;
}

static const Filter filters[] = {
    {"gaussian", gaussian, 2}, {"mitchell", mitchell, 2}, {"lanczos", lanczos, 3}};

/* The share of the filter's weight on the rays before @edge, for the pixel whose centre is at 0.
 * The rays lie @apart, with one at the centre. */
static double
share_before(const Filter *filter, double edge, double apart)
{
  double before = 0, all = 0;

  for (int i = -(int)(filter->radius / apart); i * apart < filter->radius; i++) {
    double weight = fabs(i * apart) < filter->radius ? filter->weight(fabs(i * apart)) : 0;
    before += i * apart < edge ? weight : 0;
    all += weight;
  }
  return before / all;
}

static double
corner_voxel(int x, int y, int z, int component, gconstpointer data)
{
  return x == 1 && z == 1;
}

/* A bright quadrant at the top left of a dark ground. Both are grey, so that ringing is not cut
 * off. Its edges are @column and @row pixels from the picture's corner. */
static VlxScene *
quadrant_new(const Filter *filter, double column, double row)
{
  VlxScene *scene = slab_new(SIDE, (VlxColor){1, 1, 1, 1});
  g_autofree char *words =
      g_strdup_printf("filter=nearest target-set=1 pixel-filter=%s", filter->name);

  scene_take_volume(
      scene, volume_new(VLX_ELEMENT_TYPE_UINT8, (int[]){2, 1, 2}, 1, corner_voxel, NULL), SIDE);
  scene_set_curve(scene, VLX_CHANNEL_GREEN, (double[]){0, DARK, 1, BRIGHT}, 4);
  scene_set(scene, words);
  /* The picture's right is the world's −x, and its top is +z. */
  g_object_set(vlx_scene_get_camera(scene), "target-x", column - SIDE / 2.0, "target-z",
               row - SIDE / 2.0, NULL);
  return scene;
}

/* The greatest error over the picture, in levels. */
static double
quadrant_error(Backend backend, const Filter *filter, guint samples, double apart)
{
  const double column = 7.25, row = 8.625;
  g_autoptr(VlxScene) scene = quadrant_new(filter, column, row);
  double across[SIDE], down[SIDE], worst = 0;

  g_object_set(scene, "pixel-samples", samples, NULL);
  g_autoptr(VlxBuffer) picture = render(backend, scene, SIDE, SIDE);
  for (int i = 0; i < SIDE; i++) {
    across[i] = share_before(filter, column - (i + 0.5), apart);
    down[i] = share_before(filter, row - (i + 0.5), apart);
  }
  for (guint y = 0; y < SIDE; y++)
    for (guint x = 0; x < SIDE; x++)
      worst = fmax(worst, fabs(pixel_at(picture, x, y, 1) -
                               255 * (DARK + (BRIGHT - DARK) * across[x] * down[y])));
  return worst;
}

/* With one ray through each pixel's centre, the filter is a convolution by its whole taps. */
static void
test_one_ray(Backend backend, gconstpointer filter)
{
  check_below(quadrant_error(backend, filter, 1, 1), 0.7);
}

/* With many, a pixel tends to the filter's integral over the quadrant. */
static void
test_many_rays(Backend backend, gconstpointer filter)
{
  check_below(quadrant_error(backend, filter, 64, 1.0 / 1024), 2);
}

/* The eyes are 20 mm from the target and 8 mm apart, and a pixel there is 1 mm. A card 4 mm wide,
 * halfway to the eyes, is 8 pixels wide, and each eye sees it 4 pixels toward the other's side. */
static void
test_anaglyph(Backend backend, gconstpointer data)
{
  static const double color[3] = {0.9, 0.6, 0.4}, ground[3] = {0.1, 0.2, 0.3};
  g_autoptr(VlxScene) scene = slab_new(40, (VlxColor){color[0], color[1], color[2], 1});
  g_autoptr(VlxClip) card = vlx_clip_new_box(0, 10, 0, 4, 0.01, 4);

  vlx_scene_add_clip(scene, card);
  scene_set(scene, "projection=perspective field-of-view=90 stereo=anaglyph eye-separation=8");
  g_object_set(scene, "background-color", &(VlxColor){ground[0], ground[1], ground[2], 1}, NULL);
  g_autoptr(VlxBuffer) picture = render(backend, scene, 40, 40);
  for (guint x = 0; x < 40; x++)
    for (guint c = 0; c < 3; c++) {
      /* Red is the left eye's. */
      gboolean on_card = fabs(x + 0.5 - (c == 0 ? 24 : 16)) < 4;
      check_near(pixel_at(picture, x, 20, c), 255 * (on_card ? color[c] : ground[c]), 0.7);
    }

  /* With no background, a pixel is as opaque as either eye finds it. */
  scene_set(scene, "background-color=#00000000");
  g_autoptr(VlxBuffer) bare = render(backend, scene, 40, 40);
  for (guint x = 0; x < 40; x++) {
    check_near(pixel_at(bare, x, 20, 3), fabs(x + 0.5 - 20) < 8 ? 255 : 0, 0);
    check_near(pixel_at(bare, x, 20, 0), fabs(x + 0.5 - 24) < 4 ? 255 * color[0] : 0, 0.7);
    check_near(pixel_at(bare, x, 20, 2), fabs(x + 0.5 - 16) < 4 ? 255 * color[2] : 0, 0.7);
  }
}

int
main(int argc, char **argv)
{
  g_test_init(&argc, &argv, NULL);
  for (gsize i = 0; i < G_N_ELEMENTS(filters); i++) {
    g_autofree char *one = g_strconcat("/one-ray/", filters[i].name, NULL);
    g_autofree char *many = g_strconcat("/many-rays/", filters[i].name, NULL);
    add_backend_tests(one, BACKEND_GL_ES, test_one_ray, &filters[i]);
    add_backend_tests(many, BACKEND_GL_ES, test_many_rays, &filters[i]);
  }
  add_backend_tests("/anaglyph", BACKEND_GL_ES, test_anaglyph, NULL);
  return run_backend_tests();
}

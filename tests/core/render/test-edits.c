/* A picture after edits is the picture of the edited data, loaded afresh. */
#include "backends.h"
#include "common.h"
#include "scenes.h"

#define WIDTH 48
#define HEIGHT 40
#define ROUNDS 4

typedef struct {
  const char *path, *words;
  double values[3], labels[3]; /* stored; no edits of either if its first two are 0 */
} Case;

static const Case cases[] = {
    {"/scalars/uint8", "", {0, 130, 255}},
    {"/scalars/int16", "type=int16 grid=oblique", {-32768, 100, 32767}},
    {"/scalars/float32", "type=float32", {-0.25, 0.5, 300}},
    {"/scalars/holes", "type=float32", {-0.25, NAN, 1}},
    {"/scalars/cubic", "filter=cubic", {0, 130, 255}},
    {"/scalars/maximum", "blend-mode=maximum", {0, 130, 255}},
    {"/scalars/relative", "look=relative type=int16", {-32768, 100, 32767}},
    {"/scalars/depth-shading", "depth-shading=0.9 look=solid", {0, 130, 255}},
    /* These are long enough for most of the shading to lie beyond an edit's reach. */
    {"/depth-shading/long",
     "depth-shading=0.9 look=solid size=110x14x12 clip=!sphere",
     {0, 130, 255}},
    {"/depth-shading/labels", "depth-shading=0.9 labels=other size=14x100x12", {0}, {0, 9, 200}},
    {"/direct", "data=rgba", {0, 130, 255}},
    {"/labels/alone", "labels=same data=none", {0}, {0, 9, 77}},
    {"/labels/other-grid", "labels=other", {0}, {-5, 200, 3000}},
    {"/labels/wide-ids", "labels=wide", {0, 130, 255}, {1, -70000, 123456789}},
};

static void
check_as_fresh(Backend backend, VlxScene *scene, VlxBuffer *picture, const char *words)
{
  g_autoptr(VlxScene) fresh = scene_new(words);

  for (int i = 0; i < 2; i++) {
    const char *name = i == 0 ? "primary" : "secondary";
    VlxBuffer *edited = i == 0 ? vlx_scene_get_primary(scene) : vlx_scene_get_secondary(scene);
    g_autoptr(VlxBuffer) copy =
        edited != NULL && !vlx_buffer_is_empty(edited) ? volume_reload(edited) : NULL;
    g_object_set(fresh, name, copy, NULL);
  }
  vlx_transfer_function_assign(vlx_scene_get_transfer_function(fresh),
                               vlx_scene_get_transfer_function(scene));
  g_autoptr(VlxBuffer) expected = render(backend, fresh, WIDTH, HEIGHT);
  check_near(compare(picture, expected, 0).worst, 0, 0);
}

static void
test_regions(Backend backend, gconstpointer data)
{
  const Case *self = data;
  g_autoptr(VlxScene) scene = scene_new(self->words);
  g_autoptr(GRand) random = g_rand_new_with_seed(self - cases);
  g_autoptr(VlxBuffer) before = render(backend, scene, WIDTH, HEIGHT);
  g_autoptr(VlxBuffer) after = NULL;

  /* Each frame follows one more edit than the last. */
  for (int round = 1; round <= ROUNDS; round++) {
    for (int i = 0; i < round; i++) {
      if (self->values[1] != 0)
        volume_scribble(vlx_scene_get_primary(scene), random, self->values, 3);
      if (self->labels[1] != 0)
        volume_scribble(vlx_scene_get_secondary(scene), random, self->labels, 3);
    }
    g_clear_object(&after);
    after = render(backend, scene, WIDTH, HEIGHT);
  }
  check_above(compare(before, after, 8).outliers, 0.02);
  check_as_fresh(backend, scene, after, self->words);
}

/* It makes space visible that was being skipped as empty. */
static void
test_table(Backend backend, gconstpointer data)
{
  g_autoptr(VlxScene) scene = scene_new("look=solid");
  g_autoptr(VlxBuffer) before = render(backend, scene, WIDTH, HEIGHT);
  g_autoptr(VlxBuffer) patch =
      volume_new(VLX_ELEMENT_TYPE_FLOAT32, (int[]){9, 1, 1}, 4, constant_voxel, &(double){0.3});

  g_assert_true(vlx_transfer_function_edit_table(vlx_scene_get_transfer_function(scene), patch, 0,
                                                 VLX_DEFAULT_ROW, NULL));
  g_autoptr(VlxBuffer) after = render(backend, scene, WIDTH, HEIGHT);
  g_autoptr(VlxBuffer) expected = render(BACKEND_REFERENCE, scene, WIDTH, HEIGHT);
  check_above(compare(before, after, 8).outliers, 0.1);
  check_alike(after, expected, 0.005, "an edited table");
  check_as_fresh(backend, scene, after, "look=solid");
}

static double
vector_voxel(int x, int y, int z, int component, gconstpointer vector)
{
  return ((const double *)vector)[component];
}

/* The data has no gradient, and so is unshaded until it is given one. */
static void
test_gradients(Backend backend, gconstpointer data)
{
  static const struct {
    int width;
    double gradient[3], left, right;
  } edits[] = {{0, {0}, 1, 1},
               {2, {4, 3, 0}, 1, 0.8},
               {5, {0, -0.28, 0.96}, 0.48, 0.48},
               {2, {0, 0, 1e6}, 0.48, 0.2}};
  g_autoptr(VlxScene) scene = slab_new(10, (VlxColor){1, 1, 1, 1});

  scene_set(scene, "mode=diffuse");
  for (gsize i = 0; i < G_N_ELEMENTS(edits); i++) {
    if (edits[i].width > 0) {
      g_autoptr(VlxBuffer) patch =
          volume_new(VLX_ELEMENT_TYPE_FLOAT32, (int[]){edits[i].width, 5, 5}, 3, vector_voxel,
                     edits[i].gradient);
      g_assert_true(vlx_scene_edit_gradients(scene, patch, 0, 0, 0, NULL));
    }
    g_autoptr(VlxBuffer) picture = render(backend, scene, 10, 10);
    check_near(pixel_at(picture, 1, 5, 0), 255 * edits[i].left, 2);
    check_near(pixel_at(picture, 8, 5, 0), 255 * edits[i].right, 2);
  }

  /* Another scene with the same volume keeps its own. */
  g_autoptr(VlxScene) other = slab_new(10, (VlxColor){1, 1, 1, 1});
  g_object_set(other, "primary", vlx_scene_get_primary(scene), "mode", VLX_MODE_DIFFUSE, NULL);
  g_autoptr(VlxBuffer) picture = render(backend, other, 10, 10);
  check_near(pixel_at(picture, 8, 5, 0), 255, 0);
}

int
main(int argc, char **argv)
{
  g_test_init(&argc, &argv, NULL);
  for (gsize i = 0; i < G_N_ELEMENTS(cases); i++) {
    /* Depth shading spends its time in ambient occlusion, which all back ends share. */
    gboolean once = IS_SANITIZED && strstr(cases[i].words, "depth-shading") != NULL;
    add_backend_tests(cases[i].path, once ? BACKEND_BASELINE : BACKEND_GL_ES, test_regions,
                      &cases[i]);
  }
  add_backend_tests("/table", BACKEND_GL_ES, test_table, NULL);
  add_backend_tests("/gradients", BACKEND_GL_ES, test_gradients, NULL);
  return run_backend_tests();
}

/* The limits of the GL back end: bricks, large pictures, cancelling, and falling back. */
#include "backends.h"
#include "common.h"
#include "scenes.h"

#define WIDTH 53
#define HEIGHT 45

static VlxRenderer *
renderer_with_memory(Backend backend, const char *mebibytes)
{
  g_setenv("VOLUMEX_GL_MEMORY", mebibytes, TRUE);
  VlxRenderer *renderer = renderer_new(backend);
  g_unsetenv("VOLUMEX_GL_MEMORY");
  return renderer;
}

static void
check_same_as_whole(Backend backend, VlxRenderer *cramped, VlxScene *scene)
{
  g_autoptr(VlxBuffer) bricks = render_with(cramped, scene, WIDTH, HEIGHT);
  g_autoptr(VlxBuffer) whole = render(backend, scene, WIDTH, HEIGHT);
  Difference difference = compare(bricks, whole, 2);

  check_above(difference.covered, 0.1);
  check_near(difference.outliers, 0, 0);
}

typedef struct {
  const char *path, *words;
  const char *mebibytes; /* less than the scene's textures take */
} Cramped;

static void
test_memory_budget(Backend backend, gconstpointer data)
{
  static const char *const views[] = {"", "azimuth=200 elevation=-50 projection=parallel",
                                      "azimuth=0 elevation=0", "projection=perspective",
                                      "view-height=12 field-of-view=110 azimuth=70"};
  const Cramped *self = data;
  g_autoptr(VlxRenderer) cramped = renderer_with_memory(backend, self->mebibytes);
  g_autoptr(VlxScene) scene = scene_new(self->words);
  g_autoptr(GRand) random = g_rand_new_with_seed(1);

  for (gsize i = 0; i < G_N_ELEMENTS(views); i++) {
    scene_set(scene, views[i]);
    check_same_as_whole(backend, cramped, scene);
    if (vlx_scene_get_primary(scene) != NULL)
      volume_scribble(vlx_scene_get_primary(scene), random, (double[]){0, 90}, 2);
  }
}

/* Longer than the 2048 voxels that most drivers take, and seen closely where its halves meet. */
static void
test_texture_limit(Backend backend, gconstpointer data)
{
  g_autoptr(VlxScene) scene = scene_new("size=2300x9x8 labels=same");

  for (int i = 0; i < 2; i++) {
    g_autoptr(VlxBuffer) picture = render(backend, scene, WIDTH, HEIGHT);
    g_autoptr(VlxBuffer) expected = render(BACKEND_REFERENCE, scene, WIDTH, HEIGHT);
    check_alike(picture, expected, 0.005, "a long volume");
    scene_set(scene, "projection=parallel azimuth=0 view-height=0.2");
  }
}

static void
test_large_picture(Backend backend, gconstpointer data)
{
  g_autoptr(VlxScene) scene = scene_new("clip=!cylinder step=3 projection=parallel");

  for (int tall = 0; tall < 2; tall++) {
    guint width = tall ? 3 : 4300, height = tall ? 4300 : 3;
    g_object_set(vlx_scene_get_camera(scene), "view-height", 20.0 * height / 4300, NULL);
    g_autoptr(VlxBuffer) picture = render(backend, scene, width, height);
    g_autoptr(VlxBuffer) expected = render(BACKEND_REFERENCE, scene, width, height);
    check_alike(picture, expected, 0.005, "a picture of several areas");
  }
}

static gboolean
cancel(gpointer cancellable)
{
  g_cancellable_cancel(cancellable);
  return G_SOURCE_REMOVE;
}

/* Wherever a frame is stopped, the next one is right. */
static void
test_cancel(Backend backend, gconstpointer data)
{
  g_autoptr(VlxRenderer) renderer = renderer_new(backend);

  for (guint ms = 1; ms < 100; ms *= 8) {
    g_autoptr(VlxScene) scene = scene_new("size=90x80x70 pixel-samples=1024");
    g_autoptr(GCancellable) cancellable = g_cancellable_new();
    g_autoptr(GAsyncResult) result = NULL;
    g_autoptr(GError) error = NULL;

    vlx_renderer_set_scene(renderer, scene);
    vlx_renderer_render_async(renderer, 700, 700, cancellable, keep_result, &result);
    g_timeout_add_full(G_PRIORITY_DEFAULT, ms, cancel, g_object_ref(cancellable), g_object_unref);
    while (result == NULL)
      g_main_context_iteration(NULL, TRUE);
    g_assert_null(vlx_renderer_render_finish(renderer, result, &error));
    g_assert_error(error, G_IO_ERROR, G_IO_ERROR_CANCELLED);

    scene_set(scene, "pixel-samples=1");
    check_same_as_whole(backend, renderer, scene);
  }
}

static void
check_falls_back(VlxRenderer *renderer, const char *cause)
{
  g_autoptr(VlxScene) scene = scene_new("");
  g_autoptr(VlxBuffer) expected = render(BACKEND_REFERENCE, scene, WIDTH, HEIGHT);
  g_autofree char *reason = NULL;
  VlxBackend active;

  vlx_renderer_set_scene(renderer, scene);
  g_autoptr(VlxBuffer) picture = vlx_renderer_render(renderer, WIDTH, HEIGHT, NULL, NULL);
  check_alike(picture, expected, 0, "after falling back");
  g_object_get(renderer, "active-backend", &active, "fallback-reason", &reason, NULL);
  g_assert_cmpint(active, ==, VLX_BACKEND_CPU);
  g_assert_true(reason != NULL && strstr(reason, cause) != NULL);
}

static void
test_out_of_memory(Backend backend, gconstpointer data)
{
  g_autoptr(VlxRenderer) renderer = renderer_with_memory(backend, "0.001");

  check_falls_back(renderer, "out of memory");
}

static void
test_turned_off(void)
{
  g_setenv("VOLUMEX_GL", "off", TRUE);
  g_autoptr(VlxRenderer) renderer =
      g_object_new(VLX_TYPE_RENDERER, "backend", VLX_BACKEND_GL, NULL);
  check_falls_back(renderer, "VOLUMEX_GL");
  g_unsetenv("VOLUMEX_GL");
}

/* The EGL library reads its list of drivers once. */
static void
test_no_driver(gconstpointer backend)
{
  if (!g_test_subprocess()) {
    g_test_trap_subprocess(NULL, 0, G_TEST_SUBPROCESS_INHERIT_STDERR);
    g_test_trap_assert_passed();
    return;
  }
  g_setenv("__EGL_VENDOR_LIBRARY_FILENAMES", "/nonexistent.json", TRUE);
  g_autoptr(VlxRenderer) renderer =
      g_object_new(VLX_TYPE_RENDERER, "backend", GPOINTER_TO_INT(backend), NULL);
  check_falls_back(renderer, "OpenGL");
}

int
main(int argc, char **argv)
{
  static const Cramped cramped[] = {
      {"/bricks/lit", "clip=!cylinder surface=0.4 show-boundary-box=1", "0.12"},
      {"/bricks/cubic", "filter=cubic pre-integration=1 step=2.5 type=int16 depth-shading=0.5",
       "0.28"},
      {"/bricks/labels", "labels=other smooth-labels=1", "0.25"},
      {"/bricks/labels-alone", "labels=wide data=none", "0.02"},
      {"/bricks/direct", "data=rgba", "0.12"},
      {"/bricks/maximum", "blend-mode=maximum surface=0.4", "0.025"},
      {"/bricks/average", "blend-mode=average", "0.02"},
      {"/bricks/first-hit", "blend-mode=first-hit render-style=cel outline-color=#ff00ff", "0.12"},
      {"/bricks/several", "step=2.5 surface=0.4 mode=classified + labels=other + role=tint", "0.6"},
      {"/bricks/shadows", "illumination=shadows light-azimuth=60 look=solid", "0.3"},
      {"/bricks/several-maxima", "blend-mode=maximum surface=0.4 + opacity=0.5", "0.05"},
  };

  g_test_init(&argc, &argv, NULL);
  /* Bricks of other sizes mean more compiling, so GL and GL ES take turns. */
  for (gsize i = 0; i < G_N_ELEMENTS(cramped); i++) {
    Backend backend = g_test_thorough() || i % 2 == 0 ? BACKEND_GL : BACKEND_GL_ES;
    add_tests_between(cramped[i].path, backend, g_test_thorough() ? BACKEND_GL_ES : backend,
                      test_memory_budget, &cramped[i]);
  }
  add_gl_tests("/bricks/texture-limit", test_texture_limit, NULL);
  add_gl_tests("/large-picture", test_large_picture, NULL);
  add_gl_tests("/cancel", test_cancel, NULL);
  add_gl_tests("/fallback/out-of-memory", test_out_of_memory, NULL);
  g_test_add_func("/fallback/turned-off", test_turned_off);
  g_test_add_data_func("/fallback/no-driver/gl", GINT_TO_POINTER(VLX_BACKEND_GL), test_no_driver);
  g_test_add_data_func("/fallback/no-driver/auto", GINT_TO_POINTER(VLX_BACKEND_AUTO),
                       test_no_driver);
  return run_backend_tests();
}

/* The GL back end and its device: the two forms of the shader, what a frame sends, reads and waits
 * for, what renderers share, and a reset of the GPU. */
#include "backends.h"
#include "common.h"
#include "gl-spy.h"
#include "scenes.h"

#define WIDTH 75
#define HEIGHT 61

static void
check_like_cpu(VlxRenderer *renderer, VlxScene *scene, const char *what)
{
  g_autoptr(VlxRenderer) cpu = renderer_new(BACKEND_AVX2);
  g_autoptr(VlxBuffer) picture = render_with(renderer, scene, WIDTH, HEIGHT);
  g_autoptr(VlxBuffer) expected = render_with(cpu, scene, WIDTH, HEIGHT);

  check_alike(picture, expected, 0.005, what);
}

static void
draw(VlxRenderer *renderer, VlxScene *scene, guint side)
{
  g_object_unref(render_with(renderer, scene, side, side));
}

/* The pairs of dialect and form that the other tests do not use. */
static void
test_other_form(Backend backend, gconstpointer data)
{
  static const char *const scenes[] = {
      "type=int16 clip=!sphere show-boundary-box=1 pixel-samples=2",
      "blend-mode=maximum + labels=same",
  };
  g_autoptr(VlxRenderer) renderer =
      renderer_new_wishing(backend, backend == BACKEND_GL ? "fragment" : "es,compute");

  for (gsize i = 0; i < G_N_ELEMENTS(scenes); i++) {
    g_autoptr(VlxScene) scene = scene_new(scenes[i]);
    check_like_cpu(renderer, scene, scenes[i]);
  }
}

/* The CPU gets these from the geometry stage and its film, and GL from shaders of its own. */
static void
test_shapes_and_film(Backend backend, gconstpointer words)
{
  static const char *const views[] = {"", "azimuth=0 elevation=0 projection=parallel",
                                      "projection=perspective field-of-view=100 view-height=30"};
  g_autoptr(VlxRenderer) renderer = renderer_new(backend);
  g_autoptr(VlxScene) scene = scene_new(words);

  for (gsize i = 0; i < G_N_ELEMENTS(views); i++) {
    scene_set(scene, views[i]);
    check_like_cpu(renderer, scene, views[i]);
  }
}

static void
test_timed_choice(Backend backend, gconstpointer data)
{
  g_autoptr(VlxScene) scene = scene_new("");

  for (int round = 0; round < 2; round++) {
    GlSpy *spy = gl_spy_start();
    g_autoptr(VlxRenderer) renderer = renderer_new_wishing(backend, "timed");

    /* Both forms are drawn twice at least, and the next time the choice is known. */
    if (round == 0)
      g_assert_cmpuint(spy->draws, >=, 5);
    else
      g_assert_cmpuint(spy->draws, ==, 1);
    check_like_cpu(renderer, scene, "the form that was timed");
  }
}

/* A picture this small is one band, as a large one is on a GPU. */
static void
test_traffic(Backend backend, gconstpointer data)
{
  const gsize side = 64;
  g_autoptr(VlxRenderer) renderer = renderer_new(backend);
  g_autoptr(VlxScene) scene = scene_new("clip=!sphere clip=box show-boundary-box=1");

  draw(renderer, scene, side);
  for (guint samples = 1; samples <= 4; samples *= 4) {
    g_object_set(scene, "pixel-samples", samples, NULL);
    g_object_set(vlx_scene_get_camera(scene), "azimuth", 10.0 * samples, NULL);

    GlSpy *spy = gl_spy_start();
    draw(renderer, scene, side);
    g_test_message("%u samples: %zu bytes sent, %zu read, %u waits", samples, spy->table_bytes,
                   spy->bytes_read, spy->waits);
    g_assert_cmpuint(spy->voxels_sent, ==, 0);
    g_assert_cmpuint(spy->table_bytes, <, (gsize)1100 * samples);
    g_assert_cmpuint(spy->reads, ==, 1);
    g_assert_cmpuint(spy->bytes_read, ==, 4 * side * side);
    g_assert_cmpuint(spy->waits, ==, samples);
  }
}

static void
test_shared_textures(Backend backend, gconstpointer data)
{
  const gsize voxels = (gsize)40 * 40 * 40, blocks = voxels / 64;
  g_autoptr(VlxRenderer) first = renderer_new(backend), second = renderer_new(backend);
  g_autoptr(VlxScene) scene = scene_new("size=40x40x40"), other = scene_new("size=40x40x40");
  g_autoptr(GRand) random = g_rand_new_with_seed(1);

  /* Only the compute form works the gradients out for itself. */
  GlSpy *spy = gl_spy_start();
  draw(first, scene, 8);
  g_assert_cmpuint(spy->voxels_sent, ==, (backend == BACKEND_GL ? 1 : 2) * voxels + blocks);

  spy = gl_spy_start();
  draw(second, scene, 8);
  g_assert_cmpuint(spy->voxels_sent, ==, blocks);
  g_assert_cmpuint(spy->compilations, ==, 0);

  volume_scribble(vlx_scene_get_primary(scene), random, (double[]){90}, 1);
  check_like_cpu(first, scene, "after an edit");
  spy = gl_spy_start();
  check_like_cpu(second, scene, "after the other has taken the edit");
  g_assert_cmpuint(spy->voxels_sent, ==, blocks);

  /* Once they show different volumes, neither overwrites the other's. */
  check_like_cpu(first, other, "another volume of that size");
  spy = gl_spy_start();
  check_like_cpu(second, scene, "the volume that was shared");
  check_like_cpu(first, other, "the other volume again");
  g_assert_cmpuint(spy->voxels_sent, ==, 0);
}

static void
test_turns(Backend backend, gconstpointer data)
{
  static const char *const words[] = {"pixel-samples=4", "pixel-samples=4 clip=!sphere type=int16"};
  VlxRenderer *renderers[2];
  GAsyncResult *results[2] = {0};

  for (int i = 0; i < 2; i++) {
    g_autoptr(VlxScene) scene = scene_new(words[i]);
    renderers[i] = renderer_new(backend);
    vlx_renderer_set_scene(renderers[i], scene);
  }
  for (int i = 0; i < 2; i++)
    vlx_renderer_render_async(renderers[i], WIDTH, HEIGHT, NULL, keep_result, &results[i]);
  while (results[0] == NULL || results[1] == NULL)
    g_main_context_iteration(NULL, TRUE);
  for (int i = 0; i < 2; i++) {
    g_autoptr(VlxBuffer) together = vlx_renderer_render_finish(renderers[i], results[i], NULL);
    g_autoptr(VlxBuffer) alone =
        render_with(renderers[i], vlx_renderer_get_scene(renderers[i]), WIDTH, HEIGHT);
    check_near(compare(together, alone, 0).worst, 0, 0);
    g_object_unref(results[i]);
    g_object_unref(renderers[i]);
  }
}

static guint
damage_cache(void)
{
  g_autofree char *folder = g_build_filename(g_get_user_cache_dir(), "volumex", "shaders", NULL);
  g_autoptr(GDir) listing = g_dir_open(folder, 0, NULL);
  guint count = 0;

  for (const char *name; listing != NULL && (name = g_dir_read_name(listing)) != NULL; count++) {
    g_autofree char *path = g_build_filename(folder, name, NULL), *contents = NULL;
    gsize size;
    g_assert_true(g_file_get_contents(path, &contents, &size, NULL));
    contents[size - 1] ^= 1;
    g_assert_true(g_file_set_contents(path, contents, size, NULL));
  }
  return count;
}

/* Each round has a device of its own, since no other renderer has these wishes. */
static void
test_program_cache(Backend backend, gconstpointer data)
{
  g_autoptr(VlxScene) scene = scene_new("fog=exp2");

  for (int round = 0; round < 3; round++) {
    if (round == 2)
      g_assert_cmpuint(damage_cache(), >, 0);

    g_autoptr(VlxRenderer) renderer = renderer_new_wishing(backend, "");
    GlSpy *spy = gl_spy_start();
    check_like_cpu(renderer, scene, "from the cache");
    g_assert_cmpint(spy->compilations > 0, ==, round != 1);
  }
}

/* Nothing is really drawn, so every frame seems to take no time at all. */
static void
test_costly_after_cheap(Backend backend, gconstpointer data)
{
  const guint side = 1024;
  g_autoptr(VlxRenderer) renderer = renderer_new(backend);
  g_autoptr(VlxScene) scene = scene_new("mode=classified step=20");

  gl_spy_start()->skips_draws = TRUE;
  draw(renderer, scene, side);

  GlSpy *spy = gl_spy_start();
  spy->skips_draws = TRUE;
  scene_set(scene, "step=0.02");
  draw(renderer, scene, side);
  g_assert_cmpuint(spy->largest_draw, <=, (gsize)side * side / 16);
  gl_spy_start();
}

static void
check_fell_back(VlxRenderer *renderer, VlxScene *scene, const char *cause)
{
  g_autoptr(VlxRenderer) cpu = renderer_new(BACKEND_AVX512);
  g_autoptr(VlxBuffer) expected = render_with(cpu, scene, WIDTH, HEIGHT);
  g_autofree char *reason = NULL, *device = NULL;

  vlx_renderer_set_scene(renderer, scene);
  g_autoptr(VlxBuffer) picture = vlx_renderer_render(renderer, WIDTH, HEIGHT, NULL, NULL);
  check_alike(picture, expected, 0, "after falling back");
  g_object_get(renderer, "fallback-reason", &reason, "active-device", &device, NULL);
  g_assert_true(reason != NULL && strstr(reason, cause) != NULL);
  g_assert_null(device);
}

/* The back end asks for the status only of a context that was made to be told of resets. */
static void
test_reset(Backend backend, gconstpointer data)
{
  const char *wish = backend == BACKEND_GL ? "no-cache" : "es,no-cache";
  g_autoptr(VlxRenderer) first = renderer_new_wishing(backend, wish);
  g_autoptr(VlxRenderer) second = renderer_new_wishing(backend, wish);
  g_autoptr(VlxScene) scene = scene_new("pixel-samples=4");

  gl_spy_start()->resets = TRUE;
  check_fell_back(first, scene, "reset");

  g_autoptr(VlxRenderer) later = renderer_new_wishing(backend, wish);
  check_like_cpu(later, scene, "in a new context");
  check_fell_back(second, scene, "reset");
}

static void
test_choice_of_device(Backend backend, gconstpointer data)
{
  g_auto(GStrv) names = vlx_renderer_list_devices();
  g_autoptr(VlxScene) scene = scene_new("");
  g_autoptr(VlxRenderer) renderer = vlx_renderer_new(scene);
  guint last = g_strv_length(names) - 1;
  g_autofree char *place = g_strdup_printf("%u", last), *part = g_ascii_strup(names[last], 6);

  /* A device that is named is used even where `auto` would pass it over. */
  for (int by_name = 0; by_name < 2; by_name++) {
    g_autofree char *active = NULL;
    g_object_set(renderer, "device", by_name ? part : place, NULL);
    g_object_unref(vlx_renderer_render(renderer, 8, 8, NULL, NULL));
    g_object_get(renderer, "active-device", &active, NULL);
    g_assert_cmpstr(active, ==, names[last]);
  }
  g_object_set(renderer, "device", "an abacus", NULL);
  check_fell_back(renderer, scene, names[last]);
}

static void
test_cairo_pixels(Backend backend, gconstpointer data)
{
  g_autoptr(VlxRenderer) renderer = renderer_new(backend);
  g_autoptr(VlxScene) scene = scene_new("");

  for (guint way = 0; way < 4; way++) {
    g_object_set(scene, "pixel-samples", 1 + way % 2, NULL);
    g_object_set(renderer, "annotate", way / 2, "pixel-format", VLX_PIXEL_FORMAT_RGBA, NULL);
    g_autoptr(VlxBuffer) straight = render_with(renderer, scene, WIDTH, HEIGHT);
    g_object_set(renderer, "pixel-format", VLX_PIXEL_FORMAT_ARGB32, NULL);
    g_autoptr(VlxBuffer) picture = render_with(renderer, scene, WIDTH, HEIGHT);
    g_autoptr(GBytes) bytes = vlx_buffer_get_bytes(picture);
    const guint32 *argb = g_bytes_get_data(bytes, NULL);
    double worst = 0;

    for (guint i = 0; i < WIDTH * HEIGHT; i++)
      for (guint c = 0; c < 4; c++)
        worst = fmax(worst, fabs((argb[i] >> (c < 3 ? 16 - 8 * c : 24) & 255) -
                                 pixel_at(straight, i % WIDTH, i / WIDTH, c)));
    check_near(worst, 0, 0.5);
  }
}

int
main(int argc, char **argv)
{
  static const struct {
    const char *path, *words;
  } shapes[] = {
      {"/shapes/box", "show-boundary-box=1 boundary-box-color=rgba(255,200,0,0.6)"},
      {"/shapes/holes", "show-boundary-box=1 clip=!sphere clip=!cylinder clip=!slab clip=plane"},
      {"/shapes/too-many-holes", "clip=!sphere clip=!cylinder clip=!slab clip=!prism clip=!box"},
      {"/shapes/beside-meshes", "show-boundary-box=1 clip=!sphere surface=0.5 zoom=0.7"},
      {"/shapes/projected", "show-boundary-box=1 clip=!box blend-mode=maximum"},
      {"/film/outlines", "render-style=cel outline-color=#ff00ff look=solid fog=linear "
                         "pixel-samples=4 pixel-filter=mitchell"},
      {"/film/side-by-side", "stereo=side-by-side background-color=rgba(0,0,90,0.5)"},
  };

  g_test_init(&argc, &argv, NULL);
  g_setenv("XDG_CACHE_HOME", scratch_folder(), TRUE);
  for (gsize i = 0; i < G_N_ELEMENTS(shapes); i++) {
    Backend backend = g_test_thorough() || i % 2 == 0 ? BACKEND_GL : BACKEND_GL_ES;
    add_tests_between(shapes[i].path, backend, g_test_thorough() ? BACKEND_GL_ES : backend,
                      test_shapes_and_film, shapes[i].words);
  }
  add_gl_tests("/other-form", test_other_form, NULL);
  add_gl_tests("/traffic", test_traffic, NULL);
  add_gl_tests("/shared-textures", test_shared_textures, NULL);
  add_gl_tests("/costly-after-cheap", test_costly_after_cheap, NULL);
  add_gl_tests("/reset", test_reset, NULL);
  add_tests_between("/timed-choice", BACKEND_GL, BACKEND_GL, test_timed_choice, NULL);
  add_tests_between("/turns", BACKEND_GL, BACKEND_GL, test_turns, NULL);
  add_tests_between("/program-cache", BACKEND_GL, BACKEND_GL, test_program_cache, NULL);
  add_tests_between("/choice-of-device", BACKEND_GL, BACKEND_GL, test_choice_of_device, NULL);
  add_tests_between("/cairo-pixels", BACKEND_AVX2, BACKEND_GL, test_cairo_pixels, NULL);
  return run_backend_tests();
}

/* Making, using and dropping everything a thousand times costs no more than doing it once. */
#include "common.h"
#include "rounds.h"
#include "world.h"

#define ROUNDS 1000
#define SLACK 16000 /* half of what the smallest leak in each round would come to */

static char *volume_path;

static VlxBackend
render(World *world, VlxBackend backend)
{
  g_autoptr(VlxRenderer) renderer =
      g_object_new(VLX_TYPE_RENDERER, "scene", world->scene, "backend", backend, NULL);
  g_autoptr(VlxBuffer) picture = vlx_renderer_render(renderer, 24, 24, NULL, NULL);

  g_assert_nonnull(picture);
  g_object_get(renderer, "active-backend", &backend, NULL);
  return backend;
}

static void
cpu_round(guint number)
{
  g_autoptr(World) world = world_new();

  g_object_set(world->scene, "pixel-samples", 1 + number % 2, "pre-integration", number % 3 == 0,
               "depth-shading", number % 5 == 0 ? 1.0 : 0.0, "render-style", number / 2 % 2, NULL);
  g_object_set(world->surface, "style", number % 3, "triangle-budget", number % 2 * 6, NULL);
  render(world, VLX_BACKEND_CPU);
}

static void
gl_round(guint number)
{
  g_autoptr(World) world = world_new();

  g_assert_cmpint(render(world, VLX_BACKEND_GL), ==, VLX_BACKEND_GL);
}

static void
note_gone(gpointer alive, GObject *object)
{
  (*(int *)alive)--;
}

/* Their work starts by itself, and is under way or waiting when they are dropped. */
static void
components_round(guint number)
{
  g_autoptr(World) world = world_new();
  GObject *components[] = {
      g_object_new(VLX_TYPE_VOLUME_READER, "path", volume_path, "buffer", world->volume, NULL),
      g_object_new(VLX_TYPE_TF_FILE, "preset", "hot", NULL),
      g_object_new(VLX_TYPE_SOFTWARE_CLASSIFIER, "primary", world->volume, NULL),
  };
  int alive = G_N_ELEMENTS(components);

  for (guint turns = number % 3; turns > 0; turns--)
    g_main_context_iteration(NULL, FALSE);
  for (gsize i = 0; i < G_N_ELEMENTS(components); i++) {
    g_object_weak_ref(components[i], note_gone, &alive);
    g_object_unref(components[i]);
  }
  while (alive > 0)
    g_main_context_iteration(NULL, TRUE);
}

static void
test_cpu(void)
{
  rounds_assert_no_growth(cpu_round, 60, ROUNDS, SLACK);
}

static void
test_gl(void)
{
  g_autoptr(World) world = world_new();

  if (render(world, VLX_BACKEND_GL) == VLX_BACKEND_GL)
    rounds_assert_no_growth(gl_round, 3, g_test_thorough() ? ROUNDS : 10, SLACK);
  else
    g_test_skip("There is no OpenGL");
}

static void
test_components(void)
{
  g_autoptr(World) world = world_new();

  volume_path = write_file("volume.nii.gz", "", 0);
  g_assert_true(vlx_buffer_save(world->volume, volume_path, NULL, NULL));
  rounds_assert_no_growth(components_round, 60, ROUNDS, SLACK);
  g_free(volume_path);
}

int
main(int argc, char **argv)
{
  g_test_init(&argc, &argv, NULL);
  g_test_add_func("/rounds/cpu", test_cpu);
  g_test_add_func("/rounds/components", test_components);
  g_test_add_func("/rounds/gl", test_gl);
  return g_test_run();
}

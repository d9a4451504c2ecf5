/* Renderers in a child of fork(), as Python's multiprocessing makes them. */
#include "common.h"
#include "world.h"

#include <sys/wait.h>
#include <unistd.h>

#define SIDE 24

static GBytes *
draw(VlxRenderer *renderer)
{
  g_autoptr(VlxBuffer) picture = vlx_renderer_render(renderer, SIDE, SIDE, NULL, NULL);

  return picture != NULL ? vlx_buffer_get_bytes(picture) : g_bytes_new(NULL, 0);
}

static gboolean
draws(VlxRenderer *renderer, GBytes *expected)
{
  g_autoptr(GBytes) pixels = draw(renderer);

  return g_bytes_equal(pixels, expected);
}

/* The parent's renderer, which the child also frees, and a new one must both give @expected. A
 * child that hangs is ended by its alarm. */
static void
check_child(VlxRenderer *renderer, GBytes *expected, const char *reason)
{
  pid_t child = fork();
  int status;

  if (child == 0) {
    VlxBackend backend;
    char *told = NULL;

    alarm(100);
    g_object_get(renderer, "backend", &backend, NULL);
    VlxRenderer *fresh = g_object_new(VLX_TYPE_RENDERER, "scene", vlx_renderer_get_scene(renderer),
                                      "backend", backend, NULL);
    gboolean right = draws(renderer, expected) && draws(fresh, expected);
    g_object_get(fresh, "fallback-reason", &told, NULL);
    g_object_unref(fresh);
    g_object_unref(renderer);
    _exit(right && (reason == NULL || (told != NULL && strstr(told, reason) != NULL)) ? 0 : 1);
  }
  g_assert_cmpint(waitpid(child, &status, 0), ==, child);
  g_assert_cmpint(status, ==, 0);
}

static VlxRenderer *
renderer_new(World *world, VlxBackend backend)
{
  return g_object_new(VLX_TYPE_RENDERER, "scene", world->scene, "backend", backend, NULL);
}

static void
test_after_drawing(void)
{
  g_autoptr(World) world = world_new();
  g_autoptr(VlxRenderer) renderer = renderer_new(world, VLX_BACKEND_CPU);
  g_autoptr(GBytes) expected = draw(renderer);

  check_child(renderer, expected, NULL);
  g_assert_true(draws(renderer, expected));
}

static void
test_after_gl(void)
{
  g_autoptr(World) world = world_new();
  g_autoptr(VlxRenderer) cpu = renderer_new(world, VLX_BACKEND_CPU);
  g_autoptr(VlxRenderer) gl = renderer_new(world, VLX_BACKEND_GL);
  g_autoptr(GBytes) expected = draw(cpu);
  g_autoptr(GBytes) before = draw(gl);
  VlxBackend active;

  g_object_get(gl, "active-backend", &active, NULL);
  if (active != VLX_BACKEND_GL) {
    skip_without_gl("There is no OpenGL driver");
    return;
  }
  check_child(gl, expected, "forked");
  g_assert_true(draws(gl, before));
}

/* The parent's thread is then preparing the volume, and holds its locks. */
static void
test_while_drawing(void)
{
#ifdef __SANITIZE_ADDRESS__
  g_test_skip("The sanitizer's own allocator may be locked when the process forks");
#else
  for (gulong microseconds = 500; microseconds < 40000; microseconds *= 3) {
    g_autoptr(World) world = world_new();
    g_autoptr(VlxBuffer) twin = world_make_noise(150, 150, 150, 1, 256);
    g_autoptr(VlxBuffer) volume = world_make_noise(150, 150, 150, 1, 256);
    g_autoptr(VlxRenderer) renderer = renderer_new(world, VLX_BACKEND_CPU);
    g_autoptr(GAsyncResult) result = NULL;

    g_object_set(world->scene, "primary", twin, NULL);
    g_autoptr(GBytes) expected = draw(renderer);
    g_object_set(world->scene, "primary", volume, NULL);
    vlx_renderer_render_async(renderer, SIDE, SIDE, NULL, keep_result, &result);
    g_usleep(microseconds);
    check_child(renderer, expected, NULL);
    while (result == NULL)
      g_main_context_iteration(NULL, TRUE);
  }
#endif
}

int
main(int argc, char **argv)
{
  g_test_init(&argc, &argv, NULL);
  g_test_add_func("/fork/after-drawing", test_after_drawing);
  g_test_add_func("/fork/while-drawing", test_while_drawing);
  g_test_add_func("/fork/after-gl", test_after_gl);
  return g_test_run();
}

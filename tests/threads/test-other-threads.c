/* Objects that belong to a thread of the application's own, while the main loop runs beside it. */
#include "common.h"
#include "world.h"

#include <pthread.h>
#include <stdatomic.h>

#define ROUNDS 30
#define WORKERS 2

static char *paths[2];
static atomic_int working;

static gpointer
leave(gpointer result)
{
  working--;
  g_main_context_wakeup(NULL);
  return result;
}

/* POSIX threads, since ThreadSanitizer cannot see GLib's being joined. */
static void
run_beside_main_loop(gpointer (*func)(gpointer), gpointer results[WORKERS])
{
  pthread_t threads[WORKERS];

  working = WORKERS;
  for (int i = 0; i < WORKERS; i++)
    g_assert_cmpint(pthread_create(&threads[i], NULL, func, NULL), ==, 0);
  while (working > 0)
    g_main_context_iteration(NULL, TRUE);
  for (int i = 0; i < WORKERS; i++)
    pthread_join(threads[i], &results[i]);
}

/* The pauses let the main loop find the work that each property has asked for. The readers are
 * returned, since ThreadSanitizer cannot see which thread lets go of an object last. */
static gpointer
load_and_draw(gpointer unused)
{
  GPtrArray *readers = g_ptr_array_new_with_free_func(g_object_unref);

  for (guint round = 0; round < ROUNDS; round++) {
    g_autoptr(World) world = world_new();
    VlxReader *reader = g_object_new(VLX_TYPE_VOLUME_READER, "path", paths[0], NULL);
    g_autoptr(VlxRenderer) renderer =
        g_object_new(VLX_TYPE_RENDERER, "scene", world->scene, "backend", VLX_BACKEND_CPU, NULL);

    g_usleep(50UL * round);
    vlx_reader_set_path(reader, paths[1]);
    g_object_set(reader, "buffer", world->volume, NULL);
    g_usleep(50UL * round);
    g_assert_true(vlx_reader_load(reader, NULL, NULL));
    g_assert_cmpuint(vlx_buffer_get_size_x(world->volume), ==, 6);

    g_autoptr(VlxBuffer) picture = vlx_renderer_render(renderer, 16, 16, NULL, NULL);
    g_assert_nonnull(picture);
    g_ptr_array_add(readers, reader);
  }
  return leave(readers);
}

static void
test_blocking_calls(void)
{
  gpointer readers[WORKERS];

  run_beside_main_loop(load_and_draw, readers);
  for (int i = 0; i < WORKERS; i++)
    g_ptr_array_unref(readers[i]);
}

static gpointer
make_reader(gpointer unused)
{
  return leave(g_object_new(VLX_TYPE_VOLUME_READER, "path", paths[0], NULL));
}

/* The main loop leaves them alone until they are set from its own thread. */
static void
test_handed_over(void)
{
  gpointer readers[WORKERS];

  run_beside_main_loop(make_reader, readers);
  for (int i = 0; i < WORKERS; i++) {
    while (g_main_context_iteration(NULL, FALSE))
      continue;
    g_assert_false(vlx_producer_get_busy(readers[i]));
    g_assert_true(vlx_buffer_is_empty(vlx_volume_reader_get_buffer(readers[i])));

    vlx_reader_set_path(readers[i], paths[1]);
    wait_for(readers[i]);
    g_assert_cmpuint(vlx_buffer_get_size_x(vlx_volume_reader_get_buffer(readers[i])), ==, 6);
    g_object_unref(readers[i]);
  }
}

int
main(int argc, char **argv)
{
  g_test_init(&argc, &argv, NULL);
  for (int i = 0; i < 2; i++) {
    g_autoptr(VlxBuffer) volume = world_make_noise(5 + i, 5, 5, 1, 256);
    paths[i] = write_file(i == 0 ? "small.nii" : "large.nii", "", 0);
    g_assert_true(vlx_buffer_save(volume, paths[i], NULL, NULL));
  }
  /* Classes are set up under a lock of GLib's, which ThreadSanitizer cannot see. */
  g_ptr_array_unref(load_and_draw(NULL));

  g_test_add_func("/other-threads/blocking-calls", test_blocking_calls);
  g_test_add_func("/other-threads/handed-over", test_handed_over);

  int status = g_test_run();
  g_free(paths[0]);
  g_free(paths[1]);
  return status;
}

/* Refines a path-traced picture to each count of paths among the arguments. For each it prints the
 * time so far as JSON, and writes the picture as bare RGBA to OUT-COUNT. */
#include "setup.h"

static char *out;
static gboolean cancels;
static double cancelled_at;

static VlxBuffer *
refine(VlxRenderer *renderer, guint side, guint paths)
{
  GError *error = NULL;
  VlxBuffer *picture = vlx_renderer_refine(renderer, side, side, paths, NULL, &error);

  check(picture != NULL, &error);
  return picture;
}

static gpointer
cancel_soon(gpointer cancellable)
{
  g_usleep(50000);
  cancelled_at = wall_ms();
  g_cancellable_cancel(cancellable);
  return NULL;
}

static void
time_cancelling(VlxRenderer *renderer)
{
  double longest = 0;

  for (int i = 0; i < 10; i++) {
    g_autoptr(GCancellable) cancellable = g_cancellable_new();
    GThread *thread = g_thread_new("cancel", cancel_soon, cancellable);
    g_assert_null(vlx_renderer_refine(renderer, setup.size, setup.size, 1024, cancellable, NULL));

    double ended_at = wall_ms();
    g_thread_join(thread);
    longest = MAX(longest, ended_at - cancelled_at);
  }
  g_print("is cancelled within %.1f ms\n", longest);
}

int
main(int argc, char **argv)
{
  static const GOptionEntry entries[] = {
      {"out", 0, 0, G_OPTION_ARG_FILENAME, &out, "Where the pictures go", "OUT"},
      {"cancel", 0, 0, G_OPTION_ARG_NONE, &cancels, "Time how long cancelling takes"},
      {NULL},
  };
  double wall = 0, cpu = 0;
  GError *error = NULL;

  parse_options(&argc, &argv, entries);

  g_autoptr(VlxBuffer) volume = load_volume(setup.volume);
  g_autoptr(VlxScene) scene = make_scene(volume);
  g_autoptr(VlxRenderer) renderer = make_renderer(scene, VLX_BACKEND_CPU);
  double preparing = -wall_ms();
  g_object_unref(refine(renderer, 8, 1));
  preparing += wall_ms();

  if (cancels)
    time_cancelling(renderer);
  for (int i = 1; i < argc; i++) {
    wall -= wall_ms();
    cpu -= cpu_ms();
    g_autoptr(VlxBuffer) picture =
        refine(renderer, setup.size, g_ascii_strtoull(argv[i], NULL, 10));
    wall += wall_ms();
    cpu += cpu_ms();

    g_autoptr(GBytes) bytes = vlx_buffer_get_bytes(picture);
    g_autofree char *path = g_strdup_printf("%s-%s", out, argv[i]);
    check(g_file_set_contents(path, g_bytes_get_data(bytes, NULL), g_bytes_get_size(bytes), &error),
          &error);
    g_print("{\"ms\": %.3f, \"cpu_ms\": %.3f, \"preparing_ms\": %.3f}\n", wall, cpu, preparing);
  }
  return 0;
}

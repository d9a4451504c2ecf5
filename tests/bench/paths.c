/* Refines a path-traced picture to each count of paths among the arguments. For each it prints the
 * time so far as JSON, and writes the picture as bare RGBA to OUT-COUNT. */
#include "setup.h"

static char *out;

static VlxBuffer *
refine(VlxRenderer *renderer, guint side, guint paths)
{
  GError *error = NULL;
  VlxBuffer *picture = vlx_renderer_refine(renderer, side, side, paths, NULL, &error);

  check(picture != NULL, &error);
  return picture;
}

int
main(int argc, char **argv)
{
  static const GOptionEntry entries[] = {
      {"out", 0, 0, G_OPTION_ARG_FILENAME, &out, "Where the pictures go", "OUT"},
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

  for (int i = 1; i < argc; i++) {
    wall -= wall_ms();
    cpu -= cpu_ms();
    g_autoptr(VlxBuffer) picture = refine(renderer, setup.size, g_ascii_strtoull(argv[i], NULL, 10));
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

/* Times Volumex on one scene's orbit, and writes its first picture, or the reference renderer's, as
 * bare RGBA. */
#include "setup.h"

#define FRAMES 12

static char *out, *phantom;
static gboolean gl;
static int stride;

static void
write_out(gconstpointer pixels, gsize size)
{
  GError *error = NULL;

  check(out == NULL || g_file_set_contents(out, pixels, size, &error), &error);
}

static void
write_reference(VlxScene *scene)
{
  g_autoptr(Reference) reference = reference_new(scene, setup.size, setup.size);
  gsize side = setup.size / stride;
  g_autofree guint8 *pixels = g_malloc(4 * side * side);

  for (gsize i = 0; i < side * side; i++)
    reference_pixel(reference, i % side * stride, i / side * stride, pixels + 4 * i);
  write_out(pixels, 4 * side * side);
}

static void
print_times(const char *before, const double times[FRAMES])
{
  for (int i = 0; i < FRAMES; i++)
    g_print("%s%.3f", i == 0 ? before : ", ", times[i]);
}

static int
time_orbit(VlxScene *scene)
{
  g_autoptr(VlxRenderer) renderer = make_renderer(scene, gl ? VLX_BACKEND_GL : VLX_BACKEND_CPU);
  g_autofree char *reason = NULL;
  double wall[FRAMES], cpu[FRAMES];

  for (int i = 0; i < FRAMES; i++) {
    wall[i] = -wall_ms();
    cpu[i] = -cpu_ms();
    if (i > 0)
      turn_camera(scene);
    g_autoptr(VlxBuffer) picture = draw(renderer);
    wall[i] += wall_ms();
    cpu[i] += cpu_ms();
    if (i == 0) {
      g_autoptr(GBytes) bytes = vlx_buffer_get_bytes(picture);
      write_out(g_bytes_get_data(bytes, NULL), g_bytes_get_size(bytes));
    }
  }

  g_object_get(renderer, "fallback-reason", &reason, NULL);
  if (gl && reason != NULL) {
    g_printerr("%s\n", reason);
    return 1;
  }
  print_times("{\"frames_ms\": [", wall);
  print_times("], \"cpu_ms\": [", cpu);
  g_print("]}\n");
  return 0;
}

int
main(int argc, char **argv)
{
  static const GOptionEntry entries[] = {
      {"out", 0, 0, G_OPTION_ARG_FILENAME, &out, "Where the first picture goes", "FILE"},
      {"gl", 0, 0, G_OPTION_ARG_NONE, &gl, "Use the GL back end"},
      {"reference", 0, 0, G_OPTION_ARG_INT, &stride,
       "Draw every Nth row and column with the reference renderer", "N"},
      {"save-phantom", 0, 0, G_OPTION_ARG_FILENAME, &phantom, "Write the phantom and stop", "FILE"},
      {NULL},
  };
  GError *error = NULL;

  parse_options(&argc, &argv, entries);
  if (phantom != NULL) {
    g_autoptr(VlxBuffer) head = vlx_phantom_make_head(1, NULL, NULL, &error);
    check(head != NULL && vlx_buffer_save(head, phantom, NULL, &error), &error);
    return 0;
  }

  g_autoptr(VlxBuffer) volume = load_volume(setup.volume);
  g_autoptr(VlxScene) scene = make_scene(volume);
  if (stride <= 0)
    return time_orbit(scene);
  write_reference(scene);
  return 0;
}
